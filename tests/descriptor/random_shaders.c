/*
 * Random shaders at and just under the limits, against a model in which a buffer descriptor is a
 * pointer and a pair is a word. VKONGL_TEST_SEED picks another run of seeds.
 */
#include <stdlib.h>

#include "descriptor/pairs.h"

#define SEEDS 3
#define STATEMENTS 48
#define ALLOCATIONS 4
#define ALLOCATION_WORDS 512
#define RANGE_WORDS 128
#define STEP_WORDS 64 /* as far apart as any GL wants offsets */
#define MOST_TRIED 32

enum kind {
    IMAGES,
    SAMPLERS,
    UNIFORMS,
    STORAGE,
    KIND_COUNT,
};

/* How a shader comes by an index. Both of the last read an array that holds 0, 1, 2 ... */
enum index_way {
    CONSTANT,
    PUSHED,
    LOADED,
};

struct world {
    uint64_t generator;
    uint32_t counts[KIND_COUNT];
    enum index_way ways[KIND_COUNT]; /* the hardest that each kind meets */
    uint32_t written_mask;
    struct buffer allocations[ALLOCATIONS];
    uint32_t memory[ALLOCATIONS][ALLOCATION_WORDS];
    uint32_t *ranges[MOST_TRIED];
    uint32_t sum;
};

static uint32_t pick(struct world *w, uint32_t bound)
{
    return random_below(&w->generator, bound);
}

static VkPipelineLayout make_descriptors(struct world *w)
{
    const uint32_t limits[] = {t.limits.maxPerStageDescriptorSampledImages,
                               t.limits.maxPerStageDescriptorSamplers,
                               t.limits.maxPerStageDescriptorUniformBuffers - 1,
                               t.limits.maxPerStageDescriptorStorageBuffers};
    for (enum kind kind = 0; kind < KIND_COUNT; kind++) {
        w->counts[kind] = MIN(limits[kind], MOST_TRIED) - pick(w, 3) / 2;
        w->ways[kind] = pick(w, 3);
    }
    VkDescriptorSetLayout layout =
        SET_LAYOUT(0, {0, STORAGE_BUFFER, w->counts[STORAGE]},
                   {1, SAMPLED_IMAGE, w->counts[IMAGES]}, {2, SAMPLER, w->counts[SAMPLERS]},
                   {3, UNIFORM_BUFFER, w->counts[UNIFORMS]}, {4, UNIFORM_BUFFER, 1});
    VkDescriptorSet set = make_set(layout);
    for (uint32_t i = 0; i < ALLOCATIONS; i++) {
        w->allocations[i] = lone_buffer(sizeof(w->memory[i]));
        for (uint32_t word = 0; word < ALLOCATION_WORDS; word++)
            w->allocations[i].words[word] = w->memory[i][word] = pick(w, 1000);
    }
    for (uint32_t i = 0; i < w->counts[STORAGE]; i++) {
        uint32_t allocation = pick(w, ALLOCATIONS), first = STEP_WORDS * pick(w, 7);
        w->ranges[i] = &w->memory[allocation][first];
        WRITE(set, 0, i,
              {STORAGE_BUFFER, .buffer = {w->allocations[allocation].handle,
                                          4 * (VkDeviceSize)first, 4 * (VkDeviceSize)RANGE_WORDS}});
    }
    for (uint32_t i = 0; i < w->counts[IMAGES]; i++)
        WRITE(set, 1, i, sampled_image(numbered_image(i)));
    for (uint32_t i = 0; i < w->counts[SAMPLERS]; i++)
        WRITE(set, 2, i, sampler_only(numbered_sampler(i)));
    for (uint32_t i = 0; i < w->counts[UNIFORMS]; i++)
        WRITE(set, 3, i, UBO(7 * i));

    uint32_t counting[MOST_TRIED];
    for (uint32_t i = 0; i < MOST_TRIED; i++)
        counting[i] = i;
    WRITE(set, 4, 0, uniform_buffer(make_buffer(sizeof(counting), counting)));
    VkPipelineLayout pipeline_layout = PIPELINE_LAYOUT(layout);
    bind_set(pipeline_layout, 0, set);
    vkCmdPushConstants(t.cmd, pipeline_layout, ALL_STAGES, 0, sizeof(counting), counting);
    return pipeline_layout;
}

/* A loaded index may cost a branch for each element, so few are. */
static const char *index_of(struct world *w, enum kind kind, uint32_t element)
{
    enum index_way way = pick(w, w->ways[kind] == LOADED ? 12 : 3) ? CONSTANT : w->ways[kind];
    if (way == LOADED)
        return text("loaded[%u][%u]", element / 4, element % 4);
    return text(way == PUSHED ? "pushed[%u]" : "%u", element);
}

/* Each statement reads a pair and a uniform, and reads or changes a word. Between them they reach
 * every descriptor. The model runs each as it is written. */
static const char *statement(struct world *w, uint32_t number)
{
    const uint32_t image = number % w->counts[IMAGES], sampler = pick(w, w->counts[SAMPLERS]);
    const uint32_t uniform = number % w->counts[UNIFORMS], buffer = number % w->counts[STORAGE];
    const uint32_t word = STEP_WORDS * pick(w, 2) + pick(w, 2);
    const char *place = text("buffers[%s].words[%u]", index_of(w, STORAGE, buffer), word);
    const char *image_index = index_of(w, IMAGES, image),
               *sampler_index = index_of(w, SAMPLERS, sampler);
    const char *line = text("sum = 3 * sum + READ(%s, %s) + uniforms[%s].word;", image_index,
                            sampler_index, index_of(w, UNIFORMS, uniform));
    w->sum = 3 * w->sum + pair_word(image, sampler) + 7 * uniform;

    uint32_t *target = &w->ranges[buffer][word], old = *target;
    switch (w->written_mask & BIT(buffer) ? pick(w, 3) : 0) {
    case 0:
        w->sum += old;
        return text("%s sum += %s;\n", line, place);
    case 1:
        *target = w->sum;
        return text("%s %s = sum;\n", line, place);
    default:
        *target += w->sum;
        w->sum ^= old;
        return text("%s sum ^= atomicAdd(%s, sum);\n", line, place);
    }
}

static void play(uint32_t seed)
{
    struct world *w = scratch(sizeof(*w));
    w->generator = seed;
    VkPipelineLayout layout = make_descriptors(w);
    w->written_mask = pick(w, UINT32_MAX) | 0x55555555;
    const char *body = "";
    for (uint32_t i = 0; i < STATEMENTS; i++)
        body = text("%s%s", body, statement(w, i));
    w->ranges[0][2] = w->sum;

    const char *source = text(
        "#define READ(i, s) textureLod(usampler2D(images[i], samplers[s]), vec2(-.1, .5), 0).x\n"
        "layout(binding = 0) volatile buffer Storage { uint words[]; } buffers[%u];"
        "layout(binding = 1) uniform utexture2D images[%u];"
        "layout(binding = 2) uniform sampler samplers[%u];"
        "layout(binding = 3) uniform Uniform { uint word; } uniforms[%u];"
        "layout(binding = 4) uniform Counting { uvec4 loaded[8]; };"
        "layout(push_constant) uniform Push { uint pushed[32]; };"
        "void main() { uint sum = 0; %s buffers[0].words[2] = sum; }",
        w->counts[STORAGE], w->counts[IMAGES], w->counts[SAMPLERS], w->counts[UNIFORMS], body);
    dispatch(compute_pipeline(layout, source), 1);
    submit();
    for (uint32_t i = 0; i < ALLOCATIONS; i++)
        EXPECT_MSG(!memcmp(w->allocations[i].words, w->memory[i], sizeof(w->memory[i])),
                   "seed %u leaves other words than the model in allocation %u", seed, i);
}

TEST(model, random_shaders_at_the_limits_match, .vkongl_only = true)
{
    const char *setting = getenv("VKONGL_TEST_SEED");
    uint32_t first = setting ? (uint32_t)strtoul(setting, NULL, 10) : 1;
    for (uint32_t seed = first; seed < first + SEEDS; seed++) {
        const void *mark = object_mark();
        play(seed);
        destroy_objects_since(mark);
        forget_memory_blocks();
    }
}
