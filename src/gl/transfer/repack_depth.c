#include <stdlib.h>
#include <string.h>

#include "gl/transfer/repack_depth.h"

#include "gl/resource/upload.h"

#define DEPTH24_MASK 0xffffffu

bool gl_transfer_needs_repacking(const struct format *format)
{
    return format->layout == GL_DEPTH_STENCIL || format->type == GL_UNSIGNED_INT_24_8;
}

/* Where an aspect lies in one of GL's texels. */
struct field {
    uint32_t texel_words;
    uint32_t word;
    uint32_t shift;
    uint32_t mask;
    uint32_t buffer_bytes; /* what it takes in Vulkan's layout */
};

static struct field field_of(const struct format *format, VkImageAspectFlags aspect)
{
    const uint32_t words = format->block_bytes / 4;
    if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT)
        return (struct field){words, words - 1, 0, UINT8_MAX, 1};
    if (format->numeric == NUMERIC_SFLOAT)
        return (struct field){words, 0, 0, UINT32_MAX, 4};
    return (struct field){words, 0, 8, DEPTH24_MASK, 4};
}

static void extract(struct field field, const uint32_t *texels, void *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const uint32_t value = texels[i * field.texel_words + field.word] >> field.shift;
        if (field.buffer_bytes == 1)
            ((uint8_t *)values)[i] = (uint8_t)value;
        else
            ((uint32_t *)values)[i] = value;
    }
}

static void insert(struct field field, uint32_t *texels, const void *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t *word = &texels[i * field.texel_words + field.word];
        const uint32_t value = field.buffer_bytes == 1 ? ((const uint8_t *)values)[i]
                                                       : ((const uint32_t *)values)[i] & field.mask;
        *word = (*word & ~(field.mask << field.shift)) | value << field.shift;
    }
}

static void transfer_values(struct gl_context *context, enum pixel_direction direction,
                            const struct pixel_region *band, char *values)
{
    const struct pixel_strides strides = gl_pixel_strides(band);
    const uint32_t step = strides.row_bytes == strides.used_row_bytes ? strides.rows : 1;
    const GLsizeiptr size_bytes = (GLsizeiptr)(step * strides.used_row_bytes);

    for (uint32_t row = 0; row < strides.rows; row += step, values += size_bytes) {
        const GLintptr offset = band->buffer.offset + (GLintptr)(row * strides.row_bytes);
        if (!band->buffer.name && direction == TO_BUFFER)
            memcpy((void *)offset, values, (size_t)size_bytes);
        else if (!band->buffer.name)
            memcpy(values, (const void *)offset, (size_t)size_bytes);
        else if (direction == TO_BUFFER)
            gl_upload(context, (struct gl_span){band->buffer.name, offset}, values,
                      (uint64_t)size_bytes);
        else
            glGetNamedBufferSubData(band->buffer.name, offset, size_bytes, values);
    }
}

static void transfer_band(struct gl_context *context, enum pixel_direction direction,
                          const struct pixel_region *band, uint32_t *texels)
{
    const struct gl_texture *texture = band->place.texture;
    const struct format *format = texture->format;
    const struct field field = field_of(format, band->aspect);
    const size_t count = (size_t)band->extent.width * band->extent.height;
    void *values = texels + count * field.texel_words;

    struct pixel_region on_host = *band;
    on_host.buffer = (struct gl_span){0, (intptr_t)texels};
    on_host.pitch = (VkExtent2D){band->extent.width, band->extent.height};

    if (direction == TO_BUFFER || band->aspect != format_aspects(format->vk))
        gl_transfer_as(TO_BUFFER, &on_host, texture->name, GL_DEPTH_STENCIL, format->type);
    if (direction == TO_BUFFER) {
        extract(field, texels, values, count);
        transfer_values(context, TO_BUFFER, band, values);
    } else {
        transfer_values(context, TO_TEXTURE, band, values);
        insert(field, texels, values, count);
        gl_transfer_as(TO_TEXTURE, &on_host, texture->name, GL_DEPTH_STENCIL, format->type);
    }
}

void gl_transfer_repacked(struct gl_context *context, enum pixel_direction direction,
                          const struct pixel_region *region)
{
    const struct pixel_strides strides = gl_pixel_strides(region);
    const size_t host_row_bytes =
        (size_t)region->extent.width * region->place.texture->format->block_bytes +
        strides.used_row_bytes;
    const uint32_t band_rows = MIN(gl_transfer_band_rows(host_row_bytes), strides.rows);

    uint32_t *texels = calloc(band_rows, host_row_bytes);
    if (!texels) {
        gl_context_lose(context, "no host memory to repack depth and stencil");
        return;
    }
    for (uint32_t layer = 0; layer < region->extent.depth; layer++) {
        for (uint32_t row = 0; row < strides.rows; row += band_rows) {
            struct pixel_region band = *region;
            band.buffer.offset += (intptr_t)(layer * strides.layer_bytes + row * strides.row_bytes);
            band.place = place_moved(region->place, row, layer);
            band.extent.height = MIN(band_rows, strides.rows - row);
            band.extent.depth = 1;
            transfer_band(context, direction, &band, texels);
        }
    }
    free(texels);
}
