/* Transform feedback: what reaches the buffers, the counters and the queries. */
#include "draw/cells.h"

#define DISCARDED .raster = RASTER(.rasterizerDiscardEnable = VK_TRUE), .no_fragment = true

static const char index_shader[] =
    "layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint index;"
    "void main() { index = 10 + gl_VertexIndex; gl_Position = vec4(0); gl_PointSize = 1; }";

static void bind_capture(uint32_t binding, struct buffer buffer, VkDeviceSize offset)
{
    vkCmdBindTransformFeedbackBuffersEXT(t.cmd, binding, 1, &buffer.handle, &offset, NULL);
}

static void capture(uint32_t vertices, uint32_t first, const VkBuffer *from, const VkBuffer *to)
{
    vkCmdBeginTransformFeedbackEXT(t.cmd, 0, from != NULL, from, NULL);
    vkCmdDraw(t.cmd, vertices, 1, first, 0);
    vkCmdEndTransformFeedbackEXT(t.cmd, 0, to != NULL, to, NULL);
}

TEST(capture, keeps_the_gaps_of_its_layout_and_the_position_as_written)
{
    REQUIRE(t.capture.transformFeedback);
    struct buffer mixed = WORDS(9, 9, 9, 9, 9, 9, 9, 9, 9), positions = make_buffer(32, NULL);
    begin_target();
    use_graphics("layout(location = 0, xfb_buffer = 0, xfb_offset = 4, xfb_stride = 16) out uint a;"
                 "layout(location = 1, xfb_buffer = 0, xfb_offset = 12) out int b;"
                 "layout(xfb_buffer = 2, xfb_offset = 0) out gl_PerVertex { vec4 gl_Position; };"
                 "void main() {"
                 "    a = gl_VertexIndex; b = 5; gl_Position = vec4(gl_VertexIndex, .5, .25, 1);"
                 "}",
                 DISCARDED, .assembly = TOPOLOGY(LINE_LIST));
    bind_capture(0, mixed, 4);
    bind_capture(2, positions, 0);
    capture(2, 1, NULL, NULL);
    end_rendering();
    submit();
    EXPECT_WORDS(mixed.words, 9, 9, 1, 9, 5, 9, 2, 9, 5);
    EXPECT_BYTES(positions.floats, ((float[]){1, .5f, .25f, 1, 2, .5f, .25f, 1}), 32);
}

TEST(capture, resumes_from_its_counter_and_draws_what_it_counted)
{
    REQUIRE(t.capture.transformFeedback);
    struct buffer out = make_buffer(24, NULL), counter = WORDS(99);
    for (uint32_t pass = 0; pass < 2; pass++) {
        begin_target();
        use_graphics(index_shader, DISCARDED, .assembly = TOPOLOGY(POINT_LIST));
        bind_capture(0, out, 0);
        capture(2 + pass, 3 * pass, pass ? &counter.handle : NULL, &counter.handle);
        end_rendering();
    }
    struct image target = begin_target();
    use_points(POINTS("layout(location = 0) in uint cell;", "int(cell)", "paint(2)"),
               .input = ONE_ATTRIBUTE(VK_FORMAT_R32_UINT, 4));
    bind_vertices(0, out, 0);
    vkCmdDrawIndirectByteCountEXT(t.cmd, 1, 0, counter.handle, 0, 4, 4);
    EXPECT_DRAWN(target, "....", "....", "..GG", ".GG.");
    EXPECT_WORDS(out.words, 10, 11, 13, 14, 15, 0);
    EXPECT_WORDS(counter.words, 20);
}

TEST(capture, goes_on_over_draws_of_every_kind_and_a_clear)
{
    REQUIRE(t.capture.transformFeedback);
    struct buffer out = make_buffer(24, NULL);
    begin_target();
    use_graphics(index_shader, .assembly = TOPOLOGY(POINT_LIST));
    bind_capture(0, out, 0);
    vkCmdBindIndexBuffer(t.cmd, WORDS(7, 6).handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdBeginTransformFeedbackEXT(t.cmd, 0, 0, NULL, NULL);
    draw(1);
    vkCmdClearAttachments(t.cmd, 1, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT}, 1,
                          &(VkClearRect){{{0, 0}, {1, 1}}, 0, 1});
    vkCmdDrawIndexed(t.cmd, 2, 1, 0, 0, 0);
    vkCmdDrawIndirect(t.cmd, WORDS(2, 1, 20, 0).handle, 0, 1, 16);
    vkCmdEndTransformFeedbackEXT(t.cmd, 0, 0, NULL, NULL);
    draw(1);
    end_rendering();
    submit();
    EXPECT_WORDS(out.words, 10, 17, 16, 30, 31, 0);
}

TEST(capture, leaves_adjacent_vertices_out)
{
    REQUIRE(t.capture.transformFeedback && t.features.geometryShader);
    struct buffer lines = make_buffer(20, NULL), strips = make_buffer(28, NULL);
    begin_target();
    use_graphics(index_shader, DISCARDED, .assembly = TOPOLOGY(LINE_LIST_WITH_ADJACENCY));
    bind_capture(0, lines, 0);
    capture(11, 2, NULL, NULL);

    use_graphics(index_shader, DISCARDED,
                 .assembly = INFO(PipelineInputAssemblyStateCreateInfo,
                                  .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY,
                                  .primitiveRestartEnable = VK_TRUE));
    bind_capture(0, strips, 0);
    vkCmdBindIndexBuffer(
        t.cmd, BUFFER_OF(uint16_t, 9, 1, 0, 2, 0, 3, 0, 9, 0xffff, 4, 0, 5, 0, 6, 0).handle, 0,
        VK_INDEX_TYPE_UINT16);
    vkCmdBeginTransformFeedbackEXT(t.cmd, 0, 0, NULL, NULL);
    vkCmdDrawIndexed(t.cmd, 14, 1, 1, 10, 0);
    vkCmdEndTransformFeedbackEXT(t.cmd, 0, 0, NULL, NULL);
    end_rendering();
    submit();
    EXPECT_WORDS(lines.words, 13, 14, 17, 18, 0);
    EXPECT_WORDS(strips.words, 21, 22, 23, 24, 25, 26, 0);
}

static void expect_counts(VkQueryPool pool, uint32_t query, uint32_t written, uint32_t needed)
{
    uint32_t counts[2];
    VK_OK(vkGetQueryPoolResults(t.device, pool, query, 1, sizeof(counts), counts, sizeof(counts),
                                VK_QUERY_RESULT_WAIT_BIT));
    EXPECT_WORDS(counts, written, needed);
}

static VkQueryPool make_stream_queries(void)
{
    VkQueryPool pool = CREATE(QueryPool, .queryType = VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT,
                              .queryCount = 2);
    vkCmdResetQueryPool(t.cmd, pool, 0, 2);
    return pool;
}

TEST(capture, writes_whole_primitives_and_counts_those_that_do_not_fit)
{
    REQUIRE(t.capture.transformFeedback);
    VkQueryPool pool = make_stream_queries();
    struct buffer out = make_buffer(32, NULL);
    begin_target();
    use_graphics(index_shader, DISCARDED);
    bind_capture(0, out, 0);
    vkCmdBeginQuery(t.cmd, pool, 0, 0);
    capture(9, 0, NULL, NULL);
    vkCmdEndQuery(t.cmd, pool, 0);
    end_rendering();
    submit();
    EXPECT_WORDS(out.words, 10, 11, 12, 13, 14, 15, 0, 0, 0xcdcdcdcd);
    expect_counts(pool, 0, 2, 3);
}

TEST(capture, sends_each_geometry_stream_to_its_buffer_and_query)
{
    REQUIRE(t.capture.geometryStreams);
    VkQueryPool pool = make_stream_queries();
    struct buffer first = WORDS(0, 0, 0), second = WORDS(0, 0, 0, 0, 0);
    begin_target();
    use_graphics("void main() {}", DISCARDED, .assembly = TOPOLOGY(POINT_LIST),
                 .geometry = "layout(points) in; layout(points, max_vertices = 3) out;"
                             "layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 0)"
                             "out int a;"
                             "layout(location = 1, stream = 1, xfb_buffer = 1, xfb_offset = 0)"
                             "out int b;"
                             "void main() {"
                             "    a = 1 + gl_PrimitiveIDIn; EmitStreamVertex(0);"
                             "    b = 10 + gl_PrimitiveIDIn; EmitStreamVertex(1);"
                             "    b = 20 + gl_PrimitiveIDIn; EmitStreamVertex(1);"
                             "}");
    bind_capture(0, first, 0);
    bind_capture(1, second, 0);
    for (uint32_t stream = 0; stream < 2; stream++)
        vkCmdBeginQueryIndexedEXT(t.cmd, pool, stream, 0, stream);
    capture(2, 0, NULL, NULL);
    for (uint32_t stream = 0; stream < 2; stream++)
        vkCmdEndQueryIndexedEXT(t.cmd, pool, stream, stream);
    end_rendering();
    submit();
    EXPECT_WORDS(first.words, 1, 2, 0);
    EXPECT_WORDS(second.words, 10, 20, 11, 21, 0);
    expect_counts(pool, 0, 2, 2);
    expect_counts(pool, 1, 4, 4);
}
