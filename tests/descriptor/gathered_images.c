/* Storage images past the image units. */
#include "descriptor/pairs.h"

#define ELEMENTS 9
#define TEXELS 24
/* So many are more than the device reports. */
#define PAST_THE_LIMIT SMALL_GL, .unvalidated = true

struct shape {
    const char *type;  /* after "image" */
    const char *place; /* the operands of texel n */
    const char *size;
    struct image image;
};

struct texel_format {
    VkFormat format;
    const char *qualifier, *kind;
    const char *unit; /* what one step of a component is */
    uint32_t components;
};

static const struct texel_format r32ui = {VK_FORMAT_R32_UINT, "r32ui", "u", "1u", 1};
static const struct shape flat = {
    "2D", "ivec2(n % 8, n / 8)", "ivec2(8, 3)", {.width = 8, .height = 3}};

static struct descriptor make_storage(struct shape shape, VkFormat format)
{
    if (!shape.image.width)
        return storage_texels(make_buffer((VkDeviceSize)TEXELS * 16, NULL), format);
    shape.image.format = format;
    shape.image.storage = true;
    return storage_image(create_image(shape.image).view);
}

/* Elements take turns at two images. Element e doubles texel e + 9 into texel e, and the results
 * are read through a shader that needs no gathering. */
static void expect_nine_elements_to_work(struct shape shape, struct texel_format texel)
{
    const char *start = text(
        "layout(binding = 0) buffer B { uvec4 r[]; };"
        "layout(binding = 1, %s) uniform %simage%s images[9];\n"
        "#define TEXEL %svec4\n#define UNIT (%s)\n"
        "TEXEL load(int e, int n) { return imageLoad(images[e], %s); }"
        "void store(int e, int n, TEXEL value) { imageStore(images[e], %s, value); }",
        texel.qualifier, texel.kind, shape.type, texel.kind, texel.unit, shape.place, shape.place);
    const struct descriptor images[] = {make_storage(shape, texel.format),
                                        make_storage(shape, texel.format)};
    struct buffer out = make_buffer((VkDeviceSize)16 * (2 * TEXELS + 1), NULL);
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, STORAGE_BUFFER, 1, COMPUTE}, {1, images[0].type, ELEMENTS, COMPUTE});
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    WRITE(set, 0, 0, storage_buffer(out));
    for (uint32_t i = 0; i < ELEMENTS; i++)
        WRITE(set, 1, i, images[i % 2]);
    bind_set(layout, 0, set);

    static const char *const bodies[] = {
        "for (int e = 0; e < 2; e++) for (int n = 0; n < 24; n++)"
        "    store(e, n, (TEXEL(0, 1, 2, 3) + TEXEL(n + 30 * e)) * UNIT);",
        "for (int e = 0; e < 9; e++) store(e, e, load(e, e + 9) * 2);"
        "r[48].x = uint(imageSize(images[8]) == SIZE);",
        "for (int e = 0; e < 2; e++) for (int n = 0; n < 24; n++)"
        "    r[24 * e + n] = uvec4(round(vec4(load(e, n)) / float(UNIT)));"};
    for (size_t i = 0; i < ARRAY_SIZE(bodies); i++)
        dispatch(compute_pipeline(layout, text("#define SIZE %s\n%s void main() { %s }", shape.size,
                                               start, bodies[i])),
                 1);
    submit();

    EXPECT_EQ(out.words[(size_t)4 * 2 * TEXELS], 1);
    for (uint32_t i = 0; i < 2 * TEXELS; i++) {
        const uint32_t image = i / TEXELS, n = i % TEXELS;
        for (uint32_t part = 0; part < texel.components; part++) {
            const uint32_t first = n + 30 * image + part;
            EXPECT_EQ(out.words[4 * i + part],
                      n < ELEMENTS && n % 2 == image ? 2 * (first + 9) : first);
        }
    }
    EXPECT_MESSAGE("step 5");
}

TEST(gathered_images, of_each_shape, PAST_THE_LIMIT)
{
    const VkImageCreateFlags cube = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT;
    const struct shape shapes[] = {
        {"1D", "n", "24", {.width = 24, .one_dimensional = true}},
        {"1DArray",
         "ivec2(n % 8, n / 8)",
         "ivec2(8, 3)",
         {.width = 8, .layers = 3, .one_dimensional = true}},
        {"3D",
         "ivec3(n % 2, n / 2 % 3, n / 6)",
         "ivec3(2, 3, 4)",
         {.width = 2, .height = 3, .depth = 4}},
        {"2DArray",
         "ivec3(n % 2, n / 2 % 3, n / 6)",
         "ivec3(2, 3, 4)",
         {.width = 2, .height = 3, .layers = 4}},
        {"Cube",
         "ivec3(n % 2, n / 2 % 2, n / 4)",
         "ivec2(2)",
         {.width = 2, .height = 2, .layers = 6, .flags = cube}},
        {"CubeArray",
         "ivec3(n / 12, 1, n % 12)",
         "ivec3(2)",
         {.width = 2, .height = 2, .layers = 12, .flags = cube}},
        {"Buffer", "n", "96"},
    };
    for (size_t i = 0; i < ARRAY_SIZE(shapes); i++)
        expect_nine_elements_to_work(shapes[i], r32ui);
}

TEST(gathered_images, with_samples, PAST_THE_LIMIT)
{
    REQUIRE(t.features.shaderStorageImageMultisample);
    expect_nine_elements_to_work((struct shape){"2DMS",
                                                "ivec2(n % 2, n / 2 % 3), n / 6",
                                                "ivec2(2, 3)",
                                                {.width = 2, .height = 3, .samples = 4}},
                                 r32ui);
}

TEST(gathered_images, of_each_kind_of_number, PAST_THE_LIMIT)
{
    static const struct texel_format formats[] = {
        {VK_FORMAT_R8G8B8A8_UNORM, "rgba8", "", "1. / 255", 4},
        {VK_FORMAT_R16G16B16A16_SFLOAT, "rgba16f", "", "-.25", 4},
        {VK_FORMAT_R32_SFLOAT, "r32f", "", "1e9", 1},
        {VK_FORMAT_R16G16B16A16_SINT, "rgba16i", "i", "-3", 4},
        {VK_FORMAT_R32G32_UINT, "rg32ui", "u", "65536u", 2},
    };
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++)
        expect_nine_elements_to_work(flat, formats[i]);
}

/* All within the reported limits. One image is bound twice, and nothing outside one is touched. */
TEST(gathered_images, take_atomics_beside_seven_colours_and_a_buffer, SMALL_GL, .robust = true)
{
    const struct image images[] = {word_image(10), word_image(20), word_image(30)};
    struct buffer counter = WORDS(0);
    struct image targets[7];
    for (size_t i = 0; i < ARRAY_SIZE(targets); i++)
        targets[i] = make_image(VK_FORMAT_R32_UINT);
    VkPipelineLayout layout =
        BIND(storage_image(images[0].view), storage_image(images[1].view),
             storage_image(images[2].view), storage_image(images[0].view), storage_buffer(counter));
    VkPipeline pipeline = graphics_pipeline(
            .fragment =
                "layout(binding = 0, r32ui) uniform uimage2D a;"
                "layout(binding = 1, r32ui) uniform uimage2D b;"
                "layout(binding = 2, r32ui) uniform uimage2D c;"
                "layout(binding = 3, r32ui) uniform uimage2D d;"
                "layout(binding = 4) buffer B { uint count; };"
                "layout(location = 0) out uint colors[7];"
                "void main() {"
                "    imageAtomicAdd(a, ivec2(0), 1); imageAtomicAdd(d, ivec2(0), 100);"
                "    imageAtomicMax(b, ivec2(0), uint(gl_FragCoord.x) + 50); atomicAdd(count, 1);"
                "    imageStore(a, ivec2(1, 0), uvec4(9)); imageStore(c, ivec2(-1, 0), uvec4(9));"
                "    for (int i = 0; i < 7; i++) colors[i] = imageLoad(c, ivec2(0)).x + i;"
                "}",
            .layout = layout, .color_format = VK_FORMAT_R32_UINT, .color_count = 7);
    begin_rendering_to(targets, 7);
    bind_graphics(pipeline);
    draw(3);
    end_rendering();
    for (uint32_t i = 0; i < ARRAY_SIZE(targets); i++)
        EXPECT_EQ(read_image(targets[i]).words[5], 30 + i);
    EXPECT_WORDS(counter.words, 16);
    EXPECT_EQ(read_image(images[0]).words[0], 10 + 16 * 101);
    EXPECT_EQ(read_image(images[1]).words[0], 53);
    EXPECT_EQ(read_image(images[2]).words[0], 30);
}

/* Fermi's vertex stage has storage blocks and no image units. */
TEST(gathered_images, are_read_in_the_vertex_stage_beside_sixteen_textures, UNDER_PROFILE("fermi"))
{
    if (t.limits.maxPerStageDescriptorStorageImages < 8)
        SKIP("the GL below is smaller than Fermi's");
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, COMBINED, 16, VERTEX}, {1, STORAGE_IMAGE, 2, VERTEX});
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    for (uint32_t i = 0; i < 16; i++)
        WRITE(set, 0, i, combined(word_image(i).view, make_sampler(VK_FILTER_NEAREST)));
    WRITE(set, 1, 0, storage_image(word_image(1000).view), storage_image(word_image(20000).view));
    bind_set(layout, 0, set);

    struct image target = make_image(VK_FORMAT_R32_UINT);
    begin_rendering(&target, NULL);
    use_graphics(
        "layout(binding = 0) uniform usampler2D textures[16];"
        "layout(binding = 1, r32ui) readonly uniform uimage2D images[2];"
        "layout(location = 0) flat out uint sum;"
        "void main() {"
        "    sum = imageLoad(images[0], ivec2(0)).x + imageLoad(images[1], ivec2(0)).x;"
        "    for (int i = 0; i < 16; i++) sum += texture(textures[i], vec2(0)).x;"
        "    gl_Position = vec4(gl_VertexIndex / 2 * 4 - 1, gl_VertexIndex % 2 * 4 - 1, 0, 1);"
        "}",
        "layout(location = 0) flat in uint sum; layout(location = 0) out uint color;"
        "void main() { color = sum; }",
        .layout = layout, .color_format = VK_FORMAT_R32_UINT);
    draw(3);
    end_rendering();
    EXPECT_EQ(read_image(target).words[5], 21120);
}
