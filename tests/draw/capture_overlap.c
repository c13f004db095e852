/* Wine captures part of a vector by declaring the whole, and starting the next output inside it. */
#include "draw/cells.h"

TEST(capture, an_output_ends_at_the_next_or_at_the_stride, .unvalidated = true, .vkongl_only = true)
{
    REQUIRE(t.capture.transformFeedback);
    const char *shader = "OpCapability Shader\n"
                         "OpCapability TransformFeedback\n"
                         "OpMemoryModel Logical GLSL450\n"
                         "OpEntryPoint Vertex %main \"main\" %first %second\n"
                         "OpExecutionMode %main Xfb\n"
                         "OpDecorate %first Location 0\n"
                         "OpDecorate %first XfbBuffer 0\n"
                         "OpDecorate %first XfbStride 12\n"
                         "OpDecorate %first Offset 0\n"
                         "OpDecorate %second Location 1\n"
                         "OpDecorate %second XfbBuffer 0\n"
                         "OpDecorate %second XfbStride 12\n"
                         "OpDecorate %second Offset 8\n"
                         "%void = OpTypeVoid\n"
                         "%function = OpTypeFunction %void\n"
                         "%uint = OpTypeInt 32 0\n"
                         "%uvec3 = OpTypeVector %uint 3\n"
                         "%output = OpTypePointer Output %uvec3\n"
                         "%one = OpConstant %uint 1\n"
                         "%two = OpConstant %uint 2\n"
                         "%ones = OpConstantComposite %uvec3 %one %one %one\n"
                         "%twos = OpConstantComposite %uvec3 %two %two %two\n"
                         "%first = OpVariable %output Output\n"
                         "%second = OpVariable %output Output\n"
                         "%main = OpFunction %void None %function\n"
                         "%start = OpLabel\n"
                         "OpStore %first %ones\n"
                         "OpStore %second %twos\n"
                         "OpReturn\n"
                         "OpFunctionEnd\n";
    struct buffer out = make_buffer(40, NULL);
    begin_target();
    use_graphics(shader, .raster = RASTER(.rasterizerDiscardEnable = VK_TRUE), .no_fragment = true,
                 .assembly = TOPOLOGY(POINT_LIST));
    vkCmdBindTransformFeedbackBuffersEXT(t.cmd, 0, 1, &out.handle, &(VkDeviceSize){0}, NULL);
    vkCmdBeginTransformFeedbackEXT(t.cmd, 0, 0, NULL, NULL);
    draw(2);
    vkCmdEndTransformFeedbackEXT(t.cmd, 0, 0, NULL, NULL);
    end_rendering();
    submit();
    EXPECT_WORDS(out.words, 1, 1, 2, 1, 1, 2, 0);
}
