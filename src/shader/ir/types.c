#include <string.h>

#include "shader/ir/context.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/types.h"
#include "shader/ir/verify.h"

static void measure(struct ir_module *m, struct ir_instr *global)
{
    uint32_t depth = global->type ? ir_def(m, global->type)->depth : 0;
    uint64_t scalars = 0;
    for (uint32_t i = 0; i < global->count; i++) {
        if (ir_operand_kind(global->op, i) == OPERAND_LITERAL)
            continue;
        const struct ir_instr *operand = ir_def(m, global->args[i]);
        depth = MAX(depth, operand->depth);
        scalars += operand->scalars;
    }
    if (depth >= IR_MAX_NESTING)
        ir_fail(m, "types or constants nest more than %u deep", IR_MAX_NESTING);
    global->depth = (uint16_t)(depth + 1);

    if (global->op == SpvOpTypeVector || global->op == SpvOpTypeMatrix ||
        global->op == SpvOpTypeArray)
        scalars *= ir_part_count(m, global->id);
    if (ir_is_type(global->op))
        global->scalars = (uint32_t)MIN(MAX(scalars, 1), UINT32_MAX);
}

uint32_t ir_unique(struct ir_module *m, SpvOp op, uint32_t type, uint32_t id, const uint32_t *args,
                   size_t count)
{
    struct ir_instr *global = ir_new_instr(m, op, type, id ? id : ir_new_id(m), args, count);
    ir_verify_global(m, global);
    measure(m, global);
    return global->id;
}

uint32_t ir_intern(struct ir_module *m, SpvOp op, uint32_t type, const uint32_t *args, size_t count)
{
    uint32_t short_key[16];
    size_t length = 2 + count;
    uint32_t *key = length <= ARRAY_SIZE(short_key) ? short_key : ir_alloc(m, length, sizeof(*key));
    key[0] = op;
    key[1] = type;
    if (count)
        memcpy(key + 2, args, count * sizeof(*args));

    const struct ir_instr *known = ir_map_find(m, &m->globals, key, length);
    if (known)
        return known->id;
    uint32_t id = ir_unique(m, op, type, 0, args, count);
    ir_map_set(m, &m->globals, key, length, ir_def(m, id));
    return id;
}

uint32_t ir_vector_type(struct ir_module *m, uint32_t scalar, uint32_t width)
{
    return width == 1 ? scalar : ir_intern(m, SpvOpTypeVector, 0, IR_WORDS(scalar, width));
}

uint32_t ir_int_type(struct ir_module *m, uint32_t size_bytes, bool is_signed)
{
    return ir_intern(m, SpvOpTypeInt, 0, IR_WORDS(8 * size_bytes, is_signed));
}

uint32_t ir_array_type(struct ir_module *m, uint32_t element, uint32_t length)
{
    return ir_intern(m, SpvOpTypeArray, 0, IR_WORDS(element, ir_uint(m, length)));
}

uint32_t ir_pointer_type(struct ir_module *m, SpvStorageClass storage, uint32_t pointee)
{
    return ir_intern(m, SpvOpTypePointer, 0, IR_WORDS(storage, pointee));
}

uint32_t ir_variable(struct ir_module *m, SpvStorageClass storage, uint32_t type, const char *name)
{
    uint32_t pointer = ir_pointer_type(m, storage, type);
    uint32_t variable = ir_unique(m, SpvOpVariable, pointer, 0, IR_WORDS(storage));
    m->ids[variable].name = name;
    return variable;
}

uint32_t ir_type_of(struct ir_module *m, uint32_t value)
{
    return ir_def(m, value)->type;
}

SpvOp ir_op_of(struct ir_module *m, uint32_t id)
{
    return ir_def(m, id)->op;
}

static const struct ir_instr *pointer_type_of(struct ir_module *m, uint32_t pointer)
{
    const struct ir_instr *type = ir_def(m, ir_type_of(m, pointer));
    if (type->op != SpvOpTypePointer)
        ir_fail(m, "id %u is not a pointer", pointer);
    return type;
}

uint32_t ir_pointee(struct ir_module *m, uint32_t pointer)
{
    return pointer_type_of(m, pointer)->args[1];
}

SpvStorageClass ir_storage(struct ir_module *m, uint32_t pointer)
{
    return pointer_type_of(m, pointer)->args[0];
}

bool ir_is_array(struct ir_module *m, uint32_t type)
{
    SpvOp op = ir_op_of(m, type);
    return op == SpvOpTypeArray || op == SpvOpTypeRuntimeArray;
}

bool ir_is_aggregate(struct ir_module *m, uint32_t type)
{
    SpvOp op = ir_op_of(m, type);
    return op == SpvOpTypeStruct || op == SpvOpTypeMatrix || ir_is_array(m, type);
}

bool ir_is_pointer_value(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    if (def->op != SpvOpTypePointer)
        return false;
    bool may_vary =
        def->args[0] == SpvStorageClassStorageBuffer || def->args[0] == SpvStorageClassWorkgroup;
    return def->args[0] == SpvStorageClassPhysicalStorageBuffer ||
           (may_vary && m->has_variable_pointers);
}

bool ir_is_narrow(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    while (def->op == SpvOpTypeMatrix || def->op == SpvOpTypeVector)
        def = ir_def(m, def->args[0]);
    return (def->op == SpvOpTypeInt || def->op == SpvOpTypeFloat) && def->args[0] < 32;
}

uint32_t ir_part_count(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    switch (def->op) {
    case SpvOpTypeVector:
    case SpvOpTypeMatrix:
        return def->args[1];
    case SpvOpTypeArray:
        return (uint32_t)ir_constant_bits(m, def->args[1]);
    case SpvOpTypeStruct:
        return def->count;
    default:
        ir_fail(m, "type %u is not a composite of a known size", type);
    }
}

uint32_t ir_part_type(struct ir_module *m, uint32_t type, uint32_t index)
{
    const struct ir_instr *def = ir_def(m, type);
    if (def->op != SpvOpTypeVector && !ir_is_aggregate(m, type))
        ir_fail(m, "type %u is not a composite", type);
    return ir_arg(m, def, def->op == SpvOpTypeStruct ? index : 0);
}

uint32_t ir_scalar_type(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    if (def->op == SpvOpTypeVector)
        return def->args[0];
    if (def->op != SpvOpTypeInt && def->op != SpvOpTypeFloat && def->op != SpvOpTypeBool)
        ir_fail(m, "type %u is neither a scalar nor a vector", type);
    return type;
}

uint32_t ir_width(struct ir_module *m, uint32_t type)
{
    return ir_scalar_type(m, type) == type ? 1 : ir_part_count(m, type);
}

uint32_t ir_scalar_bytes(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *scalar = ir_def(m, ir_scalar_type(m, type));
    if (scalar->op == SpvOpTypeBool)
        ir_fail(m, "a boolean stands where a number is needed");
    return scalar->args[0] / 8;
}

uint32_t ir_size_bytes(struct ir_module *m, uint32_t type)
{
    return ir_width(m, type) * ir_scalar_bytes(m, type);
}

uint32_t ir_scalar(struct ir_module *m, uint32_t type, uint64_t bits)
{
    if (type == m->bool_type)
        return ir_intern(m, bits ? SpvOpConstantTrue : SpvOpConstantFalse, type, NULL, 0);
    uint32_t size_bytes = ir_scalar_bytes(m, type);
    uint32_t low = (uint32_t)bits & bit_range(0, 8 * MIN(size_bytes, 4));
    uint32_t words[] = {low, (uint32_t)(bits >> 32)};
    return ir_intern(m, SpvOpConstant, type, words, div_round_up(size_bytes, 4));
}

uint32_t ir_uint(struct ir_module *m, uint32_t value)
{
    return ir_intern(m, SpvOpConstant, m->uint_type, &value, 1);
}

uint32_t ir_int(struct ir_module *m, int32_t value)
{
    return ir_scalar(m, m->int_type, (uint32_t)value);
}

uint32_t ir_float(struct ir_module *m, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof(bits));
    return ir_scalar(m, m->float_type, bits);
}

uint32_t ir_zero(struct ir_module *m, uint32_t type)
{
    if (ir_op_of(m, type) == SpvOpTypeVector || ir_is_aggregate(m, type) ||
        ir_is_pointer_value(m, type))
        return ir_intern(m, SpvOpConstantNull, type, NULL, 0);
    return ir_scalar(m, type, 0);
}

bool ir_is_constant(struct ir_module *m, uint32_t value)
{
    SpvOp op = ir_op_of(m, value);
    return op >= SpvOpConstantTrue && op <= SpvOpConstantNull;
}

uint64_t ir_constant_bits(struct ir_module *m, uint32_t constant)
{
    const struct ir_instr *def = ir_def(m, constant);
    if (def->op == SpvOpConstantTrue || def->op == SpvOpConstantFalse)
        return def->op == SpvOpConstantTrue;
    if (def->op != SpvOpConstant)
        ir_fail(m, "id %u is not a scalar constant", constant);
    return def->args[0] | (def->count > 1 ? (uint64_t)def->args[1] << 32 : 0);
}

int64_t ir_constant_signed(struct ir_module *m, uint32_t constant)
{
    uint32_t unused_bits = 64 - 8 * ir_scalar_bytes(m, ir_type_of(m, constant));
    return (int64_t)(ir_constant_bits(m, constant) << unused_bits) >> unused_bits;
}

uint32_t ir_constant_part(struct ir_module *m, uint32_t constant, uint32_t index)
{
    const struct ir_instr *def = ir_def(m, constant);
    if (def->op == SpvOpConstantNull)
        return ir_zero(m, ir_part_type(m, def->type, index));
    if (def->op != SpvOpConstantComposite)
        ir_fail(m, "id %u is not a composite constant", constant);
    return ir_arg(m, def, index);
}

void ir_substitute_types(struct ir_module *m,
                         uint32_t (*substitute)(struct ir_module *m, const struct ir_instr *user,
                                                uint32_t type))
{
    for (uint32_t id = 1; id < m->bound; id++) {
        struct ir_instr *def = m->ids[id].def;
        if (!def || def->id != id)
            continue;
        if (def->type)
            def->type = substitute(m, def, def->type);
        if (def->op < SpvOpTypeArray || def->op > SpvOpTypePointer)
            continue;
        for (uint32_t i = 0; i < def->count; i++) {
            if (ir_operand_kind(def->op, i) == OPERAND_TYPE)
                def->args[i] = substitute(m, def, def->args[i]);
        }
    }
}
