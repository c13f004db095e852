/* Multisampled drawing. */
#include "draw/cells.h"

#define FOUR_SAMPLES(...)                                                                          \
    .samples = 4, .multisample = INFO(PipelineMultisampleStateCreateInfo,                          \
                                      .rasterizationSamples = 4, __VA_ARGS__)

static void expect_average(struct image multisampled, uint32_t color)
{
    struct image image = resolved(multisampled);
    EXPECT_FILLED(image, color);
}

TEST(multisample, edges_are_averaged)
{
    struct image target =
        resolved(render(3,
                        "const vec2 corners[] = {{-9, 0}, {-.25, -9}, {-.25, 9}};"
                        "void main() { gl_Position = vec4(corners[gl_VertexIndex], 0, 1); }",
                        .samples = 4));
    struct pixels pixels = read_image(target);
    EXPECT_RECT(pixels, 0, 0, 1, 4, GREEN);
    EXPECT_RECT(pixels, 1, 0, 1, 4, 0x00800080);
    EXPECT_RECT(pixels, 2, 0, 2, 4, CLEAR);
}

TEST(multisample, masks_of_the_pipeline_and_the_shader)
{
    expect_average(render(3, FOUR_SAMPLES(.pSampleMask = &(VkSampleMask){7})), 0x00bf00bf);
    expect_average(render(3,
                          .fragment = "layout(location = 0) out vec4 color;"
                                      "void main() { color = vec4(1); gl_SampleMask[0] = 9; }",
                          FOUR_SAMPLES(.pSampleMask = &(VkSampleMask){7})),
                   0x40404040);
    struct image single =
        render(3, .multisample = INFO(PipelineMultisampleStateCreateInfo, .rasterizationSamples = 1,
                                      .pSampleMask = &(VkSampleMask){2}));
    EXPECT_FILLED(single, CLEAR);
}

TEST(multisample, alpha_to_coverage)
{
    expect_average(render(3, .fragment = FRAGMENT_COLOR("", "vec4(1, 1, 1, 0)"),
                          FOUR_SAMPLES(.alphaToCoverageEnable = VK_TRUE)),
                   CLEAR);
    expect_average(render(3, FOUR_SAMPLES(.alphaToCoverageEnable = VK_TRUE)), GREEN);
}

TEST(multisample, alpha_to_one)
{
    REQUIRE(t.features.alphaToOne);
    expect_average(render(3, .fragment = FRAGMENT_COLOR("", "vec4(1, 0, 0, .25)"),
                          FOUR_SAMPLES(.alphaToOneEnable = VK_TRUE)),
                   RED);
}

TEST(multisample, sample_shading_runs_for_each_sample)
{
    REQUIRE(t.features.sampleRateShading && t.features.fragmentStoresAndAtomics);
    expect_average(
        render(3,
               .fragment = FRAGMENT_COLOR("", "vec4(equal(ivec4(gl_SampleID), ivec4(0, 1, 2, 3)))"),
               .samples = 4),
        0x40404040);
    struct buffer count = WORDS(0);
    render(3, .layout = BIND(storage_buffer(count)),
           .fragment = FRAGMENT_COLOR("layout(binding = 0) buffer B { uint count; };",
                                      "vec4(atomicAdd(count, 1))"),
           FOUR_SAMPLES(.sampleShadingEnable = VK_TRUE, .minSampleShading = 1));
    submit();
    EXPECT(count.words[0] >= 4 * 16);
}

TEST(multisample, unused_sample_id_still_shades_each_sample)
{
    REQUIRE(t.features.sampleRateShading && t.features.fragmentStoresAndAtomics);
    struct buffer count = WORDS(0);
    render(3, .layout = BIND(storage_buffer(count)), .samples = 4,
           .fragment = "layout(binding = 0) buffer B { uint count; };"
                       "void main() { int unused = gl_SampleID; atomicAdd(count, 1); }");
    submit();
    EXPECT(count.words[0] >= 4 * 16);
}

TEST(multisample, standard_locations)
{
    REQUIRE(t.limits.standardSampleLocations && t.features.sampleRateShading);
    expect_average(
        render(3, .samples = 4,
               .fragment = FRAGMENT_COLOR("const vec2 at[] = {{6, 2}, {14, 6}, {2, 10}, {10, 14}};",
                                          "vec4(gl_SamplePosition * 16 == at[gl_SampleID], "
                                          "fract(gl_FragCoord.xy) * 16 == at[gl_SampleID], 1, 1)")),
        WHITE);
}
