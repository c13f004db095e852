#include "shader/passes/limit_nesting.h"
#include "shader/passes/flatten_flow.h"

/* The rest is left for the loops that Mesa unrolls, which nest up to 32 deep. */
#define WANTED_DEPTH 46
#define GREATEST_DEPTH 78

struct nesting {
    bool known;
    uint32_t own, with_callees;
};

static bool returns(const struct ir_instr *terminator)
{
    return terminator->op == SpvOpReturn || terminator->op == SpvOpReturnValue;
}

/* A block is as deep as there are jumps over it. Returns how that changes at each block. */
static const int32_t *depth_changes(struct ir_module *m, struct block_order order)
{
    int32_t *changes = ir_alloc(m, order.count + 1, sizeof(*changes));
    uint32_t *jumped_from = ir_alloc(m, order.count, sizeof(*jumped_from));
    for (uint32_t next = 1; next <= order.count; next++) {
        const struct ir_instr *terminator = order.blocks[next - 1].terminator;
        changes[next] += returns(terminator) || terminator->op == SpvOpKill;
        for (uint32_t i = 0; i < terminator->count; i++) {
            uint32_t target = target_block(m, terminator, i);
            if (target == IR_NO_MEMBER || target < next || jumped_from[target] == next)
                continue;
            jumped_from[target] = next;
            changes[next]++;
            changes[target]--;
        }
    }
    return changes;
}

static struct nesting measure(struct ir_module *m, struct ir_function *function,
                              struct nesting *by_id)
{
    struct nesting *nesting = &by_id[function->body.id];
    if (nesting->known)
        return *nesting;
    nesting->known = true;

    struct block_order order = order_blocks(m, function);
    const int32_t *changes = depth_changes(m, order);
    uint32_t depth = 0;
    for (uint32_t i = 0; i < order.count; i++) {
        depth += (uint32_t)changes[i];
        nesting->own = MAX(nesting->own, depth);
        uint32_t called = 0;
        for (const struct ir_instr *instr = order.blocks[i].label;
             instr != order.blocks[i].terminator; instr = instr->next) {
            if (instr->op != SpvOpFunctionCall)
                continue;
            struct nesting callee = measure(m, ir_def(m, instr->args[0])->function, by_id);
            called = MAX(called, callee.with_callees);
        }
        nesting->with_callees = MAX(nesting->with_callees, depth + called);
    }
    return *nesting;
}

void limit_nesting(struct ir_module *m)
{
    /* Flat code is slower, so each round takes only the functions that are deep by its measure. */
    bool *flat = ir_alloc(m, m->bound, sizeof(*flat));
    for (uint32_t deep = WANTED_DEPTH / 2;; deep /= 2) {
        struct nesting *by_id = ir_alloc(m, m->bound, sizeof(*by_id));
        uint32_t depth = measure(m, m->entry, by_id).with_callees;
        if (depth <= WANTED_DEPTH || (!deep && depth <= GREATEST_DEPTH))
            return;
        if (!deep)
            ir_fail(m, "its conditional calls nest %u deep, and GL's limit is %u", depth,
                    GREATEST_DEPTH);

        for (struct ir_function *function = m->entry; function; function = function->next) {
            uint32_t id = function->body.id;
            if (by_id[id].own > deep && !flat[id]) {
                flatten_flow(m, function);
                flat[id] = true;
            }
        }
    }
}
