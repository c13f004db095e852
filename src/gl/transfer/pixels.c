#include <limits.h>
#include <stdlib.h>

#include "gl/resource/image_storage.h"
#include "gl/resource/upload.h"
#include "gl/transfer/meta.h"
#include "gl/transfer/pixels.h"
#include "gl/transfer/repack_depth.h"

static uint32_t aspect_block_bytes(const struct format *format, VkImageAspectFlags aspect)
{
    if (format->layout != GL_DEPTH_STENCIL)
        return format->block_bytes;
    return aspect == VK_IMAGE_ASPECT_STENCIL_BIT ? 1 : 4;
}

struct pixel_strides gl_pixel_strides(const struct pixel_region *region)
{
    const struct format *format = region->place.texture->format;
    const uint32_t side = format_block_side(format->vk);
    const uint32_t block_bytes = aspect_block_bytes(format, region->aspect);

    struct pixel_strides strides = {
        .used_row_bytes = div_round_up(region->extent.width, side) * block_bytes,
        .row_bytes = div_round_up(region->pitch.width, side) * block_bytes,
        .rows = (uint32_t)div_round_up(region->extent.height, side),
    };
    strides.layer_bytes = div_round_up(region->pitch.height, side) * strides.row_bytes;
    strides.total_bytes = (region->extent.depth - 1) * strides.layer_bytes +
                          (strides.rows - 1) * strides.row_bytes + strides.used_row_bytes;
    return strides;
}

static void bind_pixel_buffer(enum pixel_direction direction, GLuint buffer, VkExtent2D pitch)
{
    const bool pack = direction == TO_BUFFER;
    glBindBuffer(pack ? GL_PIXEL_PACK_BUFFER : GL_PIXEL_UNPACK_BUFFER, buffer);
    glPixelStorei(pack ? GL_PACK_ALIGNMENT : GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(pack ? GL_PACK_ROW_LENGTH : GL_UNPACK_ROW_LENGTH, (GLint)pitch.width);
    glPixelStorei(pack ? GL_PACK_IMAGE_HEIGHT : GL_UNPACK_IMAGE_HEIGHT, (GLint)pitch.height);
}

void gl_transfer_as(enum pixel_direction direction, const struct pixel_region *region,
                    GLuint texture, GLenum layout, GLenum type)
{
    const GLenum target = region->place.texture->target;
    const GLint level = (GLint)region->place.level;
    const struct gl_box box = gl_texture_box(region->place, region->extent);
    void *pixels = (void *)region->buffer.offset;

    VkExtent2D pitch = region->pitch;
    if (target == GL_TEXTURE_1D_ARRAY)
        pitch = (VkExtent2D){pitch.width * pitch.height, 0};
    bind_pixel_buffer(direction, region->buffer.name, pitch);

    if (direction == TO_BUFFER)
        glGetTextureSubImage(texture, level, box.x, box.y, box.z, box.width, box.height, box.depth,
                             layout, type, INT_MAX, pixels);
    else if (target == GL_TEXTURE_1D)
        glTextureSubImage1D(texture, level, box.x, box.width, layout, type, pixels);
    else if (target == GL_TEXTURE_2D || target == GL_TEXTURE_1D_ARRAY)
        glTextureSubImage2D(texture, level, box.x, box.y, box.width, box.height, layout, type,
                            pixels);
    else
        glTextureSubImage3D(texture, level, box.x, box.y, box.z, box.width, box.height, box.depth,
                            layout, type, pixels);
    bind_pixel_buffer(direction, 0, (VkExtent2D){0});
}

static void transfer_packed_blocks(enum pixel_direction direction, struct texture_place place,
                                   VkExtent3D extent, intptr_t offset, uint64_t size_bytes)
{
    const struct gl_texture *texture = place.texture;
    const GLint level = (GLint)place.level;
    const GLenum internal = texture->format->internal;
    const struct gl_box box = gl_texture_box(place, extent);
    void *blocks = (void *)offset;

    if (direction == TO_BUFFER)
        glGetCompressedTextureSubImage(texture->name, level, box.x, box.y, box.z, box.width,
                                       box.height, box.depth, (GLsizei)size_bytes, blocks);
    else if (texture->target == GL_TEXTURE_2D)
        glCompressedTextureSubImage2D(texture->name, level, box.x, box.y, box.width, box.height,
                                      internal, (GLsizei)size_bytes, blocks);
    else
        glCompressedTextureSubImage3D(texture->name, level, box.x, box.y, box.z, box.width,
                                      box.height, box.depth, internal, (GLsizei)size_bytes, blocks);
}

/* Each call moves blocks that have no gap between them: a whole layer, or else one row. */
static void transfer_compressed(enum pixel_direction direction, const struct pixel_region *region)
{
    const struct pixel_strides strides = gl_pixel_strides(region);
    const uint32_t side = format_block_side(region->place.texture->format->vk);
    const uint32_t step = strides.row_bytes == strides.used_row_bytes ? strides.rows : 1;

    /* GL wants a box that ends at the level's edge, and not at that of its last block. */
    const VkExtent3D level = gl_texture_level_extent(region->place.texture, region->place.level);
    const uint32_t width = MIN((uint32_t)align_up(region->extent.width, side),
                               level.width - (uint32_t)region->place.offset.x);

    bind_pixel_buffer(direction, region->buffer.name, (VkExtent2D){0});
    for (uint32_t layer = 0; layer < region->extent.depth; layer++) {
        for (uint32_t row = 0; row < strides.rows; row += step) {
            const struct texture_place place = place_moved(region->place, row * side, layer);
            const uint32_t height = MIN(step * side, level.height - (uint32_t)place.offset.y);
            const uint64_t skipped = layer * strides.layer_bytes + row * strides.row_bytes;
            transfer_packed_blocks(direction, place, (VkExtent3D){width, height, 1},
                                   region->buffer.offset + (intptr_t)skipped,
                                   step * strides.used_row_bytes);
        }
    }
    bind_pixel_buffer(direction, 0, (VkExtent2D){0});
}

/* GL may pass texels through floating point, which loses NaNs, denormals and the lowest SNORM
 * value. Returns the integer format that keeps them, or NULL if there is no need or no such view.
 */
static const struct format *raw_format(const struct format *format)
{
    static const VkFormat by_size[] = {
        [1] = VK_FORMAT_R8_UINT,     [2] = VK_FORMAT_R16_UINT,           [4] = VK_FORMAT_R32_UINT,
        [8] = VK_FORMAT_R32G32_UINT, [16] = VK_FORMAT_R32G32B32A32_UINT,
    };
    const bool is_lossy = format->numeric == NUMERIC_SNORM || format->numeric == NUMERIC_SFLOAT ||
                          format->numeric == NUMERIC_UFLOAT;
    return is_lossy && (format->flags & FORMAT_CASTS) ? format_find(by_size[format->block_bytes])
                                                      : NULL;
}

static GLuint raw_view(struct gl_texture *texture, const struct format *raw)
{
    if (!texture->raw_view)
        texture->raw_view = gl_texture_create_whole_view(texture, raw);
    return texture->raw_view;
}

static void transfer_as_they_are(enum pixel_direction direction, const struct pixel_region *region)
{
    struct gl_texture *texture = region->place.texture;
    const struct format *format = texture->format;

    if (format->block_family) {
        transfer_compressed(direction, region);
    } else {
        const struct format *raw = raw_format(format);
        const struct format *moved = raw ? raw : format;
        gl_transfer_as(direction, region, raw ? raw_view(texture, raw) : texture->name,
                       format_pixel_layout(moved), moved->type);
    }
}

static void transfer_through_host(struct gl_context *context, enum pixel_direction direction,
                                  const struct pixel_region *region)
{
    const struct gl_span buffer = region->buffer;
    const struct pixel_strides strides = gl_pixel_strides(region);
    char *bytes = malloc(strides.total_bytes);
    if (!bytes) {
        gl_context_lose(context, "no host memory to copy an image");
        return;
    }
    struct pixel_region on_host = *region;
    on_host.buffer = (struct gl_span){0, (intptr_t)bytes};
    glGetNamedBufferSubData(buffer.name, buffer.offset, (GLsizeiptr)strides.total_bytes, bytes);
    transfer_as_they_are(direction, &on_host);
    if (direction == TO_BUFFER)
        gl_upload(context, buffer, bytes, strides.total_bytes);
    free(bytes);
}

/* Moves the blocks of a decoded volume, and has GL decode those that are new. */
static void transfer_slices(struct gl_context *context, enum pixel_direction direction,
                            const struct pixel_region *region)
{
    const struct texture_place volume = region->place;
    struct pixel_region blocks = *region;
    blocks.place = (struct texture_place){&volume.texture->slices[volume.level], 0, volume.offset};
    gl_transfer_pixels(context, direction, &blocks);
    if (direction == TO_BUFFER)
        return;
    const VkOffset3D end = meta_box_end(volume.offset, region->extent);
    gl_meta_blit(context, &(struct meta_blit){blocks.place, volume, end, end,
                                              VK_IMAGE_ASPECT_COLOR_BIT, VK_FILTER_NEAREST});
}

void gl_transfer_pixels(struct gl_context *context, enum pixel_direction direction,
                        const struct pixel_region *region)
{
    if (region->place.texture->slices)
        transfer_slices(context, direction, region);
    else if (gl_transfer_needs_repacking(region->place.texture->format))
        gl_transfer_repacked(context, direction, region);
    else if (QUIRK(context->caps, pixel_buffers_lose_texels) && region->buffer.name)
        transfer_through_host(context, direction, region);
    else
        transfer_as_they_are(direction, region);
}

GLuint gl_transfer_scratch(struct gl_context *context, uint64_t size_bytes)
{
    /* New storage each time spares GL a wait for the readers of the old. */
    const GLuint buffer = context->images->scratch_buffer;
    glNamedBufferData(buffer, (GLsizeiptr)size_bytes, NULL, GL_STREAM_COPY);
    return buffer;
}
