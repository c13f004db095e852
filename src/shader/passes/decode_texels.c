#include "shader/passes/decode_texels.h"
#include "shader/passes/lower_builtins.h"

uint32_t fetch_word(struct ir_module *m, uint32_t texture, uint32_t index)
{
    uint32_t uvec4 = ir_vector_type(m, m->uint_type, 4);
    return ir_extract(m, IR_OP(m, ImageFetch, uvec4, texture, ir_bitcast(m, m->int_type, index)),
                      0);
}

static uint32_t uvec4(struct ir_module *m, uint32_t x, uint32_t y, uint32_t z, uint32_t w)
{
    return ir_vector(m, IR_WORDS(ir_uint(m, x), ir_uint(m, y), ir_uint(m, z), ir_uint(m, w)));
}

static uint32_t split_fields(struct ir_module *m, uint32_t word, uint32_t shifts, uint32_t masks)
{
    uint32_t fields = ir_binary(m, SpvOpShiftRightLogical, ir_splat(m, word, 4), shifts);
    return ir_binary(m, SpvOpBitwiseAnd, fields, masks);
}

static uint32_t pack_bytes(struct ir_module *m, uint32_t texel)
{
    if (kind_of(m, ir_type_of(m, texel)) == KIND_FLOAT)
        return IR_GLSL(m, PackUnorm4x8, m->uint_type, texel);
    uint32_t placed = ir_binary(m, SpvOpShiftLeftLogical, texel, uvec4(m, 0, 8, 16, 24));
    uint32_t word = ir_extract(m, placed, 0);
    for (uint32_t i = 1; i < 4; i++)
        word = ir_binary(m, SpvOpBitwiseOr, word, ir_extract(m, placed, i));
    return word;
}

static uint32_t decode_1010102(struct ir_module *m, uint32_t type, uint32_t word)
{
    uint32_t maxima = uvec4(m, 1023, 1023, 1023, 3);
    uint32_t fields = split_fields(m, word, uvec4(m, 0, 10, 20, 30), maxima);
    if (kind_of(m, type) != KIND_FLOAT)
        return fields;
    return ir_binary(m, SpvOpFDiv, IR_OP(m, ConvertUToF, type, fields),
                     IR_OP(m, ConvertUToF, type, maxima));
}

/* The fields are halves without a sign and with a shorter mantissa. */
static uint32_t decode_111110(struct ir_module *m, uint32_t word)
{
    uint32_t fields = split_fields(m, word, uvec4(m, 0, 11, 22, 0), uvec4(m, 2047, 2047, 1023, 0));
    uint32_t halves = ir_binary(m, SpvOpShiftLeftLogical, fields, uvec4(m, 4, 4, 5, 0));
    uint32_t vec2 = ir_vector_type(m, m->float_type, 2);
    uint32_t lanes[4] = {[3] = ir_float(m, 1)};
    for (uint32_t i = 0; i < 3; i++)
        lanes[i] = ir_extract(m, IR_GLSL(m, UnpackHalf2x16, vec2, ir_extract(m, halves, i)), 0);
    return ir_vector(m, lanes, 4);
}

static uint32_t decode_as(struct ir_module *m, enum texel_decode decode, uint32_t texel)
{
    uint32_t type = ir_type_of(m, texel);
    switch (decode) {
    case DECODE_SNORM8:
        return IR_GLSL(m, UnpackSnorm4x8, type, pack_bytes(m, texel));
    case DECODE_SNORM8_NO_ALPHA:
        return IR_OP(m, VectorShuffle, type, decode_as(m, DECODE_SNORM8, texel), texel, 0, 1, 2, 7);
    case DECODE_BGRA8:
        return IR_OP(m, VectorShuffle, type, texel, texel, 2, 1, 0, 3);
    case DECODE_A2B10G10R10:
        return decode_1010102(m, type, pack_bytes(m, texel));
    case DECODE_B10G11R11:
        return decode_111110(m, pack_bytes(m, texel));
    default:
        return texel;
    }
}

uint32_t decode_texel(struct ir_module *m, uint32_t texel, uint32_t param)
{
    static const uint32_t decodes[] = {
        [KIND_FLOAT] = BIT(DECODE_SNORM8) | BIT(DECODE_SNORM8_NO_ALPHA) | BIT(DECODE_BGRA8) |
                       BIT(DECODE_A2B10G10R10) | BIT(DECODE_B10G11R11),
        [KIND_INT] = 0,
        [KIND_UINT] = BIT(DECODE_A2B10G10R10),
    };
    uint32_t type = ir_type_of(m, texel);
    uint32_t possible = decodes[kind_of(m, type)];
    if (!possible)
        return texel;

    struct ir_closure closure = ir_begin_closure(m, type);
    uint32_t wanted = ir_binary(m, SpvOpBitwiseAnd, param, ir_uint(m, PARAM_DECODE_MASK));
    FOR_EACH_BIT (decode, BIT(DECODE_NONE) | possible) {
        uint32_t merge = ir_begin_if(m, ir_compare(m, SpvOpIEqual, wanted, ir_uint(m, decode)));
        ir_return(m, decode_as(m, decode, texel));
        ir_end_if(m, merge);
    }
    return ir_end_closure(m, closure);
}
