/* Vulkan formats in GL's terms. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

struct gl_caps;

/* What the probe found for each format. Plain data. */
struct gl_format_caps {
    VkSampleCountFlags color_samples; /* what every renderable format of the kind allows */
    VkSampleCountFlags integer_samples;
    VkSampleCountFlags depth_stencil_samples;
    bool bc; /* every BC format works */
};

/* Fills caps->formats from the current context. The rest of the caps is filled before. */
void gl_format_probe(struct gl_caps *caps);

VkImageAspectFlags format_aspects(VkFormat format);
uint32_t format_block_bytes(VkFormat format);
bool format_is_integer(VkFormat format);
bool format_is_signed_integer(VkFormat format);

/* Whether the format's texture stores blue in its first channel and red in its third. */
bool format_swaps_red_blue(VkFormat format);

struct gl_vertex_format {
    int32_t size; /* 1 to 4, or GL_BGRA; 0 if the format is no vertex format */
    uint32_t type;
    bool normalized;
    bool integer;
};

struct gl_vertex_format gl_format_vertex(VkFormat format);

struct gl_texel_buffer_format {
    uint32_t texture_format; /* for glTextureBufferRange; 0 if there is none */
    uint32_t image_format;   /* for glBindImageTexture */
    uint32_t decode;         /* texel_decode, for fetches through the texture */
};

struct gl_texel_buffer_format gl_format_texel_buffer(VkFormat format);
