#include "shader/passes/choose_handles.h"
#include "shader/passes/describe_use.h"
#include "shader/passes/image_operation.h"
#include "shader/passes/share_slots.h"

/* With handles_have_one_shape, a stage's handles of each of these kinds are declared alike. */
enum handle_kind {
    HANDLES_OF_TEXTURES,
    HANDLES_OF_TEXEL_BUFFERS,
    HANDLES_OF_IMAGES,
    HANDLE_KIND_COUNT,
};

static enum handle_kind handle_kind(const struct declaration *declaration)
{
    if (is_storage_image(declaration))
        return HANDLES_OF_IMAGES;
    return declaration->dim == DIM_BUFFER ? HANDLES_OF_TEXEL_BUFFERS : HANDLES_OF_TEXTURES;
}

static bool has_shape(const struct declaration *declaration, const struct declaration *shape)
{
    return declaration->dim == shape->dim &&
           (declaration->shadow == SHADOW_EITHER ||
            (declaration->shadow == SHADOW_YES) == (shape->shadow == SHADOW_YES));
}

/* Every pair of two arrays would take a handle, where one unit for each image can serve instead. */
static bool wastes_handles(const struct stage *s, const struct declaration *declaration)
{
    const struct shader_limits *limits = s->t->request->limits;
    const uint32_t units = limits->per_stage[s->kind][SLOT_TEXTURE];
    return QUIRK(limits, handles_run_out) && declaration_size(declaration) > 2 * units &&
           declaration->resource.count <= units && can_sample_in_shader(declaration);
}

bool can_use_handles(const struct stage *s, const struct declaration *declaration)
{
    bool storage = is_storage_image(declaration);
    /* A storage texel buffer's handle is left out, since no GL has been seen to get it right. */
    bool has_handle = declaration->source == SOURCE_IMAGE_VIEW ||
                      (declaration->source == SOURCE_BUFFER_VIEW && !storage);
    if (!has_handle || s->t->request->options.handles == HANDLES_NEVER ||
        declaration->self_filtered || wastes_handles(s, declaration))
        return false;
    if (!s->handle_shapes)
        return true;
    return !(storage && dim_infos[declaration->dim].arrayed) &&
           has_shape(declaration, &s->handle_shapes[handle_kind(declaration)]);
}

/* The longest array needs handles most. Among equals, a query yields, since it suits any shape. */
static uint64_t need_of_handles(const struct declaration *needs)
{
    return 2 * (uint64_t)declaration_size(needs) + (needs->shadow != SHADOW_EITHER);
}

void choose_handle_shapes(struct stage *s)
{
    if (!QUIRK(s->t->request->limits, handles_have_one_shape))
        return;
    struct declaration *shapes = ir_alloc(&s->m, HANDLE_KIND_COUNT, sizeof(*shapes));
    FOR_EACH_INSTR (instr, &s->m) {
        struct use use = {.instr = instr};
        if (!image_operation(&s->m, instr) || !describe_use(s, &use) ||
            !can_use_handles(s, &use.needs))
            continue;
        struct declaration *shape = &shapes[handle_kind(&use.needs)];
        if (need_of_handles(&use.needs) > need_of_handles(shape))
            *shape = use.needs;
    }
    s->handle_shapes = shapes;
}
