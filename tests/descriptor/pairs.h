/* Arrays of images and samplers in which each pair reads a word that names it. */
#pragma once

#include "descriptor/probe.h"

/* Logs each binding's step, on slots alone. */
#define SHOWING_STEPS                                                                              \
    .vkongl_only = true, .environment = "VKONGL_DEBUG=bindings VKONGL_BINDLESS=never"

/* It has 8 outputs for blocks, images and colours, whatever the GL below. */
#define SMALL_GL .vkongl_only = true, .environment = "VKONGL_GL_PROFILE=r600 VKONGL_DEBUG=bindings"

/* The fermi and svga profiles poll fences, which then never pass over the stand-in for amdgpu. */
#define UNDER_PROFILE(name)                                                                        \
    .vkongl_only = true,                                                                           \
    .environment = "VKONGL_GL_PROFILE=" name " VKONGL_QUIRKS=-fence_waits_ignore_timeouts"

/* Results go to r[], and READ(i, s) gives pair_word(i, s). The sizes may be empty. */
#define PAIR_SHADER(image_count, sampler_count)                                                    \
    "#extension GL_EXT_nonuniform_qualifier : require\n"                                           \
    "#define READ(i, s) textureLod(usampler2D(images[i], samplers[s]), vec2(-.1, .5), 0).x\n"      \
    "layout(binding = 0) buffer Out { uint r[]; };"                                                \
    "layout(binding = 1) uniform utexture2D images[" #image_count "];"                             \
    "layout(binding = 2) uniform sampler samplers[" #sampler_count "];"

VkImageView numbered_image(uint32_t number);
VkSampler numbered_sampler(uint32_t number);
uint32_t pair_word(uint32_t image, uint32_t sampler);

struct pairs {
    VkDescriptorSet set;
    VkPipelineLayout layout;
    struct buffer out;
};

/* Bindings 0 to 2 of set 0, filled. Binding 3 is an inline block of 16 bytes. */
struct pairs make_pairs(uint32_t image_count, uint32_t sampler_count);
const uint32_t *run_pairs(struct pairs pairs, const char *source);

/* Zeroed, and in an allocation of its own, so that no one GL buffer holds two of them. */
struct buffer lone_buffer(VkDeviceSize size);
/* To at most 8 images of 4x4, which it does not clear. */
void begin_rendering_to(const struct image *targets, uint32_t count);
