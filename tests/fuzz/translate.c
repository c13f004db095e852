/* Fuzzes the shader translator. An input is one SPIR-V module, whose entry point "main" serves as
 * every stage that it is declared for. The header's generator word chooses the options. */
#include <spirv.h>
#include <stdlib.h>
#include <string.h>

#include "shader/shader.h"
#include "util/macros.h"

#define HEADER_WORDS 5
#define GENERATOR_WORD 2
#define BINDING_COUNT 16

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t max_size);

static uint32_t length_at(const uint32_t *words, size_t at)
{
    return words[at] >> SpvWordCountShift;
}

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

static void translate(const uint32_t *words, size_t count)
{
    uint32_t choices = words[GENERATOR_WORD];
    struct shader_limits limits = choose_limits(&choices);
    struct shader_binding bindings[BINDING_COUNT];
    struct shader_request request = {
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

    for (size_t at = HEADER_WORDS; at + 1 < count; at += length_at(words, at)) {
        if ((words[at] & SpvOpCodeMask) == SpvOpEntryPoint && words[at + 1] < STAGE_COUNT)
            request.stages[words[at + 1]] = (struct shader_source){words, count, "main", NULL};
    }

    struct shader_program program;
    if (shader_translate(&request, &program) == VK_SUCCESS)
        shader_program_finish(&program);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint32_t *words = memcpy(malloc(size + 1), data, size);
    if (shader_check_module(words, size) == VK_SUCCESS)
        translate(words, size / sizeof(*words));
    free(words);
    return 0;
}

/* The start of the instruction that holds a random word, or 0 if the framing is broken. */
static size_t pick_instruction(const uint32_t *words, size_t count, unsigned *seed)
{
    size_t target = HEADER_WORDS + (size_t)rand_r(seed) % (count - HEADER_WORDS);
    size_t at = HEADER_WORDS;
    while (length_at(words, at) && at + length_at(words, at) <= target)
        at += length_at(words, at);
    return length_at(words, at) && at + length_at(words, at) <= count ? at : 0;
}

/* Changes that keep the instructions' lengths right get much further than changes of bytes. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    uint32_t *words = (uint32_t *)data;
    size_t count = size / sizeof(*words);
    size_t at = count > HEADER_WORDS ? pick_instruction(words, count, &seed) : 0;
    size_t other = at ? pick_instruction(words, count, &seed) : 0;
    if (!other)
        return LLVMFuzzerMutate(data, size, max_size);

    uint32_t length = length_at(words, at);
    uint32_t operand = (uint32_t)rand_r(&seed) % length;
    switch (operand ? rand_r(&seed) % 4 : 4 + rand_r(&seed) % 4) {
    case 0:
        words[at + operand] += (uint32_t)rand_r(&seed) % 9 - 4;
        return size;
    case 1:
    case 2:
        words[at + operand] = words[other + (uint32_t)rand_r(&seed) % length_at(words, other)];
        return size;
    case 3:
        words[GENERATOR_WORD] = (uint32_t)rand_r(&seed);
        return size;
    case 4:
        words[at] = (words[at] & ~SpvOpCodeMask) | (uint32_t)rand_r(&seed) % SpvOpNoLine;
        return size;
    case 5:
        memmove(&words[at], &words[at + length], size - (at + length) * sizeof(*words));
        return size - length * sizeof(*words);
    default:
        return LLVMFuzzerMutate(data, size, max_size);
    }
}
