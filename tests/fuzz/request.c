#include "request.h"

#include <stdlib.h>
#include <string.h>

#include "util/macros.h"

static uint32_t take_bits(uint32_t *choices, uint32_t count)
{
    uint32_t bits = *choices & bit_range(0, count);
    *choices >>= count;
    return bits;
}

static struct shader_limits choose_limits(uint32_t *choices)
{
    struct shader_limits limits = {
        .output_resources = 32,
        .uniform_components = 1024,
        .uniform_block_bytes = 16384,
        .glsl_version = take_bits(choices, 1) ? 430 : 450,
    };
    if (take_bits(choices, 1))
        limits.quirks |= UINT64_C(1) << QUIRK_texture_arrays_take_constants |
                         UINT64_C(1) << QUIRK_uniform_arrays_take_constants;
    limits.quirks |= (uint64_t)take_bits(choices, 1) << QUIRK_handles_have_one_shape;
    for (uint32_t slot_class = 0; slot_class < SLOT_BOUND_CLASS_COUNT; slot_class++) {
        uint32_t per_stage = take_bits(choices, 2) == 3 ? 2 : 32;
        for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
            limits.per_stage[stage][slot_class] = per_stage;
        limits.combined[slot_class] = limits.binding_points[slot_class] = 64;
    }
    return limits;
}

static void choose_options(uint32_t *choices, struct shader_options *options)
{
    options->handles = take_bits(choices, 2) % 3;
    options->robust_buffers = options->robust_images = take_bits(choices, 1);
    options->null_descriptors = take_bits(choices, 1);
    options->multiview = options->dispatch_base = options->remap_depth = take_bits(choices, 1);
    options->swapped_outputs = options->alpha_to_coverage = take_bits(choices, 1);
    options->samples = take_bits(choices, 1) ? 1 : 4;
}

struct shader_request *make_request(uint32_t choices)
{
    static struct shader_limits limits;
    static struct shader_binding bindings[BINDING_COUNT];
    static struct shader_request request;
    limits = choose_limits(&choices);
    request = (struct shader_request){
        .bindings = bindings,
        .binding_count = BINDING_COUNT,
        .limits = &limits,
        .extensions = " GL_ARB_bindless_texture GL_ARB_gpu_shader_int64 GL_ARB_shader_ballot ",
    };
    choose_options(&choices, &request.options);
    for (uint32_t i = 0; i < BINDING_COUNT; i++) {
        VkDescriptorType type = i == BINDING_COUNT - 1 ? VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK
                                                       : VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
        bindings[i] = (struct shader_binding){0, i, VK_SHADER_STAGE_ALL, type, 20};
    }
    return &request;
}

static bool translate(const uint32_t *words, size_t count, struct shader_program *program)
{
    struct shader_request *request = make_request(words[GENERATOR_WORD]);
    for (size_t at = HEADER_WORDS; at + 1 < count; at += length_at(words, at)) {
        if ((words[at] & SpvOpCodeMask) == SpvOpEntryPoint && words[at + 1] < STAGE_COUNT)
            request->stages[words[at + 1]] = (struct shader_source){words, count, "main", NULL};
    }
    return shader_translate(request, program) == VK_SUCCESS;
}

bool translate_module(const uint8_t *data, size_t size, struct shader_program *program)
{
    uint32_t *words = memcpy(malloc(size + 1), data, size);
    bool translated = shader_check_module(words, size) == VK_SUCCESS &&
                      translate(words, size / sizeof(*words), program);
    free(words);
    return translated;
}
