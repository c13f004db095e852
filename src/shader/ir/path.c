#include <string.h>

#include "shader/ir/build.h"
#include "shader/ir/context.h"
#include "shader/ir/flow.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/path.h"
#include "shader/ir/types.h"

bool ir_is_step(const struct ir_instr *instr)
{
    return instr->op == SpvOpAccessChain || instr->op == SpvOpCopyObject;
}

bool ir_trace(struct ir_module *m, uint32_t pointer, struct ir_path *path)
{
    path->storage = ir_storage(m, pointer);
    path->nonuniform = false;
    path->count = 0;

    const struct ir_instr *def = ir_def(m, pointer);
    while (ir_is_step(def)) {
        uint32_t added = def->count - 1;
        if (path->count + added > IR_MAX_NESTING)
            ir_fail(m, "an access chain is longer than %u", IR_MAX_NESTING);
        memmove(path->indices + added, path->indices, path->count * sizeof(uint32_t));
        memcpy(path->indices, def->args + 1, added * sizeof(uint32_t));
        path->count += added;
        path->nonuniform |= def->nonuniform;
        def = ir_def(m, def->args[0]);
    }
    path->variable = def->id;
    return def->unlowered;
}

bool ir_is_atomic(SpvOp op)
{
    return op >= SpvOpAtomicLoad && op <= SpvOpAtomicXor;
}

uint32_t ir_accessed_pointer(const struct ir_instr *instr)
{
    if (instr->op == SpvOpExtInst) {
        bool interpolates = instr->args[1] >= GLSLstd450InterpolateAtCentroid &&
                            instr->args[1] <= GLSLstd450InterpolateAtOffset;
        return interpolates ? instr->args[2] : 0;
    }
    bool accesses = instr->op == SpvOpLoad || instr->op == SpvOpStore ||
                    instr->op == SpvOpArrayLength || ir_is_atomic(instr->op);
    return accesses ? instr->args[0] : 0;
}

bool ir_is_rooted(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    while (ir_is_array(m, def->id))
        def = ir_def(m, def->args[0]);
    if (def->op == SpvOpTypePointer)
        return def->id == type && def->args[0] != SpvStorageClassFunction &&
               def->args[0] != SpvStorageClassPhysicalStorageBuffer;
    return def->op == SpvOpTypeImage || def->op == SpvOpTypeSampler ||
           def->op == SpvOpTypeSampledImage;
}

static uint32_t rederive(struct ir_module *m, uint32_t value, uint32_t old_index,
                         uint32_t new_index, uint32_t depth)
{
    const struct ir_instr *def = ir_def(m, value);
    if (def->id == old_index)
        return new_index;
    if (!def->function || !ir_is_rooted(m, def->type))
        return value;
    if (depth > IR_MAX_NESTING)
        ir_fail(m, "a pointer is derived in more than %u steps", IR_MAX_NESTING);
    if (ir_is_pointer_value(m, def->type) && !ir_is_step(def))
        return value;
    if (def->op == SpvOpPhi || def->op == SpvOpSelect || def->op == SpvOpFunctionCall ||
        def->op == SpvOpFunctionParameter)
        ir_fail(m, "an image or a pointer is chosen at run time");

    struct ir_instr *cursor = m->cursor;
    struct ir_instr *clone = ir_clone(m, def);
    m->cursor = clone;
    for (uint32_t i = 0; i < clone->count; i++) {
        if (ir_operand_kind(clone->op, i) == OPERAND_VALUE)
            clone->args[i] = rederive(m, clone->args[i], old_index, new_index, depth + 1);
    }
    m->cursor = cursor;
    return clone->id;
}

uint32_t ir_rederive(struct ir_module *m, uint32_t value, uint32_t old_index, uint32_t new_index)
{
    return rederive(m, value, old_index ? ir_def(m, old_index)->id : 0, new_index, 0);
}

/* Mesa 25 merges a control shader's outputs that store one value, even on different branches. So
 * each branch gets a value of its own, made outside it, where the difference cannot be folded. */
static const uint32_t *distinct_values(struct ir_module *m, const struct ir_instr *instr,
                                       uint32_t index, uint32_t count)
{
    if (instr->op != SpvOpStore || m->model != SpvExecutionModelTessellationControl)
        return NULL;
    uint32_t *values = ir_alloc(m, count, sizeof(*values));
    for (uint32_t i = 0; i < count; i++) {
        uint32_t chosen = ir_compare(m, SpvOpULessThanEqual, index, ir_uint(m, i));
        values[i] = ir_or_zero(m, chosen, instr->args[1]);
    }
    return values;
}

void ir_expand_index(struct ir_module *m, struct ir_instr *instr, uint32_t index, uint32_t count)
{
    /* The pointer or the image comes first, but after the set and the number of an interpolation.
     */
    uint32_t operand = instr->op == SpvOpExtInst ? 2 : 0;

    m->cursor = instr;
    const uint32_t *stored = distinct_values(m, instr, index, count);
    struct ir_closure closure = ir_begin_closure(m, instr->type);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t choice = ir_scalar(m, ir_type_of(m, index), i);
        uint32_t merge = ir_begin_if(m, ir_compare(m, SpvOpIEqual, index, choice));
        uint32_t chosen = ir_rederive(m, instr->args[operand], index, choice);
        struct ir_instr *clone = ir_clone(m, instr);
        clone->args[operand] = chosen;
        if (stored)
            clone->args[1] = stored[i];
        ir_return(m, clone->id);
        ir_end_if(m, merge);
    }
    ir_replace(m, instr, ir_end_closure(m, closure));
}
