/* Pairs of an image and a sampler past the texture units, which the shader filters itself. */
#include <math.h>

#include "descriptor/pairs.h"

TEST(shader_sampling, every_pair_of_twelve_images_and_three_samplers, SHOWING_STEPS)
{
    const char *body = "";
    for (uint32_t i = 0; i < 36; i++)
        body = text("%s r[%u] = READ(%u, %u);", body, i, i / 3, i % 3);
    const uint32_t *words =
        run_pairs(make_pairs(12, 3), text("%s void main() { %s }", PAIR_SHADER(12, 3), body));
    for (uint32_t i = 0; i < 36; i++)
        EXPECT_EQ(words[i], pair_word(i / 3, i % 3));
    EXPECT_MESSAGE("step 3");
}

#define ANY_PAIR                                                                                   \
    PAIR_SHADER(16, 16)                                                                            \
    "void main() { for (uint n = r[0]; n < 256; n++) r[n] = READ(n / 16, n % 16); }"

TEST(shader_sampling, any_pair_of_sixteen_by_sixteen)
{
    const uint32_t *words = run_pairs(make_pairs(16, 16), ANY_PAIR);
    for (uint32_t i = 0; i < 256; i++)
        EXPECT_EQ(words[i], pair_word(i / 16, i % 16));
}

TEST(shader_sampling, tells_the_messenger_once, .vkongl_only = true,
     .environment = "VKONGL_BINDLESS=never")
{
    struct pairs pairs = make_pairs(16, 16);
    compute_pipeline(pairs.layout, ANY_PAIR);
    run_pairs(pairs, ANY_PAIR);
    const char *log = EXPECT_MESSAGE("performance: ");
    EXPECT_EQ(count_occurrences(log, "set 0 binding 2"), 1);
}

/* The rest holds the shader's sampling against GL's own, over a grid of coordinates. */
#define SIDE 16
#define SAMPLER_COUNT 16
#define ON_SLOTS .environment = "VKONGL_BINDLESS=never"

enum sampler_kind {
    FOR_COLOR,
    FOR_DEPTH,
    FOR_TEXELS,
};

static VkSampler varied_sampler(uint32_t i, enum sampler_kind kind)
{
    const uint32_t modes = t.features12.samplerMirrorClampToEdge ? 5 : 4;
    if (kind == FOR_TEXELS)
        return CREATE(Sampler, .magFilter = i % 2, .minFilter = i % 2,
                      .unnormalizedCoordinates = true, .addressModeU = 2 + i / 2 % 2,
                      .addressModeV = 2 + i / 4 % 2);
    return CREATE(Sampler, .magFilter = i % 2, .minFilter = i / 2 % 2, .mipmapMode = i / 4 % 2,
                  .addressModeU = i % modes, .addressModeV = (i + i / 5 + 1) % modes,
                  .addressModeW = (i + 3) % modes, .mipLodBias = i % 3 ? 0 : .25f,
                  .minLod = i == 7 ? .75f : 0, .maxLod = i == 6 ? 1.25f : 9,
                  .compareEnable = kind == FOR_DEPTH, .compareOp = i % 8,
                  .borderColor = 2 * (i % 3));
}

/* Every texel of every level differs from its neighbours. */
static struct image noisy(struct image image)
{
    image = create_image(image);
    struct buffer noise = make_buffer(8192, NULL);
    uint64_t seed = 1;
    for (uint32_t i = 0; i < noise.size; i++)
        noise.bytes[i] = (uint8_t)random_below(&seed, 256);
    for (uint32_t level = 0; level < image.levels; level++)
        vkCmdCopyBufferToImage(
            t.cmd, noise.handle, image.handle, VK_IMAGE_LAYOUT_GENERAL, 1,
            &(VkBufferImageCopy){.bufferOffset = 256 * (VkDeviceSize)level,
                                 .imageSubresource = {image.aspects, level, 0, image.layers},
                                 .imageExtent = {MAX(image.width >> level, 1),
                                                 MAX(image.height >> level, 1),
                                                 MAX(image.depth >> level, 1)}});
    barrier();
    return image;
}

struct comparison {
    struct image image;
    enum sampler_kind kind;
    const char *type;  /* after "texture" and "sampler" */
    const char *value; /* of PAIR, the position p in -1.3..2.3, and the level l in -1..3 */
    float tolerance;
    uint32_t outliers; /* of SIDE * SIDE, where Vulkan leaves room */
};

/* With indices from a buffer, 3 images and 16 samplers are more pairs than any GL has units. */
static const float *render_samplers(const struct comparison *c, VkPipelineLayout layout,
                                    const VkDescriptorSet *sets, bool in_shader)
{
    struct image target = make_image(VK_FORMAT_R32G32B32A32_SFLOAT, SIDE, SIDE * SAMPLER_COUNT);
    const char *shadow = c->kind == FOR_DEPTH ? "Shadow" : "";
    VkPipeline pipeline = graphics_pipeline(
            .layout = layout, .color_format = target.format,
            .fragment = text(
                "layout(binding = 0) uniform Chosen { uint image, sampler_index; };"
                "layout(binding = 1) uniform texture%s images[3];"
                "layout(binding = 2) uniform sampler%s samplers[16];"
                "layout(location = 0) out vec4 color;\n"
                "#define PAIR sampler%s%s(%s)\n"
                "void main() { vec2 at = vec2(gl_FragCoord.x, mod(gl_FragCoord.y, %d));"
                "    vec3 p = vec3(at * vec2(.2213, .1471), dot(at, vec2(.0731, .1513))) - 1.3037;"
                "    float l = fract(dot(at, vec2(.377, .171))) * 4 - 1.013;"
                "    color = vec4(%s); }",
                c->type, shadow, c->type, shadow,
                in_shader ? "images[image], samplers[sampler_index]" : "images[0], samplers[0]",
                SIDE, c->value));
    begin_rendering(&target, NULL);
    bind_graphics(pipeline);
    for (uint32_t i = 0; i < SAMPLER_COUNT; i++) {
        bind_set(layout, 0, sets[i]);
        vkCmdSetScissor(t.cmd, 0, 1, &(VkRect2D){{0, (int32_t)(SIDE * i)}, {SIDE, SIDE}});
        draw(3);
    }
    end_rendering();
    return read_image(target).floats;
}

static void compare_with_gl(struct comparison c)
{
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1, FRAGMENT}, {1, SAMPLED_IMAGE, 3, FRAGMENT},
                   {2, SAMPLER, SAMPLER_COUNT, FRAGMENT});
    struct descriptor samplers[2 * SAMPLER_COUNT], image = sampled_image(c.image.view);
    for (uint32_t i = 0; i < SAMPLER_COUNT; i++)
        samplers[i] = samplers[SAMPLER_COUNT + i] = sampler_only(varied_sampler(i, c.kind));
    VkDescriptorSet sets[2][SAMPLER_COUNT];
    for (uint32_t i = 0; i < 2 * SAMPLER_COUNT; i++) {
        VkDescriptorSet set = sets[i % 2][i / 2] = make_set(set_layout);
        WRITE(set, 0, 0, uniform_buffer(WORDS(i % 3, i / 2, 0, 0)));
        WRITE(set, 1, 0, image, image, image);
        write_descriptors(set, 2, 0, SAMPLER_COUNT, samplers + (i % 2 ? 0 : i / 2));
    }

    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    const float *expected = render_samplers(&c, layout, sets[0], false);
    const float *actual = render_samplers(&c, layout, sets[1], true);
    if (on_vkongl())
        EXPECT_MESSAGE("step 3");
    for (uint32_t sampler = 0; sampler < SAMPLER_COUNT; sampler++) {
        uint32_t wrong = 0, last = 0;
        for (uint32_t i = 4 * SIDE * SIDE * sampler; i < 4 * SIDE * SIDE * (sampler + 1); i++) {
            if (fabsf(actual[i] - expected[i]) <= c.tolerance)
                continue;
            wrong += !wrong || i / 4 != last / 4;
            last = i;
        }
        EXPECT_MSG(wrong <= c.outliers, "sampler %u differs at %u pixels: float %u is %g, not %g",
                   sampler, wrong, last, actual[last], expected[last]);
    }
}

#define COMPARE(...) compare_with_gl((struct comparison){__VA_ARGS__})
#define FLAT(...) noisy((struct image){.width = 13, .height = 6, .levels = 3, __VA_ARGS__})
#define CUBES(count, ...)                                                                          \
    noisy((struct image){.width = 8,                                                               \
                         .height = 8,                                                              \
                         .levels = 3,                                                              \
                         .layers = 6 * (count),                                                    \
                         .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT,                             \
                         __VA_ARGS__})
#define DEPTH .format = VK_FORMAT_D16_UNORM
/* GL's filter weights may have eight bits. */
#define CLOSE .tolerance = .012f

TEST(shader_sampling, levels_filters_and_address_modes, ON_SLOTS)
{
    COMPARE(FLAT(), .type = "2D", .value = "textureLodOffset(PAIR, p.xy, l, ivec2(2, -1))", CLOSE);
}

TEST(shader_sampling, border_has_the_components_of_the_format, ON_SLOTS)
{
    COMPARE(FLAT(.format = VK_FORMAT_R8G8_UNORM, .layers = 3), .type = "2DArray",
            .value = "textureLod(PAIR, p, l)", CLOSE);
}

/* GL may only approximate the logarithm, which shifts a blend of levels. */
TEST(shader_sampling, derivatives_bias_and_projection, ON_SLOTS)
{
    COMPARE(FLAT(), .type = "2D", .value = "textureProj(PAIR, vec3(p.xy, 1.6), .125)",
            .tolerance = .06f);
}

TEST(shader_sampling, three_dimensions, ON_SLOTS)
{
    COMPARE(FLAT(.depth = 5), .type = "3D", .value = "textureLod(PAIR, p, l)", CLOSE);
}

TEST(shader_sampling, one_dimension_with_layers, ON_SLOTS)
{
    COMPARE(noisy((struct image){.width = 9, .levels = 2, .layers = 2, .one_dimensional = true}),
            .type = "1DArray", .value = "textureLod(PAIR, p.zy, l)", CLOSE);
}

/* At a cube's corner, Vulkan leaves the missing texel to the implementation. */
TEST(shader_sampling, cubes_filter_across_their_edges, ON_SLOTS)
{
    COMPARE(CUBES(2), .type = "CubeArray",
            .value = "textureLod(PAIR, vec4(p * vec3(1, -1, 1), p.y), l / 3)", CLOSE,
            .outliers = 24);
}

TEST(shader_sampling, comparisons, ON_SLOTS)
{
    COMPARE(FLAT(DEPTH), FOR_DEPTH, "2D", "textureLod(PAIR, p, l)", CLOSE);
}

TEST(shader_sampling, gathers, ON_SLOTS)
{
    COMPARE(FLAT(), .type = "2D", CLOSE, .outliers = 4,
            .value = "textureGather(PAIR, p.xy, 2) + textureGatherOffsets(PAIR, p.xy,"
                     "    ivec2[](ivec2(0), ivec2(3, 1), ivec2(-2, 0), ivec2(1, -4)), 1)");
}

TEST(shader_sampling, comparing_gather_from_a_cube, ON_SLOTS)
{
    COMPARE(CUBES(1, DEPTH), FOR_DEPTH, "Cube", "textureGather(PAIR, p, fract(l))", CLOSE,
            .outliers = 16);
}

TEST(shader_sampling, level_query, ON_SLOTS)
{
    COMPARE(FLAT(), .type = "2D", .value = "textureQueryLod(PAIR, p.xy * .7).x", .tolerance = .1f);
}

TEST(shader_sampling, coordinates_in_texels, ON_SLOTS)
{
    COMPARE(noisy((struct image){.width = 13, .height = 6}), FOR_TEXELS, "2D",
            "textureLod(PAIR, p.xy * 9, 0)", CLOSE);
}
