#include "shader/passes/split_wide_variables.h"

struct splitting {
    struct ir_module *m;
    struct ir_map types;
};

bool holds_wide_numbers(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *def = ir_def(m, type);
    if (def->op == SpvOpTypeInt || def->op == SpvOpTypeFloat)
        return def->args[0] == 64;
    if (def->op != SpvOpTypeVector && !ir_is_aggregate(m, type))
        return false;
    for (uint32_t i = 0; i < (def->op == SpvOpTypeStruct ? def->count : 1); i++) {
        if (holds_wide_numbers(m, def->args[i]))
            return true;
    }
    return false;
}

static bool is_scalar(struct ir_module *m, uint32_t type)
{
    return ir_op_of(m, type) != SpvOpTypeVector && !ir_is_aggregate(m, type);
}

static uint32_t stored_type(struct splitting *split, uint32_t type)
{
    struct ir_module *m = split->m;
    if (!holds_wide_numbers(m, type))
        return type;
    if (is_scalar(m, type))
        return ir_vector_type(m, m->uint_type, 2);
    uint32_t count = ir_part_count(m, type);
    if (ir_op_of(m, type) != SpvOpTypeStruct)
        return ir_array_type(m, stored_type(split, ir_part_type(m, type, 0)), count);

    struct ir_instr *known = ir_map_find(m, &split->types, &type, 1);
    if (known)
        return known->id;
    uint32_t *members = ir_alloc(m, count, sizeof(*members));
    for (uint32_t i = 0; i < count; i++)
        members[i] = stored_type(split, ir_part_type(m, type, i));
    known = ir_def(m, ir_unique(m, SpvOpTypeStruct, 0, 0, members, count));
    ir_map_set(m, &split->types, &type, 1, known);
    return known->id;
}

static uint32_t convert_scalar(struct ir_module *m, uint32_t value, uint32_t type)
{
    uint32_t words[2];
    if (ir_op_of(m, value) == SpvOpConstant) {
        uint64_t bits = ir_constant_bits(m, value);
        return ir_vector(m,
                         IR_WORDS(ir_uint(m, (uint32_t)bits), ir_uint(m, (uint32_t)(bits >> 32))));
    }
    ir_to_words(m, value, words);
    return ir_from_words(m, type, words);
}

/* To the stored type or from it. A constant stays one, since it may be an initializer. */
static uint32_t convert(struct ir_module *m, uint32_t value, uint32_t type)
{
    uint32_t from = ir_type_of(m, value);
    if (from == type)
        return value;
    if (ir_op_of(m, value) == SpvOpConstantNull)
        return ir_zero(m, type);
    if (is_scalar(m, from) || is_scalar(m, type))
        return convert_scalar(m, value, type);

    uint32_t count = ir_part_count(m, type);
    uint32_t *parts = ir_alloc(m, count, sizeof(*parts));
    for (uint32_t i = 0; i < count; i++)
        parts[i] = convert(m, ir_extract(m, value, i), ir_part_type(m, type, i));
    return ir_is_constant(m, value) ? ir_intern(m, SpvOpConstantComposite, type, parts, count)
                                    : ir_emit(m, SpvOpCompositeConstruct, type, parts, count);
}

static void retype_pointer(struct splitting *split, struct ir_instr *def)
{
    struct ir_module *m = split->m;
    if (!def->type || ir_op_of(m, def->type) != SpvOpTypePointer)
        return;
    SpvStorageClass storage = ir_storage(m, def->id);
    if (storage != SpvStorageClassFunction && storage != SpvStorageClassPrivate &&
        storage != SpvStorageClassWorkgroup)
        return;
    uint32_t type = stored_type(split, ir_pointee(m, def->id));
    if (type == ir_pointee(m, def->id))
        return;
    def->type = ir_pointer_type(m, storage, type);
    if (def->op == SpvOpVariable && def->count > 1)
        def->args[1] = convert(m, def->args[1], type);
}

static bool is_split(struct ir_module *m, uint32_t pointer, uint32_t value)
{
    return holds_wide_numbers(m, ir_type_of(m, value)) &&
           !holds_wide_numbers(m, ir_pointee(m, pointer));
}

void split_wide_variables(struct ir_module *m)
{
    struct splitting split = {.m = m};
    for (uint32_t id = 1, bound = m->bound; id < bound; id++) {
        if (m->ids[id].def && m->ids[id].def->id == id)
            retype_pointer(&split, m->ids[id].def);
    }
    FOR_EACH_INSTR (instr, m) {
        m->cursor = instr;
        if (instr->op == SpvOpLoad && is_split(m, instr->args[0], instr->id))
            ir_replace(m, instr, convert(m, ir_load(m, instr->args[0]), instr->type));
        else if (instr->op == SpvOpStore && is_split(m, instr->args[0], instr->args[1]))
            instr->args[1] = convert(m, instr->args[1], ir_pointee(m, instr->args[0]));
    }
}
