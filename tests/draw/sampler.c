/* Sampler state. */
#include "draw/cells.h"

#define ADDRESS(mode) VK_SAMPLER_ADDRESS_MODE_##mode

static struct image red_green_row(void)
{
    struct image image = make_image(.width = 2, .height = 1);
    upload_image(image, (uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255}, 8);
    return image;
}

/* The cells sample from `first` on, `step` apart. */
static struct image sample_cells(VkImageView view, VkSampler sampler, float first, float step,
                                 float lod)
{
    VkPipelineLayout layout = BIND(combined(view, sampler));
    PUSH_CONSTANTS(layout, float, first, step, lod);
    return render(
        3, .layout = layout,
        .fragment = FRAGMENT_COLOR("layout(push_constant) uniform Push { float first, step, lod; };"
                                   "layout(binding = 0) uniform sampler2D image;",
                                   "textureLod(image, vec2(first + step * "
                                   "dot(floor(gl_FragCoord.xy), vec2(1, 4)), .5), lod)"));
}

static struct pixels sample_around(VkSampler sampler)
{
    return read_image(sample_cells(red_green_row().view, sampler, -1.75f, .5f, 0));
}

TEST(sampler, address_modes)
{
    EXPECT_ROWS(sample_around(CREATE(Sampler, .addressModeU = ADDRESS(REPEAT))), "RGRG", "RGRG",
                "RGRG", "RGRG");
    EXPECT_ROWS(sample_around(CREATE(Sampler, .addressModeU = ADDRESS(MIRRORED_REPEAT))), "RGGR",
                "RGGR", "RGGR", "RGGR");
    EXPECT_ROWS(sample_around(CREATE(Sampler, .addressModeU = ADDRESS(CLAMP_TO_EDGE))), "RRRR",
                "RGGG", "GGGG", "GGGG");
    EXPECT_ROWS(sample_around(CREATE(Sampler, .addressModeU = ADDRESS(CLAMP_TO_BORDER))), "....",
                "RG..", "....", "....");
    EXPECT_ROWS(sample_around(CREATE(Sampler, .addressModeU = ADDRESS(CLAMP_TO_BORDER),
                                     .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK)),
                "KKKK", "RGKK", "KKKK", "KKKK");
}

TEST(sampler, mirror_clamp_to_edge)
{
    REQUIRE(t.features12.samplerMirrorClampToEdge);
    EXPECT_ROWS(sample_around(CREATE(Sampler, .addressModeU = ADDRESS(MIRROR_CLAMP_TO_EDGE))),
                "GGGR", "RGGG", "GGGG", "GGGG");
}

TEST(sampler, border_of_an_alpha_image)
{
    REQUIRE(optimal_features(VK_FORMAT_A8_UNORM));
    struct image image = make_image(VK_FORMAT_A8_UNORM, 1, 1);
    clear_image(image, CLEAR);
    VkSampler sampler = CREATE(Sampler, .addressModeU = ADDRESS(CLAMP_TO_BORDER),
                               .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK);
    EXPECT_PICTURE(sample_cells(image.view, sampler, -.5f, 1, 0), "K.KK", "KKKK", "KKKK", "KKKK");
}

TEST(sampler, custom_border_color)
{
    REQUIRE(t.border_color.customBorderColors);
    VkSampler sampler = CREATE(Sampler, .addressModeU = ADDRESS(CLAMP_TO_BORDER),
                               .borderColor = VK_BORDER_COLOR_FLOAT_CUSTOM_EXT,
                               .pNext = INFO(SamplerCustomBorderColorCreateInfoEXT,
                                             .customBorderColor = clear_color(BLUE),
                                             .format = VK_FORMAT_R8G8B8A8_UNORM));
    EXPECT_ROWS(sample_around(sampler), "BBBB", "RGBB", "BBBB", "BBBB");
}

TEST(sampler, magnifies_and_minifies_with_different_filters)
{
    VkSampler sampler = CREATE(Sampler, .magFilter = VK_FILTER_LINEAR, .maxLod = .25f);
    VkImageView view = red_green_row().view;
    EXPECT_PIXEL(read_image(sample_cells(view, sampler, .375f, 0, -1)), 0, 0, 0xbf4000ff);
    EXPECT_PIXEL(read_image(sample_cells(view, sampler, .375f, 0, 1)), 0, 0, RED);
}

TEST(sampler, levels_bias_and_clamps)
{
    struct image image = make_image(.levels = 3);
    const uint32_t colors[] = {RED, GREEN, BLUE};
    for (uint32_t level = 0; level < 3; level++) {
        VkClearColorValue color = clear_color(colors[level]);
        vkCmdClearColorImage(t.cmd, image.handle, VK_IMAGE_LAYOUT_GENERAL, &color, 1,
                             &(VkImageSubresourceRange){image.aspects, level, 1, 0, 1});
    }
    barrier();
    const struct {
        VkSampler sampler;
        float lod;
        uint32_t color;
    } cases[] = {
        {CREATE(Sampler, .maxLod = 9), 1.25f, GREEN},
        {CREATE(Sampler, .maxLod = 9, .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR), 1.5f,
         0x008080ff},
        {CREATE(Sampler, .maxLod = 9, .mipLodBias = 2), 0, BLUE},
        {CREATE(Sampler, .maxLod = 1), 2, GREEN},
        {CREATE(Sampler, .minLod = 2, .maxLod = 9), 0, BLUE},
    };
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++)
        EXPECT_PIXEL(read_image(sample_cells(image.view, cases[i].sampler, .5f, 0, cases[i].lod)),
                     0, 0, cases[i].color);
}

TEST(sampler, unnormalized_coordinates)
{
    VkSampler sampler =
        CREATE(Sampler, .unnormalizedCoordinates = VK_TRUE,
               .addressModeU = ADDRESS(CLAMP_TO_BORDER), .addressModeV = ADDRESS(CLAMP_TO_EDGE));
    EXPECT_ROWS(sample_around(sampler), "....", "RRGG", "....", "....");
}

TEST(sampler, anisotropy_keeps_the_finer_level)
{
    REQUIRE(t.features.samplerAnisotropy);
    struct image image = make_image(.width = 16, .height = 16, .levels = 5);
    clear_image(image, RED);
    VkClearColorValue green = clear_color(GREEN);
    vkCmdClearColorImage(t.cmd, image.handle, VK_IMAGE_LAYOUT_GENERAL, &green, 1,
                         &(VkImageSubresourceRange){image.aspects, 0, 3, 0, 1});
    barrier();
    for (uint32_t enable = 0; enable < 2; enable++) {
        VkSampler sampler =
            CREATE(Sampler, .minFilter = VK_FILTER_LINEAR, .magFilter = VK_FILTER_LINEAR,
                   .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR, .maxLod = 9,
                   .anisotropyEnable = enable, .maxAnisotropy = 16);
        struct image target =
            render(3, .layout = BIND(combined(image.view, sampler)),
                   .fragment = FRAGMENT_COLOR("layout(binding = 0) uniform sampler2D image;",
                                              "texture(image, gl_FragCoord.xy * vec2(.5, .0625))"));
        EXPECT_FILLED(target, enable ? GREEN : RED);
    }
}

TEST(sampler, compares_depth)
{
    struct image depth = make_image(VK_FORMAT_D16_UNORM, 1, 1);
    upload_image(depth, &(uint16_t){0x8000}, 2);
    VkSampler sampler =
        CREATE(Sampler, .compareEnable = VK_TRUE, .compareOp = VK_COMPARE_OP_GREATER);
    struct image target =
        render(3, .layout = BIND(combined(depth.view, sampler)),
               .fragment = FRAGMENT_COLOR("layout(binding = 0) uniform sampler2DShadow image;",
                                          "vec4(texture(image, vec3(0, 0, gl_FragCoord.x / 4)))"));
    EXPECT_PICTURE(target, "..WW", "..WW", "..WW", "..WW");
}

TEST(sampler, cube_arrays_filter_across_faces)
{
    REQUIRE(t.features.imageCubeArray);
    struct image cubes = make_image(.width = 1, .height = 1, .layers = 12,
                                    .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT);
    upload_image(cubes, (uint32_t[12]){[6] = 0xff0000ff, [8] = 0xff00ff00, [10] = 0xff0000ff}, 48);
    struct image target =
        render(3, .layout = BIND(combined(cubes.view, make_sampler(VK_FILTER_LINEAR))),
               .fragment = FRAGMENT_COLOR("layout(binding = 0) uniform samplerCubeArray image;",
                                          "texture(image, vec4(1, 1, 0, 1))"));
    EXPECT_FILLED(target, 0x808000ff);
}
