#include "shader/ir/verify_flow.h"
#include "shader/ir/context.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"

#define UNREACHED UINT32_MAX

struct block {
    const struct ir_instr *label, *last;
    uint32_t next_edge; /* of the search */
    uint32_t order;     /* when the search left it */
    uint32_t dominator; /* the immediate one */
    uint32_t shortcut;  /* a farther one, which makes the walk up logarithmic */
    uint32_t depth;     /* in the tree of dominators */
    uint32_t header;    /* one more than the block whose construct ends here, or 0 */
    uint32_t nesting;
    bool seen;
};

struct flow {
    struct ir_module *m;
    struct block *blocks;
    uint32_t count;
    uint32_t *by_order; /* the reached blocks, each after those that it leads to */
    uint32_t reached;
};

static const struct ir_instr *merge_of(const struct block *block)
{
    const struct ir_instr *merge = block->last->prev;
    return merge->op == SpvOpLoopMerge || merge->op == SpvOpSelectionMerge ? merge : NULL;
}

static uint32_t edge_count(const struct block *block)
{
    return block->last->count + (merge_of(block) ? merge_of(block)->count : 0);
}

/* A header leads to its merge and continue blocks too. UNREACHED if the operand is no block. */
static uint32_t edge(const struct flow *flow, const struct block *block, uint32_t index)
{
    const struct ir_instr *instr = merge_of(block);
    if (!instr || index >= instr->count) {
        index -= instr ? instr->count : 0;
        instr = block->last;
    }
    if (ir_operand_kind(instr->op, index) != OPERAND_BLOCK)
        return UNREACHED;
    return ir_def(flow->m, instr->args[index])->block;
}

static void number_blocks(struct flow *flow, const struct ir_instr *body)
{
    for (const struct ir_instr *instr = body->next; instr != body; instr = instr->next)
        flow->count += instr->op == SpvOpLabel;
    flow->blocks = ir_alloc(flow->m, flow->count, sizeof(*flow->blocks));
    flow->by_order = ir_alloc(flow->m, flow->count, sizeof(*flow->by_order));

    uint32_t number = 0;
    for (struct ir_instr *instr = body->next; instr != body; instr = instr->next) {
        instr->block = number;
        if (instr->op == SpvOpLabel)
            flow->blocks[number] =
                (struct block){.label = instr, .order = UNREACHED, .dominator = UNREACHED};
        else if (ir_is_terminator(instr->op))
            flow->blocks[number++].last = instr;
    }
}

static void search(struct flow *flow)
{
    uint32_t *stack = ir_alloc(flow->m, flow->count, sizeof(*stack));
    flow->blocks[0].seen = true;
    for (uint32_t depth = 1; depth;) {
        struct block *block = &flow->blocks[stack[depth - 1]];
        if (block->next_edge == edge_count(block)) {
            block->order = flow->reached;
            flow->by_order[flow->reached++] = stack[--depth];
            continue;
        }
        uint32_t target = edge(flow, block, block->next_edge++);
        if (target != UNREACHED && !flow->blocks[target].seen) {
            flow->blocks[target].seen = true;
            stack[depth++] = target;
        }
    }
}

static uint32_t ancestor_at(const struct flow *flow, uint32_t number, uint32_t depth)
{
    const struct block *blocks = flow->blocks;
    while (blocks[number].depth > depth) {
        uint32_t far = blocks[number].shortcut;
        number = blocks[far].depth >= depth ? far : blocks[number].dominator;
    }
    return number;
}

static bool dominates(const struct flow *flow, uint32_t upper, uint32_t lower)
{
    return flow->blocks[upper].seen && ancestor_at(flow, lower, flow->blocks[upper].depth) == upper;
}

static uint32_t common_dominator(const struct flow *flow, uint32_t one, uint32_t other)
{
    for (; !dominates(flow, one, other); one = flow->blocks[one].dominator)
        ir_step(flow->m);
    return one;
}

static void place_in_tree(struct flow *flow, struct block *block)
{
    const struct block *parent = &flow->blocks[block->dominator];
    const struct block *far = &flow->blocks[parent->shortcut];
    bool even = parent->depth - far->depth == far->depth - flow->blocks[far->shortcut].depth;
    block->shortcut = even ? far->shortcut : block->dominator;
    block->depth = parent->depth + 1;
    block->nesting = parent->nesting + (merge_of(parent) != NULL);
    if (block->header)
        block->nesting = flow->blocks[block->header - 1].nesting;
    if (block->nesting > IR_MAX_NESTING)
        ir_fail(flow->m, "control flow nests more than %u deep", IR_MAX_NESTING);
}

/* All that leads to a block comes before it, but for the way back to the head of a loop. */
static bool follow_edges(struct flow *flow, uint32_t number)
{
    const struct block *block = &flow->blocks[number];
    for (uint32_t i = 0; i < edge_count(block); i++) {
        uint32_t target = edge(flow, block, i);
        if (target == UNREACHED)
            continue;
        struct block *next = &flow->blocks[target];
        const struct ir_instr *loop = merge_of(next);
        if (next->order < block->order)
            next->dominator = next->dominator == UNREACHED
                                  ? number
                                  : common_dominator(flow, next->dominator, number);
        else if (!target || !loop || loop->op != SpvOpLoopMerge ||
                 !dominates(flow, target, number) || !dominates(flow, edge(flow, next, 1), number))
            return false;
    }
    return true;
}

static bool is_structured(struct flow *flow, uint32_t number)
{
    struct block *block = &flow->blocks[number];
    if (number)
        place_in_tree(flow, block);
    if (block->header && !dominates(flow, block->header - 1, number))
        return false;

    const struct ir_instr *merge = merge_of(block);
    if (merge) {
        struct block *end = &flow->blocks[edge(flow, block, 0)];
        if (end->header || end->order >= block->order ||
            (merge->op == SpvOpLoopMerge && merge->args[0] == merge->args[1]))
            return false;
        end->header = number + 1;
    }
    return (merge || block->last->op != SpvOpSwitch) && follow_edges(flow, number);
}

void ir_verify_flow(struct ir_module *m, const struct ir_function *function)
{
    const struct ir_instr *body = &function->body;
    struct flow flow = {.m = m};
    number_blocks(&flow, body);
    search(&flow);
    flow.blocks[0].dominator = 0;
    for (uint32_t i = flow.reached; i--;) {
        if (!is_structured(&flow, flow.by_order[i]))
            ir_fail(m, "the control flow at block %u is not structured",
                    flow.blocks[flow.by_order[i]].label->id);
    }
}
