#include "shader/passes/pack_shared.h"
#include "shader/passes/reach_targets.h"
#include "shader/passes/retype_atomics.h"

/* What every GL has. Up to here plain stores are kept, which are far quicker than atomics. */
#define LEAST_SHARED_BYTES 32768

/* The one narrow type of all the scalars in the type, or 0. */
static uint32_t only_scalar(struct ir_module *m, uint32_t type)
{
    SpvOp op = ir_op_of(m, type);
    if (op != SpvOpTypeVector && !ir_is_aggregate(m, type))
        return ir_is_narrow(m, type) ? type : 0;
    uint32_t count = op == SpvOpTypeStruct ? ir_part_count(m, type) : 1;
    uint32_t scalar = count ? only_scalar(m, ir_part_type(m, type, 0)) : 0;
    for (uint32_t i = 1; i < count && scalar; i++)
        scalar = only_scalar(m, ir_part_type(m, type, i)) == scalar ? scalar : 0;
    return scalar;
}

/* Loads the value whose first scalar has the number, or stores it if there is one. */
static uint32_t access_packed(struct ir_module *m, uint32_t words, uint32_t type, uint32_t number,
                              uint32_t value)
{
    if (ir_op_of(m, type) == SpvOpTypeVector || ir_is_aggregate(m, type)) {
        uint32_t count = ir_part_count(m, type);
        uint32_t *parts = ir_alloc(m, count, sizeof(*parts));
        for (uint32_t i = 0; i < count; i++) {
            uint32_t part = ir_part_type(m, type, i);
            parts[i] = access_packed(m, words, part, number, value ? ir_extract(m, value, i) : 0);
            number = ir_add(m, number, ir_def(m, part)->scalars);
        }
        return value ? 0 : ir_emit(m, SpvOpCompositeConstruct, type, parts, count);
    }

    uint32_t size_bytes = ir_scalar_bytes(m, type), bits_type = ir_int_type(m, size_bytes, false);
    uint32_t bit = ir_multiply(m, number, 8 * size_bytes);
    uint32_t shift = ir_binary(m, SpvOpBitwiseAnd, bit, ir_uint(m, 31));
    uint32_t word = ir_chain(m, words, IR_WORDS(ir_shift_down(m, bit, 5)));
    if (!value) {
        uint32_t bits = ir_binary(m, SpvOpShiftRightLogical, ir_load(m, word), shift);
        return ir_bitcast(m, type, IR_OP(m, UConvert, bits_type, bits));
    }
    uint32_t mask = ir_uint(m, bit_range(0, 8 * size_bytes));
    uint32_t bits = ir_to_uint(m, ir_bitcast(m, bits_type, value));
    emit_masked_store(m, word, ir_binary(m, SpvOpShiftLeftLogical, mask, shift),
                      ir_binary(m, SpvOpShiftLeftLogical, bits, shift));
    return 0;
}

static bool overflows(struct ir_module *m)
{
    uint64_t scalars = 0;
    for (const struct ir_instr *variable = m->variables; variable; variable = variable->next) {
        if (variable->args[0] == SpvStorageClassWorkgroup)
            scalars += ir_def(m, ir_pointee(m, variable->id))->scalars;
    }
    return scalars * sizeof(uint32_t) > LEAST_SHARED_BYTES;
}

/* The array of words that stands for the variable, or 0 if it stays as it is. */
static uint32_t packed_variable(struct ir_module *m, struct ir_map *packed, uint32_t variable)
{
    struct ir_instr *known = ir_map_find(m, packed, &variable, 1);
    uint32_t type = ir_pointee(m, variable), scalar = known ? 0 : only_scalar(m, type);
    if (scalar) {
        uint64_t size_bytes = (uint64_t)ir_def(m, type)->scalars * ir_scalar_bytes(m, scalar);
        uint32_t words = ir_array_type(m, m->uint_type, (uint32_t)div_round_up(size_bytes, 4));
        known = ir_def(m, ir_variable(m, SpvStorageClassWorkgroup, words, NULL));
        ir_map_set(m, packed, &variable, 1, known);
    }
    return known ? known->id : 0;
}

void pack_shared(struct ir_module *m)
{
    if (!overflows(m))
        return;
    struct ir_map packed = {0};
    FOR_EACH_INSTR (instr, m) {
        struct ir_path path;
        if ((instr->op != SpvOpLoad && instr->op != SpvOpStore) ||
            !ir_trace(m, instr->args[0], &path) || path.storage != SpvStorageClassWorkgroup)
            continue;
        uint32_t words = packed_variable(m, &packed, path.variable);
        if (!words)
            continue;
        m->cursor = instr;
        uint32_t type = ir_pointee(m, path.variable);
        uint32_t number = scalar_offset(m, &type, path.indices, path.count);
        uint32_t stored = instr->op == SpvOpStore ? instr->args[1] : 0;
        ir_replace(m, instr, access_packed(m, words, type, number, stored));
    }
}
