#include "shader/passes/share_slots.h"
#include "shader/passes/gather_images.h"
#include "shader/passes/group_uses.h"

/* Each element of these arrays takes words in the params, and time at each change of its set. */
#define MAX_APPLIED_SAMPLERS 64
#define MAX_GATHERED_ELEMENTS 256
#define MAX_GATHERED_IMAGES 64

bool can_sample_in_shader(const struct declaration *declaration)
{
    return declaration->slot_class == SLOT_TEXTURE && declaration->source == SOURCE_IMAGE_VIEW &&
           is_sampled(declaration) && !declaration->table &&
           declaration->sampler.count <= MAX_APPLIED_SAMPLERS;
}

void take_sampler_off_unit(struct use *use)
{
    struct declaration *needs = &use->needs;
    if (!is_sampled(needs))
        return;
    use->applied_sampler = needs->combined ? use->resource : use->sampler;
    use->sampler = (struct reference){.span = NO_SPAN};
    needs->sampler = NO_SPAN;
    needs->combined = false;
    needs->shadow = SHADOW_NO;
    needs->nonuniform = use->resource.nonuniform;
    needs->self_filtered = true;
    needs->point_sampled = is_cube(needs);
}

/* Whether an image of the declaration has more than one unit. */
static bool has_twin(struct stage *s, const struct declaration *declaration)
{
    for (const struct declaration *each = s->declarations; each; each = each->next) {
        ir_step(&s->m);
        if (each != declaration && each->slot_class == SLOT_TEXTURE &&
            each->source == SOURCE_IMAGE_VIEW && each->dim == declaration->dim &&
            each->kind == declaration->kind && each->plane == declaration->plane &&
            (span_covers(each->resource, declaration->resource) ||
             span_covers(declaration->resource, each->resource)))
            return true;
    }
    return declaration->sampler.count > 1;
}

/* A cube and a comparison cost most in the shader, and cannot lend their units to other pairs. */
static uint64_t claim_to_unit(const struct declaration *declaration)
{
    uint64_t rank = 2 * is_cube(declaration) + (declaration->shadow == SHADOW_YES);
    return rank << 32 | declaration->use_count;
}

bool share_texture_unit(struct stage *s, enum slot_class slot_class)
{
    struct declaration **chosen = NULL;
    for (struct declaration **link = &s->declarations; *link; link = &(*link)->next) {
        if ((*link)->slot_class == slot_class && can_sample_in_shader(*link) &&
            (!chosen || claim_to_unit(*link) < claim_to_unit(*chosen)) && has_twin(s, *link))
            chosen = link;
    }
    if (!chosen)
        return false;

    const struct declaration *dropped = *chosen;
    *chosen = dropped->next;
    /* An array may have served single elements too. It goes first, so that it still does. */
    for (uint32_t single = 0; single < 2; single++) {
        for (struct use *use = s->uses; use; use = use->next) {
            if (use->declaration != dropped || (use->resource.index == 0) != single)
                continue;
            take_sampler_off_unit(use);
            declare_use(s, use);
        }
    }
    return true;
}

static bool stage_has(const struct stage *s, enum slot_class slot_class)
{
    return s->t->request->limits->per_stage[s->kind][slot_class] > 0;
}

static struct declaration *find_pool(struct stage *s, const struct declaration *blank)
{
    for (struct declaration *each = s->declarations; each; each = each->next) {
        if (each->is_pool && each->source == blank->source)
            return each;
    }
    struct declaration *pool = add_declaration(s, blank);
    pool->is_pool = true;
    pool->kind = KIND_UINT;
    pool->resource = (struct span){.count = 1};
    pool->sampler = NO_SPAN;
    return pool;
}

bool can_gather(const struct declaration *declaration)
{
    return declaration->source == SOURCE_BUFFER && !declaration->is_pool &&
           declaration_size(declaration) <= MAX_GATHERED_ELEMENTS;
}

/* A window is a whole allocation. A long array saves most, and what is written is copied twice. */
static uint64_t cost_of_gathering(const struct stage *s, const struct declaration *declaration)
{
    bool is_window =
        s->t->request->bindings[declaration->resource.binding].set == SHADER_ADDRESS_SET;
    return (uint64_t)is_window << 32 |
           (MAX_GATHERED_ELEMENTS - declaration_size(declaration)) << 1 | declaration->written;
}

static void join_pool(struct stage *s, struct declaration *member, enum slot_class slot_class)
{
    bool needs_block = member->written || member->sees_stores;
    bool as_block = slot_class != SLOT_TEXTURE && stage_has(s, SLOT_STORAGE_BLOCK);
    struct declaration *pool = find_pool(
        s, &(struct declaration){.source = SOURCE_BUFFER,
                                 .slot_class = as_block ? SLOT_STORAGE_BLOCK : SLOT_TEXTURE,
                                 .dim = DIM_BUFFER});
    if (member->written || (needs_block && as_block))
        pool->slot_class = SLOT_STORAGE_BLOCK;
    pool->read |= member->read;
    pool->written |= member->written;
    pool->coherent |= member->coherent;
    pool->sees_stores |= member->sees_stores;
    member->pool = pool;
}

bool gather_buffer(struct stage *s, enum slot_class slot_class)
{
    struct declaration *chosen = NULL;
    uint64_t blocks = 0;
    for (struct declaration *each = s->declarations; each; each = each->next) {
        if (each->source == SOURCE_BUFFER && each->slot_class == slot_class)
            blocks += declaration_size(each);
        if (each->slot_class == slot_class && can_gather(each) &&
            (!chosen || cost_of_gathering(s, each) <= cost_of_gathering(s, chosen)))
            chosen = each;
    }
    /* The last block would gain nothing from a pool, unless that is the way to a texture. */
    if (!chosen || (slot_class == SLOT_STORAGE_BLOCK && blocks == 1 && chosen->written))
        return false;

    join_pool(s, chosen, slot_class);
    chosen->source = SOURCE_GATHERED;
    chosen->slot_class = SLOT_STORAGE_BLOCK;
    return true;
}

/* A use of the declaration as a storage image, which it may have stopped being. */
static const struct use *storage_use(struct stage *s, const struct declaration *declaration)
{
    for (const struct use *use = s->uses; use; use = use->next) {
        ir_step(&s->m);
        if (use->declaration == declaration && use->needs.slot_class == SLOT_IMAGE)
            return use;
    }
    return NULL;
}

bool gather_image(struct stage *s, enum slot_class slot_class)
{
    struct declaration *chosen = NULL;
    for (struct declaration *each = s->declarations; each; each = each->next) {
        if (each->slot_class == slot_class && !each->pool &&
            declaration_size(each) <= MAX_GATHERED_IMAGES &&
            (!chosen || cost_of_gathering(s, each) <= cost_of_gathering(s, chosen)) &&
            (!each->written || stage_has(s, SLOT_STORAGE_BLOCK)) && storage_use(s, each))
            chosen = each;
    }
    if (!chosen)
        return false;
    join_pool(s, chosen, SLOT_STORAGE_BLOCK);
    chosen->source = SOURCE_GATHERED_IMAGE;
    chosen->slot_class = SLOT_IMAGE;
    chosen->dim = storage_use(s, chosen)->needs.dim;
    order_images_as_buffers(&s->m);
    return true;
}

bool pack_attachment(struct stage *s, enum slot_class slot_class)
{
    struct declaration *chosen = s->declarations;
    while (chosen && (chosen->source != SOURCE_INPUT_ATTACHMENT || chosen->is_pool))
        chosen = chosen->next;
    if (!chosen || slot_class != SLOT_TEXTURE)
        return false;
    chosen->pool = find_pool(s, &(struct declaration){.source = SOURCE_INPUT_ATTACHMENT,
                                                      .slot_class = SLOT_TEXTURE,
                                                      .dim = DIM_2D_ARRAY,
                                                      .format = SpvImageFormatRgba32ui,
                                                      .read = true});
    chosen->source = SOURCE_PACKED;
    return true;
}

bool move_pool(struct stage *s, enum slot_class slot_class)
{
    for (struct declaration *pool = s->declarations; pool; pool = pool->next) {
        if (!pool->is_pool || pool->slot_class != slot_class || pool->has_moved)
            continue;
        enum slot_class storage = pool->source == SOURCE_BUFFER ? SLOT_STORAGE_BLOCK : SLOT_IMAGE;
        if (slot_class == SLOT_TEXTURE ? !stage_has(s, storage)
                                       : pool->written || pool->sees_stores)
            continue;
        pool->slot_class = slot_class == SLOT_TEXTURE ? storage : SLOT_TEXTURE;
        pool->has_moved = true;
        return true;
    }
    return false;
}
