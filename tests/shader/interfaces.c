/* What passes between stages, in shapes that GL's linker would refuse. */
#include "common.h"

static void expect_link(const char *outputs, const char *writes, const char *inputs,
                        const char *condition)
{
    struct image target =
        render(3, .vertex = text("%s void main() { %s %s }", outputs, writes, COVER),
               .fragment = text(COLOR "%s void main() {" GREEN_IF("%s") "}", inputs, condition));
    EXPECT_FILLED(target, GREEN);
}

TEST(shader_interfaces, names_do_not_matter)
{
    expect_link("layout(location = 0) out int a; layout(location = 1) out int b;", "a = 1; b = 2;",
                "layout(location = 1) flat in int a; layout(location = 0) flat in int b;",
                "a == 2 && b == 1");
}

TEST(shader_interfaces, blocks_and_structs_with_other_names)
{
    expect_link("struct A { int x; ivec2 y; }; layout(location = 0) out A a;"
                "layout(location = 4) out One { flat mat2 m; flat int n[2]; } one;",
                "a = A(1, ivec2(2, 3)); one.m = mat2(4, 5, 6, 7); one.n = int[](8, 9);",
                "struct B { int p; ivec2 q; }; layout(location = 0) flat in B b;"
                "layout(location = 4) in Two { flat mat2 k; flat int l[2]; } two;",
                "b.q.y == 3 && two.k[1].x == 6 && two.l[b.p] == 9");
}

TEST(shader_interfaces, output_wider_than_input)
{
    expect_link("layout(location = 3) out ivec4 v;", "v = ivec4(1, 2, 3, 4);",
                "layout(location = 3) flat in ivec3 v;", "v == ivec3(1, 2, 3)");
}

TEST(shader_interfaces, packed_components)
{
    expect_link("layout(location = 0) out int a; layout(location = 0, component = 1) out ivec3 b;",
                "a = 1; b = ivec3(2, 3, 4);",
                "layout(location = 0, component = 1) flat in ivec3 b;"
                "layout(location = 0) flat in int a;",
                "a == 1 && b == ivec3(2, 3, 4)");
}

TEST(shader_interfaces, split_components_and_block_against_plain, .unvalidated = true)
{
    expect_link("layout(location = 0) out Block { ivec4 v; };", "v = ivec4(1, 2, 3, 4);",
                "layout(location = 0, component = 2) flat in ivec2 high;", "high == ivec2(3, 4)");
}

TEST(shader_interfaces, input_that_nothing_writes, .unvalidated = true)
{
    expect_link("layout(location = 0) out int a;", "a = 1;",
                "layout(location = 0) flat in int a; layout(location = 1) in vec4 missing;",
                "(a == 1 || missing.x == 5)");
}

TEST(shader_interfaces, fragment_stage_decides_interpolation)
{
    expect_link("layout(location = 0) out float a; layout(location = 1) flat out float b;",
                "a = b = gl_VertexIndex + 1;",
                "layout(location = 0) flat in float a; layout(location = 1) in float b;",
                "a == 1 && b > 1");
}

TEST(shader_interfaces, dynamic_indices)
{
    expect_link("layout(location = 0) out ivec2 a[3];",
                "for (int i = 0; i < 6; i++) a[i / 2][i % 2] = i;",
                "layout(location = 0) flat in ivec2 a[3];", "a[a[1].x][a[0].y] == 5");
}

TEST(shader_interfaces, doubles)
{
    REQUIRE(t.features.shaderFloat64);
    expect_link("layout(location = 0) out dvec3 d; layout(location = 2) out int after;",
                "d = dvec3(1, 2, 1e100lf); after = 4;",
                "layout(location = 0) flat in dvec3 d; layout(location = 2) flat in int after;",
                "d == dvec3(1, 2, 1e100lf) && after == 4");
}

TEST(shader_interfaces, interpolation_at_an_offset)
{
    REQUIRE(t.features.sampleRateShading);
    expect_link("layout(location = 1, component = 1) out float x[2];",
                "x[0] = 0; x[1] = gl_VertexIndex / 2 * 8;",
                "layout(location = 1, component = 1) in float x[2];",
                "abs(interpolateAtOffset(x[1], vec2(.25, 0)) - gl_FragCoord.x - .25) < .01");
}

TEST(shader_interfaces, clip_distance_reaches_the_fragment_stage)
{
    REQUIRE(t.features.shaderClipDistance);
    struct image target =
        render(3,
               .vertex = "void main() {" COVER
                         "    gl_ClipDistance[0] = 3; gl_ClipDistance[1] = -gl_Position.y;"
                         "}",
               .fragment = COLOR "in float gl_ClipDistance[2];"
                                 "void main() {" GREEN_IF("abs(gl_ClipDistance[0] - 3) < .1") "}");
    EXPECT_PICTURE(target, "GGGG", "GGGG", "....", "....");
}

TEST(shader_interfaces, point_coordinate_grows_downwards)
{
    REQUIRE(t.features.largePoints);
    struct image target =
        render(1, .assembly = TOPOLOGY(POINT_LIST),
               .vertex = "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 4; }",
               .fragment = COLOR
               "void main() {" GREEN_IF("distance(gl_PointCoord * 4, gl_FragCoord.xy) < .1") "}");
    EXPECT_FILLED(target, GREEN);
}

TEST(shader_interfaces, control_barrier_in_a_function)
{
    REQUIRE(t.features.tessellationShader);
    const char *control =
        "OpCapability Tessellation OpMemoryModel Logical GLSL450"
        " OpEntryPoint TessellationControl %main \"main\" %outer %inner"
        " OpExecutionMode %main OutputVertices 1"
        " OpDecorate %outer Patch OpDecorate %outer BuiltIn TessLevelOuter"
        " OpDecorate %inner Patch OpDecorate %inner BuiltIn TessLevelInner"
        " %void = OpTypeVoid %proc = OpTypeFunction %void %uint = OpTypeInt 32 0"
        " %c0 = OpConstant %uint 0 %c2 = OpConstant %uint 2 %c4 = OpConstant %uint 4"
        " %float = OpTypeFloat 32 %one = OpConstant %float 1"
        " %two = OpTypeArray %float %c2 %four = OpTypeArray %float %c4"
        " %two_ptr = OpTypePointer Output %two %four_ptr = OpTypePointer Output %four"
        " %inner = OpVariable %two_ptr Output %outer = OpVariable %four_ptr Output"
        " %ones2 = OpConstantComposite %two %one %one"
        " %ones4 = OpConstantComposite %four %one %one %one %one" FUNCTION(
            "wait", "OpControlBarrier %c2 %c4 %c0")
            FUNCTION("main", "%r = OpFunctionCall %void %wait"
                             " OpStore %inner %ones2 OpStore %outer %ones4");
    struct image target =
        render(3, .control = control,
               .evaluation = "layout(triangles) in;"
                             "void main() { gl_Position = vec4(gl_TessCoord.xy * 4 - 1, 0, 1); }");
    EXPECT_FILLED(target, GREEN);
}

TEST(shader_interfaces, every_stage)
{
    REQUIRE(t.features.tessellationShader && t.features.geometryShader);
    struct image target = render(
        3, .vertex = "layout(location = 0) out int v; void main() { v = gl_VertexIndex;" COVER "}",
        .control = "layout(vertices = 3) out; layout(location = 0) in int v[];"
                   "layout(location = 0) out Each { int w[2]; } each[];"
                   "layout(location = 2) patch out int sum;"
                   "void main() {"
                   "    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;"
                   "    each[gl_InvocationID].w[v[1]] = v[gl_InvocationID] + gl_PatchVerticesIn;"
                   "    barrier();"
                   "    sum = each[0].w[1] + each[2].w[1];"
                   "    gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner[0] = 1;"
                   "}",
        .evaluation = "layout(triangles) in; layout(location = 0) in Other { int w[2]; } each[];"
                      "layout(location = 2) patch in int sum; layout(location = 0) out ivec2 x;"
                      "void main() {"
                      "    x = ivec2(sum, each[1].w[1]); gl_Position = vec4(0);"
                      "    for (int i = 0; i < 3; i++)"
                      "        gl_Position += gl_in[i].gl_Position * gl_TessCoord[i];"
                      "}",
        .geometry = "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;"
                    "layout(location = 0) in ivec2 x[]; layout(location = 5) out ivec2 y;"
                    "void main() {"
                    "    for (int i = 0; i < 3; i++) {"
                    "        y = x[i]; gl_Position = gl_in[i].gl_Position; EmitVertex();"
                    "    }"
                    "}",
        .fragment = COLOR "layout(location = 5) flat in ivec2 y;"
                          "void main() {" GREEN_IF("y == ivec2(8, 4)") "}");
    EXPECT_FILLED(target, GREEN);
}

/* As Slang and HLSL compilers write it: an unsigned invocation id, and all the modes in one stage.
 */
TEST(shader_interfaces, control_stage_with_every_mode)
{
    REQUIRE(t.features.tessellationShader);
#define TYPES                                                                                      \
    " %void = OpTypeVoid %proc = OpTypeFunction %void %uint = OpTypeInt 32 0"                      \
    " %float = OpTypeFloat 32 %vec4 = OpTypeVector %float 4 %c3 = OpConstant %uint 3"              \
    " %three = OpTypeArray %vec4 %c3 %one = OpConstant %float 1"                                   \
    " %vec4_out = OpTypePointer Output %vec4 %vec4_in = OpTypePointer Input %vec4"                 \
    " %three_in = OpTypePointer Input %three %in = OpVariable %three_in Input"
    struct image target = render(
        3,
        .control = "OpCapability Tessellation OpMemoryModel Logical GLSL450"
                   " OpEntryPoint TessellationControl %main \"main\" %id %in %out %outer %inner"
                   " OpExecutionMode %main OutputVertices 3 OpExecutionMode %main Triangles"
                   " OpExecutionMode %main SpacingEqual OpExecutionMode %main VertexOrderCw"
                   " OpDecorate %id BuiltIn InvocationId OpDecorate %in BuiltIn Position"
                   " OpDecorate %out Location 0 OpDecorate %outer BuiltIn TessLevelOuter"
                   " OpDecorate %inner BuiltIn TessLevelInner OpDecorate %outer Patch"
                   " OpDecorate %inner Patch" TYPES
                   " %c2 = OpConstant %uint 2 %c4 = OpConstant %uint 4 %f2 = OpTypeArray %float %c2"
                   " %f4 = OpTypeArray %float %c4 %ones2 = OpConstantComposite %f2 %one %one"
                   " %ones4 = OpConstantComposite %f4 %one %one %one %one"
                   " %f2_out = OpTypePointer Output %f2 %f4_out = OpTypePointer Output %f4"
                   " %inner = OpVariable %f2_out Output %outer = OpVariable %f4_out Output %ones4"
                   " %uint_in = OpTypePointer Input %uint %id = OpVariable %uint_in Input"
                   " %three_out = OpTypePointer Output %three %out = OpVariable %three_out "
                   "Output" FUNCTION("main",
                                     "%i = OpLoad %uint %id %from = OpAccessChain %vec4_in %in %i"
                                     " %to = OpAccessChain %vec4_out %out %i OpCopyMemory %to %from"
                                     " OpStore %inner %ones2"),
        .evaluation =
            "OpCapability Tessellation OpMemoryModel Logical GLSL450"
            " OpEntryPoint TessellationEvaluation %main \"main\" %in %coord %out"
            " OpDecorate %in Location 0 OpDecorate %coord BuiltIn TessCoord"
            " OpDecorate %out BuiltIn Position" TYPES
            " %vec3 = OpTypeVector %float 3 %vec3_in = OpTypePointer Input %vec3"
            " %mat = OpTypeMatrix %vec4 3 %coord = OpVariable %vec3_in Input"
            " %out = OpVariable %vec4_out Output" FUNCTION(
                "main", "%all = OpLoad %three %in %a = OpCompositeExtract %vec4 %all 0"
                        " %b = OpCompositeExtract %vec4 %all 1 %c = OpCompositeExtract %vec4 %all 2"
                        " %m = OpCompositeConstruct %mat %a %b %c %w = OpLoad %vec3 %coord"
                        " %p = OpMatrixTimesVector %vec4 %m %w OpStore %out %p"));
    EXPECT_FILLED(target, GREEN);
}

TEST(shader_interfaces, sample_mask_with_one_sample)
{
    struct image target = render(3, .fragment = COLOR "void main() {"
                                                      "    color = vec4(0, 1, 0, 1);"
                                                      "    gl_SampleMask[0] = int(gl_FragCoord.x);"
                                                      "}");
    EXPECT_PICTURE(target, ".G.G", ".G.G", ".G.G", ".G.G");
}

TEST(shader_interfaces, alpha_to_coverage_with_one_sample)
{
    struct image target =
        render(3,
               .multisample = INFO(PipelineMultisampleStateCreateInfo, .rasterizationSamples = 1,
                                   .alphaToCoverageEnable = true),
               .fragment = COLOR "void main() { color = vec4(0, 1, 0, gl_FragCoord.y < 1); }");
    EXPECT_PICTURE(target, "GGGG", "....", "....", "....");
}

TEST(shader_interfaces, alpha_to_one_with_one_sample_follows_the_coverage)
{
    REQUIRE(t.features.alphaToOne);
    for (VkBool32 covers = VK_FALSE; covers <= VK_TRUE; covers++) {
        struct image target = render(
            3,
            .multisample = INFO(PipelineMultisampleStateCreateInfo, .rasterizationSamples = 1,
                                .alphaToCoverageEnable = covers, .alphaToOneEnable = true),
            .fragment = COLOR "void main() { color = vec4(0, 1, 0, gl_FragCoord.y < 1); }");
        const char *clear_rows = covers ? "...." : "GGGG";
        EXPECT_PICTURE(target, "GGGG", clear_rows, clear_rows, clear_rows);
    }
}

TEST(shader_interfaces, vertex_inputs_past_the_end_keep_their_missing_alpha, .robust = true)
{
    REQUIRE(t.robustness2.robustBufferAccess2);
    const VkFormat formats[] = {VK_FORMAT_R32G32_SFLOAT, VK_FORMAT_R8G8B8A8_UNORM};
    for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
        struct buffer vertices = FLOATS(0.3f, 0.3f, 0.3f, 0.3f);
        vkCmdBindVertexBuffers(t.cmd, 0, 1, &vertices.handle, &(VkDeviceSize){0});
        struct image target = render(
            3, .input = ONE_ATTRIBUTE(formats[i], 8),
            .vertex = "layout(location = 0) in vec4 given; layout(location = 0) out vec4 last;"
                      "void main() { last = gl_VertexIndex == 2 ? given + 1 : vec4(0);" COVER "}",
            .fragment = text(COLOR "layout(location = 0) in vec4 last; void main() {" GREEN_IF(
                                 "distance(last / last.x, vec4(1, 1, 1, %zu)) < .01") "}",
                             2 - i));
        EXPECT_FILLED(target, GREEN);
    }
}

TEST(shader_interfaces, lone_output_reaches_the_second_attachment)
{
    struct image targets[] = {make_image(), make_image()};
    VkRenderingAttachmentInfo attachments[ARRAY_SIZE(targets)];
    for (size_t i = 0; i < ARRAY_SIZE(targets); i++)
        attachments[i] =
            *INFO(RenderingAttachmentInfo, .imageView = targets[i].view,
                  .imageLayout = VK_IMAGE_LAYOUT_GENERAL, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR);
    vkCmdBeginRenderingKHR(t.cmd,
                           INFO(RenderingInfo, .renderArea.extent = {4, 4}, .layerCount = 1,
                                .colorAttachmentCount = 2, .pColorAttachments = attachments));
    set_viewport(4, 4);
    use_graphics(.color_count = 2, .fragment = "layout(location = 1) out vec4 color;"
                                               "void main() { color = vec4(0, 1, 0, 1); }");
    draw(3);
    end_rendering();
    EXPECT_FILLED(targets[1], GREEN);
}

TEST(shader_interfaces, bits_of_the_tessellators_values)
{
    REQUIRE(t.features.tessellationShader);
    struct image target =
        render(3,
               .control = "layout(vertices = 1) out; void main() {"
                          "    gl_TessLevelOuter = float[](1, 1, 1, 1);"
                          "    gl_TessLevelInner[0] = gl_in[0].gl_Position.w;"
                          "}",
               .evaluation = "layout(triangles) in; void main() {"
                             "    uvec2 far = floatBitsToUint(gl_TessCoord.xy) >> 29;"
                             "    uint one = floatBitsToUint(gl_TessLevelInner[0]) >> 29;"
                             "    gl_Position = vec4(vec2(far) * 4 - 1, 0, one);"
                             "}");
    EXPECT_FILLED(target, GREEN);
}

/* The layer of Debian 12 does not know the extension. */
TEST(shader_interfaces, coverage_follows_location_0_to_another_attachment, .unvalidated = true)
{
    REQUIRE(t.local_read.dynamicRenderingLocalRead);
    struct image resolved = make_image();
    VkRenderingAttachmentInfo attachments[2];
    for (size_t i = 0; i < ARRAY_SIZE(attachments); i++)
        attachments[i] =
            *INFO(RenderingAttachmentInfo, .imageView = make_image(.samples = 4).view,
                  .imageLayout = VK_IMAGE_LAYOUT_GENERAL, .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                  .resolveMode = i ? 0 : VK_RESOLVE_MODE_AVERAGE_BIT,
                  .resolveImageView = resolved.view, .resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL);
    vkCmdBeginRenderingKHR(t.cmd,
                           INFO(RenderingInfo, .renderArea.extent = {4, 4}, .layerCount = 1,
                                .colorAttachmentCount = 2, .pColorAttachments = attachments));
    set_viewport(4, 4);
    const VkRenderingAttachmentLocationInfo *swapped =
        INFO(RenderingAttachmentLocationInfo, .colorAttachmentCount = 2,
             .pColorAttachmentLocations = (uint32_t[]){1, 0});
    vkCmdSetRenderingAttachmentLocationsKHR(t.cmd, swapped);
    use_graphics(.color_count = 2, .next = swapped,
                 .multisample = INFO(PipelineMultisampleStateCreateInfo, .rasterizationSamples = 4,
                                     .alphaToCoverageEnable = true),
                 .fragment =
                     COLOR "layout(location = 1) out vec4 second;"
                           "void main() {"
                           "    color = vec4(gl_FragCoord.y < 1); second = vec4(0, 1, 0, 1);"
                           "}");
    draw(3);
    end_rendering();
    EXPECT_PICTURE(resolved, "GGGG", "....", "....", "....");
}

/* Each triangle is clipped to one half. The left has one vertex in, and the right has none. */
TEST(shader_interfaces, clip_and_cull_distances_after_tessellation_and_geometry)
{
    REQUIRE(t.features.tessellationShader && t.features.geometryShader &&
            t.features.shaderCullDistance);
    struct image target = render(
        3,
        .control = "layout(vertices = 1) out; layout(location = 0) out float one[];"
                   "void main() {"
                   "    one[gl_InvocationID] = gl_in[1].gl_Position.w;"
                   "    gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner[0] = 1;"
                   "}",
        .evaluation = "layout(triangles) in; layout(location = 0) in float one[];"
                      "void main() { gl_Position = vec4(gl_TessCoord.xy * 8 - 1, 0, one[0]); }",
        .geometry = "layout(triangles, invocations = 2) in;"
                    "layout(triangle_strip, max_vertices = 3) out;"
                    "out float gl_ClipDistance[1]; out float gl_CullDistance[2];"
                    "void main() {"
                    "    for (int i = 0; i < 3; i++) {"
                    "        gl_Position = gl_in[i].gl_Position;"
                    "        gl_ClipDistance[0] = gl_Position.x * (2 * gl_InvocationID - 1);"
                    "        gl_CullDistance[0] = 3;"
                    "        gl_CullDistance[1] = i + gl_InvocationID == 0 ? 1 : -1;"
                    "        EmitVertex();"
                    "    }"
                    "}",
        .fragment = COLOR "in float gl_CullDistance[2];"
                          "void main() {" GREEN_IF("abs(gl_CullDistance[0] - 3) < .01") "}");
    EXPECT_PICTURE(target, "GG..", "GG..", "GG..", "GG..");
}

TEST(shader_interfaces, cull_distances_straight_after_tessellation)
{
    REQUIRE(t.features.tessellationShader && t.features.shaderCullDistance);
    struct image target = render(
        6,
        .control =
            "layout(vertices = 1) out;"
            "void main() { gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner[0] = 1; }",
        .evaluation =
            "layout(triangles) in; out float gl_ClipDistance[2]; out float gl_CullDistance[6];"
            "void main() {"
            "    gl_Position = vec4(gl_TessCoord.xy * 8 - 1, 0, 1);"
            "    gl_ClipDistance = float[](1, gl_Position.x * (2 * gl_PrimitiveID - 1));"
            "    gl_CullDistance = float[](1, 1, 1, 1, 1, 0.5 - gl_PrimitiveID);"
            "}");
    EXPECT_PICTURE(target, "GG..", "GG..", "GG..", "GG..");
}

TEST(shader_interfaces, tessellation_with_clip_distances_after_a_draw_that_culls)
{
    REQUIRE(t.features.tessellationShader && t.features.shaderCullDistance);
    struct image culled = render(3, .vertex = "out float gl_CullDistance[1];"
                                              "void main() {" COVER "gl_CullDistance[0] = -1; }");
    EXPECT_FILLED(culled, CLEAR);
    struct image clipped = render(
        3,
        .control = "layout(vertices = 3) out; void main() {"
                   "    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;"
                   "    gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner[0] = 1;"
                   "}",
        .evaluation = "layout(triangles) in; out float gl_ClipDistance[1]; void main() {"
                      "    int corner = int(gl_TessCoord.y + 2 * gl_TessCoord.z);"
                      "    gl_Position = gl_in[corner].gl_Position;"
                      "    gl_ClipDistance[0] = gl_Position.x;"
                      "}");
    EXPECT_PICTURE(clipped, "..GG", "..GG", "..GG", "..GG");
}

/* Direct3D 9 layers move the viewport by almost half a pixel. */
TEST(shader_interfaces, viewports_keep_their_fractions)
{
    const VkViewport viewports[] = {{.4375f, .75f, 2.5f, 3, 0, 1}, {.4375f, 3.75f, 2.5f, -3, 0, 1}};
    for (uint32_t i = 0; i < 2; i++) {
        struct image target = make_image();
        begin_rendering(&target, NULL);
        use_graphics(.vertex = "layout(location = 0) out vec2 at; void main() {" COVER
                               "at = gl_Position.xy / 2 + .5; gl_Position *= 3; }",
                     .fragment = text(
                         COLOR "layout(location = 0) in vec2 at; void main() {"
                               "    vec2 pixel = vec2(.4375, %f) + at * vec2(2.5, %f);" GREEN_IF(
                                   "distance(pixel, gl_FragCoord.xy) < .02") "}",
                         viewports[i].y, viewports[i].height));
        vkCmdSetViewport(t.cmd, 0, 1, &viewports[i]);
        draw(3);
        end_rendering();
        EXPECT_PICTURE(target, "....", "GGG.", "GGG.", "GGG.");
    }
}

TEST(shader_interfaces, each_invocation_writes_its_element_of_a_patch_array)
{
    REQUIRE(t.features.tessellationShader);
    struct image target = render(
        3,
        .control = "layout(vertices = 3) out; layout(location = 0) patch out int a[3];"
                   "void main() {"
                   "    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;"
                   "    a[gl_InvocationID] = gl_InvocationID + 1;"
                   "    gl_TessLevelOuter = float[](1, 1, 1, 1); gl_TessLevelInner[0] = 1;"
                   "}",
        .evaluation =
            "layout(triangles) in; layout(location = 0) patch in int a[3];"
            "layout(location = 0) out ivec3 x;"
            "void main() {"
            "    x = ivec3(a[0], a[1], a[2]);"
            "    gl_Position = gl_in[int(gl_TessCoord.y + 2 * gl_TessCoord.z)].gl_Position;"
            "}",
        .fragment = COLOR "layout(location = 0) flat in ivec3 x;"
                          "void main() {" GREEN_IF("x == ivec3(1, 2, 3)") "}");
    EXPECT_FILLED(target, GREEN);
}
