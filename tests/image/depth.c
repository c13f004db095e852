/* Each aspect of each depth and stencil format moves alone, and leaves the other as it was. */
#include "common.h"

#define FOR_EACH_DEPTH_FORMAT(f)                                                                   \
    for (VkFormat f = VK_FORMAT_D16_UNORM; (f) <= VK_FORMAT_D32_SFLOAT_S8_UINT; (f)++)             \
        if (optimal_features(f))

static uint32_t depth_bits(VkFormat format)
{
    if (format == VK_FORMAT_D16_UNORM || format == VK_FORMAT_D16_UNORM_S8_UINT)
        return 16;
    return format == VK_FORMAT_X8_D24_UNORM_PACK32 || format == VK_FORMAT_D24_UNORM_S8_UINT ? 24
                                                                                            : 32;
}

static void expect_texel(struct image image, uint32_t x, double depth, uint8_t stencil)
{
    if (image.aspects & STENCIL_ASPECT)
        EXPECT_EQ(read_subresource(image, STENCIL_ASPECT, 0, 0).bytes[x], stencil);
    if (!(image.aspects & DEPTH_ASPECT))
        return;
    const struct pixels pixels = read_subresource(image, DEPTH_ASPECT, 0, 0);
    const uint32_t bits = depth_bits(image.format);
    const double seen = bits == 16   ? ((const uint16_t *)pixels.words)[x] / 65535.0
                        : bits == 24 ? (pixels.words[x] & 0xffffff) / 16777215.0
                                     : pixels.floats[x];
    EXPECT_NEAR(seen, depth, 2e-5);
}

static void clear_aspects(struct image image, VkImageAspectFlags aspects, float depth,
                          uint32_t stencil)
{
    vkCmdClearDepthStencilImage(t.cmd, image.handle, GENERAL,
                                &(VkClearDepthStencilValue){depth, stencil}, 1,
                                &(VkImageSubresourceRange){aspects, 0, 1, 0, 1});
    barrier();
}

static struct image cleared(VkFormat format, float depth, uint32_t stencil)
{
    struct image image = make_image(format, 2, 1);
    clear_aspects(image, image.aspects, depth, stencil);
    return image;
}

/* The texel has the new value in one aspect, and the old in the other. */
static void expect_changed(struct image image, uint32_t x, VkImageAspectFlags aspect)
{
    expect_texel(image, x, aspect == DEPTH_ASPECT ? 0.75 : 0.25, aspect == DEPTH_ASPECT ? 3 : 0xa5);
}

TEST(depth_image, clears_one_aspect)
{
    FOR_EACH_DEPTH_FORMAT (f) {
        FOR_EACH_BIT (bit, cleared(f, 0, 0).aspects) {
            struct image image = cleared(f, 0.25f, 3);
            clear_aspects(image, BIT(bit), 0.75f, 0x1a5);
            expect_changed(image, 1, BIT(bit));
        }
    }
}

TEST(depth_image, uploads_one_aspect)
{
    FOR_EACH_DEPTH_FORMAT (f) {
        FOR_EACH_BIT (bit, cleared(f, 0, 0).aspects) {
            struct image image = cleared(f, 0.25f, 3);
            struct buffer value = BIT(bit) == STENCIL_ASPECT ? WORDS(0xa5)
                                  : depth_bits(f) == 16      ? WORDS(0xbfff)
                                  : depth_bits(f) == 24      ? WORDS(0x55bfffff)
                                                             : FLOATS(0.75f);
            copy_to_image(value, image,
                          (VkBufferImageCopy){0, 0, 0, {BIT(bit), 0, 0, 1}, {1}, {1, 1, 1}});
            expect_texel(image, 0, 0.25, 3);
            expect_changed(image, 1, BIT(bit));
        }
    }
}

TEST(depth_image, keeps_all_24_bits)
{
    FOR_EACH_DEPTH_FORMAT (f) {
        if (depth_bits(f) != 24)
            continue;
        struct image image = make_image(f, 16, 16), copy = make_image(f, 16, 16);
        struct buffer values = noise(1024, 1);
        const VkImageSubresourceLayers depth = {DEPTH_ASPECT, 0, 0, 1};
        upload_image(image, values.data, values.size);
        copy_image(image, copy, (VkImageCopy){depth, {0}, depth, {0}, {16, 16, 1}});
        const struct pixels pixels = read_image(copy);
        for (size_t i = 0; i < 256; i++)
            EXPECT_EQ(pixels.words[i] & 0xffffff, values.words[i] & 0xffffff);
    }
}

TEST(depth_image, copies_one_aspect)
{
    FOR_EACH_DEPTH_FORMAT (f) {
        struct image source = cleared(f, 0.75f, 0xa5);
        FOR_EACH_BIT (bit, source.aspects) {
            struct image image = cleared(f, 0.25f, 3);
            const VkImageSubresourceLayers layer = {BIT(bit), 0, 0, 1};
            copy_image(source, image, (VkImageCopy){layer, {0}, layer, {1}, {1, 1, 1}});
            expect_texel(image, 0, 0.25, 3);
            expect_changed(image, 1, BIT(bit));
        }
    }
}

TEST(depth_image, blits_one_aspect)
{
    FOR_EACH_DEPTH_FORMAT (f) {
        struct image source = cleared(f, 0.75f, 0xa5);
        FOR_EACH_BIT (bit,
                      optimal_features(f) & VK_FORMAT_FEATURE_BLIT_DST_BIT ? source.aspects : 0) {
            struct image image = cleared(f, 0.25f, 3);
            const VkImageSubresourceLayers layer = {BIT(bit), 0, 0, 1};
            blit_image(source, image,
                       (VkImageBlit){layer, {{0}, {2, 1, 1}}, layer, {{2}, {1, 1, 1}}},
                       VK_FILTER_NEAREST);
            expect_texel(image, 0, 0.25, 3);
            expect_changed(image, 1, BIT(bit));
        }
    }
}

TEST(depth_image, samples_each_aspect)
{
    FOR_EACH_DEPTH_FORMAT (f) {
        struct image image = cleared(f, 0.75f, 0xa5);
        FOR_EACH_BIT (bit, image.aspects) {
            image.aspects = BIT(bit);
            VkImageView view = make_view(image, 0, 1);
            if (image.aspects == DEPTH_ASPECT)
                EXPECT_NEAR(*(const float *)fetch_texel(view, ""), 0.75, 2e-5);
            else
                EXPECT_WORDS(fetch_texel(view, "u"), 0xa5);
        }
    }
}

static VkRenderingAttachmentInfo resolving(struct image samples, struct image resolved)
{
    return *INFO(RenderingAttachmentInfo, .imageView = samples.view, .imageLayout = GENERAL,
                 .resolveMode = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT, .resolveImageView = resolved.view,
                 .resolveImageLayout = GENERAL);
}

TEST(depth_image, resolves_sample_zero_within_the_area)
{
    const VkFormat format = depth_stencil_format();
    struct image samples = make_image(format, 2, 1, .samples = VK_SAMPLE_COUNT_4_BIT);
    struct image resolved = cleared(format, 0.25f, 3);
    const VkRenderingAttachmentInfo attachment = resolving(samples, resolved);
    const VkStencilOpState replace = {.passOp = VK_STENCIL_OP_REPLACE,
                                      .compareOp = VK_COMPARE_OP_ALWAYS,
                                      .writeMask = 0xff,
                                      .reference = 0xa5};
    clear_aspects(samples, samples.aspects, 0.5f, 0x5a);

    vkCmdBeginRenderingKHR(t.cmd, INFO(RenderingInfo, .renderArea = {{1, 0}, {1, 1}},
                                       .layerCount = 1, .pDepthAttachment = &attachment,
                                       .pStencilAttachment = &attachment));
    set_viewport(2, 1);
    vkCmdSetScissor(t.cmd, 0, 1, &(VkRect2D){{1, 0}, {1, 1}});
    use_graphics(.fragment = "void main() { gl_FragDepth = .75; gl_SampleMask[0] = 1; }",
                 .no_color = true, .depth_format = format, .samples = samples.samples,
                 .depth_stencil =
                     DEPTH_STENCIL(.depthTestEnable = true, .depthWriteEnable = true,
                                   .depthCompareOp = VK_COMPARE_OP_ALWAYS,
                                   .stencilTestEnable = true, .front = replace, .back = replace));
    draw(3);
    end_rendering();
    expect_texel(resolved, 0, 0.25, 3);
    expect_texel(resolved, 1, 0.75, 0xa5);
}
