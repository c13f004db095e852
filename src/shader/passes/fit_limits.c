#include "shader/passes/fit_limits.h"
#include "shader/passes/collect_resources.h"
#include "shader/passes/emit_glsl.h"

/* Longer arrays of handles would cost too much to upload at each change. */
#define MAX_PARAM_HANDLES 16

static const char *const class_names[SLOT_BOUND_CLASS_COUNT] = {
    [SLOT_UNIFORM_BLOCK] = "uniform blocks",
    [SLOT_STORAGE_BLOCK] = "storage blocks",
    [SLOT_TEXTURE] = "textures",
    [SLOT_IMAGE] = "storage images",
};

void fail_limit(struct stage *s, const char *who, uint64_t count, enum slot_class slot_class,
                uint32_t limit)
{
    ir_fail(&s->m, "%s needs %llu %s, and GL's limit is %u", who, (unsigned long long)count,
            class_names[slot_class], limit);
}

static uint32_t slots_taken(const struct declaration *declaration, enum slot_class slot_class)
{
    if (declaration->table)
        return slot_class == SLOT_TEXTURE;
    if (declaration->slot_class != slot_class || declaration->source == SOURCE_INLINE_BLOCK)
        return 0;
    return declaration_size(declaration);
}

static uint64_t stage_count(struct stage *s, enum slot_class slot_class)
{
    uint64_t count = 0;
    for (const struct declaration *each = s->declarations; each; each = each->next) {
        ir_step(&s->m);
        count += slots_taken(each, slot_class);
    }
    return count;
}

static uint64_t combined_count(struct translation *t, enum slot_class slot_class)
{
    uint64_t count = 0;
    for (struct stage *s = t->first; s; s = s->next)
        count += stage_count(s, slot_class);
    return count;
}

static void use_handles(struct declaration *declaration)
{
    bool texture = declaration->slot_class == SLOT_TEXTURE;
    declaration->slot_class = texture ? SLOT_TEXTURE_HANDLE : SLOT_IMAGE_HANDLE;
    declaration->table = declaration_size(declaration) > MAX_PARAM_HANDLES;
}

static void use_fetches(struct declaration *declaration)
{
    declaration->slot_class = SLOT_TEXTURE;
    declaration->block = 0;
    /* GLSL cannot fetch from a cube. */
    if (declaration->dim == DIM_CUBE || declaration->dim == DIM_CUBE_ARRAY) {
        declaration->cube_as_array = true;
        declaration->dim = DIM_2D_ARRAY;
    }
}

/* A texture does not see what the same stage stores. */
static bool can_be_fetched(struct stage *s, const struct declaration *declaration)
{
    for (const struct declaration *each = s->declarations; each; each = each->next) {
        ir_step(&s->m);
        if (each->written && each->resource.binding == declaration->resource.binding)
            return false;
    }
    return declaration->slot_class != SLOT_TEXTURE;
}

static bool gives_way_before(const struct declaration *one, const struct declaration *other)
{
    if (one->coherent != other->coherent)
        return other->coherent;
    return declaration_size(one) >= declaration_size(other);
}

/* Frees at least one slot of the class, if that can be done. */
static bool relieve(struct stage *s, enum slot_class slot_class)
{
    struct declaration *chosen = NULL;
    for (struct declaration *each = s->declarations; each; each = each->next) {
        if (!is_handle(each) && slots_taken(each, slot_class) &&
            (!chosen || gives_way_before(each, chosen)) &&
            (can_use_handles(s, each) || can_be_fetched(s, each)))
            chosen = each;
    }
    if (!chosen)
        return false;

    bool has_images = s->t->request->limits->per_stage[s->kind][SLOT_IMAGE] > 0;
    if (can_use_handles(s, chosen) && (has_images || !can_be_fetched(s, chosen)))
        use_handles(chosen);
    else
        use_fetches(chosen);
    return true;
}

static bool relieve_any(struct translation *t, enum slot_class slot_class)
{
    for (struct stage *s = t->first; s; s = s->next) {
        if (relieve(s, slot_class))
            return true;
    }
    return false;
}

static void fit_class(struct translation *t, enum slot_class slot_class)
{
    const struct shader_limits *limits = t->request->limits;
    uint64_t count;
    FOR_EACH_STAGE (s, t) {
        uint32_t limit = limits->per_stage[s->kind][slot_class];
        while ((count = stage_count(s, slot_class)) > limit) {
            if (!relieve(s, slot_class))
                fail_limit(s, "it", count, slot_class, limit);
        }
    }
    while ((count = combined_count(t, slot_class)) > limits->combined[slot_class]) {
        if (!relieve_any(t, slot_class))
            fail_limit(t->current, "the pipeline", count, slot_class, limits->combined[slot_class]);
    }
}

static void fit_output_resources(struct translation *t)
{
    uint32_t limit = t->request->limits->output_resources;
    for (;;) {
        uint64_t count = combined_count(t, SLOT_STORAGE_BLOCK) + combined_count(t, SLOT_IMAGE) +
                         bit_count(t->interface.color_outputs);
        if (count <= limit)
            return;
        if (!relieve_any(t, SLOT_STORAGE_BLOCK) && !relieve_any(t, SLOT_IMAGE))
            ir_fail(&t->current->m,
                    "the pipeline needs %llu storage blocks, storage images and colour outputs, "
                    "and GL's limit is %u",
                    (unsigned long long)count, limit);
    }
}

static void choose_form(struct stage *s, struct declaration *declaration)
{
    bool unformatted = declaration->slot_class == SLOT_IMAGE && declaration->read &&
                       declaration->format == SpvImageFormatUnknown;
    if (unformatted && !has_extension(s->t, "GL_EXT_shader_image_load_formatted") &&
        can_be_fetched(s, declaration))
        use_fetches(declaration);

    if (can_use_handles(s, declaration) &&
        (declaration->nonuniform || s->t->request->options.handles == HANDLES_ALWAYS))
        use_handles(declaration);
}

void fit_limits(struct translation *t)
{
    FOR_EACH_STAGE (s, t) {
        for (struct declaration *each = s->declarations; each; each = each->next)
            choose_form(s, each);
    }
    fit_class(t, SLOT_UNIFORM_BLOCK);
    fit_class(t, SLOT_STORAGE_BLOCK);
    fit_class(t, SLOT_IMAGE);
    fit_output_resources(t);
    /* Last, since the others spill into it. */
    fit_class(t, SLOT_TEXTURE);
}
