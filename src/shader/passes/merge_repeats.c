#include "shader/passes/merge_repeats.h"

#define MAX_OPERANDS 8

/* A load repeats another if these are as they were. */
struct versions {
    uint32_t stretch;
    uint32_t anything; /* advances with each call, and each store that may go anywhere */
    uint32_t buffers;  /* and with each other effect, but for a store to a shader's own variable */
    uint32_t *by_variable;
};

static bool is_own_variable(struct ir_module *m, const struct ir_path *path)
{
    return ir_op_of(m, path->variable) == SpvOpVariable &&
           (path->storage == SpvStorageClassFunction || path->storage == SpvStorageClassPrivate);
}

static bool is_buffer(SpvStorageClass storage)
{
    return storage == SpvStorageClassUniform || storage == SpvStorageClassStorageBuffer ||
           storage == SpvStorageClassPhysicalStorageBuffer;
}

static void note_effect(struct ir_module *m, struct versions *versions, const uint32_t *stretches,
                        const struct ir_instr *instr)
{
    struct ir_path path;
    if (instr->op == SpvOpLabel) {
        versions->stretch = stretches[instr->id];
    } else if (instr->op == SpvOpStore) {
        ir_trace(m, instr->args[0], &path);
        if (is_own_variable(m, &path))
            versions->by_variable[path.variable]++;
        else if (is_buffer(path.storage))
            versions->buffers++;
        else
            versions->anything++;
    } else if (instr->op == SpvOpFunctionCall) {
        versions->anything++;
    } else if ((!instr->type && instr->op != SpvOpSelectionMerge && !ir_is_terminator(instr->op)) ||
               ir_is_atomic(instr->op)) {
        versions->buffers++;
    }
}

/* Returns false if the load has to be made each time. */
static bool load_version(struct ir_module *m, const struct versions *versions,
                         const struct ir_instr *load, uint32_t *version)
{
    struct ir_path path;
    ir_trace(m, load->args[0], &path);
    if (is_own_variable(m, &path)) {
        *version = versions->by_variable[path.variable];
        return true;
    }
    if (path.storage == SpvStorageClassPushConstant)
        return true;

    uint32_t block = ir_pointee(m, path.variable);
    *version = versions->buffers;
    return is_buffer(path.storage) && !load->coherent && !ir_is_coherent(m, path.variable) &&
           !ir_is_coherent(m, ir_is_array(m, block) ? ir_part_type(m, block, 0) : block);
}

static bool only_converts(SpvOp op)
{
    return op == SpvOpAccessChain || op == SpvOpPtrAccessChain || op == SpvOpBitcast ||
           op == SpvOpConvertPtrToU || op == SpvOpConvertUToPtr;
}

/* Whether each block comes after all that lead to it, but for the way back in a loop. */
static bool is_in_order(struct ir_module *m)
{
    bool *is_closed = ir_alloc(m, m->bound, sizeof(*is_closed));
    uint32_t label = 0;
    FOR_EACH_INSTR (instr, m) {
        label = instr->op == SpvOpLabel ? instr->id : label;
        if (instr->op == SpvOpLabel || instr->op == SpvOpLoopMerge)
            is_closed[label] = instr->op == SpvOpLabel;
        for (uint32_t i = 0; ir_is_terminator(instr->op) && i < instr->count; i++) {
            if (ir_operand_kind(instr->op, i) == OPERAND_BLOCK && is_closed[instr->args[i]])
                return false;
        }
    }
    return true;
}

const uint32_t *find_stretches(struct ir_module *m)
{
    uint32_t *stretches = ir_alloc(m, m->bound, sizeof(*stretches));
    const bool may_join = is_in_order(m);
    uint32_t label = 0;
    FOR_EACH_INSTR (instr, m) {
        label = instr->op == SpvOpLabel ? instr->id : label;
        /* A loop's header may be a merge too, and also follows the loop's own stores. */
        if (instr->op == SpvOpLoopMerge || (instr->op == SpvOpLabel && !stretches[label]))
            stretches[label] = label;
        else if (instr->op == SpvOpSelectionMerge && may_join)
            stretches[instr->args[0]] = stretches[label];
    }
    return stretches;
}

void merge_repeats(struct ir_module *m, const uint32_t *stretches)
{
    struct versions versions = {.by_variable = ir_alloc(m, m->bound, sizeof(uint32_t))};
    struct ir_map firsts = {0};
    FOR_EACH_INSTR (instr, m) {
        note_effect(m, &versions, stretches, instr);
        uint32_t version = 0;
        bool is_load = instr->op == SpvOpLoad;
        if (is_load ? !load_version(m, &versions, instr, &version) : !only_converts(instr->op))
            continue;
        if (instr->count > MAX_OPERANDS || instr->nonuniform)
            continue;

        uint32_t key[5 + MAX_OPERANDS] = {versions.stretch, is_load ? versions.anything : 0,
                                          version, instr->op, instr->type};
        for (uint32_t i = 0; i < instr->count; i++)
            key[5 + i] = ir_def(m, instr->args[i])->id;
        const struct ir_instr *first = ir_map_find(m, &firsts, key, 5 + instr->count);
        if (first)
            ir_replace(m, instr, first->id);
        else
            ir_map_set(m, &firsts, key, 5 + instr->count, instr);
    }
}
