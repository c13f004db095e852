#include "shader/passes/assign_slots.h"

#include <stdlib.h>
#include <string.h>

#include "shader/passes/fit_limits.h"
#include "shader/passes/gather_images.h"
#include "shader/passes/word_arrays.h"

uint32_t take_params(struct translation *t, uint32_t count, uint32_t alignment)
{
    uint32_t first = (uint32_t)align_up(t->param_words, alignment);
    t->param_words = first + count;
    if (t->param_words > t->request->limits->uniform_components)
        ir_fail(&t->current->m, "its descriptors need more than GL's %u uniform components",
                t->request->limits->uniform_components);
    /* Replay fills every word that a slot names, whether or not the GLSL reads it. */
    t->interface.vec4_count[WORDS_PARAMS] = (uint32_t)div_round_up(t->param_words, 4);
    return first;
}

static uint32_t sampler_count(const struct declaration *declaration)
{
    return MAX(declaration->sampler.count, 1);
}

static uint32_t slot_count(const struct declaration *declaration)
{
    return declaration->table ? 1 : declaration_size(declaration);
}

/* Two kinds of GLSL sampler may not share a unit, so the types must agree too. */
static bool can_share(const struct declaration *owner, const struct declaration *other)
{
    if (owner->slot_class != other->slot_class || owner->source != other->source ||
        owner->dim != other->dim || owner->kind != other->kind || owner->shadow != other->shadow ||
        owner->combined != other->combined || owner->table != other->table ||
        owner->is_pool != other->is_pool || owner->plane != other->plane ||
        !span_covers(owner->resource, other->resource) ||
        !span_covers(owner->sampler, other->sampler))
        return false;
    if (owner->table)
        return span_covers(other->resource, owner->resource) &&
               span_covers(other->sampler, owner->sampler);
    if (owner->source == SOURCE_GATHERED_IMAGE)
        return gathered_texel_words(owner) == gathered_texel_words(other);
    if (owner->source == SOURCE_INLINE_BLOCK)
        return other->size_bytes <= owner->size_bytes;
    return other->resource.count == 1 || other->sampler.count == owner->sampler.count;
}

static struct declaration *find_owner(struct stage *s, const struct declaration *declaration)
{
    for (struct stage *other = s->t->first; other; other = other->next) {
        for (struct declaration *each = other->declarations; each; each = each->next) {
            ir_step(&s->m);
            if (each->owner == each && can_share(each, declaration))
                return each;
        }
    }
    return NULL;
}

static struct shader_slot describe_slot(const struct declaration *declaration, uint32_t index)
{
    struct shader_slot slot = {
        .slot_class = declaration->slot_class,
        .source = declaration->source,
        .dim = declaration->dim,
        .param = SHADER_NONE,
        .binding = declaration->resource.binding,
        .element = declaration->resource.first + index / sampler_count(declaration),
        .sampler_binding = declaration->sampler.binding,
        .sampler_element = declaration->sampler.first + index % sampler_count(declaration),
        .plane = declaration->plane,
        .selector = (uint16_t)declaration->resource.selector,
        .sampler_selector = (uint16_t)declaration->sampler.selector,
    };
    if (declaration->combined) {
        slot.sampler_binding = slot.binding;
        slot.sampler_element = slot.element;
        slot.sampler_selector = slot.selector;
    }
    if (declaration->table) {
        bool textures = declaration->slot_class == SLOT_TEXTURE_HANDLE;
        slot.source = textures ? SOURCE_TEXTURE_TABLE : SOURCE_IMAGE_TABLE;
        slot.slot_class = SLOT_TEXTURE;
        slot.element_count = declaration->resource.count;
        slot.sampler_count = declaration->sampler.count;
    }
    if (declaration->source == SOURCE_GATHERED_IMAGE)
        slot.element_count = gathered_texel_words(declaration);
    if (declaration->is_pool)
        slot.source = slot.source == SOURCE_BUFFER ? SOURCE_BUFFER_POOL : SOURCE_ATTACHMENT_PACK;
    return slot;
}

static void add_slots(struct stage *s, struct declaration *declaration, uint32_t *binding_points)
{
    struct translation *t = s->t;
    declaration->first_slot = t->interface.slot_count;
    for (uint32_t i = 0; i < slot_count(declaration); i++) {
        struct shader_slot slot = describe_slot(declaration, i);
        if (slot.source == SOURCE_INLINE_BLOCK) {
            slot.element_count =
                MIN(declaration->size_bytes, t->request->bindings[slot.binding].count);
            slot.index = slot.param =
                take_params(t, (uint32_t)align_up(slot.element_count, 16) / 4, 4);
        } else if (source_word_count(slot.source)) {
            slot.index = take_params(t, source_word_count(slot.source),
                                     slot.source == SOURCE_SAMPLER ? 4 : 1);
        } else if (slot.slot_class >= SLOT_BOUND_CLASS_COUNT) {
            slot.index = take_params(t, HANDLE_WORD_COUNT, HANDLE_WORD_COUNT);
        } else {
            slot.index = binding_points[slot.slot_class]++;
            uint32_t limit = t->request->limits->binding_points[slot.slot_class];
            if (slot.index >= limit)
                fail_limit(s, "the pipeline", slot.index + 1, slot.slot_class, limit, slot.binding);
        }

        if (t->interface.slot_count == t->slot_capacity)
            t->slots = ir_grow(&s->m, t->slots, &t->slot_capacity, sizeof(slot));
        t->slots[t->interface.slot_count++] = slot;
    }
}

static void assign(struct stage *s, struct declaration *declaration, uint32_t *binding_points)
{
    struct declaration *owner = find_owner(s, declaration);
    if (!owner) {
        owner = declaration;
        add_slots(s, declaration, binding_points);
    }
    declaration->owner = owner;
    declaration->first_slot = owner->first_slot;
    declaration->first_slot +=
        (declaration->resource.first - owner->resource.first) * sampler_count(owner) +
        declaration->sampler.first - owner->sampler.first;

    for (uint32_t i = 0; i < slot_count(declaration); i++)
        s->t->slots[declaration->first_slot + i].written |= declaration->written;
}

static void note_detours(struct translation *t)
{
    struct shader_interface *interface = &t->interface;
    interface->detours = t->fitting.narrows ? BIT(DETOUR_NARROW) : 0;
    for (uint32_t i = 0; i < interface->slot_count; i++) {
        const struct shader_slot *slot = &t->slots[i];
        interface->detours |= BIT(slot_detour(slot));
        if (slot->selector)
            interface->selected_sets |= BIT(t->request->bindings[slot->binding].set);
        if (slot->sampler_selector)
            interface->selected_sets |= BIT(t->request->bindings[slot->sampler_binding].set);
    }
}

/* Until now such a step names its binding. The longest copy of the block serves any stage. */
static void place_inline_step(const struct translation *t, struct selector_step *step)
{
    uint32_t binding = step->literal, longest = 0;
    for (const struct shader_slot *slot = t->slots; slot < t->slots + t->interface.slot_count;
         slot++) {
        if (slot->source == SOURCE_INLINE_BLOCK && slot->binding == binding &&
            slot->element_count >= longest) {
            longest = slot->element_count;
            step->literal = slot->param;
        }
    }
}

void assign_slots(struct translation *t)
{
    uint32_t binding_points[SLOT_BOUND_CLASS_COUNT] = {0};
    /* Arrays go first, so that single elements can share their slots. */
    for (uint32_t single = 0; single < 2; single++) {
        FOR_EACH_STAGE (s, t) {
            for (struct declaration *each = s->declarations; each; each = each->next) {
                if ((declaration_size(each) == 1) == single)
                    assign(s, each, binding_points);
            }
        }
    }
    for (uint32_t i = 0; i < t->interface.step_count; i++) {
        if (t->fitting.steps[i].op == SELECT_INLINE)
            place_inline_step(t, &t->fitting.steps[i]);
    }
    note_detours(t);
}

static void *heap_copy(struct translation *t, const void *items, size_t size_bytes)
{
    void *copy = malloc(MAX(size_bytes, 1));
    if (!copy)
        ir_out_of_memory(&t->current->m);
    return size_bytes ? memcpy(copy, items, size_bytes) : copy;
}

void export_slots(struct translation *t, struct shader_program *program)
{
    program->interface = t->interface;
    program->slots = heap_copy(t, t->slots, t->interface.slot_count * sizeof(*t->slots));
    program->steps =
        heap_copy(t, t->fitting.steps, t->interface.step_count * sizeof(*t->fitting.steps));
}

uint32_t first_index(const struct translation *t, const struct declaration *declaration)
{
    return t->slots[declaration->first_slot].index;
}

uint32_t element_of(struct ir_module *m, const struct reference *reference)
{
    return reference->index ? ir_to_uint(m, reference->index) : ir_uint(m, reference->span.first);
}

/* Of the use's own slots, which are those of its pool only for the pointer. */
static const struct declaration *own_declaration(const struct use *use)
{
    return use->member ? use->member : use->declaration;
}

uint32_t index_in_declaration(struct ir_module *m, const struct use *use)
{
    const struct declaration *declaration = own_declaration(use);
    uint32_t samplers = sampler_count(declaration);
    uint32_t index =
        ir_uint(m, (use->resource.span.first - declaration->resource.first) * samplers);
    if (use->resource.index) {
        index = element_of(m, &use->resource);
        if (samplers > 1)
            index = ir_binary(m, SpvOpIMul, index, ir_uint(m, samplers));
    }
    if (use->sampler.index)
        return ir_binary(m, SpvOpIAdd, index, element_of(m, &use->sampler));
    return use->sampler.span.count
               ? ir_add(m, index, use->sampler.span.first - declaration->sampler.first)
               : index;
}

uint32_t load_slot_param(struct stage *s, const struct use *use)
{
    struct translation *t = s->t;
    const struct declaration *declaration = own_declaration(use);
    struct shader_slot *owned = &t->slots[declaration->owner->first_slot];
    if (owned->param == SHADER_NONE) {
        for (uint32_t i = 0; i < slot_count(declaration->owner); i++)
            owned[i].param = take_params(t, 1, 1);
    }
    return load_word_at(s, WORDS_PARAMS, t->slots[declaration->first_slot].param,
                        index_in_declaration(&s->m, use), slot_count(declaration));
}

uint32_t buffer_base(struct stage *s, const struct use *use)
{
    if (!use->member)
        return 0;
    return load_word_at(s, WORDS_PARAMS, first_index(s->t, use->member),
                        index_in_declaration(&s->m, use), slot_count(use->member));
}

const char *declaration_name(struct stage *s, const struct declaration *declaration,
                             const char *role)
{
    /* GL matches uniforms across stages by name, so each stage has its own. */
    const struct shader_binding *binding = &s->t->request->bindings[declaration->resource.binding];
    return ir_format(&s->m, "%s%u_%u_s%u_%u", role, binding->set, binding->number, s->kind,
                     s->name_count++);
}

void declare_variable(struct stage *s, struct declaration *declaration, SpvStorageClass storage,
                      uint32_t type)
{
    struct ir_module *m = &s->m;
    if (slot_count(declaration) > 1)
        type = ir_array_type(m, type, slot_count(declaration));
    declaration->variable = ir_variable(m, storage, type, declaration_name(s, declaration, "set"));
    ir_decorate_with(m, declaration->variable, SpvDecorationBinding,
                     first_index(s->t, declaration));
    if (declaration->slot_class == SLOT_STORAGE_BLOCK || declaration->slot_class == SLOT_IMAGE)
        qualify_memory(m, declaration->variable, declaration);
}

void qualify_memory(struct ir_module *m, uint32_t variable, const struct declaration *declaration)
{
    if (!declaration->written && !declaration->sees_stores)
        ir_decorate(m, variable, SpvDecorationNonWritable);
    if (!declaration->read)
        ir_decorate(m, variable, SpvDecorationNonReadable);
    if (declaration->coherent)
        ir_decorate(m, variable, SpvDecorationCoherent);
}

uint32_t declared_pointer(struct ir_module *m, const struct use *use)
{
    const struct declaration *declaration = use->declaration;
    if (slot_count(declaration) == 1)
        return declaration->variable;
    return ir_chain(m, declaration->variable, IR_WORDS(index_in_declaration(m, use)));
}
