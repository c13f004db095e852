#include "shader/passes/order_blocks.h"

struct visit {
    struct block block;
    struct ir_instr *instr; /* the merge instruction, and then the terminator */
    uint32_t operands_seen;
};

uint32_t target_block(struct ir_module *m, const struct ir_instr *instr, uint32_t operand)
{
    if (ir_operand_kind(instr->op, operand) != OPERAND_BLOCK)
        return IR_NO_MEMBER;
    return ir_def(m, instr->args[operand])->block;
}

static struct visit start_visit(struct ir_instr *label)
{
    struct ir_instr *last = label;
    while (!ir_is_terminator(last->op))
        last = last->next;
    bool heads = last->prev->op == SpvOpLoopMerge || last->prev->op == SpvOpSelectionMerge;
    label->block = 0;
    return (struct visit){{label, last}, heads ? last->prev : last, 0};
}

/* What is visited first ends up last: the merge block, the continue block, then the branches. */
static struct ir_instr *next_unvisited(struct ir_module *m, struct visit *visit)
{
    for (;;) {
        const struct ir_instr *instr = visit->instr;
        bool branches = instr == visit->block.terminator;
        if (visit->operands_seen == instr->count) {
            if (branches)
                return NULL;
            *visit = (struct visit){visit->block, visit->block.terminator, 0};
            continue;
        }
        uint32_t seen = visit->operands_seen++;
        uint32_t operand = branches ? instr->count - 1 - seen : seen;
        if (ir_operand_kind(instr->op, operand) == OPERAND_BLOCK &&
            target_block(m, instr, operand) == IR_NO_MEMBER)
            return ir_def(m, instr->args[operand]);
    }
}

struct block_order order_blocks(struct ir_module *m, struct ir_function *function)
{
    uint32_t capacity = 0;
    struct ir_instr *first = NULL;
    for (struct ir_instr *instr = function->body.prev; instr->op != SpvOpFunction;
         instr = instr->prev) {
        instr->block = IR_NO_MEMBER;
        capacity += instr->op == SpvOpLabel;
        first = instr->op == SpvOpLabel ? instr : first;
    }
    if (!first)
        ir_fail(m, "function %u has no block", function->body.id);

    struct block *blocks = ir_alloc(m, capacity, sizeof(*blocks));
    struct block_order order = {.blocks = blocks + capacity};
    struct visit *stack = ir_alloc(m, capacity, sizeof(*stack));
    stack[0] = start_visit(first);
    for (uint32_t depth = 1; depth;) {
        struct ir_instr *label = next_unvisited(m, &stack[depth - 1]);
        if (label) {
            stack[depth++] = start_visit(label);
        } else {
            *--order.blocks = stack[--depth].block;
            order.count++;
        }
    }

    for (uint32_t i = 0; i < order.count; i++) {
        const struct block *block = &order.blocks[i];
        for (struct ir_instr *each = block->label; each != block->terminator->next;
             each = each->next)
            each->block = i;
    }
    return order;
}
