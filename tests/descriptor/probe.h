/*
 * Reads descriptors back through a shader. Each descriptor that yields() makes stands for one word,
 * and a probe reports the words that it finds. Set 0 is the probe's own, so tests use sets from 1.
 */
#pragma once

#include "support/test.h"

#define PUSH_LAYOUT VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT
#define AFTER_BIND_LAYOUT VK_DESCRIPTOR_SET_LAYOUT_CREATE_UPDATE_AFTER_BIND_POOL_BIT
#define AT_GRAPHICS VK_PIPELINE_BIND_POINT_GRAPHICS
#define AT_COMPUTE VK_PIPELINE_BIND_POINT_COMPUTE

/* A sampler can yield only a word below this. A buffer yields word + i at a dynamic offset i. */
#define SAMPLER_WORDS 8
#define DYNAMIC_STEPS 4
#define DYNAMIC_STEP_BYTES 256
struct descriptor yields(VkDescriptorType type, uint32_t word);
#define UBO(word) yields(UNIFORM_BUFFER, word)
#define TEXTURE(word) yields(COMBINED, word)

/* The first `count` elements of a binding, or so many words of an inline block. */
struct read {
    uint32_t set, binding;
    VkDescriptorType type;
    uint32_t count;
    VkShaderStageFlagBits stage; /* VERTEX, or 0 for the probe's last stage */
};

struct probe {
    VkPipelineLayout layout;
    VkPipeline pipeline;
    VkPipelineBindPoint bind_point;
    uint32_t word_count;
};

VkDescriptorSetLayout probe_set_layout(void);
#define PROBE_LAYOUT(...) PIPELINE_LAYOUT(probe_set_layout(), __VA_ARGS__)

#define PROBE(layout, bind_point, ...)                                                             \
    make_probe(layout, bind_point, COUNTED(struct read, __VA_ARGS__))
struct probe make_probe(VkPipelineLayout layout, VkPipelineBindPoint bind_point, uint32_t count,
                        const struct read *reads);

/* Records one reading. A graphics probe draws inside begin_rendering(NULL, NULL). */
void record_probe(struct probe probe);
/* The same, with the rendering around it. */
void run_probe(struct probe probe);

/* Submits, and checks all words read since the last check. */
#define EXPECT_READ(...) expect_read_at(HERE, COUNTED(uint32_t, __VA_ARGS__))
void expect_read_at(const char *file, int line, uint32_t count, const uint32_t *words);

#define BINDING_FLAGS(...) binding_flags(COUNTED(VkDescriptorBindingFlags, __VA_ARGS__))
const void *binding_flags(uint32_t count, const VkDescriptorBindingFlags *flags);
#define FLAGGED_LAYOUT(flags, next, ...)                                                           \
    make_set_layout(flags, next, COUNTED(VkDescriptorSetLayoutBinding, __VA_ARGS__))
#define POOL(flags, next, sets, ...)                                                               \
    make_pool(flags, next, sets, COUNTED(VkDescriptorPoolSize, __VA_ARGS__))
VkDescriptorPool make_pool(VkDescriptorPoolCreateFlags flags, const void *next, uint32_t sets,
                           uint32_t count, const VkDescriptorPoolSize *sizes);
VkDescriptorSet allocate_set(VkDescriptorPool pool, VkDescriptorSetLayout layout);
void free_set(VkDescriptorPool pool, VkDescriptorSet set);
/* The allocation must fail so, and leave a null handle. */
#define EXPECT_REFUSED(pool, layout, result) expect_refused_at(HERE, pool, layout, result)
void expect_refused_at(const char *file, int line, VkDescriptorPool pool,
                       VkDescriptorSetLayout layout, VkResult result);

void copy_descriptors(VkDescriptorSet from, uint32_t from_binding, uint32_t from_element,
                      VkDescriptorSet to, uint32_t to_binding, uint32_t to_element, uint32_t count);
#define WRITE_INLINE(set, binding, offset, ...)                                                    \
    write_inline(set, binding, offset, COUNTED(uint32_t, __VA_ARGS__))
void write_inline(VkDescriptorSet set, uint32_t binding, uint32_t offset, uint32_t count,
                  const uint32_t *words);

/* Template entries are {binding, element, count, type, offset, stride}. */
#define SET_TEMPLATE(set_layout, ...)                                                              \
    make_set_template(set_layout, COUNTED(VkDescriptorUpdateTemplateEntry, __VA_ARGS__))
VkDescriptorUpdateTemplate make_set_template(VkDescriptorSetLayout layout, uint32_t count,
                                             const VkDescriptorUpdateTemplateEntry *entries);
#define PUSH_TEMPLATE(layout, bind_point, set, ...)                                                \
    make_push_template(layout, bind_point, set,                                                    \
                       COUNTED(VkDescriptorUpdateTemplateEntry, __VA_ARGS__))
VkDescriptorUpdateTemplate make_push_template(VkPipelineLayout layout,
                                              VkPipelineBindPoint bind_point, uint32_t set,
                                              uint32_t count,
                                              const VkDescriptorUpdateTemplateEntry *entries);
/* The offset and the stride for an entry that starts at descriptors[index] of an array. */
#define AT(index)                                                                                  \
    (index) * sizeof(struct descriptor) + offsetof(struct descriptor, buffer),                     \
        sizeof(struct descriptor)
#define DATA(...) ((struct descriptor[]){__VA_ARGS__})

void push_template(VkDescriptorUpdateTemplate template, VkPipelineLayout layout, uint32_t set,
                   const void *data);
#define PUSH(layout, stages, set, binding, element, ...)                                           \
    push_write(                                                                                    \
        layout, stages, set,                                                                       \
        describe_write(VK_NULL_HANDLE, binding, element, COUNTED(struct descriptor, __VA_ARGS__)))
void push_write(VkPipelineLayout layout, VkShaderStageFlags stages, uint32_t set,
                VkWriteDescriptorSet write);
