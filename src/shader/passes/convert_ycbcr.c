#include "shader/passes/convert_ycbcr.h"
#include "shader/passes/describe_use.h"
#include "shader/passes/shader_sampler.h"

enum component {
    CR,
    LUMA,
    CB,
    ALPHA,
    COMPONENT_COUNT,
};

/* A comparison, a gather and a fetch may not go through a conversion. */
static bool can_convert(SpvOp op)
{
    return op == SpvOpImageSampleImplicitLod || op == SpvOpImageSampleExplicitLod ||
           op == SpvOpImageSampleProjImplicitLod || op == SpvOpImageSampleProjExplicitLod;
}

/* GL takes a texel to lie at its midpoint. A cosited one lies half a luma texel before that. */
static uint32_t chroma_coordinate(struct ir_module *m, const struct use *use,
                                  const struct shader_conversion *conversion)
{
    const struct ir_instr *sample = use->instr;
    uint32_t coordinate = sample->args[1];
    if (!conversion->cosited[0] && !conversion->cosited[1])
        return coordinate;

    uint32_t type = ir_vector_type(m, m->int_type, dim_infos[use->needs.dim].size_width);
    uint32_t image =
        IR_OP(m, Image, ir_arg(m, ir_def(m, ir_type_of(m, sample->args[0])), 0), sample->args[0]);
    uint32_t size = IR_OP(m, ImageQuerySizeLod, type, image, ir_int(m, 0));
    uint32_t half = FLOAT(0.5f);
    if (sample->op >= SpvOpImageSampleProjImplicitLod)
        half = MUL(half, ir_extract(m, coordinate, 2));
    for (uint32_t axis = 0; axis < 2; axis++) {
        if (!conversion->cosited[axis])
            continue;
        uint32_t extent = IR_OP(m, ConvertSToF, m->float_type, ir_extract(m, size, axis));
        uint32_t moved = ADD(ir_extract(m, coordinate, axis), DIV(half, extent));
        coordinate = IR_OP(m, CompositeInsert, ir_type_of(m, coordinate), moved, coordinate, axis);
    }
    return coordinate;
}

static uint32_t sample_plane(struct stage *s, const struct ir_instr *sample, uint32_t plane,
                             uint32_t coordinate)
{
    struct ir_module *m = &s->m;
    struct ir_instr *copy = ir_clone(m, sample);
    uint32_t *number = ir_alloc(m, 1, sizeof(*number));
    copy->args[1] = coordinate;
    *number = plane;
    ir_map_set(m, &s->t->fitting.planes, IR_WORDS(s->kind, copy->id), number);
    return copy->id;
}

static void sample_planes(struct stage *s, const struct use *use,
                          const struct shader_conversion *conversion,
                          uint32_t components[COMPONENT_COUNT])
{
    struct ir_module *m = &s->m;
    uint32_t coordinate = chroma_coordinate(m, use, conversion);
    uint32_t chroma = sample_plane(s, use->instr, 1, coordinate);
    uint32_t stored[ALPHA] = {[CB] = ir_extract(m, chroma, 0)};
    stored[LUMA] = ir_extract(m, sample_plane(s, use->instr, 0, use->instr->args[1]), 0);
    stored[CR] = conversion->plane_count == 2
                     ? ir_extract(m, chroma, 1)
                     : ir_extract(m, sample_plane(s, use->instr, 2, coordinate), 0);

    /* GL has divided by the greatest value of all 16 bits. */
    const uint32_t unused_bits = (16 - conversion->bits) % 8;
    const float scale = (float)UINT16_MAX / (float)(UINT16_MAX >> unused_bits << unused_bits);
    for (uint32_t i = 0; i < COMPONENT_COUNT; i++) {
        uint32_t source = conversion->swizzle[i] - VK_COMPONENT_SWIZZLE_R;
        if (source < ALPHA)
            components[i] = unused_bits ? MUL(stored[source], FLOAT(scale)) : stored[source];
        else
            components[i] = FLOAT(conversion->swizzle[i] != VK_COMPONENT_SWIZZLE_ZERO);
    }
}

static void expand_range(struct ir_module *m, const struct shader_conversion *conversion,
                         uint32_t components[COMPONENT_COUNT])
{
    const float most = (float)bit_range(0, conversion->bits),
                step = (float)BIT(conversion->bits - 8);
    for (uint32_t i = 0; i < ALPHA; i++) {
        float zero = i != LUMA ? 128 * step : conversion->is_narrow ? 16 * step : 0;
        float range = !conversion->is_narrow ? most : i == LUMA ? 219 * step : 224 * step;
        components[i] = SUB(MUL(components[i], FLOAT(most / range)), FLOAT(zero / range));
    }
}

/* Red, green and blue take the places of Cr, luma and Cb. */
static void convert_model(struct ir_module *m, uint32_t model, uint32_t components[COMPONENT_COUNT])
{
    static const struct {
        float red, blue;
    } weights[] = {
        [VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709] = {0.2126f, 0.0722f},
        [VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601] = {0.299f, 0.114f},
        [VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_2020] = {0.2627f, 0.0593f},
    };
    if (model < VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709 || model >= ARRAY_SIZE(weights))
        return;
    const float red = weights[model].red, blue = weights[model].blue, green = 1 - red - blue;
    uint32_t luma = components[LUMA];
    uint32_t redness = MUL(components[CR], FLOAT(2 - 2 * red));
    uint32_t blueness = MUL(components[CB], FLOAT(2 - 2 * blue));
    components[CR] = ADD(luma, redness);
    components[CB] = ADD(luma, blueness);
    uint32_t less_red = SUB(luma, MUL(redness, FLOAT(red / green)));
    components[LUMA] = SUB(less_red, MUL(blueness, FLOAT(blue / green)));
}

static void convert(struct stage *s, const struct use *use,
                    const struct shader_conversion *conversion)
{
    struct ir_module *m = &s->m;
    uint32_t components[COMPONENT_COUNT];
    m->cursor = use->instr;
    sample_planes(s, use, conversion, components);
    if (conversion->model != VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY)
        expand_range(m, conversion, components);
    convert_model(m, conversion->model, components);
    ir_replace(m, use->instr, ir_vector(m, components, COMPONENT_COUNT));
}

/* The entries of a binding's elements follow its first. NULL if the element has no conversion. */
static const struct shader_conversion *conversion_of(const struct shader_request *request,
                                                     uint32_t binding, uint32_t element)
{
    const struct shader_binding *first = &request->bindings[binding];
    if (element >= request->binding_count - binding)
        return NULL;
    const struct shader_binding *own = first + element;
    bool follows =
        own->set == first->set && own->number == first->number && own->stages == first->stages;
    return follows && own->conversion.plane_count ? &own->conversion : NULL;
}

void convert_ycbcr(struct stage *s)
{
    const struct shader_request *request = s->t->request;
    bool converts = false;
    for (uint32_t i = 0; i < request->binding_count; i++)
        converts |= request->bindings[i].conversion.plane_count != 0;
    if (!converts)
        return;

    FOR_EACH_INSTR (instr, &s->m) {
        struct use use = {.instr = instr};
        if (!can_convert(instr->op) || !describe_use(s, &use))
            continue;
        const struct span span = use.resource.span;
        const struct shader_conversion *conversion =
            conversion_of(request, span.binding, span.first);
        /* Vulkan wants a constant index here. For any other, the copies come in their turn. */
        if (conversion && use.resource.index)
            ir_expand_index(&s->m, instr, use.resource.index, span.count);
        else if (conversion)
            convert(s, &use, conversion);
    }
}
