/* Long runs of draws with one change before each, and all that ends such a run halfway. */
#include "descriptor/probe.h"
#include "draw/cells.h"

#define SIDE 64
#define DRAWS (SIDE * SIDE)
#define OFFSETS 5
#define PICTURES 7
#define STRIDE ((VkDeviceSize)256)

static const char point_for_each_vertex[] =
    "void main() {"
    "    vec2 pixel = vec2(gl_VertexIndex % 64, gl_VertexIndex / 64);"
    "    gl_Position = vec4((pixel + .5) / 32 - 1, 0, 1);"
    "    gl_PointSize = 1;"
    "}";

/* Each of the four descriptors gives a channel. The sampler picks the texel. */
#define FROM_EACH_DESCRIPTOR(red)                                                                  \
    FRAGMENT_COLOR("layout(binding = 0) uniform U { uint red; };"                                  \
                   "layout(binding = 1) readonly buffer S { uint greens[]; };"                     \
                   "layout(binding = 2) uniform sampler2D pictures[2];"                            \
                   "layout(push_constant) uniform P { uint added; };",                             \
                   "vec4(" red " / 255., (greens[0] + greens.length() / 64 * 10) / 255.,"          \
                   "     texture(pictures[0], vec2(1.25, 0)).r,"                                   \
                   "     texture(pictures[1], vec2(1.25, 0)).r)")

static void begin_points(struct image *target, bool indexed)
{
    uint32_t indices[1 + DRAWS] = {0};
    for (uint32_t i = 0; i < DRAWS; i++)
        indices[1 + i] = i + 3;
    *target = make_image(.width = SIDE, .height = SIDE);
    begin_rendering(target, NULL);
    if (indexed)
        vkCmdBindIndexBuffer(t.cmd, make_buffer(sizeof(indices), indices).handle, 4,
                             VK_INDEX_TYPE_UINT32);
}

/* Now and then a draw has two instances, or none comes at all. */
static bool is_drawn(uint32_t pixel)
{
    return pixel % 613 != 612;
}

static void draw_point(uint32_t pixel, bool indexed)
{
    const uint32_t instances = 1 + (pixel % 409 == 408);
    if (is_drawn(pixel) && indexed)
        vkCmdDrawIndexed(t.cmd, 1, instances, pixel, -3, 0);
    else if (is_drawn(pixel))
        vkCmdDraw(t.cmd, 1, instances, pixel, 0);
}

struct material {
    uint32_t buffer, offsets[2], pictures[2], sampler, pipeline;
    bool is_whole; /* the storage buffer's range reaches to its end */
};

/* Such a draw keeps the set of the one before. */
static bool changes_pipeline(uint32_t pixel)
{
    return pixel && pixel % 1450 == 0;
}

/* The offsets and pictures change at almost every draw, and all else rarely. */
static struct material material_of(uint32_t pixel)
{
    const uint32_t repeats = pixel % 331 > 326 ? pixel % 331 - 326 : changes_pipeline(pixel);
    const uint32_t i = pixel - repeats;
    return (struct material){
        .buffer = i / 1100 % 2,
        .offsets = {i % OFFSETS, i / 2 % OFFSETS},
        .pictures = {i % 997 == 500 ? PICTURES - 1 : i / 3 % 3, 3 + i / 5 % 3},
        .sampler = i / 700 % 2,
        .pipeline = pixel / 1450 % 2,
        .is_whole = i % 1300 > 1290,
    };
}

static uint32_t color_of(struct material material, uint32_t added)
{
    const uint32_t first = 100 * material.buffer + 1, texel = 100 * material.sampler + 50;
    const uint32_t strides = material.is_whole ? OFFSETS - material.offsets[1] : 1;
    return (material.pipeline ? 222 : first + material.offsets[0] + added) << 24 |
           (first + material.offsets[1] + 10 * strides) << 16 |
           (texel + material.pictures[0]) << 8 | (50 + material.pictures[1]);
}

struct stock {
    struct buffer buffers[2];
    VkImageView pictures[PICTURES];
    VkSampler samplers[2];
    VkDescriptorPool pool;
};

/* The last picture stores its channels in another order. */
static struct stock make_stock(void)
{
    const VkDescriptorPoolSize sizes[] = {
        {UNIFORM_DYNAMIC, DRAWS}, {STORAGE_BUFFER, DRAWS}, {COMBINED, 2 * DRAWS}};
    struct stock stock = {
        .pool = CREATE(DescriptorPool, .maxSets = DRAWS, .poolSizeCount = ARRAY_SIZE(sizes),
                       .pPoolSizes = sizes),
        .samplers = {CREATE(Sampler),
                     CREATE(Sampler, .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE)}};
    for (uint32_t i = 0; i < 2; i++) {
        stock.buffers[i] = make_buffer(OFFSETS * STRIDE, NULL);
        for (uint32_t offset = 0; offset < OFFSETS; offset++)
            stock.buffers[i].words[offset * STRIDE / 4] = 100 * i + 1 + offset;
    }
    for (uint32_t i = 0; i < PICTURES; i++) {
        const bool is_swapped = i == PICTURES - 1;
        const struct image picture =
            make_image(.width = 2, .height = 1,
                       .format = is_swapped ? VK_FORMAT_B8G8R8A8_UNORM : VK_FORMAT_R8G8B8A8_UNORM);
        const uint32_t shift = is_swapped ? 16 : 0;
        upload_image(picture, (uint32_t[]){(50 + i) << shift, (150 + i) << shift}, 8);
        stock.pictures[i] = picture.view;
    }
    return stock;
}

static void give_material(VkPipelineLayout layout, VkDescriptorSetLayout set_layout,
                          VkDescriptorUpdateTemplate template, const struct stock *stock,
                          struct material material)
{
    VkBuffer buffer = stock->buffers[material.buffer].handle;
    const struct descriptor descriptors[] = {
        {UNIFORM_DYNAMIC, .buffer = {buffer, template ? material.offsets[0] * STRIDE : 0, 16}},
        {STORAGE_BUFFER, .buffer = {buffer, material.offsets[1] * STRIDE,
                                    material.is_whole ? VK_WHOLE_SIZE : STRIDE}},
        combined(stock->pictures[material.pictures[0]], stock->samplers[material.sampler]),
        combined(stock->pictures[material.pictures[1]], stock->samplers[0]),
    };
    if (template) {
        vkCmdPushDescriptorSetWithTemplateKHR(t.cmd, template, layout, 0, descriptors);
        return;
    }
    VkDescriptorSet set;
    VK_OK(try_allocate_set(stock->pool, set_layout, &set));
    for (uint32_t i = 0; i < ARRAY_SIZE(descriptors); i++)
        WRITE(set, MIN(i, 2), i == 3, descriptors[i]);
    vkCmdBindDescriptorSets(t.cmd, AT_GRAPHICS, layout, 0, 1, &set, 1,
                            &(uint32_t){(uint32_t)(material.offsets[0] * STRIDE)});
}

static uint32_t added_at(uint32_t pixel)
{
    return pixel / 2 % 3 * 20;
}

enum constants {
    NO_CONSTANTS,
    CONSTANTS_FIRST,
    CONSTANTS_LAST
};

static void expect_each_draw_to_see_its_set(bool pushed, bool indexed, enum constants constants)
{
    const struct stock stock = make_stock();
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(pushed ? PUSH_LAYOUT : 0, {0, pushed ? UNIFORM_BUFFER : UNIFORM_DYNAMIC, 1},
                   {1, STORAGE_BUFFER, 1}, {2, COMBINED, 2});
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    VkDescriptorUpdateTemplate template =
        pushed ? PUSH_TEMPLATE(layout, AT_GRAPHICS, 0, {0, 0, 1, UNIFORM_BUFFER, AT(0)},
                               {1, 0, 1, STORAGE_BUFFER, AT(1)}, {2, 0, 2, COMBINED, AT(2)})
               : VK_NULL_HANDLE;
    const char *const fragments[] = {FROM_EACH_DESCRIPTOR("(red + added)"),
                                     FROM_EACH_DESCRIPTOR("222")};

    struct image target;
    begin_points(&target, indexed);
    for (uint32_t i = 0; i < DRAWS; i++) {
        const struct material material = material_of(i);
        if (!i || changes_pipeline(i))
            use_graphics(point_for_each_vertex, fragments[material.pipeline],
                         .assembly = TOPOLOGY(POINT_LIST), .layout = layout);
        if (!i || constants == CONSTANTS_FIRST)
            PUSH_CONSTANTS(layout, uint32_t, added_at(i), 1, 2, 3, 4, 5);
        if (!changes_pipeline(i))
            give_material(layout, set_layout, template, &stock, material);
        if (constants == CONSTANTS_LAST)
            PUSH_CONSTANTS(layout, uint32_t, added_at(i));
        draw_point(i, indexed);
    }
    end_rendering();

    const struct pixels pixels = read_image(target);
    for (uint32_t i = 0; i < DRAWS; i++)
        EXPECT_EQ(pixel_at(pixels, i % SIDE, i / SIDE),
                  is_drawn(i) ? color_of(material_of(i), constants ? added_at(i) : 0) : 0);
}

TEST(streak, each_draw_sees_its_pushed_set)
{
    for (uint32_t indexed = 0; indexed < 2; indexed++)
        expect_each_draw_to_see_its_set(true, indexed, NO_CONSTANTS);
}

TEST(streak, each_draw_sees_its_bound_set)
{
    for (uint32_t indexed = 0; indexed < 2; indexed++)
        expect_each_draw_to_see_its_set(false, indexed, NO_CONSTANTS);
}

TEST(streak, each_draw_sees_its_pushed_set_and_constants)
{
    expect_each_draw_to_see_its_set(true, false, CONSTANTS_FIRST);
    expect_each_draw_to_see_its_set(true, true, CONSTANTS_LAST);
}

TEST(streak, each_draw_sees_its_bound_set_and_constants)
{
    expect_each_draw_to_see_its_set(false, true, CONSTANTS_FIRST);
    expect_each_draw_to_see_its_set(false, false, CONSTANTS_LAST);
}

/* Commands of two and of three words have the same size. Values come back, so that what GL is
 * thought to have matters. */
static uint32_t push_constants(VkPipelineLayout layout, uint32_t pixel, uint32_t words[4])
{
    const uint32_t first = pixel / 500 % 2, count = 3 - pixel / 178 % 2;
    const uint32_t step = pixel % 101 > 97 ? 0 : pixel % 3;
    for (uint32_t i = first; i < first + count; i++)
        words[i] = 10 * i + step;
    vkCmdPushConstants(t.cmd, layout, ALL_STAGES, 4 * first, 4 * count, &words[first]);
    return words[0] << 24 | words[1] << 16 | words[2] << 8 | words[3];
}

/* Beside a uniform block, the constants are uniforms. */
TEST(streak, each_draw_and_a_later_dispatch_see_their_constants)
{
    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1}, {1, STORAGE_BUFFER, 1});
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    const struct buffer seen = WORDS(0, 0, 0, 0);
    VkDescriptorSet set = make_set(set_layout);
    WRITE(set, 0, 0, uniform_buffer(WORDS(255, 0, 0, 0)));
    WRITE(set, 1, 0, storage_buffer(seen));
    VkPipeline copy = compute_pipeline(layout, "layout(push_constant) uniform P { uvec4 pushed; };"
                                               "layout(binding = 1) buffer S { uvec4 seen; };"
                                               "void main() { seen = pushed; }");

    for (uint32_t indexed = 0; indexed < 2; indexed++) {
        struct image target;
        begin_points(&target, indexed);
        use_graphics(point_for_each_vertex,
                     FRAGMENT_COLOR("layout(binding = 0) uniform U { uint most; };"
                                    "layout(push_constant) uniform P { uvec4 pushed; };",
                                    "vec4(pushed) / most"),
                     .assembly = TOPOLOGY(POINT_LIST), .layout = layout);
        vkCmdBindDescriptorSets(t.cmd, AT_GRAPHICS, layout, 0, 1, &set, 0, NULL);
        PUSH_CONSTANTS(layout, uint32_t, 0, 0, 0, 0);
        uint32_t words[4] = {0}, colors[DRAWS];
        for (uint32_t i = 0; i < DRAWS - 1; i++) {
            colors[i] = push_constants(layout, i, words);
            draw_point(i, indexed);
        }
        end_rendering();
        vkCmdBindPipeline(t.cmd, AT_COMPUTE, copy);
        vkCmdBindDescriptorSets(t.cmd, AT_COMPUTE, layout, 0, 1, &set, 0, NULL);
        vkCmdDispatch(t.cmd, 1, 1, 1);

        const struct pixels pixels = read_image(target);
        for (uint32_t i = 0; i < DRAWS - 1; i++)
            EXPECT_EQ(pixel_at(pixels, i % SIDE, i / SIDE), is_drawn(i) ? colors[i] : 0);
        for (uint32_t i = 0; i < 4; i++)
            EXPECT_EQ(seen.words[i], words[i]);
    }
}

/* The first pipeline takes only an immutable sampler from the pushed set, and reads no push. */
TEST(streak, pushes_that_no_draw_reads_stay_for_a_later_pipeline)
{
    VkSampler sampler = CREATE(Sampler);
    VkDescriptorSetLayout bound = SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1}, {1, SAMPLED_IMAGE, 1});
    VkPipelineLayout layout = PIPELINE_LAYOUT(
        bound, SET_LAYOUT(PUSH_LAYOUT, {0, UNIFORM_BUFFER, 1}, {1, UNIFORM_BUFFER, 1},
                          {2, SAMPLER, 1, .pImmutableSamplers = &sampler}));
    const struct image picture = make_image(.width = 1, .height = 1);
    upload_image(picture, (uint32_t[]){0}, 4);
    const struct buffer zero = WORDS(0, 0, 0, 0), one = WORDS(1, 0, 0, 0);
    VkDescriptorSet set = make_set(bound);
    WRITE(set, 0, 0, uniform_buffer(zero));
    WRITE(set, 1, 0, sampled_image(picture.view));

    struct image target = begin_target();
    use_points(
        POINTS("layout(binding = 0) uniform U { int bits; };"
               "layout(binding = 1) uniform texture2D picture;"
               "layout(set = 1, binding = 2) uniform sampler immutable;"
               "layout(push_constant) uniform P { int pushed; };",
               "gl_VertexIndex",
               "paint(bits + pushed) + textureLod(sampler2D(picture, immutable), vec2(0), 0)"),
        .layout = layout);
    vkCmdBindDescriptorSets(t.cmd, AT_GRAPHICS, layout, 0, 1, &set, 0, NULL);
    for (uint32_t i = 0; i < 15; i++) {
        const VkDescriptorBufferInfo buffer = {i == 8 ? one.handle : zero.handle, 0, 16};
        vkCmdPushDescriptorSetKHR(t.cmd, AT_GRAPHICS, layout, 1, 1,
                                  INFO(WriteDescriptorSet, .dstBinding = i == 0 || i == 8,
                                       .descriptorCount = 1, .descriptorType = UNIFORM_BUFFER,
                                       .pBufferInfo = &buffer));
        PUSH_CONSTANTS(layout, int32_t, i % 2 ? 4 : 2);
        vkCmdDraw(t.cmd, 1, 1, i, 0);
    }
    use_points(POINTS("layout(set = 1, binding = 1) uniform U { int bits; };", "15", "paint(bits)"),
               .layout = layout);
    vkCmdDraw(t.cmd, 1, 1, 0, 0);
    EXPECT_DRAWN(target, "GBGB", "GBGB", "GBGB", "GBGR");
}
