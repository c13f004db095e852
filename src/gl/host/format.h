/* Vulkan formats in GL's terms. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <vulkan/vulkan_core.h>

struct gl_caps;

/* The formats of Vulkan 1.0, and four from extensions. */
#define FORMAT_COUNT (VK_FORMAT_ASTC_12x12_SRGB_BLOCK + 5)

/* What the probe found for each format. Plain data. */
struct gl_format_caps {
    bool has_texture[FORMAT_COUNT];
    uint8_t samples[FORMAT_COUNT];    /* sample counts; 0 if GL cannot render to the format */
    VkSampleCountFlags color_samples; /* what every renderable format of the kind allows */
    VkSampleCountFlags integer_samples;
    VkSampleCountFlags depth_stencil_samples;
    bool bc; /* every BC format works */
};

VkImageAspectFlags format_aspects(VkFormat format);
uint32_t format_block_bytes(VkFormat format);
uint32_t format_block_side(VkFormat format); /* in texels: 1 unless it is compressed */
bool format_is_integer(VkFormat format);
bool format_is_signed_integer(VkFormat format);

/* Whether the format's texture stores blue in its first channel and red in its third. */
bool format_swaps_red_blue(VkFormat format);

/* What GL can do with the format. Access without a format in the shader is left to the caller. */
VkFormatFeatureFlags2 gl_format_image_features(const struct gl_caps *caps, VkFormat format,
                                               VkImageTiling tiling);
VkFormatFeatureFlags2 gl_format_buffer_features(const struct gl_caps *caps, VkFormat format);
VkSampleCountFlags gl_format_samples(const struct gl_caps *caps, VkFormat format);
bool gl_format_allows_type(VkFormat format, VkImageType type);

/* The features of every format that a view of an image with these flags may have, together. */
VkFormatFeatureFlags2 gl_format_view_features(const struct gl_caps *caps, VkFormat format,
                                              VkImageTiling tiling, VkImageCreateFlags flags);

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
