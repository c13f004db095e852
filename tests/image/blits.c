/* Blits and resolves, where GL's own would differ. */
#include "common.h"

TEST(blit, mirrors_and_scales)
{
    struct image source = PICTURE(2, 2, RED, GREEN, BLUE, WHITE), target = make_image();
    clear_image(target, CLEAR);
    blit_image(
        source, target,
        (VkImageBlit){FIRST_LAYER, {{2, 0, 0}, {0, 2, 1}}, FIRST_LAYER, {{0, 3, 0}, {4, 1, 1}}},
        VK_FILTER_NEAREST);
    EXPECT_PICTURE(target, "....", "WWBB", "GGRR", "....");
}

TEST(blit, clamps_to_the_image_and_not_to_the_region)
{
    struct image source = PICTURE(2, 1, BLACK, WHITE), target = make_image(.width = 2, .height = 1);
    blit_image(source, target,
               (VkImageBlit){FIRST_LAYER, {{0}, {1, 1, 1}}, FIRST_LAYER, {{0}, {2, 1, 1}}},
               VK_FILTER_LINEAR);
    EXPECT_PIXEL(read_image(target), 0, 0, BLACK);
    EXPECT_PIXEL(read_image(target), 1, 0, 0x404040ff);
}

TEST(blit, filters_srgb_in_linear_light_down_a_mip_chain)
{
    struct image image = make_image(VK_FORMAT_B8G8R8A8_SRGB, 2, 1, .levels = 2, .layers = 2);
    upload_image(image, (uint32_t[]){0, 0, 0xff0000ff, 0xff000000}, 16);
    blit_image(
        image, image,
        (VkImageBlit){
            {COLOR_ASPECT, 0, 0, 2}, {{0}, {2, 1, 1}}, {COLOR_ASPECT, 1, 0, 2}, {{0}, {1, 1, 1}}},
        VK_FILTER_LINEAR);
    EXPECT_PIXEL(read_subresource(image, COLOR_ASPECT, 1, 0), 0, 0, CLEAR);
    EXPECT_PIXEL(read_subresource(image, COLOR_ASPECT, 1, 1), 0, 0, 0xbc0000ff);
}

TEST(blit, filters_and_mirrors_in_depth)
{
    struct image source = make_image(VK_FORMAT_R8_UNORM, 1, 1, 4);
    struct image target = make_image(VK_FORMAT_R8_UNORM, 1, 1, 2);
    upload_image(source, (uint8_t[]){0, 40, 100, 200}, 4);
    blit_image(source, target,
               (VkImageBlit){FIRST_LAYER, {{0, 0, 4}, {1, 1, 0}}, FIRST_LAYER, {{0}, {1, 1, 2}}},
               VK_FILTER_LINEAR);
    EXPECT_NEAR(read_image(target).bytes[0], 150, 1);
    EXPECT_NEAR(read_image(target).bytes[1], 20, 1);
}

TEST(blit, scales_1d_images)
{
    struct image source = make_image(.width = 2, .layers = 2, .one_dimensional = true);
    struct image target = make_image(.width = 4, .one_dimensional = true);
    upload_image(source, (uint32_t[]){0, 0, 0xff0000ff, 0xffff0000}, 16);
    blit_image(
        source, target,
        (VkImageBlit){{COLOR_ASPECT, 0, 1, 1}, {{0}, {2, 1, 1}}, FIRST_LAYER, {{0}, {4, 1, 1}}},
        VK_FILTER_NEAREST);
    EXPECT_PICTURE(target, "RRBB");
}

TEST(blit, decodes_compressed_blocks)
{
    REQUIRE(t.features.textureCompressionBC);
    struct image source = make_image(VK_FORMAT_BC1_RGB_UNORM_BLOCK), target = make_image();
    upload_image(source, (uint32_t[]){0x001ff800, 0x55550000}, 8);
    blit_whole_image(source, target, VK_FILTER_NEAREST);
    EXPECT_PICTURE(target, "RRRR", "RRRR", "BBBB", "BBBB");
}

TEST(blit, leaves_the_bound_state_alone)
{
    VkPipelineLayout layout =
        BIND(combined(solid_image(BLUE).view, make_sampler(VK_FILTER_LINEAR)));
    use_graphics(.layout = layout, .fragment = "layout(binding = 0) uniform sampler2D image;"
                                               "layout(location = 0) out vec4 color;"
                                               "void main() { color = texture(image, vec2(.5)); }");
    struct image targets[] = {make_image(), make_image()};
    for (size_t i = 0; i < ARRAY_SIZE(targets); i++) {
        begin_rendering(&targets[i], NULL);
        draw(3);
        end_rendering();
        blit_whole_image(solid_image(RED), make_image(.width = 2), VK_FILTER_NEAREST);
    }
    EXPECT_FILLED(targets[1], BLUE);
}

TEST(blit, counts_in_no_query, .vkongl_only = true)
{
    VkQueryPool pool = CREATE(QueryPool, .queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 1);
    struct image source = solid_image(RED), target = make_image();
    vkCmdResetQueryPool(t.cmd, pool, 0, 1);
    vkCmdBeginQuery(t.cmd, pool, 0, 0);
    blit_whole_image(source, target, VK_FILTER_NEAREST);
    vkCmdEndQuery(t.cmd, pool, 0);
    EXPECT_FILLED(target, RED);
    uint32_t passed = 1;
    VK_OK(vkGetQueryPoolResults(t.device, pool, 0, 1, 4, &passed, 4, VK_QUERY_RESULT_WAIT_BIT));
    EXPECT_EQ(passed, 0);
}

/* Sample 0 is drawn with the shader, and the others are zero. */
static struct image with_one_sample(VkFormat format, const char *fragment)
{
    struct image image = make_image(format, .samples = VK_SAMPLE_COUNT_4_BIT);
    begin_rendering(&image, NULL);
    use_graphics(.fragment = fragment, .color_format = format, .samples = image.samples);
    draw(3);
    end_rendering();
    return image;
}

static const char magenta_sample[] =
    "layout(location = 0) out vec4 color;"
    "void main() { color = vec4(1, 0, 1, 1); gl_SampleMask[0] = 1; }";

static void resolve(struct image source, struct image target, VkOffset3D to, VkExtent3D extent)
{
    vkCmdResolveImage2KHR(
        t.cmd,
        INFO(ResolveImageInfo2, .srcImage = source.handle, GENERAL, target.handle, GENERAL, 1,
             INFO(ImageResolve2, .srcSubresource = FIRST_LAYER, {0}, FIRST_LAYER, to, extent)));
}

TEST(resolve, averages_a_region_to_another_place)
{
    struct image target = make_image();
    clear_image(target, GREEN);
    resolve(with_one_sample(target.format, magenta_sample), target, (VkOffset3D){2, 1},
            (VkExtent3D){2, 1, 1});
    EXPECT_PICTURE(target, "GGGG", "GG??", "GGGG", "GGGG");
    EXPECT_RECT(read_image(target), 2, 1, 2, 1, 0x40004040);
}

TEST(resolve, takes_sample_zero_of_integers)
{
    REQUIRE(t.properties12.framebufferIntegerColorSampleCounts & VK_SAMPLE_COUNT_4_BIT);
    struct image target = make_image(VK_FORMAT_R32_SINT);
    resolve(with_one_sample(target.format, "layout(location = 0) out int value;"
                                           "void main() { value = -77; gl_SampleMask[0] = 1; }"),
            target, (VkOffset3D){0}, (VkExtent3D){4, 4, 1});
    EXPECT_EQ((int32_t)read_image(target).words[15], -77);
}

TEST(resolve, follows_a_copy_of_each_sample_to_a_format_that_gl_cannot_cast_to)
{
    struct image copy = make_image(VK_FORMAT_R8G8_UNORM, .samples = VK_SAMPLE_COUNT_4_BIT);
    struct image target = make_image(copy.format);
    clear_image(copy, WHITE);
    copy_whole_image(with_one_sample(VK_FORMAT_R5G6B5_UNORM_PACK16, magenta_sample), copy);
    resolve(copy, target, (VkOffset3D){0}, (VkExtent3D){4, 4, 1});
    EXPECT_NEAR(read_image(target).bytes[30], 0x1f / 4.0, 1);
    EXPECT_NEAR(read_image(target).bytes[31], 0xf8 / 4.0, 1);
}
