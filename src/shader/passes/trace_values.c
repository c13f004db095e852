#include "shader/passes/trace_values.h"

#include "shader/passes/block_layout.h"
#include "shader/passes/describe_use.h"
#include "shader/passes/loop_counters.h"

/* Deep enough for any index that a person writes, and light on the caller's stack. */
#define MAX_TRACE_DEPTH 96
/* Each round sees the stores that the one before found dead. */
#define MAX_ROUNDS 8

/* The way from a composite down to one of its scalars. A NULL index stands for any. */
struct part {
    uint32_t depth;
    struct term *indices[MAX_ACCESS_DEPTH];
};

static const struct choices *trace(struct tracer *tracer, uint32_t id, const struct part *part);

static struct part below(const struct part *part, uint32_t levels)
{
    struct part rest = {.depth = part->depth - MIN(levels, part->depth)};
    for (uint32_t i = 0; i < rest.depth; i++)
        rest.indices[i] = part->indices[levels + i];
    return rest;
}

/* Returns false if the way is too long. */
static bool extend(struct part *part, struct term *first)
{
    if (part->depth == MAX_ACCESS_DEPTH)
        return false;
    for (uint32_t i = part->depth++; i; i--)
        part->indices[i] = part->indices[i - 1];
    part->indices[0] = first;
    return true;
}

static bool may_be(const struct term *index, uint32_t value)
{
    return !is_constant_term(index) || index->literal == value;
}

static const struct choices *join(struct tracer *tracer, const struct choices *so_far, uint32_t id,
                                  const struct part *part)
{
    return so_far ? join_choices(tracer->s, so_far, trace(tracer, id, part)) : NULL;
}

/* A composite's constituents, or the two sources of a shuffle. A vector's may be vectors. */
static const struct choices *trace_constituents(struct tracer *tracer, const struct ir_instr *def,
                                                uint32_t count, const struct part *part)
{
    struct ir_module *m = &tracer->s->m;
    bool flattens = ir_op_of(m, def->type) == SpvOpTypeVector;
    const struct choices *choices = part->depth ? &no_choices : NULL;
    for (uint32_t i = 0, index = 0; choices && i < count; i++) {
        uint32_t width = flattens ? ir_width(m, ir_type_of(m, def->args[i])) : 1;
        for (uint32_t lane = 0; lane < width; lane++) {
            struct part rest = below(part, 1);
            if (may_be(part->indices[0], index++) &&
                (width == 1 || extend(&rest, constant_term(tracer->s, lane))))
                choices = join(tracer, choices, def->args[i], &rest);
        }
    }
    return choices;
}

static const struct choices *trace_shuffle(struct tracer *tracer, const struct ir_instr *def,
                                           const struct part *part)
{
    const struct term *lane = part->indices[0];
    bool known = is_constant_term(lane) && lane->literal < def->count - 2;
    struct part source = {1, {known ? constant_term(tracer->s, def->args[2 + lane->literal]) : 0}};
    return trace_constituents(tracer, def, 2, &source);
}

static const struct choices *trace_extract(struct tracer *tracer, const struct ir_instr *def,
                                           struct part part)
{
    for (uint32_t i = def->count; --i;) {
        if (!extend(&part, constant_term(tracer->s, def->args[i])))
            return NULL;
    }
    return trace(tracer, def->args[0], &part);
}

static const struct choices *trace_insert(struct tracer *tracer, const struct ir_instr *def,
                                          const struct part *part)
{
    bool may_hit = true, must_hit = true;
    for (uint32_t i = 0; 2 + i < def->count && i < part->depth; i++) {
        may_hit &= may_be(part->indices[i], def->args[2 + i]);
        must_hit &= may_hit && is_constant_term(part->indices[i]);
    }
    struct part rest = below(part, def->count - 2);
    const struct choices *inserted = may_hit ? trace(tracer, def->args[0], &rest) : &no_choices;
    return must_hit ? inserted : join(tracer, inserted, def->args[1], part);
}

/* From push constants or an inline block. */
static const struct choices *read_block(struct stage *s, uint32_t variable, const struct part *part)
{
    struct ir_module *m = &s->m;
    bool pushed = ir_storage(m, variable) == SpvStorageClassPushConstant;
    uint32_t binding = pushed ? 0 : inline_binding_of(s, variable);
    if (binding == SHADER_NONE)
        return NULL;

    struct layout layout = {.type = ir_pointee(m, variable)};
    struct term *byte = constant_term(s, 0);
    for (uint32_t i = 0; i < part->depth; i++) {
        struct term *index = part->indices[i];
        if (!index || (!i && ir_is_array(m, layout.type)))
            return NULL;
        bool constant = is_constant_term(index);
        struct term *offset = constant ? constant_term(s, layout_offset(m, layout, index->literal))
                                       : make_term(s, SpvOpIMul, 0, index,
                                                   constant_term(s, layout_stride(m, layout)), 0);
        byte = make_term(s, SpvOpIAdd, 0, byte, offset, NULL);
        layout = layout_part(m, layout, constant ? index->literal : 0);
    }
    const uint32_t size_bytes = ir_scalar_bytes(m, layout.type);
    if (size_bytes > sizeof(uint32_t))
        return NULL;
    struct term *word = make_term(s, pushed ? SELECT_PUSHED : SELECT_INLINE, binding, byte, 0, 0);
    if (size_bytes < sizeof(uint32_t)) {
        struct term *first = make_term(s, SpvOpIMul, 0, byte, constant_term(s, 8), NULL);
        word =
            make_term(s, SpvOpBitFieldUExtract, 0, word, first, constant_term(s, 8 * size_bytes));
    }
    return one_choice(s, word);
}

struct access {
    struct ir_module *m;
    const struct part *part;
};

static bool may_write(const struct access *access, const struct store *store, bool surely)
{
    if (store->depth > MAX_ACCESS_DEPTH)
        return !surely;
    for (uint32_t i = 0; i < MIN(store->depth, access->part->depth); i++) {
        const struct term *index = access->part->indices[i];
        bool known = is_constant_term(index) && ir_is_constant(access->m, store->indices[i]);
        if (known ? index->literal != ir_constant_bits(access->m, store->indices[i]) : surely)
            return false;
    }
    return true;
}

/* A pointer that comes from a parameter may lead to another call's variable. */
static bool covers(void *user, const struct store *store)
{
    const struct access *access = user;
    const struct ir_instr *root = ir_def(access->m, store->instr->args[0]);
    while (ir_is_step(root))
        root = ir_def(access->m, root->args[0]);
    return root->op == SpvOpVariable && may_write(access, store, true);
}

static const struct choices *read_variable(struct tracer *tracer, const struct ir_instr *variable,
                                           const struct ir_instr *load, const struct part *part)
{
    SpvStorageClass storage = variable->args[0];
    if (storage == SpvStorageClassPushConstant || storage == SpvStorageClassUniform)
        return read_block(tracer->s, variable->id, part);
    if (storage != SpvStorageClassFunction && storage != SpvStorageClassPrivate)
        return NULL;

    struct access access = {&tracer->s->m, part};
    struct reaching reaching = reaching_stores(&tracer->code, variable->id, load, covers, &access);
    const struct choices *choices = &no_choices;
    if (reaching.initializer && variable->count > 1)
        choices = trace(tracer, variable->args[1], part);
    for (const struct store *store = reaching.stores; store; store = store->next) {
        if (store->depth > part->depth)
            return NULL;
        struct part rest = below(part, store->depth);
        if (may_write(&access, store, false))
            choices = join(tracer, choices, store->instr->args[1], &rest);
    }
    return choices;
}

static const struct choices *read_pointer(struct tracer *tracer, uint32_t pointer,
                                          const struct ir_instr *load, const struct part *part);

/* The chain's indices from `end` on are in the part already. */
static const struct choices *read_chain(struct tracer *tracer, const struct ir_instr *chain,
                                        uint32_t end, const struct ir_instr *load,
                                        const struct part *part)
{
    if (end == 1)
        return read_pointer(tracer, chain->args[0], load, part);
    const struct choices *indices = trace_value(tracer, chain->args[end - 1]);
    const struct choices *choices = &no_choices;
    for (uint32_t i = 0; choices && i < (indices ? indices->count : 1); i++) {
        struct part longer = *part;
        if (!extend(&longer, indices ? indices->terms[i] : NULL))
            return NULL;
        choices =
            join_choices(tracer->s, choices, read_chain(tracer, chain, end - 1, load, &longer));
    }
    return choices;
}

/* With a pointer for a parameter, it reads what each call's variable holds. */
static const struct choices *trace_parameter(struct tracer *tracer, const struct ir_instr *def,
                                             bool is_pointer, const struct part *part)
{
    const struct choices *choices = &no_choices;
    uint32_t operand;
    for (const struct instr_list *call = callers_of(&tracer->code, def, &operand); choices && call;
         call = call->next) {
        uint32_t argument = call->instr->args[operand];
        if (!is_dead(&tracer->code, call->instr))
            choices = join_choices(tracer->s, choices,
                                   is_pointer ? read_pointer(tracer, argument, call->instr, part)
                                              : trace(tracer, argument, part));
    }
    return choices;
}

static const struct choices *read_pointer(struct tracer *tracer, uint32_t pointer,
                                          const struct ir_instr *load, const struct part *part)
{
    const struct ir_instr *def = ir_def(&tracer->s->m, pointer);
    const struct choices *choices = NULL;
    if (tracer->depth == MAX_TRACE_DEPTH)
        return NULL;
    tracer->depth++;
    if (ir_is_step(def))
        choices = read_chain(tracer, def, def->count, load, part);
    else if (def->op == SpvOpFunctionParameter)
        choices = trace_parameter(tracer, def, true, part);
    else if (def->op == SpvOpVariable)
        choices = read_variable(tracer, def, load, part);
    tracer->depth--;
    return choices;
}

static const struct choices *trace_call(struct tracer *tracer, const struct ir_instr *call,
                                        const struct part *part)
{
    const struct ir_instr *body = ir_def(&tracer->s->m, call->args[0]);
    const struct choices *choices = &no_choices;
    for (const struct ir_instr *instr = body->next; choices && instr != body; instr = instr->next) {
        ir_step(&tracer->s->m);
        if (instr->op == SpvOpReturnValue && !is_dead(&tracer->code, instr))
            choices = join(tracer, choices, instr->args[0], part);
    }
    return choices;
}

static const struct choices *trace_phi(struct tracer *tracer, const struct ir_instr *phi,
                                       const struct part *part)
{
    const struct code_map *code = &tracer->code;
    const struct choices *choices = &no_choices;
    for (uint32_t i = 0; i + 1 < phi->count; i += 2) {
        if (can_branch(code, ir_def(code->m, phi->args[i + 1])->id, code->labels[phi->block]))
            choices = join(tracer, choices, phi->args[i], part);
    }
    return choices;
}

static bool is_word(struct ir_module *m, uint32_t type)
{
    if (ir_is_aggregate(m, type) || ir_op_of(m, type) == SpvOpTypePointer)
        return false;
    return ir_scalar_type(m, type) == m->bool_type || ir_scalar_bytes(m, type) == sizeof(uint32_t);
}

/* An integer of 8 or 16 bits is followed only from its load to here, with zeros above it. */
static const struct choices *trace_widening(struct tracer *tracer, const struct ir_instr *def,
                                            const struct part *part)
{
    struct stage *s = tracer->s;
    uint32_t size_bytes = ir_scalar_bytes(&s->m, ir_type_of(&s->m, def->args[0]));
    if (!is_word(&s->m, def->type) || size_bytes > sizeof(uint32_t))
        return NULL;
    const struct choices *operands[] = {trace(tracer, def->args[0], part),
                                        one_choice(s, constant_term(s, 0)),
                                        one_choice(s, constant_term(s, 8 * size_bytes))};
    return def->op == SpvOpUConvert ? operands[0]
                                    : combine_choices(s, SpvOpBitFieldSExtract, operands, 3);
}

/* Lane by lane. */
static const struct choices *trace_arithmetic(struct tracer *tracer, const struct ir_instr *def,
                                              const struct part *part)
{
    struct ir_module *m = &tracer->s->m;
    uint32_t first = def->op == SpvOpExtInst ? 2 : 0, count = def->count - first, unused;
    uint32_t op = first ? SELECT_EXTENDED + def->args[1] : def->op;
    if (count > SELECTOR_OPERANDS ||
        (op != SpvOpBitcast && !selector_apply(op, (uint32_t[SELECTOR_OPERANDS]){0}, &unused)) ||
        !is_word(m, def->type))
        return NULL;

    const struct choices *operands[SELECTOR_OPERANDS] = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t type = ir_type_of(m, def->args[first + i]);
        if (!is_word(m, type))
            return NULL;
        operands[i] =
            trace(tracer, def->args[first + i], ir_width(m, type) > 1 ? part : &(struct part){0});
    }
    return op == SpvOpBitcast ? operands[0] : combine_choices(tracer->s, op, operands, count);
}

static const struct choices *trace_instr(struct tracer *tracer, const struct ir_instr *def,
                                         const struct part *part)
{
    struct stage *s = tracer->s;
    const struct choices *counted = part->depth ? NULL : trace_loop_counter(tracer, def);
    if (counted)
        return counted;
    switch (def->op) {
    case SpvOpConstantTrue:
    case SpvOpConstantFalse:
    case SpvOpConstant:
        if (!is_word(&s->m, def->type))
            return NULL;
        return one_choice(s, constant_term(s, (uint32_t)ir_constant_bits(&s->m, def->id)));
    case SpvOpConstantNull:
        return one_choice(s, constant_term(s, 0));
    case SpvOpConstantComposite:
    case SpvOpCompositeConstruct:
        return trace_constituents(tracer, def, def->count, part);
    case SpvOpVectorShuffle:
        return trace_shuffle(tracer, def, part);
    case SpvOpCompositeExtract:
        return trace_extract(tracer, def, *part);
    case SpvOpCompositeInsert:
        return trace_insert(tracer, def, part);
    case SpvOpVectorExtractDynamic: {
        const struct choices *lane = trace_value(tracer, def->args[1]);
        return trace(tracer, def->args[0],
                     &(struct part){1, {lane && lane->count == 1 ? lane->terms[0] : NULL}});
    }
    case SpvOpCopyObject:
    case SpvOpCopyLogical:
        return trace(tracer, def->args[0], part);
    case SpvOpUConvert:
    case SpvOpSConvert:
        return trace_widening(tracer, def, part);
    case SpvOpLoad:
        return read_pointer(tracer, def->args[0], def, part);
    case SpvOpFunctionParameter:
        return trace_parameter(tracer, def, false, part);
    case SpvOpFunctionCall:
        return trace_call(tracer, def, part);
    case SpvOpPhi:
        return trace_phi(tracer, def, part);
    default:
        return trace_arithmetic(tracer, def, part);
    }
}

/* A value that depends on itself meets its own entry while that is still NULL. */
static const struct choices *trace(struct tracer *tracer, uint32_t id, const struct part *part)
{
    struct stage *s = tracer->s;
    const struct ir_instr *def = ir_def(&s->m, id);
    uint32_t key[1 + MAX_ACCESS_DEPTH] = {def->id};
    for (uint32_t i = 0; i < part->depth; i++)
        key[1 + i] = part->indices[i] ? part->indices[i]->number : 0;

    const struct choices **known =
        (const struct choices **)ir_map_find(&s->m, &tracer->known, key, 1 + part->depth);
    if (!known && tracer->depth < MAX_TRACE_DEPTH) {
        known = (const struct choices **)ir_alloc(&s->m, 1, sizeof(*known));
        ir_map_set(&s->m, &tracer->known, key, 1 + part->depth, (void *)known);
        tracer->depth++;
        *known = trace_instr(tracer, def, part);
        tracer->depth--;
    }
    if (known && *known)
        return *known;
    if (def->type != s->m.bool_type)
        return NULL;
    return join_choices(s, one_choice(s, constant_term(s, 0)), one_choice(s, constant_term(s, 1)));
}

const struct choices *trace_value(struct tracer *tracer, uint32_t id)
{
    const struct choices *choices = trace(tracer, id, &(struct part){0});
    return choices && choices->count ? choices : NULL;
}

static bool is_constant(void *tracer, uint32_t id, uint32_t *value)
{
    return is_one_constant(trace_value(tracer, id), value);
}

void tracer_init(struct tracer *tracer, struct stage *s)
{
    *tracer = (struct tracer){.s = s};
    map_code(&tracer->code, &s->m);
    for (uint32_t round = 0;
         round < MAX_ROUNDS && find_dead_code(&tracer->code, is_constant, tracer); round++)
        tracer->known = (struct ir_map){0};
}

/* Whether the second load follows the first in its block, with no write between. */
static bool reads_the_same(const struct ir_instr *first, const struct ir_instr *second)
{
    while (first != second && first->type && first->op != SpvOpFunctionCall &&
           !ir_is_atomic(first->op))
        first = first->next;
    return first == second;
}

static const struct ir_instr *original(struct ir_module *m, uint32_t id)
{
    const struct ir_instr *def = ir_def(m, id);
    while (def->op == SpvOpCopyObject || def->op == SpvOpBitcast)
        def = ir_def(m, def->args[0]);
    return def;
}

static bool is_same(struct ir_module *m, uint32_t one, uint32_t other, uint32_t depth)
{
    const struct ir_instr *a = original(m, one), *b = original(m, other);
    uint32_t unused;
    if (a == b)
        return true;
    if (a->op != b->op || a->type != b->type || a->count != b->count || depth == MAX_ACCESS_DEPTH)
        return false;
    if (a->op == SpvOpLoad) {
        SpvStorageClass storage = ir_storage(m, a->args[0]);
        if (storage != SpvStorageClassInput && storage != SpvStorageClassPushConstant &&
            !reads_the_same(a, b) && !reads_the_same(b, a))
            return false;
    } else if (a->op != SpvOpAccessChain && a->op != SpvOpCompositeExtract &&
               a->op != SpvOpConstant &&
               !selector_apply(a->op, (uint32_t[SELECTOR_OPERANDS]){0}, &unused)) {
        return false;
    }
    for (uint32_t i = 0; i < a->count; i++) {
        if (ir_operand_kind(a->op, i) == OPERAND_VALUE
                ? !is_same(m, a->args[i], b->args[i], depth + 1)
                : a->args[i] != b->args[i])
            return false;
    }
    return true;
}

bool is_same_value(struct ir_module *m, uint32_t one, uint32_t other)
{
    return is_same(m, one, other, 0);
}
