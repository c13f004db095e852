#include "shader/passes/pack_shared.h"
#include "shader/passes/retype_atomics.h"

/* What every GL has. Up to here plain stores are kept, which are far quicker than atomics. */
#define LEAST_SHARED_BYTES 32768
#define WORD_BYTES 4

enum packing {
    PACKED,  /* each scalar is aligned to its own size */
    WIDENED, /* as GL may lay it out: std430, with no scalar under a word */
};

struct extent {
    uint32_t size_bytes, alignment;
    bool has_narrow;
};

static struct extent measure(struct ir_module *m, uint32_t type, enum packing packing);

/* Of a struct's first members. */
static struct extent measure_members(struct ir_module *m, uint32_t type, uint32_t count,
                                     enum packing packing)
{
    struct extent sum = {.alignment = 1};
    for (uint32_t i = 0; i < count; i++) {
        struct extent member = measure(m, ir_part_type(m, type, i), packing);
        uint64_t end = align_up(sum.size_bytes, member.alignment) + member.size_bytes;
        sum = (struct extent){(uint32_t)MIN(end, INT32_MAX), MAX(sum.alignment, member.alignment),
                              sum.has_narrow || member.has_narrow};
    }
    return sum;
}

/* The size is a multiple of the alignment. */
static struct extent measure(struct ir_module *m, uint32_t type, enum packing packing)
{
    ir_step(m);
    SpvOp op = ir_op_of(m, type);
    if (op != SpvOpTypeVector && !ir_is_aggregate(m, type)) {
        bool is_narrow = ir_is_narrow(m, type);
        uint32_t size_bytes = op == SpvOpTypeBool || (is_narrow && packing == WIDENED)
                                  ? WORD_BYTES
                                  : ir_scalar_bytes(m, type);
        return (struct extent){size_bytes, size_bytes, is_narrow};
    }

    uint32_t count = ir_part_count(m, type);
    struct extent extent = op == SpvOpTypeStruct ? measure_members(m, type, count, packing)
                                                 : measure(m, ir_part_type(m, type, 0), packing);
    uint64_t size_bytes = (uint64_t)extent.size_bytes * (op == SpvOpTypeStruct ? 1 : count);
    if (op == SpvOpTypeVector && packing == WIDENED)
        extent.alignment *= count == 2 ? 2 : 4;
    extent.size_bytes = (uint32_t)MIN(align_up(size_bytes, extent.alignment), INT32_MAX);
    return extent;
}

/* Steps into a part of the type, and returns that part's byte offset, given the whole's. */
static uint32_t step_in(struct ir_module *m, uint32_t *type, uint32_t offset, uint32_t index)
{
    uint32_t whole = *type;
    bool is_struct = ir_op_of(m, whole) == SpvOpTypeStruct;
    uint32_t member = is_struct ? (uint32_t)ir_constant_bits(m, index) : 0;
    *type = ir_part_type(m, whole, member);
    struct extent part = measure(m, *type, PACKED);
    if (!is_struct)
        return ir_sum(m, ir_multiply(m, ir_to_uint(m, index), part.size_bytes), offset);
    uint32_t before = measure_members(m, whole, member, PACKED).size_bytes;
    return ir_add(m, offset, (uint32_t)align_up(before, part.alignment));
}

static uint32_t word_at(struct ir_module *m, uint32_t words, uint32_t offset)
{
    return ir_chain(m, words, IR_WORDS(ir_shift_down(m, offset, 2)));
}

/* These three load the value at the byte offset, or store it if there is one. */
static uint32_t access_narrow(struct ir_module *m, uint32_t words, uint32_t type, uint32_t offset,
                              uint32_t value)
{
    uint32_t size_bytes = ir_scalar_bytes(m, type), bits_type = ir_int_type(m, size_bytes, false);
    uint32_t shift = ir_binary(m, SpvOpBitwiseAnd, ir_multiply(m, offset, 8), ir_uint(m, 31));
    uint32_t word = word_at(m, words, offset);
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

static uint32_t access_words(struct ir_module *m, uint32_t words, uint32_t type, uint32_t offset,
                             uint32_t value)
{
    bool is_bool = type == m->bool_type;
    uint32_t parts[IR_MAX_VECTOR_WORDS] = {0};
    if (value)
        ir_to_words(m, is_bool ? ir_or_zero(m, value, ir_uint(m, 1)) : value, parts);
    for (uint32_t i = 0; i < (is_bool ? 1 : ir_word_count(m, type)); i++) {
        uint32_t word = word_at(m, words, ir_add(m, offset, i * WORD_BYTES));
        if (value)
            ir_store(m, word, ir_bitcast(m, m->uint_type, parts[i]));
        else
            parts[i] = ir_load(m, word);
    }
    if (value)
        return 0;
    return is_bool ? ir_compare(m, SpvOpINotEqual, parts[0], ir_uint(m, 0))
                   : ir_from_words(m, type, parts);
}

static uint32_t access_packed(struct ir_module *m, uint32_t words, uint32_t type, uint32_t offset,
                              uint32_t value)
{
    if (ir_op_of(m, type) != SpvOpTypeVector && !ir_is_aggregate(m, type))
        return (ir_is_narrow(m, type) ? access_narrow : access_words)(m, words, type, offset,
                                                                      value);

    uint32_t count = ir_part_count(m, type);
    uint32_t *parts = ir_alloc(m, count, sizeof(*parts));
    for (uint32_t i = 0; i < count; i++) {
        uint32_t part = type, start = step_in(m, &part, offset, ir_uint(m, i));
        parts[i] = access_packed(m, words, part, start, value ? ir_extract(m, value, i) : 0);
    }
    return value ? 0 : ir_emit(m, SpvOpCompositeConstruct, type, parts, count);
}

/* Gives each variable with a narrow type in it an array of words, if the widened ones are too big.
 */
static struct ir_map declare_words(struct ir_module *m)
{
    struct ir_map packed = {0};
    uint64_t widened_bytes = 0;
    for (const struct ir_instr *variable = m->variables; variable; variable = variable->next) {
        if (variable->args[0] != SpvStorageClassWorkgroup)
            continue;
        uint32_t type = ir_pointee(m, variable->id);
        struct extent widened = measure(m, type, WIDENED);
        widened_bytes = align_up(widened_bytes, widened.alignment) + widened.size_bytes;
        if (!widened.has_narrow)
            continue;
        uint32_t count = (uint32_t)div_round_up(measure(m, type, PACKED).size_bytes, WORD_BYTES);
        uint32_t words =
            ir_variable(m, SpvStorageClassWorkgroup, ir_array_type(m, m->uint_type, count), NULL);
        ir_map_set(m, &packed, &variable->id, 1, ir_def(m, words));
    }
    return widened_bytes > LEAST_SHARED_BYTES ? packed : (struct ir_map){0};
}

void pack_shared(struct ir_module *m)
{
    const struct ir_map packed = declare_words(m);
    if (!packed.count)
        return;
    FOR_EACH_INSTR (instr, m) {
        struct ir_path path;
        uint32_t pointer = ir_accessed_pointer(instr);
        const struct ir_instr *words = pointer && ir_trace(m, pointer, &path)
                                           ? ir_map_find(m, &packed, &path.variable, 1)
                                           : NULL;
        if (!words)
            continue;
        m->cursor = instr;
        uint32_t type = ir_pointee(m, path.variable), offset = ir_uint(m, 0);
        for (uint32_t i = 0; i < path.count; i++)
            offset = step_in(m, &type, offset, path.indices[i]);
        uint32_t stored = instr->op == SpvOpStore ? instr->args[1] : 0;
        ir_replace(m, instr,
                   ir_is_atomic(instr->op) ? emit_atomic(m, instr, word_at(m, words->id, offset))
                                           : access_packed(m, words->id, type, offset, stored));
    }
}
