/* Where GL's conventions differ from Vulkan's, and the draws that some GLs need help with. */
#include "tools/check/fixture/expect.h"
#include "tools/check/fixture/pipelines.h"

#define TOPICS (TOPIC_DRAWS | TOPIC_SHADERS)

static struct image begin_points(struct spirv vertex)
{
    BIND_NOTHING();
    return begin_drawing(.vertex = vertex, .points = true);
}

static void expect_one_triangle_to_light(struct pass pass, float depth, uint32_t mask)
{
    BIND_NOTHING();
    PUSH(.color = GREEN, .depth = depth);
    struct image color = begin_pass(pass);
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    end_drawing();
    expect_lit(color, mask);
}

CASE(draw, winding, TOPICS)
{
    expect_one_triangle_to_light((struct pass){.cull = VK_CULL_MODE_FRONT_BIT}, 0, ALL_TEXELS);
    expect_one_triangle_to_light((struct pass){.cull = VK_CULL_MODE_BACK_BIT}, 0, 0);
}

CASE(draw, clipped_below_depth_zero, TOPICS)
{
    expect_one_triangle_to_light((struct pass){0}, 0.125f, ALL_TEXELS);
    expect_one_triangle_to_light((struct pass){0}, -0.125f, 0);
}

/* A unit of bias is one or two steps of the format. 0.5 is 0x8000 of them. */
CASE(draw, depth_bias, TOPICS)
{
    struct image depth =
        make_image(VK_FORMAT_D16_UNORM, .usage = VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT,
                   .aspects = VK_IMAGE_ASPECT_DEPTH_BIT);
    expect_one_triangle_to_light((struct pass){.depth = depth, .depth_bias = -1000}, 0.5f,
                                 ALL_TEXELS);
    const uint32_t steps = 0x8000 - (read_image(depth, depth.aspects)[0] & 0xffff);
    if (steps < 990 || steps > 2010)
        case_end(WRONG, "a bias of 1000 moved the depth by %u steps", steps);
}

CASE(draw, first_vertex_and_instance, TOPICS)
{
    struct buffer indices = make_buffer(0, 0x00010000);
    struct image color = begin_points(SPIRV(point_vert_vertex_index));
    vkCmdDraw(gpu.cmd, 1, 2, 1, 1);
    vkCmdBindIndexBuffer(gpu.cmd, indices.handle, 0, VK_INDEX_TYPE_UINT16);
    vkCmdDrawIndexed(gpu.cmd, 2, 1, 2, 2, 3);
    end_drawing();
    expect_lit(color, 0xc220);
}

CASE(draw, attribute_by_instance, TOPICS | TOPIC_MEMORY)
{
    struct buffer numbers = make_buffer(0, 7, 12);
    BIND_NOTHING();
    struct image color =
        begin_drawing(.vertex = SPIRV(point_vert_attribute), .points = true, .has_attribute = true,
                      .input_rate = VK_VERTEX_INPUT_RATE_INSTANCE);
    vkCmdBindVertexBuffers(gpu.cmd, 0, 1, &numbers.handle, &(VkDeviceSize){0});
    vkCmdDraw(gpu.cmd, 1, 2, 0, 1);
    end_drawing();
    expect_lit(color, BIT(7) | BIT(12));
}

/* Two indexed commands of one point: with bases (1, 1), and with bases (2, 0). */
static void expect_indexed_indirect(struct spirv vertex, uint32_t mask)
{
    NEEDS(features, multiDrawIndirect);
    struct buffer indices = make_buffer(1);
    struct buffer commands = make_buffer(1, 1, 0, 1, 1, 1, 1, 0, 2, 0);
    struct image color = begin_points(vertex);
    vkCmdBindIndexBuffer(gpu.cmd, indices.handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexedIndirect(gpu.cmd, commands.handle, 0, 2, sizeof(VkDrawIndexedIndirectCommand));
    end_drawing();
    expect_lit(color, mask);
}

CASE(draw, indirect_vertex_index, TOPICS | TOPIC_MEMORY)
{
    expect_indexed_indirect(SPIRV(point_vert_vertex_index), BIT(6) | BIT(3));
}

CASE(draw, indirect_parameters, TOPICS | TOPIC_MEMORY)
{
    NEEDS(features11, shaderDrawParameters);
    expect_indexed_indirect(SPIRV(point_vert_draw_parameters), BIT(5) | BIT(10));
}

CASE(draw, indirect_count, TOPICS | TOPIC_MEMORY | TOPIC_BARRIERS)
{
    NEEDS(features12, drawIndirectCount);
    struct buffer commands = make_buffer(1, 1, 4, 0, 1, 1, 9, 0, 1, 1, 15, 0);
    struct buffer count = make_buffer(2);
    struct image color = begin_points(SPIRV(point_vert_vertex_index));
    vkCmdDrawIndirectCount(gpu.cmd, commands.handle, 0, count.handle, 0, 3,
                           sizeof(VkDrawIndirectCommand));
    end_drawing();
    expect_lit(color, BIT(4) | BIT(9));
}

/* Two draws in a row may become one, and each still counts its primitives from 0. */
CASE(draw, primitive_id, TOPICS)
{
    NEEDS(features, geometryShader);
    BIND_NOTHING();
    struct image color = begin_drawing(.vertex = SPIRV(point_vert_vertex_index),
                                       .fragment = SPIRV(read_frag_primitive_id), .points = true);
    vkCmdDraw(gpu.cmd, 2, 1, 0, 0);
    vkCmdDraw(gpu.cmd, 2, 1, 2, 0);
    end_drawing();
    expect_lit(color, BIT(1) | BIT(3));
}

CASE(draw, multiview, TOPICS | TOPIC_IMAGES)
{
    BIND_NOTHING();
    struct image color =
        begin_drawing(.color =
                          make_image(.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, .layers = 2),
                      .view_mask = 0x3, .fragment = SPIRV(read_frag_view_index));
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    end_drawing();
    const uint32_t *texels = read_image(color, color.aspects);
    expect_texels("view 0", texels, ALL_TEXELS, RED, RED);
    expect_texels("view 1", texels + TEXEL_COUNT, ALL_TEXELS, GREEN, GREEN);
}

CASE(draw, geometry, TOPICS)
{
    NEEDS(features, geometryShader);
    expect_one_triangle_to_light((struct pass){.geometry = SPIRV(shift_geom)}, 0, 0xcccc);
}

CASE(draw, tessellation, TOPICS)
{
    NEEDS(features, tessellationShader);
    expect_one_triangle_to_light(
        (struct pass){.control = SPIRV(shift_tesc), .evaluation = SPIRV(shift_tese)}, 0, 0xff00);
}
