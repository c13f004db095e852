#include "shader/passes/lower_to_words.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/word_access.h"

/* A value in a block. */
struct place {
    struct stage *s;
    const struct use *use;
    struct layout layout;
    struct byte_offset at;
};

static struct place part_of(const struct place *whole, uint32_t index)
{
    struct place part = *whole;
    part.layout = layout_part(&whole->s->m, whole->layout, index);
    part.at.constant += layout_offset(&whole->s->m, whole->layout, index);
    return part;
}

static bool byte_is_known(struct byte_offset at)
{
    return !at.index || at.unit >= WORD_BYTES;
}

/* Whether the value is a scalar or a vector that fills up to four words in a row. */
static bool fills_words(struct ir_module *m, const struct place *place)
{
    uint32_t type = place->layout.type;
    if (ir_is_aggregate(m, type) || (place->layout.row_major && ir_width(m, type) > 1))
        return false;
    if (ir_is_narrow(m, type))
        return byte_is_known(place->at) &&
               (place->at.constant | ir_size_bytes(m, type)) % WORD_BYTES == 0;
    return ir_size_bytes(m, type) <= 4 * WORD_BYTES;
}

static bool has_parts(struct ir_module *m, uint32_t type)
{
    return ir_is_aggregate(m, type) || ir_width(m, type) > 1;
}

/* Where a narrow scalar starts in its word. */
static uint32_t first_bit(struct ir_module *m, struct byte_offset at)
{
    if (byte_is_known(at))
        return ir_uint(m, at.constant % WORD_BYTES * 8);
    uint32_t byte = ir_binary(m, SpvOpBitwiseAnd, offset_bytes(m, at), ir_uint(m, WORD_BYTES - 1));
    return ir_multiply(m, byte, 8);
}

static uint32_t load_narrow(const struct place *place)
{
    struct ir_module *m = &place->s->m;
    uint32_t type = place->layout.type;
    uint32_t word = load_words(place->s, place->use, place->at, 1);
    uint32_t bits = ir_binary(m, SpvOpShiftRightLogical, word, first_bit(m, place->at));
    return ir_bitcast(m, type,
                      IR_OP(m, UConvert, ir_int_type(m, ir_size_bytes(m, type), false), bits));
}

static void store_narrow(const struct place *place, uint32_t value)
{
    struct ir_module *m = &place->s->m;
    uint32_t size_bytes = ir_size_bytes(m, place->layout.type);
    uint32_t bits = ir_to_uint(m, ir_bitcast(m, ir_int_type(m, size_bytes, false), value));
    uint32_t mask = ir_uint(m, bit_range(0, 8 * size_bytes));
    uint32_t shift = first_bit(m, place->at);
    store_bits(place->s, place->use, place->at, ir_binary(m, SpvOpShiftLeftLogical, mask, shift),
               ir_binary(m, SpvOpShiftLeftLogical, bits, shift));
}

static uint32_t load(const struct place *place)
{
    struct ir_module *m = &place->s->m;
    uint32_t type = place->layout.type;
    if (fills_words(m, place)) {
        uint32_t count = ir_size_bytes(m, type) / WORD_BYTES;
        return ir_cast_words(m, type, load_words(place->s, place->use, place->at, count));
    }
    if (!has_parts(m, type))
        return load_narrow(place);

    uint32_t count = ir_part_count(m, type);
    uint32_t *parts = ir_alloc(m, count, sizeof(*parts));
    for (uint32_t i = 0; i < count; i++) {
        struct place part = part_of(place, i);
        parts[i] = load(&part);
    }
    return ir_emit(m, SpvOpCompositeConstruct, type, parts, count);
}

static void store(const struct place *place, uint32_t value)
{
    struct ir_module *m = &place->s->m;
    uint32_t type = place->layout.type;
    if (fills_words(m, place)) {
        uint32_t words = ir_vector_type(m, m->uint_type, ir_size_bytes(m, type) / WORD_BYTES);
        store_words(place->s, place->use, place->at, ir_cast_words(m, words, value));
    } else if (!has_parts(m, type)) {
        store_narrow(place, value);
    } else {
        for (uint32_t i = 0; i < ir_part_count(m, type); i++) {
            struct place part = part_of(place, i);
            store(&part, ir_extract(m, value, i));
        }
    }
}

static uint32_t array_length(const struct place *block)
{
    struct ir_module *m = &block->s->m;
    if (block->use->needs.source != SOURCE_BUFFER || !block->use->declaration)
        ir_fail(m, "only a buffer can hold an array of unknown length");
    struct place array = part_of(block, block->use->instr->args[1]);
    uint32_t start = ir_uint(m, array.at.constant);
    uint32_t end = IR_GLSL(m, UMax, m->uint_type, load_slot_param(block->s, block->use), start);
    return ir_binary(m, SpvOpUDiv, ir_binary(m, SpvOpISub, end, start),
                     ir_uint(m, layout_stride(m, array.layout)));
}

void lower_to_words(struct stage *s, const struct use *use, uint32_t block, const uint32_t *path,
                    uint32_t path_length)
{
    struct place place = {s, use, .layout.type = block};
    place.at = layout_follow(&s->m, &place.layout, path, path_length);

    uint32_t result = 0;
    if (use->instr->op == SpvOpLoad)
        result = load(&place);
    else if (use->instr->op == SpvOpStore)
        store(&place, use->instr->args[1]);
    else if (use->instr->op == SpvOpArrayLength)
        result = array_length(&place);
    else
        result = update_word(s, use, place.at);
    ir_replace(&s->m, use->instr, result);
}
