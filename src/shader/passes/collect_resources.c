#include "shader/passes/collect_resources.h"
#include "shader/passes/choose_handles.h"
#include "shader/passes/convert_ycbcr.h"
#include "shader/passes/describe_use.h"
#include "shader/passes/fit_limits.h"
#include "shader/passes/gather_images.h"
#include "shader/passes/group_uses.h"
#include "shader/passes/lower_blocks.h"
#include "shader/passes/lower_images.h"
#include "shader/passes/narrow_indices.h"
#include "shader/passes/pin_loads.h"
#include "shader/passes/share_slots.h"

/* GLSL takes only uniform indices into slots. */
static bool needs_branch(const struct stage *s, const struct use *use)
{
    if ((!use->resource.index && !use->sampler.index) || can_use_handles(s, &use->needs))
        return false;
    return use->needs.nonuniform || takes_only_constants(s, use->needs.slot_class);
}

static bool is_too_long(const struct stage *s, const struct declaration *needs)
{
    return declaration_size(needs) > s->t->request->limits->per_stage[s->kind][needs->slot_class];
}

/* Where a branch for each element would not fit, an index into the params stands in for it. */
static bool avoid_branch(struct stage *s, struct use *use, struct ir_map *applied)
{
    const uint32_t pairing[] = {use->resource.span.binding, use->sampler.span.binding};
    if (!s->t->fitting.narrows)
        return false;
    /* The copies that a branch on the image makes are short, and follow their original. */
    if (use->sampler.index && can_sample_in_shader(&use->needs) &&
        (is_too_long(s, &use->needs) ||
         ir_map_find(&s->m, applied, pairing, ARRAY_SIZE(pairing)))) {
        ir_map_set(&s->m, applied, pairing, ARRAY_SIZE(pairing), s);
        take_sampler_off_unit(use);
        return !needs_branch(s, use);
    }
    /* Such an array is bound to be gathered. */
    return is_too_long(s, &use->needs) && can_gather(&use->needs);
}

/* The copies are described in their turn. */
static void branch_on_index(struct stage *s, const struct use *use)
{
    const struct reference *reference = use->resource.index ? &use->resource : &use->sampler;
    const enum slot_class slot_class = use->needs.slot_class;
    const uint32_t limit = s->t->request->limits->binding_points[slot_class];
    if (reference->span.count > limit)
        fail_limit(s, "it", reference->span.count, slot_class, limit, reference->span.binding);
    if (declaration_size(&use->needs) > limit)
        try_narrowing(s);
    ir_expand_index(&s->m, use->instr, reference->index, reference->span.count);
}

void collect_resources(struct stage *s)
{
    struct ir_module *m = &s->m;
    if (s->t->fitting.narrows)
        narrow_indices(s);
    convert_ycbcr(s);
    choose_handle_shapes(s);

    struct ir_map applied = {0};
    struct use **link = &s->uses;
    FOR_EACH_INSTR (instr, m) {
        if (!ir_accessed_pointer(instr) && !image_operation(m, instr))
            continue;
        struct use use = {.instr = instr};
        if (!describe_use(s, &use))
            continue;
        if (needs_branch(s, &use) && !avoid_branch(s, &use, &applied)) {
            branch_on_index(s, &use);
            continue;
        }
        *link = ir_alloc(m, 1, sizeof(use));
        **link = use;
        link = &(*link)->next;
    }
    group_uses(s);
}

void lower_resources(struct stage *s)
{
    pin_loads(s);
    for (struct use *use = s->uses; use; use = use->next) {
        s->m.cursor = use->instr;
        if (use->declaration && use->declaration->pool) {
            use->member = use->declaration;
            use->declaration = use->member->pool;
        }
        if (use->member && use->member->source == SOURCE_GATHERED_IMAGE)
            lower_gathered_image(s, use);
        else if (image_operation(&s->m, use->instr))
            lower_image_use(s, use);
        else
            lower_buffer_use(s, use);
    }
}
