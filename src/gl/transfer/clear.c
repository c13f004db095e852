#include <math.h>

#include "gl/transfer/clear.h"
#include "gl/transfer/meta.h"

/* GL converts texels that it is given, but does not encode them as sRGB. */
static VkClearColorValue encoded(const struct format *format, VkClearColorValue color)
{
    for (int i = 0; i < 3 && format->numeric == NUMERIC_SRGB; i++) {
        const float linear = color.float32[i];
        color.float32[i] =
            linear <= 0.0031308f ? 12.92f * linear : 1.055f * powf(linear, 1 / 2.4f) - 0.055f;
    }
    return color;
}

/* The colour in the order of the texture's channels. */
static VkClearColorValue stored_color(const struct format *format, VkClearColorValue color)
{
    VkClearColorValue stored = {0};
    for (int i = 0; i < 4; i++) {
        const GLint channel = format_channel(format, VK_COMPONENT_SWIZZLE_R + i);
        if (channel != GL_ZERO)
            stored.uint32[channel - GL_RED] = color.uint32[i];
    }
    return stored;
}

/* For a format that GL cannot render to. */
static void clear_by_upload(struct gl_context *context, struct texture_place place,
                            VkExtent3D extent, VkClearColorValue color)
{
    const struct format *format = place.texture->format;
    const bool is_integer = format_is_integer(format->vk);
    const GLenum integer_type = format->numeric == NUMERIC_SINT ? GL_INT : GL_UNSIGNED_INT;
    color = encoded(format, color);

    const uint64_t row_bytes = extent.width * sizeof(color);
    const uint32_t band_rows = MIN(gl_transfer_band_rows(row_bytes), extent.height);
    struct pixel_region band = {
        .buffer.name = gl_transfer_scratch(context, band_rows * row_bytes),
        .pitch = {extent.width, band_rows},
    };
    glClearNamedBufferData(band.buffer.name, GL_RGBA32UI, GL_RGBA_INTEGER, GL_UNSIGNED_INT, &color);

    for (uint32_t layer = 0; layer < extent.depth; layer++) {
        for (uint32_t row = 0; row < extent.height; row += band_rows) {
            band.place = place_moved(place, row, layer);
            band.extent = (VkExtent3D){extent.width, MIN(band_rows, extent.height - row), 1};
            gl_transfer_as(TO_TEXTURE, &band, place.texture->name,
                           is_integer ? GL_RGBA_INTEGER : GL_RGBA,
                           is_integer ? integer_type : GL_FLOAT);
        }
    }
}

/* This needs no framebuffer. llvmpipe takes a texture that was an attachment for being written
 * until it reuses that scene, and meanwhile waits for all rendering each time it is bound. */
static bool clear_directly(const struct gl_context *context, struct texture_place place,
                           VkExtent3D extent, const VkClearColorValue *color)
{
    const struct gl_texture *texture = place.texture;
    const struct format *format = texture->format;
    const bool is_plain = format->numeric == NUMERIC_UNORM || format->numeric == NUMERIC_SFLOAT ||
                          format->numeric == NUMERIC_SRGB;
    if (!GL_HAS(context->caps, ARB_clear_texture) ||
        QUIRK(context->caps, texture_clears_miss_layers) || !is_plain ||
        format_aspects(format->vk) != VK_IMAGE_ASPECT_COLOR_BIT || texture->info.samples > 1 ||
        texture->info.type == VK_IMAGE_TYPE_1D)
        return false;
    const VkClearColorValue texel = encoded(format, *color);
    glClearTexSubImage(texture->name, (GLint)place.level, 0, 0, place.offset.z,
                       (GLsizei)extent.width, (GLsizei)extent.height, (GLsizei)extent.depth,
                       GL_RGBA, GL_FLOAT, texel.float32);
    return true;
}

void gl_transfer_clear(struct gl_context *context, struct gl_texture *texture,
                       const VkImageSubresourceRange *range, VkClearValue value)
{
    const bool is_renderable = context->caps->formats.samples[format_index(texture->format)];
    if (range->aspectMask == VK_IMAGE_ASPECT_COLOR_BIT)
        value.color = stored_color(texture->format, value.color);

    for (uint32_t i = 0; i < range->levelCount; i++) {
        const struct texture_place place = {
            texture, range->baseMipLevel + i, {0, 0, (int32_t)range->baseArrayLayer}};
        VkExtent3D extent = gl_image_level_extent(&texture->info, place.level);
        extent.depth *= range->layerCount;
        if (clear_directly(context, place, extent, &value.color))
            continue;
        if (is_renderable)
            gl_meta_clear(context, place, extent.depth, range->aspectMask, &value);
        else
            clear_by_upload(context, place, extent, value.color);
    }
}
