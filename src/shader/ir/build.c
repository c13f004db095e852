#include "shader/ir/build.h"
#include "shader/ir/context.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/types.h"

#include <string.h>

static struct ir_instr *insert(struct ir_module *m, SpvOp op, uint32_t type, const uint32_t *args,
                               size_t count)
{
    uint32_t id = ir_has_result(op) ? ir_new_id(m) : 0;
    struct ir_instr *instr = ir_new_instr(m, op, type, id, args, count);
    instr->function = m->cursor->function;
    instr->prev = m->cursor->prev;
    instr->next = m->cursor;
    instr->prev->next = instr->next->prev = instr;
    return instr;
}

uint32_t ir_emit(struct ir_module *m, SpvOp op, uint32_t type, const uint32_t *args, size_t count)
{
    return insert(m, op, type, args, count)->id;
}

struct ir_instr *ir_clone(struct ir_module *m, const struct ir_instr *instr)
{
    struct ir_instr *clone = insert(m, instr->op, instr->type, instr->args, instr->count);
    clone->nonuniform = instr->nonuniform;
    clone->precise = instr->precise;
    clone->strictness = instr->strictness;
    clone->rounds_to_zero = instr->rounds_to_zero;
    clone->alignment = instr->alignment;
    clone->coherent = instr->coherent;
    clone->is_volatile = instr->is_volatile;
    return clone;
}

uint32_t ir_binary(struct ir_module *m, SpvOp op, uint32_t left, uint32_t right)
{
    return ir_emit(m, op, ir_type_of(m, left), IR_WORDS(left, right));
}

uint32_t ir_compare(struct ir_module *m, SpvOp op, uint32_t left, uint32_t right)
{
    uint32_t type = ir_vector_type(m, m->bool_type, ir_width(m, ir_type_of(m, left)));
    return ir_emit(m, op, type, IR_WORDS(left, right));
}

uint32_t ir_both(struct ir_module *m, uint32_t left, uint32_t right)
{
    return left && right ? ir_binary(m, SpvOpLogicalAnd, left, right) : left | right;
}

uint32_t ir_add(struct ir_module *m, uint32_t value, uint32_t addend)
{
    if (ir_is_constant(m, value))
        return ir_uint(m, (uint32_t)ir_constant_bits(m, value) + addend);
    return addend ? ir_binary(m, SpvOpIAdd, value, ir_uint(m, addend)) : value;
}

uint32_t ir_multiply(struct ir_module *m, uint32_t value, uint32_t factor)
{
    if (ir_is_constant(m, value))
        return ir_uint(m, (uint32_t)ir_constant_bits(m, value) * factor);
    return factor == 1 ? value : ir_binary(m, SpvOpIMul, value, ir_uint(m, factor));
}

uint32_t ir_shift_down(struct ir_module *m, uint32_t value, uint32_t bits)
{
    if (ir_is_constant(m, value))
        return ir_uint(m, (uint32_t)ir_constant_bits(m, value) >> bits);
    return bits ? ir_binary(m, SpvOpShiftRightLogical, value, ir_uint(m, bits)) : value;
}

uint32_t ir_sum(struct ir_module *m, uint32_t left, uint32_t right)
{
    if (!left || !right)
        return left | right;
    if (ir_is_constant(m, right))
        return ir_add(m, left, (uint32_t)ir_constant_bits(m, right));
    return ir_binary(m, SpvOpIAdd, left, right);
}

uint32_t ir_test_bits(struct ir_module *m, uint32_t value, uint32_t mask)
{
    uint32_t bits = ir_binary(m, SpvOpBitwiseAnd, value, ir_uint(m, mask));
    return ir_compare(m, SpvOpINotEqual, bits, ir_uint(m, 0));
}

uint32_t ir_select(struct ir_module *m, uint32_t condition, uint32_t yes, uint32_t no)
{
    return IR_OP(m, Select, ir_type_of(m, yes), condition, yes, no);
}

uint32_t ir_or_zero(struct ir_module *m, uint32_t condition, uint32_t value)
{
    return condition ? ir_select(m, condition, value, ir_zero(m, ir_type_of(m, value))) : value;
}

uint32_t ir_bitcast(struct ir_module *m, uint32_t type, uint32_t value)
{
    uint32_t from = ir_type_of(m, value);
    if (from == type)
        return value;
    if (ir_size_bytes(m, from) != ir_size_bytes(m, type))
        ir_fail(m, "id %u has a type of the wrong size", value);
    /* So a half that is only moved keeps its bits, and costs no conversion. */
    const struct ir_instr *def = ir_def(m, value);
    if (def->op == SpvOpBitcast && ir_is_narrow(m, from) && ir_type_of(m, def->args[0]) == type)
        return def->args[0];
    return IR_OP(m, Bitcast, type, value);
}

uint32_t ir_cast_lanes(struct ir_module *m, uint32_t scalar, uint32_t value)
{
    return ir_bitcast(m, ir_vector_type(m, scalar, ir_width(m, ir_type_of(m, value))), value);
}

uint32_t ir_to_uint(struct ir_module *m, uint32_t index)
{
    if (ir_is_constant(m, index))
        return ir_uint(m, (uint32_t)ir_constant_bits(m, index));
    if (ir_scalar_bytes(m, ir_type_of(m, index)) != 4)
        return IR_OP(m, UConvert, m->uint_type, index);
    return ir_bitcast(m, m->uint_type, index);
}

uint32_t ir_extract(struct ir_module *m, uint32_t value, uint32_t index)
{
    if (ir_is_constant(m, value))
        return ir_constant_part(m, value, index);
    uint32_t type = ir_type_of(m, value);
    if (index >= ir_part_count(m, type))
        ir_fail(m, "id %u has no part %u", value, index);
    return IR_OP(m, CompositeExtract, ir_part_type(m, type, index), value, index);
}

uint32_t ir_lanes(struct ir_module *m, uint32_t value, uint32_t first, uint32_t count)
{
    uint32_t type = ir_type_of(m, value);
    if (first + count > ir_width(m, type))
        ir_fail(m, "id %u has fewer than %u components", value, first + count);
    if (count == ir_width(m, type))
        return value;
    if (count == 1)
        return ir_extract(m, value, first);
    uint32_t args[] = {value, value, first, first + 1, first + 2};
    uint32_t narrow = ir_vector_type(m, ir_scalar_type(m, type), count);
    return ir_emit(m, SpvOpVectorShuffle, narrow, args, 2 + count);
}

uint32_t ir_vector(struct ir_module *m, const uint32_t *scalars, size_t count)
{
    if (count == 1)
        return scalars[0];
    uint32_t type = ir_vector_type(m, ir_type_of(m, scalars[0]), (uint32_t)count);
    for (size_t i = 0; i < count; i++) {
        if (!ir_is_constant(m, scalars[i]))
            return ir_emit(m, SpvOpCompositeConstruct, type, scalars, count);
    }
    return ir_intern(m, SpvOpConstantComposite, type, scalars, count);
}

uint32_t ir_splat(struct ir_module *m, uint32_t scalar, uint32_t width)
{
    return ir_vector(m, (const uint32_t[]){scalar, scalar, scalar, scalar}, width);
}

uint32_t ir_word_count(struct ir_module *m, uint32_t type)
{
    return ir_width(m, type) * (uint32_t)div_round_up(ir_scalar_bytes(m, type), 4);
}

/* The 32-bit type that holds a narrow scalar. */
static uint32_t word_type(struct ir_module *m, uint32_t scalar)
{
    const struct ir_instr *def = ir_def(m, scalar);
    return def->op == SpvOpTypeFloat ? m->float_type : ir_int_type(m, 4, def->args[1]);
}

static uint32_t convert(struct ir_module *m, uint32_t scalar, uint32_t value)
{
    const struct ir_instr *def = ir_def(m, scalar);
    SpvOp op = def->op == SpvOpTypeFloat ? SpvOpFConvert
               : def->args[1]            ? SpvOpSConvert
                                         : SpvOpUConvert;
    return ir_emit(m, op, scalar, &value, 1);
}

static uint32_t join_words(struct ir_module *m, uint32_t scalar, const uint32_t *words)
{
    if (ir_is_narrow(m, scalar))
        return convert(m, scalar, ir_bitcast(m, word_type(m, scalar), words[0]));
    if (ir_scalar_bytes(m, scalar) == 4)
        return ir_bitcast(m, scalar, words[0]);
    uint32_t low = ir_bitcast(m, m->uint_type, words[0]);
    uint32_t pair = ir_vector(m, IR_WORDS(low, ir_bitcast(m, m->uint_type, words[1])));
    if (ir_op_of(m, scalar) == SpvOpTypeFloat)
        return IR_GLSL(m, PackDouble2x32, scalar, pair);
    return ir_bitcast(m, scalar, ir_bitcast(m, ir_int_type(m, 8, false), pair));
}

uint32_t ir_from_words(struct ir_module *m, uint32_t type, const uint32_t *words)
{
    uint32_t scalar = ir_scalar_type(m, type);
    uint32_t width = ir_width(m, type);
    uint32_t lanes[4] = {0};
    for (size_t i = 0; i < width; i++)
        lanes[i] = join_words(m, scalar, &words[i * ir_word_count(m, scalar)]);
    return ir_vector(m, lanes, width);
}

static uint32_t split_wide(struct ir_module *m, uint32_t value)
{
    uint32_t pair = ir_vector_type(m, m->uint_type, 2);
    if (ir_op_of(m, ir_type_of(m, value)) == SpvOpTypeFloat)
        return IR_GLSL(m, UnpackDouble2x32, pair, value);
    return ir_bitcast(m, pair, ir_bitcast(m, ir_int_type(m, 8, false), value));
}

/* The words of a 32-bit type keep that type. */
void ir_to_words(struct ir_module *m, uint32_t value, uint32_t *words)
{
    uint32_t type = ir_type_of(m, value);
    for (uint32_t i = 0; i < ir_width(m, type); i++) {
        uint32_t lane = ir_lanes(m, value, i, 1);
        if (ir_is_narrow(m, type)) {
            *words++ = convert(m, word_type(m, ir_scalar_type(m, type)), lane);
        } else if (ir_scalar_bytes(m, type) == 4) {
            *words++ = lane;
        } else {
            uint32_t pair = split_wide(m, lane);
            *words++ = ir_extract(m, pair, 0);
            *words++ = ir_extract(m, pair, 1);
        }
    }
}

uint32_t ir_cast_words(struct ir_module *m, uint32_t type, uint32_t value)
{
    uint32_t from = ir_type_of(m, value);
    uint32_t count = ir_size_bytes(m, type) / 4;
    if (ir_scalar_bytes(m, from) < 8 && ir_scalar_bytes(m, type) < 8)
        return ir_bitcast(m, type, value);
    if (ir_size_bytes(m, from) != ir_size_bytes(m, type))
        ir_fail(m, "id %u has a type of the wrong size", value);

    uint32_t words[IR_MAX_VECTOR_WORDS] = {0};
    if (ir_scalar_bytes(m, from) < 8)
        value = ir_bitcast(m, ir_vector_type(m, m->uint_type, count), value);
    ir_to_words(m, value, words);
    if (ir_scalar_bytes(m, type) == 8)
        return ir_from_words(m, type, words);
    return ir_bitcast(m, type, ir_vector(m, words, count));
}

uint32_t ir_type_along(struct ir_module *m, uint32_t type, const uint32_t *indices, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const bool member = ir_op_of(m, type) == SpvOpTypeStruct;
        type = ir_part_type(m, type, member ? (uint32_t)ir_constant_bits(m, indices[i]) : 0);
    }
    return type;
}

uint32_t ir_chain(struct ir_module *m, uint32_t pointer, const uint32_t *indices, size_t count)
{
    if (!count)
        return pointer;

    uint32_t *args = ir_alloc(m, 1 + count, sizeof(*args));
    args[0] = pointer;
    memcpy(&args[1], indices, count * sizeof(*indices));
    uint32_t type = ir_type_along(m, ir_pointee(m, pointer), indices, count);
    type = ir_pointer_type(m, ir_storage(m, pointer), type);
    return ir_emit(m, SpvOpAccessChain, type, args, 1 + count);
}

uint32_t ir_load(struct ir_module *m, uint32_t pointer)
{
    return IR_OP(m, Load, ir_pointee(m, pointer), pointer);
}

void ir_store(struct ir_module *m, uint32_t pointer, uint32_t value)
{
    IR_OP(m, Store, 0, pointer, value);
}
