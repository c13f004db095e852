#include "viewer/texture.h"

#include <string.h>

#include "viewer/linear.h"

enum {
    LEVEL_COUNT = 9,
    SIZE = 1 << (LEVEL_COUNT - 1)
};

/* Each pattern gives a brightness from 0 to 1, over u and v from 0 to 1. */

static float wave(float position, float repeats)
{
    return sinf(2 * PI * position * repeats);
}

static float edge(float value)
{
    return fminf(fmaxf(0.5f + 5 * value, 0), 1);
}

static float checks(float u, float v)
{
    return edge(wave(u, 2) * wave(v, 2));
}

static float tiles(float u, float v)
{
    return edge(fminf(fabsf(wave(u, 2)), fabsf(wave(v, 2))) - 0.04f) * (0.8f + 0.2f * checks(u, v));
}

static float stripes(float u, float v)
{
    return edge(wave(u + v, 3) + 0.3f);
}

static float dots(float u, float v)
{
    return edge(0.9f - wave(u, 4) - wave(v, 4));
}

static float marble(float u, float v)
{
    return sqrtf(fabsf(wave(u + 0.12f * wave(v, 2) + 0.04f * wave(u + v, 5), 2)));
}

static float zigzag(float u, float v)
{
    return edge(wave(v + 0.05f * asinf(wave(u, 4)), 4) + 0.3f);
}

static float (*const patterns[PATTERN_COUNT])(float u, float v) = {
    [PATTERN_TILES] = tiles, [PATTERN_CHECKS] = checks, [PATTERN_STRIPES] = stripes,
    [PATTERN_DOTS] = dots,   [PATTERN_MARBLE] = marble, [PATTERN_ZIGZAG] = zigzag,
};

static void paint(uint8_t *texel, enum pattern pattern)
{
    for (int y = 0; y < SIZE; y++) {
        for (int x = 0; x < SIZE; x++, texel += 4) {
            const float value = patterns[pattern]((float)x / SIZE, (float)y / SIZE);
            memset(texel, (int)(140 + 115 * value), 3);
            texel[3] = 255;
        }
    }
}

static void shrink_into_level(VkCommandBuffer commands, VkImage image, uint32_t level)
{
    const int32_t size = SIZE >> level;
    const VkImageBlit blit = {
        .srcSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, level - 1, 0, 1},
        .srcOffsets[1] = {2 * size, 2 * size, 1},
        .dstSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1},
        .dstOffsets[1] = {size, size, 1},
    };
    memory_barrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT);
    vkCmdBlitImage(commands, image, VK_IMAGE_LAYOUT_GENERAL, image, VK_IMAGE_LAYOUT_GENERAL, 1,
                   &blit, VK_FILTER_LINEAR);
}

struct image texture_create(const struct gpu *gpu, enum pattern pattern)
{
    const struct image_shape shape = {
        .format = VK_FORMAT_R8G8B8A8_SRGB,
        .extent = {SIZE, SIZE},
        .level_count = LEVEL_COUNT,
        .samples = VK_SAMPLE_COUNT_1_BIT,
        .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                 VK_IMAGE_USAGE_TRANSFER_DST_BIT,
    };
    const struct image image = image_create(gpu, &shape);
    const struct buffer staging =
        buffer_create(gpu, sizeof(uint32_t[SIZE][SIZE]), VK_BUFFER_USAGE_TRANSFER_SRC_BIT);
    paint(staging.data, pattern);

    const VkBufferImageCopy copy = {
        .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
        .imageExtent = {SIZE, SIZE, 1},
    };
    VkCommandBuffer commands = begin_commands(gpu_allocate_commands(gpu));
    image_transition(commands, &image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    vkCmdCopyBufferToImage(commands, staging.handle, image.handle, VK_IMAGE_LAYOUT_GENERAL, 1,
                           &copy);
    for (uint32_t level = 1; level < LEVEL_COUNT; level++)
        shrink_into_level(commands, image.handle, level);
    image_transition(commands, &image, VK_IMAGE_LAYOUT_GENERAL,
                     VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
    gpu_run_commands(gpu, commands);
    buffer_destroy(gpu, &staging);
    return image;
}
