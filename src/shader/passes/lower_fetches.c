#include "shader/passes/lower_fetches.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/declare_images.h"
#include "shader/passes/decode_texels.h"
#include "shader/passes/lower_builtins.h"

static uint32_t attachment_coordinate(struct stage *s)
{
    struct ir_module *m = &s->m;
    uint32_t position = ir_lanes(m, load_builtin(s, SpvBuiltInFragCoord, 0), 0, 2);
    uint32_t pixel = IR_OP(m, ConvertFToS, ir_vector_type(m, m->int_type, 2), position);
    SpvBuiltIn builtin = s->t->request->options.multiview ? SpvBuiltInViewIndex : SpvBuiltInLayer;
    uint32_t layer = ir_bitcast(m, m->int_type, load_builtin(s, builtin, 0));
    return IR_OP(m, CompositeConstruct, ir_vector_type(m, m->int_type, 3), pixel, layer);
}

/* See SOURCE_PACKED. */
static void move_into_pack(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t *sample = &o->operands[SpvImageOperandsSampleShift];
    uint32_t layer = ir_to_uint(m, ir_extract(m, o->coordinate, 2));
    if (*sample) {
        layer = ir_binary(m, SpvOpIMul, layer, sample_count(o));
        layer = ir_binary(m, SpvOpIAdd, layer, ir_to_uint(m, *sample));
        *sample = 0;
    }
    layer = ir_bitcast(m, m->int_type, ir_binary(m, SpvOpIAdd, layer, buffer_base(o->s, o->use)));
    o->coordinate =
        IR_OP(m, CompositeInsert, ir_type_of(m, o->coordinate), layer, o->coordinate, 2);
}

/* Unsigned, so that it catches negative values too. */
static uint32_t is_below(struct ir_module *m, uint32_t value, uint32_t limit)
{
    uint32_t below = ir_compare(m, SpvOpULessThan, value, limit);
    return ir_type_of(m, below) == m->bool_type ? below : IR_OP(m, All, m->bool_type, below);
}

/* A storage cube's texel has a face, which its size lacks. */
static uint32_t texel_bounds(const struct operation *o, uint32_t level)
{
    struct ir_module *m = &o->s->m;
    uint32_t size = query_size(o, level), faces = ir_int(m, CUBE_FACES);
    if (o->dim->spirv != SpvDimCube)
        return size;
    if (o->dim->arrayed)
        faces = ir_binary(m, SpvOpIMul, ir_extract(m, size, 2), faces);
    return ir_vector(m, IR_WORDS(ir_extract(m, size, 0), ir_extract(m, size, 1), faces));
}

/* Moves a fetch from outside the image to its first texel, and tells whether it was inside. */
static uint32_t bound_fetch(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    uint32_t *level = &o->operands[SpvImageOperandsLodShift];
    uint32_t *sample = &o->operands[SpvImageOperandsSampleShift];
    for (uint32_t bit = SpvImageOperandsConstOffsetShift; bit <= SpvImageOperandsOffsetShift;
         bit++) {
        if (!o->operands[bit])
            continue;
        uint32_t offset = ir_cast_lanes(m, m->int_type, o->operands[bit]);
        if (o->dim->arrayed)
            offset =
                IR_OP(m, CompositeConstruct, ir_type_of(m, o->coordinate), offset, ir_int(m, 0));
        o->coordinate = ir_binary(m, SpvOpIAdd, o->coordinate, offset);
        o->operands[bit] = 0;
    }

    uint32_t inside = 0;
    if (*level) {
        inside = is_below(m, *level, query_count(o, SpvOpImageQueryLevels));
        *level = ir_or_zero(m, inside, *level);
    } else if (*sample) {
        inside = is_below(m, ir_to_uint(m, *sample), sample_count(o));
        *sample = ir_or_zero(m, inside, *sample);
    }
    inside = ir_both(m, inside, is_below(m, o->coordinate, texel_bounds(o, *level)));
    o->coordinate = ir_or_zero(m, inside, o->coordinate);
    return inside;
}

static enum shader_robustness robustness_of(const struct operation *o)
{
    const struct shader_options *options = &o->s->t->request->options;
    enum slot_source source = o->use->declaration->source;
    if (source == SOURCE_INPUT_ATTACHMENT)
        return ROBUST_NONE;
    return source == SOURCE_BUFFER_VIEW ? options->robust_buffers : options->robust_images;
}

uint32_t lower_fetch(struct operation *o)
{
    struct ir_module *m = &o->s->m;
    const struct declaration *declaration = o->use->declaration;
    const bool loads = is_storage_image(declaration);
    o->op = loads ? SpvOpImageRead : SpvOpImageFetch;
    o->coordinate = declaration->source == SOURCE_INPUT_ATTACHMENT ? attachment_coordinate(o->s)
                                                                   : integer_coordinate(o);
    if (o->use->member)
        move_into_pack(o);

    /* GL's fetches are undefined outside the image. Its loads give zero, but any alpha. */
    const enum shader_robustness robustness = robustness_of(o);
    const bool gl_checks = loads && !may_be_padded(o->s, declaration);
    uint32_t inside =
        robustness >= (gl_checks ? ROBUST_EXACT : ROBUST_BOUNDED) ? bound_fetch(o) : 0;
    uint32_t texel = read_texel(o, image_of(m, o->object));
    if (declaration->source == SOURCE_BUFFER_VIEW && !loads)
        texel = decode_texel(m, texel, load_image_param(o->s, o->use));
    if (robustness != ROBUST_EXACT)
        return ir_or_zero(m, inside, texel);
    return ir_select(m, inside, texel, as_view_shows(o, ir_zero(m, ir_type_of(m, texel))));
}
