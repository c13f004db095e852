/* Where transform feedback puts the parts of an output. */
#include "common.h"

#define BUFFER_WORDS 256

/* Captures two points into three buffers. */
static void capture_with(const char *vertex, const char *geometry, struct buffer out[3])
{
    REQUIRE(t.capture.transformFeedback);
    for (uint32_t i = 0; i < 3; i++) {
        out[i] = make_buffer(4 * (VkDeviceSize)BUFFER_WORDS, NULL);
        vkCmdBindTransformFeedbackBuffersEXT(t.cmd, i, 1, &out[i].handle, &(VkDeviceSize){0}, NULL);
    }
    struct image target = make_image();
    begin_rendering(&target, NULL);
    use_graphics(.vertex = vertex, .geometry = geometry, .assembly = TOPOLOGY(POINT_LIST),
                 .no_fragment = true, .raster = RASTER(.rasterizerDiscardEnable = VK_TRUE));
    vkCmdBeginTransformFeedbackEXT(t.cmd, 0, 0, NULL, NULL);
    draw(2);
    vkCmdEndTransformFeedbackEXT(t.cmd, 0, 0, NULL, NULL);
    end_rendering();
    submit();
}

static void capture_points(const char *declarations, const char *body, struct buffer out[3])
{
    capture_with(
        text("%s void main() { int n = gl_VertexIndex; gl_PointSize = 1; %s }", declarations, body),
        NULL, out);
}

TEST(shader_capture_layouts, structs_and_arrays_are_packed)
{
    struct buffer out[3];
    capture_points("struct S { ivec3 a; int b[2]; };"
                   "layout(location = 0, xfb_buffer = 1, xfb_stride = 28) out Block {"
                   "    int uncaptured; layout(xfb_offset = 4) S s;"
                   "};",
                   "uncaptured = 9; s = S(ivec3(1, 2, 3) + n, int[](4, 5));", out);
    EXPECT_WORDS(out[1].words, 0, 1, 2, 3, 4, 5, 0, 0, 2, 3, 4, 4, 5, 0);
}

TEST(shader_capture_layouts, doubles_are_aligned)
{
    REQUIRE(t.features.shaderFloat64);
    struct buffer out[3];
    capture_points("struct S { int a; dvec3 d; };"
                   "layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out S s;",
                   "s = S(7, dvec3(1, -2, n));", out);
    EXPECT_WORDS(out[0].words + 8, 7, 0, 0, 0x3ff00000, 0, 0xc0000000, 0, 0x3ff00000);
}

TEST(shader_capture_layouts, each_block_of_an_array_has_its_buffer)
{
    struct buffer out[3];
    capture_points("layout(location = 0, xfb_buffer = 1, xfb_offset = 0) out B { int x; } b[2];",
                   "b[n].x = 5; b[1 - n].x = 6;", out);
    EXPECT_WORDS(out[1].words, 5, 6);
    EXPECT_WORDS(out[2].words, 6, 5);
}

TEST(shader_capture_layouts, an_output_that_is_never_written_keeps_its_room)
{
    struct buffer out[3];
    capture_points("layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out ivec4 unwritten;"
                   "layout(location = 1, xfb_buffer = 0, xfb_offset = 16) out int x;",
                   "x = 5 + n;", out);
    EXPECT_WORDS(out[0].words + 4, 5);
    EXPECT_WORDS(out[0].words + 9, 6);
}

#define CAPTURED(name, location, offset)                                                           \
    " OpDecorate %" name " Location " location " OpDecorate %" name " Offset " offset              \
    " OpDecorate %" name " XfbBuffer 0 OpDecorate %" name " XfbStride 512"

/* In assembly, since glslang holds GLSL to 256 bytes. */
TEST(shader_capture_layouts, a_vertex_of_512_bytes)
{
    struct buffer out[3];
    capture_with(
        "OpCapability TransformFeedback OpMemoryModel Logical GLSL450"
        " OpEntryPoint Vertex %main \"main\" %first %across %last %size OpExecutionMode %main Xfb"
        " OpDecorate %size BuiltIn PointSize" CAPTURED("first", "0", "0")
            CAPTURED("across", "1", "252") CAPTURED(
                "last", "2",
                "504") " %void = OpTypeVoid %proc = OpTypeFunction %void %uint = OpTypeInt 32 0"
                       " %float = OpTypeFloat 32 %one = OpConstant %float 1 %float_out = "
                       "OpTypePointer Output %float"
                       " %pair = OpTypeVector %uint 2 %pair_out = OpTypePointer Output %pair"
                       " %c1 = OpConstant %uint 1 %c2 = OpConstant %uint 2 %both = "
                       "OpConstantComposite %pair %c1 %c2"
                       " %first = OpVariable %pair_out Output %both %across = OpVariable %pair_out "
                       "Output %both"
                       " %last = OpVariable %pair_out Output %both %size = OpVariable %float_out "
                       "Output %one" FUNCTION("main", ""),
        NULL, out);
    const uint32_t vertex[128] = {1, 2, [63] = 1, 2, [126] = 1, 2};
    EXPECT_BYTES(out[0].words, vertex, sizeof(vertex));
    EXPECT_BYTES(out[0].words + 128, vertex, sizeof(vertex));
}

/* None of the three has a fragment shader, so GL gives them one that they share. */
TEST(shader_capture_layouts, a_second_stream_follows_other_captures)
{
    REQUIRE(t.capture.geometryStreams);
    for (uint32_t turn = 0; turn < 3; turn++) {
        const uint32_t stream = turn != 1;
        struct buffer out[3];
        capture_with(
            "void main() {}",
            text("layout(points) in; layout(points, max_vertices = 2) out;"
                 "layout(location = 0, stream = 0, xfb_buffer = 0, xfb_offset = 0) out ivec4 a;"
                 "layout(location = 1, stream = %u, xfb_buffer = 1, xfb_offset = 0) out ivec4 b;"
                 "void main() { a = ivec4(%u); b = a + 1; EmitStreamVertex(0); b = ivec4(%u + 1); "
                 "%s }",
                 stream, turn, turn, stream ? "EmitStreamVertex(1);" : ""),
            out);
        EXPECT_WORDS(out[0].words, turn);
        EXPECT_WORDS(out[1].words, turn + 1);
    }
}
