/* Samplers and images whose code a program leaves out until it meets one. */
#include "shader/common.h"

#define SAMPLER_WITH(...)                                                                          \
    CREATE(Sampler, .minFilter = VK_FILTER_LINEAR, .magFilter = VK_FILTER_LINEAR, __VA_ARGS__)
#define CLAMPED                                                                                    \
    .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,                                         \
    .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE

TEST(shader_rare_code, one_pipeline_takes_both_kinds_of_coordinate_in_turn)
{
    struct image image = make_image(VK_FORMAT_R32_UINT, 4, 1);
    upload_image(image, (uint32_t[]){10, 11, 12, 13}, 16);
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, COMBINED, 1});
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    VkPipeline pipeline = compute_pipeline(
        layout, OUT "layout(binding = 1) uniform usampler2D image;"
                    "layout(push_constant) uniform P { uint added; };"
                    "void main() { r[0] = textureLod(image, vec2(1.6, 0), 0).x + added; }");
    PUSH_CONSTANTS(layout, uint32_t, 100);

    struct bound_set turns[3];
    for (uint32_t i = 0; i < 3; i++) {
        turns[i] = make_bound_set(set_layout);
        WRITE(turns[i].set, 1, 0,
              combined(image.view, CREATE(Sampler, CLAMPED, .unnormalizedCoordinates = i == 1)));
        bind_set(layout, 0, turns[i].set);
        dispatch(pipeline, 1);
    }
    submit();
    for (uint32_t i = 0; i < 3; i++)
        EXPECT_EQ(turns[i].out.words[0], i == 1 ? 111 : 113);
}

/* The second pipeline finds its slots filled already. */
TEST(shader_rare_code, pipelines_take_turns_with_one_set)
{
    struct image image = make_image(VK_FORMAT_R32_UINT, 4, 1);
    upload_image(image, (uint32_t[]){10, 11, 12, 13}, 16);
    struct buffer out = make_results();
    VkPipelineLayout layout =
        BIND(storage_buffer(out),
             combined(image.view, CREATE(Sampler, CLAMPED, .unnormalizedCoordinates = VK_TRUE)));
    for (uint32_t i = 0; i < 2; i++)
        dispatch(
            compute_pipeline(
                layout, text(OUT "layout(binding = 1) uniform usampler2D image;"
                                 "void main() { r[%u] = textureLod(image, vec2(%u.5, 0), 0).x; }",
                             i, i + 1)),
            1);
    submit();
    EXPECT_WORDS(out.words, 11, 12);
}

/* Each footprint is 8 texels by 1, so a round one would reach the red of the fourth level. */
TEST(shader_rare_code, every_form_of_sample_is_anisotropic)
{
    REQUIRE(t.features.samplerAnisotropy);
    struct image image = make_image(.width = 32, .height = 32, .levels = 6, .layers = 2);
    clear_image(image, RED);
    VkClearColorValue green = clear_color(GREEN);
    vkCmdClearColorImage(t.cmd, image.handle, VK_IMAGE_LAYOUT_GENERAL, &green, 1,
                         &(VkImageSubresourceRange){image.aspects, 0, 3, 1, 1});
    barrier();
    VkSampler sampler = SAMPLER_WITH(.maxLod = 9, .anisotropyEnable = VK_TRUE, .maxAnisotropy = 16);
    struct image target = render(
        3, .layout = BIND(combined(image.view, sampler), combined(make_view(image, 1, 1), sampler)),
        .fragment = COLOR
        "layout(binding = 0) uniform sampler2DArray layers;"
        "layout(binding = 1) uniform sampler2D image;"
        "void main() {"
        "    vec2 at = gl_FragCoord.xy * vec2(8, 1) / 32;"
        "    vec4 forms[] = {texture(layers, vec3(at, 1)), textureProj(image, vec3(at, 1) * 3),"
        "                    textureOffset(image, at, ivec2(1, 2)), texture(image, at, 4.5)};"
        "    color = forms[int(gl_FragCoord.x)];"
        "}");
    EXPECT_PICTURE(target, "GGGR", "GGGR", "GGGR", "GGGR");
}

TEST(shader_rare_code, probes_lie_along_the_longer_axis)
{
    REQUIRE(t.features.samplerAnisotropy);
    uint32_t texels[16][16];
    for (uint32_t i = 0; i < 256; i++)
        texels[i / 16][i % 16] = 0xff000000 | (i % 2 ? 0xff : 0) | (i / 16 % 8 < 4 ? 0xff00 : 0);
    struct image stripes = make_image(.width = 16, .height = 16);
    upload_image(stripes, texels, sizeof(texels));
    VkSampler sampler = SAMPLER_WITH(.maxLod = 9, .anisotropyEnable = VK_TRUE, .maxAnisotropy = 16);
    const uint32_t pixel = pixel_at(
        read_image(
            render(3, .layout = BIND(combined(stripes.view, sampler)),
                   .fragment = COLOR
                   "layout(binding = 0) uniform sampler2D image; void main() {"
                   "    color = texture(image, (gl_FragCoord.xy * vec2(8, 1) + vec2(.5, 0)) / 16);"
                   "}")),
        1, 1);
    EXPECT_NEAR(pixel >> 24, 128, 48);
    EXPECT_NEAR(pixel >> 16 & 0xff, 255, 16);
}

/* No descriptor is behind the second element, which the shader never reaches. */
TEST(shader_rare_code, unwritten_texel_buffers_beside_other_textures)
{
    REQUIRE(t.features12.descriptorBindingPartiallyBound &&
            t.features12.shaderUniformTexelBufferArrayDynamicIndexing);
    const VkDescriptorBindingFlags flags[] = {0, 0, VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT, 0};
    VkDescriptorSetLayout set_layout = make_set_layout(
        0,
        INFO(DescriptorSetLayoutBindingFlagsCreateInfo, .bindingCount = 4, .pBindingFlags = flags),
        COUNTED(VkDescriptorSetLayoutBinding, {0, STORAGE_BUFFER, 1, ALL_STAGES},
                {1, COMBINED, 1, ALL_STAGES}, {2, UNIFORM_TEXELS, 2, ALL_STAGES},
                {3, COMBINED, 1, ALL_STAGES}));
    struct bound_set bound = make_bound_set(set_layout);
    for (uint32_t binding = 1; binding < 4; binding += 2)
        WRITE(bound.set, binding, 0,
              combined(word_image(binding).view, make_sampler(VK_FILTER_NEAREST)));
    WRITE(bound.set, 2, 0, uniform_texels(WORDS(20), VK_FORMAT_R32_UINT));
    EXPECT_WORDS(
        run_bound(bound, "#version 460\n" EXTENSION(EXT_nonuniform_qualifier) OUT
                  "layout(binding = 1) uniform usampler2D before;"
                  "layout(binding = 2) uniform usamplerBuffer texels[2];"
                  "layout(binding = 3) uniform usampler2D after;"
                  "void main() {"
                  "    r[0] = texelFetch(before, ivec2(0), 0).x + texelFetch(texels[r[0]], 0).x;"
                  "    r[0] += texelFetch(after, ivec2(0), 0).x;"
                  "}"),
        24);
}
