/* Vertex attributes, divisors and robust fetches. */
#include "draw/cells.h"

#define COLOR_FROM_INPUT POINTS("layout(location = 0) in vec4 given;", "gl_VertexIndex", "given")
#define CELL_AND_COLOR                                                                             \
    POINTS("layout(location = 0) in int cell; layout(location = 3) in int bits;",                  \
           "cell + 4 * (gl_InstanceIndex - gl_BaseInstance)", "paint(bits)")

TEST(vertex_input, converts_each_kind_of_format)
{
    const struct {
        VkFormat format;
        uint32_t words[4], color;
    } cases[] = {
        {VK_FORMAT_R8G8B8A8_UNORM, {0x40302010}, 0x10203040},
        {VK_FORMAT_B8G8R8A8_UNORM, {0x40302010}, 0x30201040},
        {VK_FORMAT_A8B8G8R8_UNORM_PACK32, {0x40302010}, 0x10203040},
        {VK_FORMAT_R8_UNORM, {0x40302010}, 0x100000ff},
        {VK_FORMAT_R8G8_SNORM, {0x807f}, RED},
        {VK_FORMAT_R8G8B8_UNORM, {0x40302010}, 0x102030ff},
        {VK_FORMAT_R8G8B8A8_USCALED, {0x01000100}, GREEN},
        {VK_FORMAT_R16G16_UNORM, {0x40408080}, 0x804000ff},
        {VK_FORMAT_R16G16_SSCALED, {0x0001ffff}, GREEN},
        {VK_FORMAT_R16G16B16A16_SFLOAT, {0x34003800, 0x3c000000}, 0x804000ff},
        {VK_FORMAT_R32G32B32_SFLOAT, {0, 0x3f000000, 0x3f800000}, 0x0080ffff},
        {VK_FORMAT_A2B10G10R10_UNORM_PACK32, {0x400003ff}, 0xff000055},
        {VK_FORMAT_A2R10G10B10_UNORM_PACK32, {0x400003ff}, 0x0000ff55},
        {VK_FORMAT_B10G11R11_UFLOAT_PACK32, {0x3c0 << 11}, GREEN},
    };
    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        VkFormatProperties properties;
        vkGetPhysicalDeviceFormatProperties(t.physical, cases[i].format, &properties);
        if (!(properties.bufferFeatures & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT)) {
            EXPECT_MSG(i > 4, "the mandatory format %d is not offered", cases[i].format);
            continue;
        }
        bind_vertices(0, make_buffer(16, cases[i].words), 0);
        struct image target =
            render(1, COLOR_FROM_INPUT, PASS_COLOR, .assembly = TOPOLOGY(POINT_LIST),
                   .input = ONE_ATTRIBUTE(cases[i].format, 16));
        expect_rect_at(text("format %d", cases[i].format), 0, read_image(target), 0, 0, 1, 1,
                       cases[i].color);
    }
}

/* Cells come from binding 2 for each vertex, and colours from binding 5 for each instance. */
static void use_divisor(uint32_t divisor)
{
    use_points(
        CELL_AND_COLOR,
        .input = INFO(
            PipelineVertexInputStateCreateInfo,
            .pNext = INFO(PipelineVertexInputDivisorStateCreateInfo, .vertexBindingDivisorCount = 1,
                          .pVertexBindingDivisors =
                              &(VkVertexInputBindingDivisorDescription){5, divisor}),
            .vertexBindingDescriptionCount = 2,
            .pVertexBindingDescriptions =
                (VkVertexInputBindingDescription[]){{5, 1, VK_VERTEX_INPUT_RATE_INSTANCE}, {2, 8}},
            .vertexAttributeDescriptionCount = 2,
            .pVertexAttributeDescriptions = (VkVertexInputAttributeDescription[]){
                {3, 5, VK_FORMAT_R8_SINT}, {0, 2, VK_FORMAT_R16_SINT, 4}}));
}

/* Below Vulkan 1.4 the validation layer takes supportsNonZeroFirstInstance for false. */
TEST(vertex_input, divisors_start_from_the_first_instance, .unvalidated = true)
{
    EXPECT(t.divisor.vertexAttributeInstanceRateDivisor &&
           t.divisor.vertexAttributeInstanceRateZeroDivisor);
    VkPhysicalDeviceVertexAttributeDivisorProperties *properties =
        get_properties(INFO(PhysicalDeviceVertexAttributeDivisorProperties));
    uint32_t first = properties->supportsNonZeroFirstInstance;
    struct image target = begin_target();
    bind_vertices(2, WORDS(9, 9, 0, 9, 1, 9, 2, 9, 3), 4);
    bind_vertices(5, BUFFER_OF(int8_t, 7, 7, 1, 2, 4, 3), 2 - first);
    for (uint32_t divisor = 0; divisor < 4; divisor++) {
        use_divisor(divisor);
        vkCmdDraw(t.cmd, 1, 4, divisor, first);
    }
    EXPECT_DRAWN(target, "RRRR", "RGRR", "RBGR", "RYGG");
}

TEST(vertex_input, stride_zero_and_dynamic_stride)
{
    struct buffer colors =
        WORDS(0xff0000ff, 0xff00ff00, 0xffff0000, 0xffffffff, 0xff000000, 0xff00ffff, 0xffff00ff);
    struct image target = begin_target();
    use_points(COLOR_FROM_INPUT, .input = ONE_ATTRIBUTE(VK_FORMAT_R8G8B8A8_UNORM, 0));
    bind_vertices(0, colors, 4);
    vkCmdDraw(t.cmd, 4, 1, 12, 0);
    use_points(COLOR_FROM_INPUT, .input = ONE_ATTRIBUTE(VK_FORMAT_R8G8B8A8_UNORM, 100),
               .dynamic = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE});
    vkCmdBindVertexBuffers2EXT(t.cmd, 0, 1, &colors.handle, &(VkDeviceSize){0},
                               &(VkDeviceSize){VK_WHOLE_SIZE}, &(VkDeviceSize){8});
    draw(4);
    vkCmdBindVertexBuffers2EXT(t.cmd, 0, 1, &colors.handle, &(VkDeviceSize){0}, NULL,
                               &(VkDeviceSize){4});
    vkCmdDraw(t.cmd, 3, 1, 4, 0);
    EXPECT_DRAWN(target, "RBKM", "KYM.", "....", "GGGG");
}

static void set_input(uint32_t binding, VkFormat format, uint32_t offset, uint32_t stride,
                      VkVertexInputRate rate)
{
    vkCmdSetVertexInputEXT(t.cmd, 1,
                           INFO(VertexInputBindingDescription2EXT, .binding = binding,
                                .stride = stride, .inputRate = rate, .divisor = 1),
                           1,
                           INFO(VertexInputAttributeDescription2EXT, .binding = binding,
                                .format = format, .offset = offset));
}

TEST(vertex_input, is_dynamic_as_a_whole)
{
    struct image target = begin_target();
    use_points(COLOR_FROM_INPUT, .dynamic = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT});
    bind_vertices(0, WORDS(0xff0000ff, 0xff00ff00, 0xffff0000), 0);
    bind_vertices(1, FLOATS(9, 1, 1), 0);
    set_input(0, VK_FORMAT_R8G8B8A8_UNORM, 0, 4, VK_VERTEX_INPUT_RATE_VERTEX);
    draw(2);
    set_input(0, VK_FORMAT_B8G8R8A8_UNORM, 0, 4, VK_VERTEX_INPUT_RATE_VERTEX);
    vkCmdDraw(t.cmd, 1, 1, 2, 0);
    set_input(1, VK_FORMAT_R32G32_SFLOAT, 4, 12, VK_VERTEX_INPUT_RATE_INSTANCE);
    vkCmdDraw(t.cmd, 2, 1, 4, 0);
    use_points(COLOR_FROM_INPUT, .input = ONE_ATTRIBUTE(VK_FORMAT_R8G8B8A8_UNORM, 0));
    vkCmdDraw(t.cmd, 1, 1, 8, 0);
    EXPECT_DRAWN(target, "RGR.", "YY..", "R...", "....");
}

TEST(vertex_input, every_attribute_at_the_largest_offset)
{
    uint32_t count =
        MIN(MIN(t.limits.maxVertexInputAttributes, t.limits.maxVertexInputBindings), 32);
    uint32_t offset = MIN(t.limits.maxVertexInputAttributeOffset, 4095),
             stride = MIN(t.limits.maxVertexInputBindingStride, 4096);
    VkVertexInputBindingDescription bindings[32];
    VkVertexInputAttributeDescription attributes[32];
    for (uint32_t i = 0; i < count; i++) {
        bindings[i] = (VkVertexInputBindingDescription){i, stride};
        attributes[i] = (VkVertexInputAttributeDescription){i, i, VK_FORMAT_R8_UINT, offset};
        struct buffer buffer = make_buffer(stride + offset + 1, NULL);
        buffer.bytes[stride + offset] = (uint8_t)(i + 1);
        bind_vertices(i, buffer, 0);
    }
    struct image target = render(
        2,
        text("%s layout(location = 0) in uint given[%u];"
             "layout(location = 0) out vec4 color;"
             "void main() {"
             "    bool right = true;"
             "    for (int i = 0; i < given.length(); i++) right = right && given[i] == i + 1;"
             "    gl_Position = center(gl_VertexIndex); gl_PointSize = 1; color = paint(right ? 2 "
             ": 1);"
             "}",
             CELL_GLSL, count),
        PASS_COLOR, .assembly = TOPOLOGY(POINT_LIST),
        .input =
            INFO(PipelineVertexInputStateCreateInfo, .vertexBindingDescriptionCount = count,
                 .pVertexBindingDescriptions = bindings, .vertexAttributeDescriptionCount = count,
                 .pVertexAttributeDescriptions = attributes));
    EXPECT_PICTURE(target, "RG..", "....", "....", "....");
}

/* Blue for the buffer's own value, green for zero, red for the bytes around it. */
#define JUDGE_FETCH                                                                                \
    POINTS("layout(location = 0) in uint word;", "gl_VertexIndex",                                 \
           "paint(word == 5 ? 4 : word == 0 ? 2 : 1)")

TEST(robustness, vertex_fetch_stays_inside_the_buffer, .robust = true, .vkongl_only = true)
{
    EXPECT(t.features.robustBufferAccess);
    struct image target = begin_target();
    use_points(JUDGE_FETCH, .input = ONE_ATTRIBUTE(VK_FORMAT_R32_UINT, 4));
    bind_vertices(0, WORDS(5, 5, 5), 4);
    draw(4);
    vkCmdBindIndexBuffer(t.cmd, WORDS(4, 6).handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(t.cmd, 2, 1, 0, 1, 0);
    EXPECT_DRAWN(target, "BBGG", ".G.G", "....", "....");
}

/* The third vertex has room for the attribute that is read, and not for the one after it. */
TEST(robustness, an_unread_attribute_does_not_bound_the_others, .robust = true, .vkongl_only = true,
     .unread_input = true)
{
    const VkVertexInputAttributeDescription attributes[] = {{0, 0, VK_FORMAT_R32_UINT, 0},
                                                            {5, 0, VK_FORMAT_R32_UINT, 4}};
    struct image target = begin_target();
    use_points(JUDGE_FETCH,
               .input = INFO(PipelineVertexInputStateCreateInfo, .vertexBindingDescriptionCount = 1,
                             .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){0, 8},
                             .vertexAttributeDescriptionCount = 2,
                             .pVertexAttributeDescriptions = attributes));
    bind_vertices(0, WORDS(5, 9, 5, 9, 5), 0);
    draw(4);
    EXPECT_DRAWN(target, "BBBG", "....", "....", "....");
}

TEST(robustness, shaders_stay_inside_the_bound_range, .robust = true)
{
    struct buffer out = WORDS(4, 9, 9), data = make_buffer(1024, NULL);
    memset(data.data, 0xcd, data.size);
    memset(&data.bytes[256], 0, 16);
    VkDescriptorBufferInfo range = {data.handle, 256, 16};
    run_compute("layout(binding = 0) buffer Out { int past; uint stored, uniform_word; };"
                "layout(binding = 1) buffer A { uint words[]; };"
                "layout(binding = 2) uniform B { uvec4 vectors[64]; };"
                "void main() {"
                "    stored = words[past] | words[-past] | words[past << 20];"
                "    uniform_word = vectors[past].x;"
                "    words[past + 1] = 0;"
                "    words[-past] = 0;"
                "    atomicAnd(words[past + 2], 0);"
                "}",
                1, storage_buffer(out), {STORAGE_BUFFER, .buffer = range},
                {UNIFORM_BUFFER, .buffer = range});
    EXPECT_WORDS(out.words, 4, 0, 0);
    for (size_t i = 0; i < 256; i++)
        EXPECT_EQ(data.words[i], i / 4 == 16 ? 0 : 0xcdcdcdcd);
}

TEST(robustness, image_access_outside_gives_zero, .robust = true)
{
    EXPECT(t.image_robustness.robustImageAccess);
    struct buffer out = WORDS(1, 9, 9, 9);
    struct image image = word_image(7);
    run_compute("layout(binding = 0) buffer Out { int past; uint fetched, before, loaded; };"
                "layout(binding = 1) uniform usampler2D sampled;"
                "layout(binding = 2, r32ui) uniform uimage2D image;"
                "void main() {"
                "    fetched = texelFetch(sampled, ivec2(past, 0), 0).x;"
                "    before = texelFetch(sampled, ivec2(0, -past), 0).x;"
                "    loaded = imageLoad(image, ivec2(0, past)).x;"
                "    imageStore(image, ivec2(past, 0), uvec4(8));"
                "}",
                1, storage_buffer(out), combined(image.view, make_sampler(VK_FILTER_NEAREST)),
                storage_image(image.view));
    EXPECT_WORDS(out.words, 1, 0, 0, 0);
    EXPECT_WORDS(read_image(image).words, 7);
}

TEST(null_descriptor, vertex_and_index_buffers_read_zero, .null_descriptors = true, .robust = true)
{
    struct image target = begin_target();
    use_points(JUDGE_FETCH, .input = ONE_ATTRIBUTE(VK_FORMAT_R32_UINT, 4));
    bind_vertices(0, WORDS(5), 0);
    draw(1);
    bind_vertices(0, (struct buffer){0}, 0);
    vkCmdDraw(t.cmd, 2, 1, 1, 0);
    vkCmdBindIndexBuffer2KHR(t.cmd, VK_NULL_HANDLE, 0, VK_WHOLE_SIZE, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(t.cmd, 1, 1, 0, 7, 0);
    EXPECT_DRAWN(target, "BGG.", "...G", "....", "....");
}
