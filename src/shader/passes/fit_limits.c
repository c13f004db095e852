#include "shader/passes/fit_limits.h"
#include "shader/passes/choose_handles.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/group_uses.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/share_slots.h"

/* Longer arrays of handles would cost too much to upload at each change. */
#define MAX_PARAM_HANDLES 16
/* A longer table takes long to build, and may need more handles than GL has. */
#define MAX_TABLE_ON_FIRST_TRY 512

/* Storage blocks, storage images and colour outputs share one more limit. */
#define OUTPUT_RESOURCES SLOT_BOUND_CLASS_COUNT

void try_narrowing(struct stage *s)
{
    if (s->t->fitting.narrows)
        return;
    s->t->fitting.wants_second_try = true;
    ir_fail(&s->m, "its descriptors do not fit as they are written");
}

void fail_limit(struct stage *s, const char *who, uint64_t count, enum slot_class slot_class,
                uint32_t limit, uint32_t binding)
{
    static const char *const names[] = {
        [SLOT_UNIFORM_BLOCK] = "uniform blocks",
        [SLOT_STORAGE_BLOCK] = "storage blocks",
        [SLOT_TEXTURE] = "textures",
        [SLOT_IMAGE] = "storage images",
        [OUTPUT_RESOURCES] = "storage blocks, storage images and colour outputs",
    };
    try_narrowing(s);
    const char *culprit = "";
    if (binding != SHADER_NONE)
        culprit = ir_format(&s->m, "; set %u, binding %u takes most",
                            s->t->request->bindings[binding].set,
                            s->t->request->bindings[binding].number);
    ir_fail(&s->m, "%s needs %llu %s, and GL's limit is %u%s", who, (unsigned long long)count,
            names[slot_class], limit, culprit);
}

bool takes_only_constants(const struct stage *s, enum slot_class slot_class)
{
    const struct shader_limits *limits = s->t->request->limits;
    if (slot_class == SLOT_UNIFORM_BLOCK)
        return QUIRK(limits, uniform_arrays_take_constants);
    return slot_class != SLOT_STORAGE_BLOCK && QUIRK(limits, texture_arrays_take_constants);
}

static uint32_t slots_taken(const struct declaration *declaration, enum slot_class slot_class)
{
    if (slot_class == OUTPUT_RESOURCES)
        return slots_taken(declaration, SLOT_STORAGE_BLOCK) + slots_taken(declaration, SLOT_IMAGE);
    if (declaration->table)
        return slot_class == SLOT_TEXTURE;
    if (declaration->slot_class != slot_class || declaration->source == SOURCE_INLINE_BLOCK ||
        source_word_count(declaration->source))
        return 0;
    return declaration_size(declaration);
}

/* A limit on one stage, or on a run of them together. */
struct budget {
    struct stage *first, *end;
    enum slot_class slot_class;
    uint32_t limit;
    uint32_t taken; /* by others than the declarations */
};

static uint64_t count_slots(const struct budget *budget)
{
    uint64_t count = budget->taken;
    for (struct stage *s = budget->first; s != budget->end; s = s->next) {
        for (const struct declaration *each = s->declarations; each; each = each->next) {
            ir_step(&s->m);
            count += slots_taken(each, budget->slot_class);
        }
    }
    return count;
}

static _Noreturn void fail_budget(const struct budget *budget)
{
    struct translation *t = budget->first->t;
    uint64_t *counts = ir_alloc(&budget->first->m, t->request->binding_count, sizeof(*counts));
    uint32_t most = SHADER_NONE;
    t->current = budget->first;
    for (struct stage *s = budget->first; s != budget->end; s = s->next) {
        for (const struct declaration *each = s->declarations; each; each = each->next) {
            uint32_t binding = each->resource.binding;
            counts[binding] += each->is_pool ? 0 : slots_taken(each, budget->slot_class);
            if (counts[binding] > (most == SHADER_NONE ? 0 : counts[most])) {
                most = binding;
                t->current = s;
            }
        }
    }
    fail_limit(t->current, budget->first->next == budget->end ? "it" : "the pipeline",
               count_slots(budget), budget->slot_class, budget->limit, most);
}

static void use_handles(struct stage *s, struct declaration *declaration)
{
    if (declaration_size(declaration) > MAX_TABLE_ON_FIRST_TRY)
        try_narrowing(s);
    bool texture = declaration->slot_class == SLOT_TEXTURE;
    declaration->slot_class = texture ? SLOT_TEXTURE_HANDLE : SLOT_IMAGE_HANDLE;
    declaration->table = declaration_size(declaration) > MAX_PARAM_HANDLES;
}

static void use_fetches(struct declaration *declaration)
{
    declaration->slot_class = SLOT_TEXTURE;
    declaration->block = 0;
    declaration->sees_stores = false;
    /* GLSL cannot fetch from a cube. */
    if (is_cube(declaration)) {
        declaration->cube_as_array = true;
        declaration->dim = DIM_2D_ARRAY;
    }
}

/* A texture does not see what the same stage stores. */
static bool can_be_fetched(struct stage *s, const struct declaration *declaration)
{
    if (declaration->slot_class == SLOT_TEXTURE || declaration->is_pool)
        return false;
    if (declaration->source == SOURCE_BUFFER &&
        (QUIRK(s->t->request->limits, one_texture_for_each_buffer) ||
         (declaration_size(declaration) > 1 &&
          (declaration->nonuniform || takes_only_constants(s, SLOT_TEXTURE)))))
        return false;
    return !must_see_stores(s, declaration);
}

static bool gives_way_before(const struct declaration *one, const struct declaration *other)
{
    if (one->coherent != other->coherent)
        return other->coherent;
    return declaration_size(one) >= declaration_size(other);
}

static bool change_class(struct stage *s, enum slot_class slot_class)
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
        use_handles(s, chosen);
    else
        use_fetches(chosen);
    return true;
}

/* A buffer can leave its texture unit again, by way of the pool. A storage image cannot, so it is
 * given one only while some are free, until nothing else is left to try. */
static bool change_class_safely(struct stage *s, enum slot_class slot_class)
{
    const struct budget textures = {.first = s, .end = s->next, .slot_class = SLOT_TEXTURE};
    const struct budget images = {.first = s, .end = s->next, .slot_class = SLOT_IMAGE};
    bool has_room = count_slots(&textures) + count_slots(&images) <=
                    s->t->request->limits->per_stage[s->kind][SLOT_TEXTURE];
    return (slot_class != SLOT_IMAGE || has_room || !s->t->fitting.narrows) &&
           change_class(s, slot_class);
}

typedef bool (*relief)(struct stage *s, enum slot_class slot_class);

static bool relieve_class(const struct budget *budget, relief way, enum slot_class slot_class)
{
    for (struct stage *s = budget->first; s != budget->end; s = s->next) {
        s->t->current = s;
        if (way(s, slot_class))
            return true;
    }
    return false;
}

/* Takes one step towards the limit, by the cheapest way that has one. */
static bool relieve(const struct budget *budget)
{
    static const relief ways[] = {change_class_safely, share_texture_unit, gather_buffer,
                                  pack_attachment,     change_class,       move_pool,
                                  gather_image};
    size_t way_count = budget->first->t->fitting.narrows ? ARRAY_SIZE(ways) : 1;
    for (size_t i = 0; i < way_count; i++) {
        if (budget->slot_class != OUTPUT_RESOURCES
                ? relieve_class(budget, ways[i], budget->slot_class)
                : relieve_class(budget, ways[i], SLOT_STORAGE_BLOCK) ||
                      relieve_class(budget, ways[i], SLOT_IMAGE))
            return true;
    }
    return false;
}

/* Returns whether anything had to give way. The spare slots are kept free only if that can be. */
static bool fit(struct budget budget, uint32_t spare)
{
    bool changed = false;
    if (!budget.first)
        return false;
    while (count_slots(&budget) + spare > budget.limit && relieve(&budget))
        changed = true;
    if (count_slots(&budget) > budget.limit)
        fail_budget(&budget);
    return changed;
}

static bool fit_class(struct translation *t, enum slot_class slot_class)
{
    const struct shader_limits *limits = t->request->limits;
    bool changed = false;
    for (struct stage *s = t->first; s; s = s->next)
        changed |= fit(
            (struct budget){s, s->next, slot_class, limits->per_stage[s->kind][slot_class], 0}, 0);
    changed |= fit((struct budget){t->first, NULL, slot_class, limits->combined[slot_class], 0}, 0);
    return changed;
}

/* Mesa's linker counts these among the colour outputs. */
static uint32_t other_fragment_outputs(const struct stage *fragment)
{
    return !!find_builtin(fragment, SpvBuiltInFragDepth, SpvStorageClassOutput) +
           !!find_builtin(fragment, SpvBuiltInSampleMask, SpvStorageClassOutput);
}

static void choose_form(struct stage *s, struct declaration *declaration)
{
    bool unformatted = declaration->slot_class == SLOT_IMAGE && declaration->read &&
                       declaration->format == SpvImageFormatUnknown;
    if (unformatted && !has_extension(s->t, "GL_EXT_shader_image_load_formatted") &&
        can_be_fetched(s, declaration))
        use_fetches(declaration);

    /* A selector may pick more pairs, in time, than GL has handles for. */
    bool selected = declaration->resource.selector || declaration->sampler.selector;
    if (can_use_handles(s, declaration) &&
        (declaration->nonuniform ||
         (s->t->request->options.handles == HANDLES_ALWAYS && !selected)))
        use_handles(s, declaration);
}

void fit_limits(struct translation *t)
{
    FOR_EACH_STAGE (s, t) {
        for (struct declaration *each = s->declarations; each; each = each->next)
            choose_form(s, each);
    }
    const struct budget outputs = {t->first, NULL, OUTPUT_RESOURCES,
                                   t->request->limits->output_resources,
                                   bit_count(t->interface.color_outputs)};
    /* The others spill into the textures, from which a pool may move back. Images spill into a
     * pool too. */
    for (bool changed = true; changed;) {
        fit_class(t, SLOT_UNIFORM_BLOCK);
        fit_class(t, SLOT_STORAGE_BLOCK);
        changed = fit_class(t, SLOT_IMAGE);
        changed |= fit(outputs, other_fragment_outputs(&t->stages[STAGE_FRAGMENT]));
        changed |= fit_class(t, SLOT_TEXTURE);
    }
}
