/* Fragment shaders as programs have them, which name more pairs than GL has texture units. */
#include "descriptor/probe.h"

/* Image i has two texels, of 2i and 2i + 100 in each colour. */
static VkImageView two_texels(uint32_t i)
{
    struct image image = make_image(.width = 2, .height = 1);
    upload_image(image, (uint32_t[]){0x01010101 * 2 * i, 0x01010101 * (2 * i + 100)}, 8);
    return image.view;
}

/* Sampler 1 filters, so that an image's middle is 2i + 50 rather than its right texel. Past the
 * right edge, the first three give the left texel, the right one and 255. */
static VkSampler sampler_number(uint32_t i)
{
    static const VkSamplerAddressMode modes[] = {VK_SAMPLER_ADDRESS_MODE_REPEAT,
                                                 VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                                 VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER};
    return CREATE(Sampler, .magFilter = i == 1, .minFilter = i == 1, .addressModeU = modes[i % 3],
                  .addressModeV = modes[i % 3], .borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE);
}

/* With no samplers, the images are combined with them. Expects each colour times 255. */
static void expect_colour(const char *fragment, uint32_t image_count, uint32_t sampler_count,
                          const uint32_t pushed[2], const float expected[3])
{
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, sampler_count ? SAMPLED_IMAGE : COMBINED, image_count, FRAGMENT},
                   {1, SAMPLER, sampler_count, FRAGMENT});
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    for (uint32_t i = 0; i < image_count; i++)
        WRITE(set, 0, i,
              sampler_count ? sampled_image(two_texels(i))
                            : combined(two_texels(i), sampler_number(i)));
    for (uint32_t i = 0; i < sampler_count; i++)
        WRITE(set, 1, i, sampler_only(sampler_number(i)));

    struct image target = make_image(VK_FORMAT_R32G32B32A32_SFLOAT);
    begin_rendering(&target, NULL);
    bind_set(layout, 0, set);
    PUSH_CONSTANTS(layout, uint32_t, pushed[0], pushed[1]);
    use_graphics(.fragment = fragment, .layout = layout, .color_format = target.format);
    draw(3);
    end_rendering();
    const float *colour = read_image(target).floats;
    for (uint32_t i = 0; i < 3; i++)
        EXPECT_NEAR(255 * colour[i], expected[i], 0.9);
}

#define PUSHED(...) ((const uint32_t[2]){__VA_ARGS__})
#define COLOUR(...) ((const float[3]){__VA_ARGS__})

TEST(materials, constant_picks_the_sampler)
{
    static const char shader[] =
        "#version 450\n"
        "layout(constant_id = 0) const int pick = 1;\n"
        "layout(binding = 0) uniform texture2D images[10];\n"
        "layout(binding = 1) uniform sampler samplers[4];\n"
        "layout(location = 0) out vec4 colour;\n"
        "#define ONE(i, s) if (pick == s) colour += texture(sampler2D(images[i], samplers[s]), "
        "vec2(0.5));\n"
        "#define ANY(i) ONE(i, 0) ONE(i, 1) ONE(i, 2) ONE(i, 3)\n"
        "void main()\n"
        "{\n"
        "    colour = vec4(0);\n"
        "    ANY(0) ANY(1) ANY(2) ANY(3) ANY(4) ANY(5) ANY(6) ANY(7) ANY(8) ANY(9)\n"
        "}\n";
    expect_colour(shader, 10, 4, PUSHED(0), COLOUR(590, 590, 590));
}

TEST(materials, helper_takes_the_index)
{
    static const char shader[] = "#version 450\n"
                                 "layout(binding = 0) uniform texture2D images[16];\n"
                                 "layout(binding = 1) uniform sampler samplers[3];\n"
                                 "layout(location = 0) out vec4 colour;\n"
                                 "float red(int i, sampler with) { return "
                                 "texture(sampler2D(images[i], with), vec2(0.5)).r; }\n"
                                 "void main() { colour = vec4(red(2, samplers[0]), red(7, "
                                 "samplers[1]), red(14, samplers[2]), 1); }\n";
    expect_colour(shader, 16, 3, PUSHED(0), COLOUR(104, 64, 128));
}

/* Its arrays have no size, which takes a feature that a GL with no handles lacks. */
TEST(materials, push_constants_pick_from_tables, .unvalidated = true)
{
    static const char shader[] =
        "#version 450\n"
        "#extension GL_EXT_nonuniform_qualifier : require\n"
        "layout(binding = 0) uniform texture2D images[];\n"
        "layout(binding = 1) uniform sampler samplers[];\n"
        "layout(push_constant) uniform Push { uint material, packed; };\n"
        "layout(location = 0) out vec4 colour;\n"
        "vec4 look(uint i) { return texture(sampler2D(images[i], samplers[packed & 0xffffu]), "
        "vec2(0.5)); }\n"
        "void main() { colour = look(2 * material) * look(2 * material + 1); }\n";
    const float product = (2 * 60 + 50) * (2 * 61 + 50) / 255.0f;
    expect_colour(shader, 70, 40, PUSHED(30, 0x70001), COLOUR(product, product, product));
}

TEST(materials, hlsl_takes_one_index_for_image_and_sampler)
{
    static const char shader[] =
        "[[vk::binding(0)]] Texture2D images[8];\n"
        "[[vk::binding(0)]] SamplerState samplers[8];\n"
        "[[vk::push_constant]] cbuffer Push { uint index; };\n"
        "float4 main() : SV_Target { return images[index].Sample(samplers[index], 0.5); }\n";
    expect_colour(shader, 8, 0, PUSHED(1), COLOUR(52, 52, 52));
    expect_colour(shader, 8, 0, PUSHED(6), COLOUR(112, 112, 112));
}

TEST(materials, twelve_images_each_take_three_samplers)
{
    static const char shader[] =
        "#version 450\n"
        "layout(binding = 0) uniform texture2D images[12];\n"
        "layout(binding = 1) uniform sampler samplers[3];\n"
        "layout(location = 0) out vec4 colour;\n"
        "#define ONE(i, s) colour[s] += texture(sampler2D(images[i], samplers[s]), vec2(1.25)).r;\n"
        "#define ALL(i) ONE(i, 0) ONE(i, 1) ONE(i, 2)\n"
        "void main()\n"
        "{\n"
        "    colour = vec4(0);\n"
        "    ALL(0) ALL(1) ALL(2) ALL(3) ALL(4) ALL(5) ALL(6) ALL(7) ALL(8) ALL(9) ALL(10) "
        "ALL(11)\n"
        "}\n";
    expect_colour(shader, 12, 3, PUSHED(0), COLOUR(132, 1332, 12 * 255));
}
