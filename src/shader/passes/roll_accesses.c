#include "shader/passes/roll_accesses.h"
#include "shader/passes/lower_builtins.h"

/* A shader with fewer compiles in a second, and runs faster as it is. */
#define MANY_ACCESSES 96
#define SHORTEST_RUN 3
#define LONGEST_RUN 64
#define FURTHEST_LOOK 2048 /* in instructions */

enum effect {
    READS = 1,
    WRITES = 2,
    IS_KNOWN = 4
};
enum entry_word {
    ENTRY_BLOCK,
    ENTRY_INDEX,
    ENTRY_VALUE,
    ENTRY_WORDS
};

struct fact {
    uint32_t look;  /* the last look ahead that met its definition, or a store to the variable */
    bool can_rise;  /* to where that look began */
    uint8_t effect; /* of a function */
    bool is_rolled; /* a function */
};

struct rolling {
    struct stage *s;
    struct ir_module *m;
    struct fact *facts; /* by id; newer ids share the last */
    uint32_t bound, look;
    uint32_t entries; /* the array, made at first use */
};

struct word_access {
    struct ir_instr *instr;
    uint32_t variable;
    uint32_t block; /* the index into an array of blocks, or 0 */
    uint32_t index;
};

static struct fact *fact_of(const struct rolling *r, uint32_t id)
{
    return &r->facts[MIN(ir_def(r->m, id)->id, r->bound)];
}

/* A constant place compiles quickly, and coherent accesses stay where they are. */
static bool describe(struct ir_module *m, struct ir_instr *instr, struct word_access *access)
{
    if ((instr->op != SpvOpLoad && instr->op != SpvOpStore) ||
        ir_storage(m, instr->args[0]) != SpvStorageClassStorageBuffer ||
        ir_pointee(m, instr->args[0]) != m->uint_type)
        return false;
    struct ir_path path;
    ir_trace(m, instr->args[0], &path);
    uint32_t block = ir_pointee(m, path.variable);
    const bool is_array = ir_is_array(m, block);
    block = is_array ? ir_part_type(m, block, 0) : block;
    if (path.count != 2u + is_array || ir_part_count(m, block) != 1 ||
        !ir_is_array(m, ir_part_type(m, block, 0)) || ir_is_coherent(m, path.variable))
        return false;
    *access = (struct word_access){instr, path.variable, is_array ? path.indices[0] : 0,
                                   path.indices[path.count - 1]};
    return !ir_is_constant(m, access->index) || (is_array && !ir_is_constant(m, access->block));
}

static bool is_flow(SpvOp op)
{
    return op >= SpvOpLoopMerge && op <= SpvOpUnreachable;
}

static bool is_shared(SpvStorageClass storage)
{
    return storage == SpvStorageClassStorageBuffer || storage == SpvStorageClassWorkgroup;
}

/* On memory that others can see. NOLINTNEXTLINE(misc-no-recursion): calls do not recurse */
static uint32_t effect_of(struct rolling *r, const struct ir_instr *instr)
{
    if (instr->op == SpvOpLoad || instr->op == SpvOpStore)
        return !is_shared(ir_storage(r->m, instr->args[0])) ? 0
               : instr->op == SpvOpLoad                     ? READS
                                                            : WRITES;
    if (instr->op != SpvOpFunctionCall) {
        if (ir_is_atomic(instr->op) || instr->op == SpvOpKill ||
            (!instr->type && !is_flow(instr->op)))
            return WRITES;
        return instr->op >= SpvOpImageSampleImplicitLod && instr->op <= SpvOpImageRead ? READS : 0;
    }

    const struct ir_instr *body = ir_def(r->m, instr->args[0]);
    if (body->id >= r->bound)
        return WRITES;
    struct fact *fact = fact_of(r, body->id);
    if (!fact->effect) {
        fact->effect = IS_KNOWN;
        for (const struct ir_instr *each = body->next; each != body; each = each->next)
            fact->effect |= effect_of(r, each);
    }
    return fact->effect & ~IS_KNOWN;
}

static bool is_held_back(const struct rolling *r, uint32_t value)
{
    const struct fact *fact = fact_of(r, value);
    return fact->look == r->look && !fact->can_rise;
}

/* What addresses are made with, which has no effect and cannot fail. */
static bool only_computes(struct rolling *r, const struct ir_instr *instr)
{
    switch (instr->op) {
    case SpvOpLoad:
        return ir_storage(r->m, instr->args[0]) == SpvStorageClassFunction ||
               ir_storage(r->m, instr->args[0]) == SpvStorageClassUniform ||
               ir_storage(r->m, instr->args[0]) == SpvStorageClassUniformConstant;
    case SpvOpAccessChain:
    case SpvOpIAdd:
    case SpvOpISub:
    case SpvOpIMul:
        return true;
    default:
        return (instr->op >= SpvOpVectorShuffle && instr->op <= SpvOpCompositeExtract) ||
               (instr->op >= SpvOpSelect && instr->op <= SpvOpSLessThanEqual) ||
               (instr->op >= SpvOpShiftRightLogical && instr->op <= SpvOpNot) ||
               instr->op == SpvOpBitcast;
    }
}

static void look_at(struct rolling *r, const struct ir_instr *instr)
{
    const bool may_store =
        instr->op == SpvOpStore || instr->op == SpvOpFunctionCall || instr->op == SpvOpExtInst;
    bool can_rise = instr->id < r->bound && only_computes(r, instr);
    for (uint32_t i = 0; i < instr->count; i++) {
        if (ir_operand_kind(instr->op, i) != OPERAND_VALUE)
            continue;
        can_rise = can_rise && !is_held_back(r, instr->args[i]);
        if (ir_op_of(r->m, ir_type_of(r->m, instr->args[i])) != SpvOpTypePointer)
            continue;
        struct ir_path path;
        ir_trace(r->m, instr->args[i], &path);
        /* Two parameters may be one variable. */
        can_rise = can_rise && ir_op_of(r->m, path.variable) == SpvOpVariable &&
                   !is_held_back(r, path.variable);
        if (may_store)
            *fact_of(r, path.variable) = (struct fact){.look = r->look};
    }
    if (instr->id)
        *fact_of(r, instr->id) = (struct fact){.look = r->look, .can_rise = can_rise};
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than a look goes */
static void raise_to_cursor(struct rolling *r, uint32_t value)
{
    struct ir_instr *def = ir_def(r->m, value), *cursor = r->m->cursor;
    if (fact_of(r, value)->look != r->look || !fact_of(r, value)->can_rise)
        return;
    fact_of(r, value)->look = 0;
    for (uint32_t i = 0; i < def->count; i++) {
        if (ir_operand_kind(def->op, i) == OPERAND_VALUE)
            raise_to_cursor(r, def->args[i]);
    }
    def->prev->next = def->next;
    def->next->prev = def->prev;
    def->prev = cursor->prev;
    def->next = cursor;
    cursor->prev = cursor->prev->next = def;
}

/* Later loads can join the first if their indices can, and earlier stores wait for the last. */
static uint32_t find_run(struct rolling *r, struct word_access run[LONGEST_RUN])
{
    const bool loads = run[0].instr->op == SpvOpLoad;
    uint32_t count = 0;
    struct ir_instr *instr = run[0].instr;
    r->look++;
    for (uint32_t left = FURTHEST_LOOK; left && count < LONGEST_RUN && !is_flow(instr->op);
         left--, instr = instr->next) {
        struct word_access access;
        if (instr->op == run[0].instr->op && describe(r->m, instr, &access) &&
            access.variable == run[0].variable) {
            if (!loads || !count ||
                (!is_held_back(r, access.index) &&
                 !(access.block && is_held_back(r, access.block))))
                run[count++] = access;
        } else if (effect_of(r, instr) & (loads ? WRITES : READS | WRITES)) {
            break;
        }
        if (loads)
            look_at(r, instr);
    }
    return count;
}

static uint32_t entry_pointer(struct rolling *r, uint32_t entry, enum entry_word word)
{
    struct ir_module *m = r->m;
    if (!r->entries)
        r->entries =
            ir_variable(m, SpvStorageClassPrivate,
                        ir_array_type(m, ir_array_type(m, m->uint_type, LONGEST_RUN), ENTRY_WORDS),
                        "vkongl_run");
    return ir_chain(m, r->entries, IR_WORDS(ir_uint(m, word), entry));
}

/* Whether it adds a term to a sum in a variable, or to one of its own kind. */
static bool extends_a_sum(struct ir_module *m, const struct ir_instr *instr)
{
    const SpvOp op = instr->op;
    if (op != SpvOpIAdd && op != SpvOpLogicalAnd && op != SpvOpLogicalOr &&
        (op < SpvOpBitwiseOr || op > SpvOpBitwiseAnd))
        return false;
    if (instr->next->op == SpvOpStore)
        return ir_def(m, instr->next->args[1]) == instr &&
               ir_storage(m, instr->next->args[0]) == SpvStorageClassFunction;
    return !ir_is_constant(m, instr->args[1]) &&
           (ir_op_of(m, instr->args[0]) == op || ir_op_of(m, instr->args[1]) == op);
}

/* GL would unroll a loop whose start it knows. And LLVM would move a whole sum to its last term,
 * and keep every load alive until there, so the start depends on the latest sum too. */
static uint32_t unknown_start(struct rolling *r)
{
    struct ir_module *m = r->m;
    const uint32_t zero = ir_load(m, unknown_zero(r->s));
    uint32_t sum = 0, left = FURTHEST_LOOK;
    bool is_same_block = true;
    for (const struct ir_instr *each = m->cursor; !sum && left-- && each->op != SpvOpFunction;
         each = each->prev) {
        is_same_block &= each->op != SpvOpLabel;
        if (!extends_a_sum(m, each))
            continue;
        if (is_same_block)
            sum = each->id;
        else if (each->next->op == SpvOpStore && ir_op_of(m, each->next->args[0]) == SpvOpVariable)
            sum = ir_load(m, each->next->args[0]);
    }
    if (!sum)
        return zero;
    const uint32_t lane = ir_lanes(m, sum, 0, 1);
    if (ir_type_of(m, lane) == m->bool_type)
        return ir_or_zero(m, lane, zero);
    return ir_binary(m, SpvOpBitwiseAnd, zero, ir_to_uint(m, lane));
}

static void emit_loop(struct rolling *r, const struct word_access *first, uint32_t start,
                      uint32_t count)
{
    struct ir_module *m = r->m;
    const struct ir_closure closure = ir_begin_closure(m, 0);
    const uint32_t counter =
        IR_OP(m, Variable, ir_pointer_type(m, SpvStorageClassFunction, m->uint_type),
              SpvStorageClassFunction);
    ir_store(m, counter, start);
    const struct ir_loop loop = ir_begin_loop(m);
    const uint32_t entry = ir_load(m, counter);
    const uint32_t merge =
        ir_begin_if(m, ir_compare(m, SpvOpUGreaterThanEqual, entry, ir_uint(m, count)));
    ir_return(m, 0);
    ir_end_if(m, merge);

    const uint32_t indices[] = {first->block ? ir_load(m, entry_pointer(r, entry, ENTRY_BLOCK)) : 0,
                                ir_uint(m, 0), ir_load(m, entry_pointer(r, entry, ENTRY_INDEX))};
    const uint32_t word = ir_chain(m, first->variable, indices + !first->block, 3 - !first->block);
    const uint32_t value = entry_pointer(r, entry, ENTRY_VALUE);
    if (first->instr->op == SpvOpLoad)
        ir_store(m, value, ir_load(m, word));
    else
        ir_store(m, word, ir_load(m, value));
    ir_store(m, counter, ir_add(m, entry, 1));
    ir_end_loop(m, loop);
    ir_end_closure(m, closure);
}

static void roll(struct rolling *r, const struct word_access *run, uint32_t count)
{
    struct ir_module *m = r->m;
    const bool loads = run[0].instr->op == SpvOpLoad;
    m->cursor = run[loads ? 0 : count - 1].instr;
    const uint32_t start = unknown_start(r);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t words[ENTRY_WORDS] = {run[i].block, run[i].index,
                                             loads ? 0 : run[i].instr->args[1]};
        for (enum entry_word word = 0; word < ENTRY_WORDS; word++) {
            if (!words[word])
                continue;
            raise_to_cursor(r, words[word]);
            ir_store(m, entry_pointer(r, ir_uint(m, i), word), ir_to_uint(m, words[word]));
        }
    }
    emit_loop(r, run, start, count);
    uint32_t results[LONGEST_RUN];
    for (uint32_t i = 0; i < count; i++)
        results[i] = loads ? ir_load(m, entry_pointer(r, ir_uint(m, i), ENTRY_VALUE)) : 0;
    for (uint32_t i = 0; i < count; i++)
        ir_replace(m, run[i].instr, results[i]);
}

/* Code in loops is left alone, since llvmpipe gives a shader only so many iterations.
 * NOLINTNEXTLINE(misc-no-recursion): calls do not recurse */
static void roll_function(struct rolling *r, struct ir_instr *body)
{
    if (body->id >= r->bound || fact_of(r, body->id)->is_rolled)
        return;
    fact_of(r, body->id)->is_rolled = true;
    uint32_t loop_end = 0;
    for (struct ir_instr *instr = body->next; instr != body; instr = instr->next) {
        if (instr->op == SpvOpLoopMerge && !loop_end)
            loop_end = instr->args[0];
        if (loop_end) {
            loop_end = instr->id == loop_end ? 0 : loop_end;
            continue;
        }
        struct word_access run[LONGEST_RUN];
        const uint32_t count = describe(r->m, instr, run) ? find_run(r, run) : 0;
        if (count >= SHORTEST_RUN) {
            instr = instr->prev;
            roll(r, run, count);
        } else if (instr->op == SpvOpFunctionCall) {
            roll_function(r, ir_def(r->m, instr->args[0]));
        }
    }
}

void roll_accesses(struct stage *s)
{
    struct ir_module *m = &s->m;
    uint32_t count = 0;
    FOR_EACH_INSTR (instr, m)
        count += describe(m, instr, &(struct word_access){0});
    if (count < MANY_ACCESSES)
        return;
    struct rolling r = {.s = s, .m = m, .bound = m->bound};
    r.facts = ir_alloc(m, r.bound + 1, sizeof(struct fact));
    roll_function(&r, &m->entry->body);
}
