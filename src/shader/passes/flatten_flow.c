#include "shader/passes/flatten_flow.h"

/* Long rows are skipped in groups, and in groups of groups. */
#define GROUPS_IN_A_ROW 8
/* Past this, a row has no groups, and a loop goes round by way of the one that holds it. */
#define MAX_LEVELS 12

struct flattening {
    struct ir_module *m;
    struct block_order order;
    uint32_t *loop_ends; /* the place after the loop that a block heads, or 0 */
    bool *always_runs;
    uint32_t *homes; /* by id: the variable that carries a value to other blocks */
    uint32_t next, result;
};

static uint32_t new_variable(struct ir_module *m, uint32_t type)
{
    return ir_variable(m, SpvStorageClassPrivate, type, NULL);
}

static struct ir_instr *end_of_code(const struct block *block)
{
    struct ir_instr *before = block->terminator->prev;
    bool heads = before->op == SpvOpLoopMerge || before->op == SpvOpSelectionMerge;
    return heads ? before : block->terminator;
}

static void replace_phi(struct flattening *f, struct ir_instr *phi)
{
    struct ir_module *m = f->m;
    uint32_t variable = new_variable(m, phi->type);
    for (uint32_t i = 0; i < phi->count; i += 2) {
        uint32_t from = target_block(m, phi, i + 1);
        if (from == IR_NO_MEMBER)
            continue;
        m->cursor = end_of_code(&f->order.blocks[from]);
        ir_store(m, variable, phi->args[i]);
    }
    phi->op = SpvOpLoad;
    phi->args[0] = variable;
    phi->count = 1;
}

static void localize_operands(struct flattening *f, struct ir_instr *instr, uint32_t block,
                              uint32_t depth);

/* The same value, made at the cursor. No variable holds a pointer or an image. */
static uint32_t localize(struct flattening *f, struct ir_instr *def, uint32_t block, uint32_t depth)
{
    struct ir_module *m = f->m;
    if (depth > IR_MAX_NESTING)
        ir_fail(m, "a pointer is derived in more than %u steps", IR_MAX_NESTING);
    struct ir_instr *cursor = m->cursor;
    if (ir_op_of(m, def->type) == SpvOpTypePointer || ir_is_rooted(m, def->type)) {
        struct ir_instr *clone = ir_clone(m, def);
        localize_operands(f, clone, block, depth + 1);
        m->cursor = cursor;
        return clone->id;
    }
    if (!f->homes[def->id]) {
        f->homes[def->id] = new_variable(m, def->type);
        m->cursor = def->next;
        ir_store(m, f->homes[def->id], def->id);
        m->cursor = cursor;
    }
    return ir_load(m, f->homes[def->id]);
}

static void localize_operands(struct flattening *f, struct ir_instr *instr, uint32_t block,
                              uint32_t depth)
{
    struct ir_module *m = f->m;
    for (uint32_t i = 0; i < instr->count; i++) {
        if (ir_operand_kind(instr->op, i) != OPERAND_VALUE)
            continue;
        /* New instructions count as the first block's, which all the others still see. */
        struct ir_instr *def = ir_def(m, instr->args[i]);
        if (!def->function || !def->block || def->block == block || def->op == SpvOpVariable ||
            def->op == SpvOpFunctionParameter)
            continue;
        m->cursor = instr;
        instr->args[i] = localize(f, def, block, depth);
    }
}

static uint32_t target_of(struct ir_module *m, const struct ir_instr *branch, uint32_t operand)
{
    return ir_uint(m, target_block(m, branch, operand));
}

/* Each step goes through the variable, since one long expression would strain GL's parser. */
static void choose_case(struct flattening *f, const struct ir_instr *branch)
{
    struct ir_module *m = f->m;
    uint32_t type = ir_type_of(m, branch->args[0]);
    ir_store(m, f->next, target_of(m, branch, 1));
    for (uint32_t i = 2; i < branch->count; i += 2) {
        uint32_t label = ir_scalar(m, type, branch->args[i]);
        uint32_t chosen = ir_compare(m, SpvOpIEqual, branch->args[0], label);
        uint32_t so_far = ir_load(m, f->next);
        ir_store(m, f->next, ir_select(m, chosen, target_of(m, branch, i + 1), so_far));
    }
}

/* Has the block say where to go on. Its terminator then only marks its end. */
static void store_next(struct flattening *f, const struct block *block)
{
    struct ir_module *m = f->m;
    const struct ir_instr *last = block->terminator;
    if (end_of_code(block) != last)
        ir_remove(last->prev);
    m->cursor = block->terminator;
    if (last->op == SpvOpReturnValue)
        ir_store(m, f->result, last->args[0]);

    if (last->op == SpvOpSwitch)
        choose_case(f, last);
    else if (last->op == SpvOpBranchConditional)
        ir_store(m, f->next,
                 ir_select(m, last->args[0], target_of(m, last, 1), target_of(m, last, 2)));
    else
        ir_store(m, f->next,
                 last->op == SpvOpBranch ? target_of(m, last, 0) : ir_uint(m, f->order.count));
}

static void find_items(struct flattening *f)
{
    uint32_t farthest = 0;
    for (uint32_t i = 0; i < f->order.count; i++) {
        const struct ir_instr *last = f->order.blocks[i].terminator;
        bool loops = last->prev->op == SpvOpLoopMerge;
        f->loop_ends[i] = loops ? target_block(f->m, last->prev, 0) : 0;
        f->always_runs[i] = !i || (farthest <= i && !loops && last->op != SpvOpKill);
        farthest = MAX(farthest, last->op >= SpvOpKill ? f->order.count : f->loop_ends[i]);
        for (uint32_t operand = 0; operand < last->count; operand++) {
            uint32_t target = target_block(f->m, last, operand);
            farthest = MAX(farthest, target == IR_NO_MEMBER ? 0 : target);
        }
    }
}

static uint32_t next_is(struct flattening *f, SpvOp relation, uint32_t place)
{
    return ir_compare(f->m, relation, ir_load(f->m, f->next), ir_uint(f->m, place));
}

static uint32_t item_end(const struct flattening *f, uint32_t place)
{
    return MAX(f->loop_ends[place], place + 1);
}

static uint32_t is_within(struct flattening *f, uint32_t loop)
{
    return ir_both(f->m, next_is(f, SpvOpUGreaterThanEqual, loop),
                   next_is(f, SpvOpULessThan, f->loop_ends[loop]));
}

static void place_block(struct flattening *f, uint32_t place)
{
    struct ir_module *m = f->m;
    const struct block *block = &f->order.blocks[place];
    uint32_t merge = f->always_runs[place] ? 0 : ir_begin_if(m, next_is(f, SpvOpIEqual, place));
    struct ir_instr *first = block->label->next;
    struct ir_instr *last =
        block->terminator->op == SpvOpKill ? block->terminator : block->terminator->prev;
    first->prev = m->cursor->prev;
    last->next = m->cursor;
    first->prev->next = first;
    m->cursor->prev = last;
    if (merge)
        ir_end_if(m, merge);
}

static void place_row(struct flattening *f, uint32_t first, uint32_t end, uint32_t level);

static void place_item(struct flattening *f, uint32_t place, uint32_t level)
{
    struct ir_module *m = f->m;
    if (!f->loop_ends[place]) {
        place_block(f, place);
        return;
    }
    struct ir_loop loop = ir_begin_loop(m);
    place_block(f, place);
    place_row(f, place + 1, f->loop_ends[place], level + 1);
    uint32_t left = ir_begin_if(m, IR_OP(m, LogicalNot, m->bool_type, is_within(f, place)));
    IR_OP(m, Branch, 0, loop.merge);
    ir_end_if(m, left);
    ir_end_loop(m, loop);
}

static void place_row(struct flattening *f, uint32_t first, uint32_t end, uint32_t level)
{
    if (level >= MAX_LEVELS) {
        while (first < end)
            place_block(f, first++);
        return;
    }
    uint32_t group_size = MAX((end - first) / GROUPS_IN_A_ROW, GROUPS_IN_A_ROW);
    bool in_groups = end - first > 2 * GROUPS_IN_A_ROW && level < MAX_LEVELS / 2;
    for (uint32_t place = first, after; place < end; place = after) {
        after = item_end(f, place);
        if (after > end)
            ir_fail(f->m, "a loop reaches out of the one that holds it");
        while (in_groups && !f->always_runs[place] && after < end && !f->always_runs[after] &&
               item_end(f, after) <= MIN(place + group_size, end))
            after = item_end(f, after);
        if (after == item_end(f, place)) {
            place_item(f, place, level);
        } else {
            uint32_t merge = ir_begin_if(f->m, next_is(f, SpvOpULessThan, after));
            place_row(f, place, after, level + 1);
            ir_end_if(f->m, merge);
        }
    }
}

void flatten_flow(struct ir_module *m, struct ir_function *function)
{
    struct ir_instr *body = &function->body;
    struct flattening f = {.m = m, .order = order_blocks(m, function)};
    f.loop_ends = ir_alloc(m, f.order.count, sizeof(*f.loop_ends));
    f.always_runs = ir_alloc(m, f.order.count, sizeof(*f.always_runs));
    f.homes = ir_alloc(m, m->bound, sizeof(*f.homes));
    f.next = new_variable(m, m->uint_type);
    f.result = body->type == m->void_type ? 0 : new_variable(m, body->type);

    find_items(&f);
    for (uint32_t i = 0; i < f.order.count; i++) {
        for (struct ir_instr *phi = f.order.blocks[i].label->next; phi->op == SpvOpPhi;
             phi = phi->next)
            replace_phi(&f, phi);
    }
    for (uint32_t i = 0; i < f.order.count; i++)
        store_next(&f, &f.order.blocks[i]);
    for (uint32_t i = 0; i < f.order.count; i++) {
        const struct block *block = &f.order.blocks[i];
        for (struct ir_instr *instr = block->label; instr != block->terminator; instr = instr->next)
            localize_operands(&f, instr, i, 0);
    }

    /* The function starts anew after its parameters, and the blocks move in one by one. */
    body->prev = f.order.blocks[0].label->prev;
    body->prev->next = body;
    m->cursor = body;
    ir_emit(m, SpvOpLabel, 0, NULL, 0);
    place_row(&f, 0, f.order.count, 0);
    ir_return(m, f.result ? ir_load(m, f.result) : 0);
}
