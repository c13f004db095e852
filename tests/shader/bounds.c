/* Accesses outside a descriptor's range, and through null descriptors. */
#include "common.h"

static struct descriptor first_bytes(struct descriptor descriptor, VkDeviceSize range)
{
    descriptor.buffer.range = range;
    return descriptor;
}

TEST(shader_bounds, buffers_end_at_their_range, .robust = true, .vkongl_only = true)
{
    struct buffer data = WORDS(1, 2, 3, 4, 5, 6, 7, 8);
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) buffer B { uint b[]; };"
                                "layout(binding = 2) uniform U { uvec4 u[2]; };"
                                "void main() {"
                                "    uint two = b[1];"
                                "    r[0] = b[two]; r[1] = b[two + 1]; r[2] = b[0 - two];"
                                "    r[3] = u[0].w; r[4] = u[1].x; r[5] = u[two - 1].y;"
                                "    b[3] = 0; r[6] = atomicAdd(b[two * 2], 9); b[two] = 30;"
                                "}",
                            first_bytes(storage_buffer(data), 12),
                            first_bytes(uniform_buffer(WORDS(1, 2, 3, 4, 5, 6, 7, 8)), 16)),
                 3, 0, 0, 4, 0, 0, 0);
    EXPECT_WORDS(data.words, 1, 2, 30, 4, 5, 6, 7, 8);
}

TEST(shader_bounds, short_uniform_blocks_change_between_dispatches, .robust = true)
{
    REQUIRE(t.robustness2.robustBufferAccess2);
    struct buffer out = make_results();
    for (uint32_t i = 0; i < 3; i++) {
        struct buffer data = WORDS(i, 0, 0, 0, 10, 0, 0, 0, 100, 0, 0, 0);
        VkPipelineLayout layout =
            BIND(storage_buffer(out), first_bytes(uniform_buffer(data), 48 - 16 * i));
        dispatch(compute_pipeline(layout, OUT "layout(binding = 1) uniform U { uvec4 a, b, c; };"
                                              "void main() { r[a.x] = 1 + b.x + c.x; }"),
                 1);
    }
    submit();
    EXPECT_WORDS(out.words, 111, 11, 1);
}

TEST(shader_bounds, vectors_are_cut_at_their_range, .robust = true, .vkongl_only = true)
{
    REQUIRE(t.robustness2.robustBufferAccess2);
    struct buffer data = WORDS(1, 2, 3, 4, 5, 6, 7, 8);
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) buffer B { uvec4 b[]; };"
                                "void main() {"
                                "    uvec4 cut = b[b[0].x];"
                                "    r[0] = cut.x; r[1] = cut.y; r[2] = cut.z; r[3] = cut.w;"
                                "    b[1] = uvec4(50, 60, 70, 80);"
                                "}",
                            first_bytes(storage_buffer(data), 24)),
                 5, 6, 0, 0);
    EXPECT_WORDS(data.words, 1, 2, 3, 4, 50, 60, 7, 8);
}

TEST(shader_bounds, fetches_outside_read_zero, .robust = true)
{
    REQUIRE(t.image_robustness.robustImageAccess);
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) uniform usampler2D image;"
                                "void main() {"
                                "    r[0] = texelFetch(image, ivec2(0), 0).x;"
                                "    r[1] = texelFetch(image, ivec2(1, 0), 0).x;"
                                "    r[2] = texelFetchOffset(image, ivec2(0), 0, ivec2(0, -1)).x;"
                                "    r[3] = texelFetchOffset(image, ivec2(1), 0, ivec2(-1)).x;"
                                "}",
                            combined(word_image(7).view, make_sampler(VK_FILTER_NEAREST))),
                 7, 0, 0, 7);
}

TEST(shader_bounds, null_descriptors_read_zero, .null_descriptors = true)
{
    REQUIRE(t.robustness2.nullDescriptor);
    struct descriptor no_buffer = {STORAGE_BUFFER, .buffer.range = VK_WHOLE_SIZE};
    EXPECT_WORDS(results_of(OUT
                            "layout(binding = 1) buffer B { uint b[]; };"
                            "layout(binding = 2) uniform usampler2D image;"
                            "layout(binding = 3, r32ui) coherent uniform uimage2D store;"
                            "void main() {"
                            "    b[0] = 5; imageStore(store, ivec2(0), uvec4(5));"
                            "    memoryBarrier();"
                            "    r[0] = 1 + b[r[9]] + b.length();"
                            "    r[1] = 1 + textureSize(image, 0).x + textureQueryLevels(image);"
                            "    r[2] = 1 + imageLoad(store, ivec2(0)).x + imageSize(store).x;"
                            "}",
                            no_buffer, combined(VK_NULL_HANDLE, make_sampler(VK_FILTER_NEAREST)),
                            storage_image(VK_NULL_HANDLE)),
                 1, 1, 1);
}

/* Some GLs have no storage blocks and no images in this stage. */
TEST(shader_bounds, vertex_stage_reads_storage)
{
    struct image cube =
        make_image(.format = VK_FORMAT_R32_UINT, .width = 1, .height = 1, .layers = 6,
                   .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT, .storage = true);
    upload_image(cube, (uint32_t[]){10, 11, 12, 13, 14, 15}, 24);
    VkPipelineLayout layout = BIND(storage_buffer(WORDS(0, 0, 1, 2, 3, 4)),
                                   storage_image(word_image(7).view), storage_image(cube.view));
    struct image target =
        render(3, .layout = layout,
               .vertex = "layout(binding = 0) readonly buffer B { uvec2 b[]; };"
                         "layout(binding = 1, r32ui) readonly uniform uimage2D image;"
                         "layout(binding = 2, r32ui) readonly uniform uimageCube cube;"
                         "layout(location = 0) out uvec4 seen;"
                         "void main() {" COVER "    seen = uvec4(b[b[1].y].y, b.length(),"
                         "        imageLoad(image, ivec2(0)).x, imageLoad(cube, ivec3(0, 0, 4)).x);"
                         "}",
               .fragment = COLOR "layout(location = 0) flat in uvec4 seen;"
                                 "void main() {" GREEN_IF("seen == uvec4(4, 3, 7, 14)") "}");
    EXPECT_FILLED(target, GREEN);
}

/* The input that ends last has the lower location, and its third element is past the buffer. */
TEST(shader_bounds, each_vertex_binding_has_its_own_end, .robust = true)
{
    const VkVertexInputBindingDescription bindings[] = {{0, 8}, {1, 4}};
    const VkVertexInputAttributeDescription attributes[] = {{0, 0, VK_FORMAT_R32_UINT, 4},
                                                            {1, 0, VK_FORMAT_R32_UINT, 0},
                                                            {2, 1, VK_FORMAT_R32_UINT, 0}};
    const VkBuffer buffers[] = {WORDS(1, 2, 3, 4, 5).handle, WORDS(6, 7, 8).handle};
    vkCmdBindVertexBuffers(t.cmd, 0, 2, buffers, (VkDeviceSize[2]){0});
    struct image target = render(
        3,
        .input = INFO(PipelineVertexInputStateCreateInfo, .vertexBindingDescriptionCount = 2,
                      .pVertexBindingDescriptions = bindings, .vertexAttributeDescriptionCount = 3,
                      .pVertexAttributeDescriptions = attributes),
        .vertex = "layout(location = 0) in uint late; layout(location = 1) in uint early;"
                  "layout(location = 2) in uint other;"
                  "void main() {" COVER "    uint i = gl_VertexIndex;"
                  "    bool right = i < 2 ? early == 2 * i + 1 && late == 2 * i + 2 : late <= 5;"
                  "    if (!right || other != 6 + i) gl_Position = vec4(0, 0, 0, 1);"
                  "}");
    EXPECT_FILLED(target, GREEN);
}
