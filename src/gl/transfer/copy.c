#include "gl/transfer/copy.h"
#include "gl/transfer/meta.h"

static void copy_directly(struct texture_place source, struct texture_place target,
                          VkExtent3D extent)
{
    /* Unlike GL's other functions, this one counts the layers of a 1D array in z. */
    glCopyImageSubData(source.texture->name, source.texture->target, (GLint)source.level,
                       source.offset.x, source.offset.y, source.offset.z, target.texture->name,
                       target.texture->target, (GLint)target.level, target.offset.x,
                       target.offset.y, target.offset.z, (GLsizei)extent.width,
                       (GLsizei)extent.height, (GLsizei)extent.depth);
}

static struct pixel_region packed_region(struct texture_place place, VkExtent2D blocks,
                                         uint32_t row, uint32_t layer, GLuint buffer)
{
    const uint32_t side = format_block_side(place.texture->format->vk);
    return (struct pixel_region){
        .buffer.name = buffer,
        .pitch = {blocks.width * side, blocks.height * side},
        .place = place_moved(place, row * side, layer),
        .extent = {blocks.width * side, blocks.height * side, 1},
        .aspect = format_aspects(place.texture->format->vk) & ~VK_IMAGE_ASPECT_STENCIL_BIT,
    };
}

static void copy_through_buffer(struct gl_context *context, struct texture_place source,
                                struct texture_place target, VkExtent3D extent)
{
    const struct format *format = source.texture->format;
    const uint32_t columns = (uint32_t)div_round_up(extent.width, format_block_side(format->vk));
    const uint32_t rows = (uint32_t)div_round_up(extent.height, format_block_side(format->vk));
    const uint64_t row_bytes = (uint64_t)columns * format->block_bytes;
    const uint32_t band_rows = gl_transfer_band_rows(row_bytes);

    for (uint32_t layer = 0; layer < extent.depth; layer++) {
        for (uint32_t row = 0; row < rows; row += band_rows) {
            const VkExtent2D blocks = {columns, MIN(band_rows, rows - row)};
            const GLuint buffer = gl_transfer_scratch(context, blocks.height * row_bytes);
            const struct pixel_region from = packed_region(source, blocks, row, layer, buffer);
            const struct pixel_region to = packed_region(target, blocks, row, layer, buffer);
            gl_transfer_pixels(context, TO_BUFFER, &from);
            gl_transfer_pixels(context, TO_TEXTURE, &to);
        }
    }
}

static VkResult init_plane(struct gl_context *context, struct gl_texture *plane,
                           const struct gl_texture *like, VkExtent3D extent)
{
    const struct gl_image_info info = {
        .type = VK_IMAGE_TYPE_2D,
        .format = like->info.format,
        .extent = extent,
        .levels = 1,
        .layers = 1,
        .samples = VK_SAMPLE_COUNT_1_BIT,
    };
    return gl_texture_init(context, plane, &info);
}

/* No buffer takes multisampled texels, so each sample is drawn out to a plain texture and back. */
static void copy_each_sample(struct gl_context *context, struct texture_place source,
                             struct texture_place target, VkExtent3D extent)
{
    const VkExtent3D flat = {extent.width, extent.height, 1};
    const VkExtent2D area = {extent.width, extent.height};
    struct gl_texture planes[2] = {0};
    const struct texture_place from = {.texture = &planes[0]};
    const struct texture_place to = {.texture = &planes[1]};

    if (init_plane(context, from.texture, source.texture, flat) == VK_SUCCESS &&
        init_plane(context, to.texture, target.texture, flat) == VK_SUCCESS) {
        for (uint32_t layer = 0; layer < extent.depth; layer++) {
            for (uint32_t sample = 0; sample < source.texture->info.samples; sample++) {
                gl_meta_copy_sample(context, place_moved(source, 0, layer), from, area, sample);
                copy_through_buffer(context, from, to, flat);
                gl_meta_copy_sample(context, to, place_moved(target, 0, layer), area, sample);
            }
        }
    } else {
        gl_context_lose(context, "no memory to copy a multisampled image");
    }
    gl_texture_finish(context, from.texture);
    gl_texture_finish(context, to.texture);
}

/* A block that the edge of a level cuts is copied only to one that is cut in the same way. */
static bool fits_blocks(struct texture_place place, VkExtent3D extent)
{
    const uint32_t side = format_block_side(place.texture->format->vk);
    const VkExtent3D level = gl_texture_level_extent(place.texture, place.level);
    const uint32_t right = (uint32_t)place.offset.x + extent.width;
    const uint32_t bottom = (uint32_t)place.offset.y + extent.height;
    return (extent.width % side ? right == level.width : right <= level.width) &&
           (extent.height % side ? bottom == level.height : bottom <= level.height);
}

static void copy_one_aspect(struct gl_context *context, struct texture_place source,
                            struct texture_place target, VkExtent3D extent,
                            VkImageAspectFlags aspect)
{
    const struct gl_image_info *info = &source.texture->info;
    if (QUIRK(context->caps, blits_round_depth) && info->format == VK_FORMAT_D24_UNORM_S8_UINT &&
        aspect == VK_IMAGE_ASPECT_DEPTH_BIT && info->samples == 1) {
        copy_through_buffer(context, source, target, extent);
        return;
    }
    gl_meta_blit(context, &(struct meta_blit){
                              .source = source,
                              .target = target,
                              .source_end = meta_box_end(source.offset, extent),
                              .target_end = meta_box_end(target.offset, extent),
                              .aspects = aspect,
                          });
}

void gl_transfer_copy(struct gl_context *context, struct texture_place source,
                      struct texture_place target, VkExtent3D extent, VkImageAspectFlags aspects)
{
    const struct format *format = source.texture->format;

    if (aspects != format_aspects(format->vk))
        copy_one_aspect(context, source, target, extent, aspects);
    else if (gl_texture_casts_to(context->caps, source.texture, target.texture->format) &&
             !source.texture->slices && !target.texture->slices && fits_blocks(source, extent) &&
             fits_blocks(target, extent))
        copy_directly(source, target, extent);
    else if (source.texture->info.samples == 1)
        copy_through_buffer(context, source, target, extent);
    else
        copy_each_sample(context, source, target, extent);
}
