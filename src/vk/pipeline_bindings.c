/* From a pipeline layout to the translator's bindings, and from its slots to replay's map. */
#include <stdlib.h>

#include "vk/pipeline.h"

static bool has_conversions(const struct set_binding *binding)
{
    bool found = false;
    for (uint32_t i = 0; binding->immutable_samplers && i < binding->count; i++)
        found |= set_binding_conversions(binding)[i].plane_count != 0;
    return found;
}

static void add_binding(struct flat_layout *flat, uint32_t set, const struct set_binding *binding,
                        VkShaderStageFlags stages)
{
    const bool converts = has_conversions(binding);
    for (uint32_t i = 0; i < (converts ? binding->count : 1); i++, flat->count++) {
        if (!flat->bindings)
            continue;
        flat->bindings[flat->count] = (struct shader_binding){
            set,
            binding->number,
            stages,
            binding->type,
            binding->count,
            converts ? set_binding_conversions(binding)[i] : (struct shader_conversion){0}};
        flat->sources[flat->count] = binding;
    }
}

/* Each stage of a per-stage set gets slots of its own, since each may be given its own set. */
static void walk_layout(struct flat_layout *flat, const struct pipeline_layout *layout)
{
    flat->count = 0;
    for (uint32_t set = 0; layout && set < layout->set_count; set++) {
        const struct set_layout *source = layout->sets[set];
        for (uint32_t i = 0; source && i < source->binding_count; i++) {
            const struct set_binding *binding = &source->bindings[i];
            if (!source->per_stage) {
                add_binding(flat, set, binding, binding->stages);
                continue;
            }
            flat->per_stage_sets |= BIT(set);
            FOR_EACH_BIT (stage, binding->stages & bit_range(0, STAGE_COUNT))
                add_binding(flat, set, binding, BIT(stage));
        }
    }
    static const struct set_binding windows = {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
                                               .count = WINDOW_COUNT};
    add_binding(flat, SHADER_ADDRESS_SET, &windows, VK_SHADER_STAGE_ALL);
}

VkResult flat_layout_init(struct flat_layout *flat, const struct pipeline_layout *layout)
{
    *flat = (struct flat_layout){0};
    walk_layout(flat, layout);
    flat->bindings = calloc(flat->count + 1, sizeof(*flat->bindings));
    flat->sources =
        (const struct set_binding **)calloc(flat->count + 1, sizeof(struct set_binding *));
    if (!flat->bindings || !flat->sources) {
        flat_layout_finish(flat);
        return OUT_OF_HOST_MEMORY();
    }
    walk_layout(flat, layout);
    return VK_SUCCESS;
}

void flat_layout_finish(struct flat_layout *flat)
{
    free(flat->bindings);
    free((void *)flat->sources);
}

static struct descriptor_place place_of(const struct flat_layout *flat, uint32_t index,
                                        uint32_t element)
{
    const struct shader_binding *flat_binding = &flat->bindings[index];
    const struct set_binding *binding = flat->sources[index];
    /* A shader may declare a longer array than its layout has, and then not reach the end. */
    element = MIN(element, binding->count - 1);
    return (struct descriptor_place){
        .set = (uint8_t)flat_binding->set,
        .stage = (flat->per_stage_sets & BIT(flat_binding->set))
                     ? (uint8_t)__builtin_ctz(flat_binding->stages)
                     : ALL_STAGES_ALIKE,
        .dynamic_index = descriptor_is_dynamic(binding->type)
                             ? (uint16_t)(binding->dynamic_index + element)
                             : NOT_DYNAMIC,
        .offset_bytes = binding->offset_bytes + element * descriptor_stride(binding->type),
        .number = binding->number,
        .element = element,
        .count = binding->count - element,
    };
}

static uint32_t immutable_count(const struct gl_binding *binding, const struct flat_layout *flat)
{
    const struct shader_slot *slot = &binding->slot;
    if (slot->sampler_binding == SHADER_NONE ||
        !flat->sources[slot->sampler_binding]->immutable_samplers)
        return 0;
    return slot->source == SOURCE_TEXTURE_TABLE || slot->sampler_selector ? binding->sampler.count
                                                                          : 1;
}

/* The layout's samplers may be destroyed before a pipeline that is used with an equal layout. */
static void copy_immutable_samplers(struct device *device, struct gl_pipeline *pipeline,
                                    struct gl_binding *binding, const struct flat_layout *flat)
{
    for (uint32_t i = 0; i < immutable_count(binding, flat); i++) {
        const uint64_t *handles = flat->sources[binding->slot.sampler_binding]->immutable_samplers;
        const struct gl_sampler *original = handle_table_find(
            device->handles, HANDLE_SAMPLER, handles[binding->sampler.element + i]);
        struct gl_sampler *copy = &pipeline->samplers[pipeline->sampler_count++];
        if (original)
            copy->state = original->state;
        binding->immutable = copy - i;
        hash_add(&binding->immutable_key, &copy->state, sizeof(copy->state));
    }
}

/* A selector may read any of them. */
static uint32_t inline_sets(const struct shader_program *shader, const struct flat_layout *flat)
{
    uint32_t sets = 0;
    for (uint32_t i = 0; i < shader->interface.slot_count; i++) {
        if (shader->slots[i].source == SOURCE_INLINE_BLOCK)
            sets |= BIT(flat->bindings[shader->slots[i].binding].set);
    }
    return sets;
}

VkResult pipeline_map_bindings(struct device *device, struct gl_pipeline *pipeline,
                               const struct flat_layout *flat)
{
    const struct shader_program *shader = &pipeline->program->shader;
    pipeline->bindings = calloc(shader->interface.slot_count + 1, sizeof(struct gl_binding));
    if (!pipeline->bindings)
        return OUT_OF_HOST_MEMORY();
    pipeline->binding_count = shader->interface.slot_count;

    size_t sampler_count = 0;
    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        const struct shader_slot *slot = &shader->slots[i];
        struct gl_binding *binding = &pipeline->bindings[i];
        binding->slot = *slot;
        binding->resource = place_of(flat, slot->binding, slot->element);
        binding->sampler = slot->sampler_binding == SHADER_NONE
                               ? binding->resource
                               : place_of(flat, slot->sampler_binding, slot->sampler_element);
        binding->set_mask = BIT(binding->resource.set) | BIT(binding->sampler.set);
        if (slot->selector || slot->sampler_selector)
            binding->set_mask |= inline_sets(shader, flat);
        pipeline->writes_memory |= slot->written;
        pipeline->reads_attachments |= slot->source == SOURCE_INPUT_ATTACHMENT;
        sampler_count += immutable_count(binding, flat);
    }

    pipeline->samplers = calloc(sampler_count + 1, sizeof(struct gl_sampler));
    if (!pipeline->samplers)
        return OUT_OF_HOST_MEMORY();
    for (uint32_t i = 0; i < pipeline->binding_count; i++)
        copy_immutable_samplers(device, pipeline, &pipeline->bindings[i], flat);
    pipeline_warn_of_detours(device, pipeline);
    if (shader->interface.detours >= BIT(DETOUR_SELECT) || uses_windows(pipeline))
        return VK_SUCCESS;

    pipeline->binding_key =
        hash_of(pipeline->bindings, pipeline->binding_count * sizeof(struct gl_binding)).low;
    pipeline->is_simple = !pipeline->writes_memory && !pipeline->reads_attachments;
    pipeline->plain_sets = plain_sets_create(pipeline->bindings, pipeline->binding_count);
    return pipeline->plain_sets ? VK_SUCCESS : OUT_OF_HOST_MEMORY();
}
