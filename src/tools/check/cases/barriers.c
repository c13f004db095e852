/* A write, a barrier that names only the next access, and that access. */
#include "tools/check/fixture/expect.h"
#include "tools/check/fixture/pipelines.h"

#define TOPICS (TOPIC_BARRIERS | TOPIC_MEMORY)

/* Returns a buffer that a shader fills with the other's first words. The host sees only zeros. */
static struct buffer written_by_shader(struct buffer from, VkPipelineStageFlags stage,
                                       VkAccessFlags access)
{
    struct buffer to = make_buffer(0, 0, 0, 0, 0);
    BIND(storage_buffer(to), storage_buffer(from));
    dispatch(SPIRV(write_comp_copy));
    barrier_for(stage, access);
    return to;
}

CASE(barrier, shader_to_shader, TOPICS)
{
    struct buffer first = written_by_shader(
        make_buffer(1, 2, 3), VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT);
    EXPECT_WORDS(written_by_shader(first, VK_PIPELINE_STAGE_HOST_BIT, 0).words, 1, 2, 3);
}

CASE(barrier, shader_to_uniforms, TOPICS)
{
    BIND(buffer_binding(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
                        written_by_shader(make_buffer(AMBER), VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT,
                                          VK_ACCESS_UNIFORM_READ_BIT)));
    expect_filled(draw_with(SPIRV(read_frag_uniform_buffer)), AMBER);
}

CASE(barrier, shader_to_vertices_and_indices, TOPICS | TOPIC_DRAWS)
{
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_VERTEX_INPUT_BIT;
    struct buffer vertices =
        written_by_shader(make_buffer(3, 6, 9), stage, VK_ACCESS_VERTEX_ATTRIBUTE_READ_BIT);
    struct buffer indices = written_by_shader(make_buffer(2, 1), stage, VK_ACCESS_INDEX_READ_BIT);
    struct image color =
        begin_drawing(.vertex = SPIRV(point_vert_attribute), .points = true, .has_attribute = true);
    vkCmdBindVertexBuffers(gpu.cmd, 0, 1, &vertices.handle, &(VkDeviceSize){0});
    vkCmdBindIndexBuffer(gpu.cmd, indices.handle, 0, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(gpu.cmd, 2, 1, 0, 0, 0);
    end_drawing();
    expect_lit(color, BIT(9) | BIT(6));
}

CASE(barrier, shader_to_indirect_draw, TOPICS | TOPIC_DRAWS)
{
    struct buffer command =
        written_by_shader(make_buffer(2, 1, 5, 0), VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT,
                          VK_ACCESS_INDIRECT_COMMAND_READ_BIT);
    struct image color = begin_drawing(.vertex = SPIRV(point_vert_vertex_index), .points = true);
    vkCmdDrawIndirect(gpu.cmd, command.handle, 0, 1, 0);
    end_drawing();
    expect_lit(color, BIT(5) | BIT(6));
}

CASE(barrier, shader_to_indirect_dispatch, TOPICS)
{
    struct buffer command =
        written_by_shader(make_buffer(3, 2, 1), VK_PIPELINE_STAGE_DRAW_INDIRECT_BIT,
                          VK_ACCESS_INDIRECT_COMMAND_READ_BIT);
    struct buffer counter = make_buffer(0);
    BIND(storage_buffer(counter));
    use_compute(SPIRV(write_comp_count));
    vkCmdDispatchIndirect(gpu.cmd, command.handle, 0);
    EXPECT_WORDS(counter.words, 3 * 2 * 16);
}

CASE(barrier, shader_to_fill_and_update, TOPICS | TOPIC_TRANSFERS)
{
    struct buffer buffer = written_by_shader(
        make_buffer(1, 2, 3, 4, 5), VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_WRITE_BIT);
    vkCmdFillBuffer(gpu.cmd, buffer.handle, 4, 4, 20);
    vkCmdUpdateBuffer(gpu.cmd, buffer.handle, 12, 4, &(uint32_t){40});
    EXPECT_WORDS(buffer.words, 1, 20, 3, 40, 5);
}

CASE(barrier, update_between_reads, TOPICS | TOPIC_TRANSFERS)
{
    struct buffer from = make_buffer(1, 2);
    struct buffer before =
        written_by_shader(from, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_WRITE_BIT);
    vkCmdUpdateBuffer(gpu.cmd, from.handle, 0, 4, &(uint32_t){10});
    barrier_for(VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT);
    struct buffer after = written_by_shader(from, VK_PIPELINE_STAGE_HOST_BIT, 0);
    EXPECT_WORDS(before.words, 1, 2);
    EXPECT_WORDS(after.words, 10, 2);
}

static void expect_sampled_as(struct image image, uint32_t color)
{
    barrier_for(VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT);
    BIND(texture(image.view));
    expect_filled(draw_with(SPIRV(read_frag_texture)), color);
}

CASE(barrier, storage_image_to_texture, TOPIC_BARRIERS | TOPIC_IMAGES)
{
    struct image image = make_filled(VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_SAMPLED_BIT, RED);
    BIND(image_binding(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, image.view));
    dispatch(SPIRV(write_comp_storage_image));
    expect_sampled_as(image, GREEN);
}

CASE(barrier, attachment_to_texture, TOPIC_BARRIERS | TOPIC_IMAGES)
{
    BIND_NOTHING();
    struct image image =
        begin_drawing(.color = make_image(.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                                   VK_IMAGE_USAGE_SAMPLED_BIT));
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    end_drawing();
    expect_sampled_as(image, GREEN);
}

/* One mapping serves as vertices and as uniforms, and the host rewrites both between frames. */
CASE(barrier, host_to_next_frame, TOPICS)
{
    struct buffer buffer = create_buffer(0, NULL);
    for (uint32_t frame = 0; frame < 3; frame++) {
        const uint32_t shade = GREEN + 0x40 * frame;
        buffer.words[0] = shade;
        buffer.words[1] = frame;
        BIND(buffer_binding(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, buffer));
        struct image color = begin_drawing(.vertex = SPIRV(point_vert_attribute),
                                           .fragment = SPIRV(read_frag_uniform_buffer),
                                           .points = true, .has_attribute = true);
        vkCmdBindVertexBuffers(gpu.cmd, 0, 1, &buffer.handle, &(VkDeviceSize){4});
        vkCmdDraw(gpu.cmd, 1, 1, 0, 0);
        end_drawing();
        expect_texels("texel", read_image(color, color.aspects), BIT(frame), shade, BLACK);
    }
}
