/* Formats whose layout, order or encoding differs between Vulkan and GL. */
#include <string.h>

#include "tools/check/fixture/expect.h"
#include "tools/check/fixture/pipelines.h"

#define TOPICS (TOPIC_IMAGES | TOPIC_TRANSFERS)
#define DEPTH VK_IMAGE_ASPECT_DEPTH_BIT
#define STENCIL VK_IMAGE_ASPECT_STENCIL_BIT
#define YELLOW (RED | GREEN)

struct sample {
    const char *name;
    VkFormat format;
    uint32_t color;
    uint32_t size_bytes; /* of a texel, or of a block */
    uint32_t stored[4];
};

#define SAMPLE(format, color, size_bytes, ...)                                                     \
    {                                                                                              \
#format, VK_FORMAT_##format, color, size_bytes,                                            \
        {                                                                                          \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

static const struct sample samples[] = {
    SAMPLE(R8_UNORM, RED, 1, 0xff),
    SAMPLE(R8G8_SNORM, GREEN, 2, 0x7f00),
    SAMPLE(B8G8R8A8_UNORM, AMBER, 4, 0xffff9933),
    SAMPLE(R8G8B8A8_SRGB, 0xff0037ff, 4, 0xff0080ff),
    SAMPLE(B8G8R8A8_SRGB, 0xff0037ff, 4, 0xffff8000),
    SAMPLE(R5G6B5_UNORM_PACK16, YELLOW, 2, 0xffe0),
    SAMPLE(A1R5G5B5_UNORM_PACK16, RED, 2, 0xfc00),
    SAMPLE(B4G4R4A4_UNORM_PACK16, AMBER, 2, 0x39ff),
    SAMPLE(A2B10G10R10_UNORM_PACK32, YELLOW, 4, 0xc00fffff),
    SAMPLE(B10G11R11_UFLOAT_PACK32, RED, 4, 0x3c0),
    SAMPLE(R16G16B16A16_SFLOAT, YELLOW, 8, 0x3c003c00, 0x3c000000),
    SAMPLE(R32G32B32A32_SFLOAT, BLUE, 16, 0, 0, 0x3f800000, 0x3f800000),
    SAMPLE(BC1_RGB_UNORM_BLOCK, YELLOW, 8, 0x0000ffe0, 0),
    SAMPLE(BC3_UNORM_BLOCK, RED, 16, 0xffff, 0, 0x0000f800, 0),
};

static void expect_to_sample(const char *name, VkImageView view, uint32_t expected)
{
    BIND(texture(view));
    struct image color = draw_with(SPIRV(read_frag_texture));
    expect_texels(name, read_image(color, color.aspects), ALL_TEXELS, expected, expected);
}

CASE(format, sampled, TOPICS)
{
    for (const struct sample *sample = samples; sample < samples + ARRAY_SIZE(samples); sample++) {
        if (!format_has(sample->format, VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT))
            continue;
        struct buffer texels = create_buffer(0, NULL);
        for (uint32_t i = 0; i < TEXEL_COUNT; i++)
            memcpy((char *)texels.words + i * sample->size_bytes, sample->stored,
                   sample->size_bytes);
        struct image image = make_image(sample->format, .usage = VK_IMAGE_USAGE_SAMPLED_BIT);
        write_image(image, texels);
        expect_to_sample(sample->name, image.view, sample->color);
    }
}

CASE(format, drawn, TOPICS | TOPIC_DRAWS)
{
    for (const struct sample *sample = samples; sample < samples + ARRAY_SIZE(samples); sample++) {
        if (!format_has(sample->format, VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT))
            continue;
        BIND_NOTHING();
        PUSH(.color = sample->color);
        struct image image =
            begin_drawing(.color = make_image(sample->format,
                                              .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT));
        vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
        end_drawing();
        const uint32_t *stored = read_image(image, image.aspects);
        const uint8_t *actual = (const uint8_t *)stored, *expected = (const void *)sample->stored;
        /* The encoding of sRGB may be off by one. */
        const int slack = strstr(sample->name, "SRGB") != NULL;
        for (uint32_t i = 0; i < sample->size_bytes; i++) {
            if (actual[i] < expected[i] - slack || actual[i] > expected[i] + slack)
                case_end(WRONG, "%s starts with %08x", sample->name, stored[0]);
        }
    }
}

CASE(format, view_in_another, TOPICS)
{
    struct image image = make_image(VK_FORMAT_R32_UINT, .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
                                    .flags = VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT, .side = 1);
    write_image(image, make_buffer(RED));
    expect_to_sample("R8G8B8A8", make_view(image, VK_FORMAT_R8G8B8A8_UNORM, whole_range(image)),
                     RED);
    expect_to_sample("B8G8R8A8", make_view(image, VK_FORMAT_B8G8R8A8_UNORM, whole_range(image)),
                     BLUE);
}

/* A near triangle passes, and leaves its depth and a stencil value. A far one then fails. */
static void check_depth(VkFormat format, VkImageAspectFlags aspects, uint32_t mask,
                        uint32_t stored_quarter)
{
    if (!format_has(format, VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT))
        case_end(SKIPPED, "needs that format");
    struct image depth = make_image(format, .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
                                    .aspects = aspects);
    BIND_NOTHING();
    struct image color =
        begin_drawing(.depth = depth, .stencil = {.passOp = VK_STENCIL_OP_REPLACE,
                                                  .compareOp = VK_COMPARE_OP_ALWAYS,
                                                  .writeMask = aspects & STENCIL ? 0xff : 0,
                                                  .reference = 0x5a});
    PUSH(.color = GREEN, .depth = 0.25f);
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    PUSH(.color = RED, .depth = 0.375f);
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    end_drawing();
    expect_filled(color, GREEN);

    const uint32_t stored = read_image(depth, DEPTH)[0] & mask;
    if (stored + 1 < stored_quarter || stored > stored_quarter + 1)
        case_end(WRONG, "the depth is %08x, not %08x", stored, stored_quarter);
    if (aspects & STENCIL)
        EXPECT_WORDS(read_image(depth, STENCIL), 0x5a5a5a5a);
}

CASE(format, d16, TOPICS | TOPIC_DRAWS)
{
    check_depth(VK_FORMAT_D16_UNORM, DEPTH, 0xffff, 0x4000);
}

CASE(format, d24_s8, TOPICS | TOPIC_DRAWS)
{
    check_depth(VK_FORMAT_D24_UNORM_S8_UINT, DEPTH | STENCIL, 0xffffff, 0x400000);
}

CASE(format, d32_s8, TOPICS | TOPIC_DRAWS)
{
    check_depth(VK_FORMAT_D32_SFLOAT_S8_UINT, DEPTH | STENCIL, UINT32_MAX, 0x3e800000);
}
