#include "shader/passes/group_uses.h"

static bool serves(const struct declaration *declaration, const struct declaration *needs)
{
    if (declaration->slot_class != needs->slot_class || declaration->source != needs->source ||
        declaration->dim != needs->dim || declaration->kind != needs->kind ||
        declaration->format != needs->format || declaration->block != needs->block ||
        declaration->plane != needs->plane || !span_covers(declaration->resource, needs->resource))
        return false;
    if (needs->shadow != SHADOW_EITHER && needs->shadow != declaration->shadow)
        return false;
    /* A fetch or a size query does not mind which sampler comes with the image. */
    if (!is_sampled(needs))
        return !needs->point_sampled || !is_sampled(declaration);
    return declaration->combined == needs->combined &&
           span_covers(declaration->sampler, needs->sampler);
}

struct declaration *add_declaration(struct stage *s, const struct declaration *declaration)
{
    struct declaration **link = &s->declarations;
    while (*link)
        link = &(*link)->next;
    *link = ir_alloc(&s->m, 1, sizeof(**link));
    **link = *declaration;
    return *link;
}

static struct declaration *declare(struct stage *s, const struct declaration *needs)
{
    struct declaration *declaration = s->declarations;
    for (; declaration && !serves(declaration, needs); declaration = declaration->next)
        ir_step(&s->m);

    if (!declaration) {
        declaration = add_declaration(s, needs);
        declaration->shadow = needs->shadow == SHADOW_YES ? SHADOW_YES : SHADOW_NO;
    }
    declaration->read |= needs->read;
    declaration->written |= needs->written;
    declaration->coherent |= needs->coherent;
    declaration->nonuniform |= needs->nonuniform;
    declaration->self_filtered |= needs->self_filtered;
    declaration->aliased |= needs->aliased;
    declaration->exclusive &= needs->exclusive;
    declaration->size_bytes = MAX(declaration->size_bytes, needs->size_bytes);
    declaration->use_count++;
    return declaration;
}

void declare_use(struct stage *s, struct use *use)
{
    use->declaration = declare(s, &use->needs);
    if (!use->applied_sampler.span.count)
        return;
    const struct declaration words = {
        .slot_class = SLOT_TEXTURE,
        .source = SOURCE_SAMPLER,
        .resource = use->applied_sampler.span,
        .sampler = NO_SPAN,
        .combined = true,
    };
    use->sampler_words = declare(s, &words);
}

static bool is_in_buffer(const struct declaration *declaration)
{
    return declaration->dim == DIM_BUFFER;
}

/* What a shader leaves unsaid is taken as desktop drivers take it, wherever that costs no slot. */
static bool may_alias(const struct declaration *one, const struct declaration *other,
                      bool if_unsaid)
{
    if (one->resource.binding == other->resource.binding)
        return true;
    return is_in_buffer(one) == is_in_buffer(other) &&
           (one->aliased || other->aliased || (one->coherent && is_in_buffer(one)) ||
            (if_unsaid && !one->exclusive));
}

static bool has_written_alias(struct stage *s, const struct declaration *declaration,
                              bool if_unsaid)
{
    for (const struct declaration *each = s->declarations; each; each = each->next) {
        ir_step(&s->m);
        if (each->written && !each->is_pool && may_alias(declaration, each, if_unsaid))
            return true;
    }
    return false;
}

bool must_see_stores(struct stage *s, const struct declaration *declaration)
{
    return has_written_alias(s, declaration, false);
}

/* One array of words serves a whole binding, however many ways the shader declares it. */
static void share_words(struct stage *s)
{
    struct ir_module *m = &s->m;
    struct ir_map as_words = {0}, first_uses = {0};
    for (struct use *use = s->uses; use; use = use->next) {
        const uint32_t *binding = &use->needs.resource.binding;
        const struct use *first = ir_map_find(m, &first_uses, binding, 1);
        if (!first)
            ir_map_set(m, &first_uses, binding, 1, use);
        if (!use->needs.block ||
            (s->t->fitting.narrows && first && first->needs.block != use->needs.block))
            ir_map_set(m, &as_words, binding, 1, s);
    }
    for (struct use *use = s->uses; use; use = use->next) {
        if (ir_map_find(m, &as_words, &use->needs.resource.binding, 1))
            use->needs.block = 0;
    }
}

#define RANK_COUNT 6

/* The most demanding uses declare first, so that the others find what serves them. */
static uint32_t rank(const struct use *use)
{
    bool flexible = !is_sampled(&use->needs) || use->needs.shadow == SHADOW_EITHER;
    return 3 * flexible + !use->resource.index + !use->sampler.index;
}

void group_uses(struct stage *s)
{
    share_words(s);
    for (uint32_t turn = 0; turn < RANK_COUNT; turn++) {
        for (struct use *use = s->uses; use; use = use->next) {
            if (rank(use) == turn && use->resource.span.binding != SHADER_NONE)
                declare_use(s, use);
        }
    }
    for (struct declaration *each = s->declarations; each; each = each->next) {
        if (each->slot_class == SLOT_STORAGE_BLOCK || each->slot_class == SLOT_IMAGE)
            each->sees_stores = has_written_alias(s, each, true);
    }
}
