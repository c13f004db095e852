/* Each type of descriptor, and each way to bind one. */
#include "tools/check/fixture/expect.h"
#include "tools/check/fixture/pipelines.h"

#define TOPICS (TOPIC_DESCRIPTORS | TOPIC_SHADERS)
#define BUFFER_TOPICS (TOPICS | TOPIC_MEMORY)
#define IMAGE_TOPICS (TOPICS | TOPIC_IMAGES)

static VkImageView sampled(uint32_t color)
{
    return make_filled(VK_IMAGE_USAGE_SAMPLED_BIT, color).view;
}

static struct buffer two_colors(uint32_t first, uint32_t at_dynamic_offset)
{
    struct buffer buffer = make_buffer(first);
    buffer.words[DYNAMIC_OFFSET_BYTES / sizeof(uint32_t)] = at_dynamic_offset;
    return buffer;
}

CASE(descriptor, uniform_buffer, BUFFER_TOPICS)
{
    BIND(buffer_binding(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, make_buffer(AMBER)));
    expect_filled(draw_with(SPIRV(read_frag_uniform_buffer)), AMBER);
}

CASE(descriptor, dynamic_uniform_buffer, BUFFER_TOPICS)
{
    BIND(buffer_binding(VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, two_colors(RED, AMBER)));
    expect_filled(draw_with(SPIRV(read_frag_uniform_buffer)), AMBER);
}

CASE(descriptor, inline_uniform_block, TOPICS)
{
    BIND({VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 16, .words = {AMBER}});
    expect_filled(draw_with(SPIRV(read_frag_uniform_buffer)), AMBER);
}

CASE(descriptor, storage_buffer, BUFFER_TOPICS)
{
    struct buffer counter = make_buffer(5);
    BIND(storage_buffer(counter));
    dispatch(SPIRV(write_comp_count));
    EXPECT_WORDS(counter.words, 21, UNWRITTEN);
}

CASE(descriptor, dynamic_storage_buffer, BUFFER_TOPICS)
{
    BIND(buffer_binding(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, two_colors(RED, AMBER)));
    expect_filled(draw_with(SPIRV(read_frag_storage_buffer)), AMBER);
}

/* A GL with no blocks in that stage reads it as a texture. */
CASE(descriptor, storage_buffer_in_vertex_stage, BUFFER_TOPICS)
{
    BIND(storage_buffer(make_buffer(1, 14)));
    struct image color = begin_drawing(.vertex = SPIRV(point_vert_storage_buffer), .points = true);
    vkCmdDraw(gpu.cmd, 2, 1, 0, 0);
    end_drawing();
    expect_lit(color, BIT(1) | BIT(14));
}

CASE(descriptor, combined_image_sampler, IMAGE_TOPICS)
{
    BIND(texture(sampled(AMBER)));
    expect_filled(draw_with(SPIRV(read_frag_texture)), AMBER);
}

CASE(descriptor, sampled_image_and_sampler, IMAGE_TOPICS)
{
    BIND(image_binding(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, sampled(AMBER)),
         image_binding(VK_DESCRIPTOR_TYPE_SAMPLER, VK_NULL_HANDLE));
    expect_filled(draw_with(SPIRV(read_frag_separate_sampler)), AMBER);
}

CASE(descriptor, storage_image, IMAGE_TOPICS)
{
    struct image image = make_filled(VK_IMAGE_USAGE_STORAGE_BIT, AMBER);
    BIND(image_binding(VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, image.view));
    struct image color = draw_with(SPIRV(read_frag_storage_image));
    barrier();
    dispatch(SPIRV(write_comp_storage_image));
    expect_filled(color, AMBER);
    expect_filled(image, GREEN);
}

CASE(descriptor, uniform_texel_buffers, BUFFER_TOPICS)
{
    const VkDescriptorType type = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER;
    struct buffer buffer = two_colors(RED, BLUE);
    BIND(texel_binding(type, buffer, 0), texel_binding(type, buffer, DYNAMIC_OFFSET_BYTES));
    expect_filled(draw_with(SPIRV(read_frag_texel_buffers)), RED | BLUE);
}

CASE(descriptor, storage_texel_buffer, BUFFER_TOPICS)
{
    struct buffer buffer = make_buffer(10, 20, 30);
    BIND(texel_binding(VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, buffer, 0));
    dispatch(SPIRV(write_comp_texel_buffer));
    EXPECT_WORDS(buffer.words, 11, 22, 33);
}

/* Each draw turns the channels once, from red by green to blue. */
CASE(descriptor, input_attachment, IMAGE_TOPICS | TOPIC_BARRIERS)
{
    struct image color = make_image(.usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT |
                                             VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT);
    BIND(image_binding(VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, color.view));
    begin_reading_own_color(color, SPIRV(read_frag_input_attachment));
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    barrier_in_subpass();
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    vkCmdEndRenderPass(gpu.cmd);
    expect_filled(color, BLUE);
}

static const uint32_t element_colors[] = {RED, GREEN, AMBER};

static void bind_texture_array(void)
{
    struct binding array = {.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER};
    for (; array.count < ARRAY_SIZE(element_colors); array.count++)
        array.images[array.count] = texture(sampled(element_colors[array.count])).images[0];
    BIND(array);
}

CASE(descriptor, indexed_textures, IMAGE_TOPICS)
{
    bind_texture_array();
    PUSH(.index = 2);
    expect_filled(draw_with(SPIRV(read_frag_textures)), AMBER);
}

CASE(descriptor, textures_indexed_by_texel, IMAGE_TOPICS)
{
    NEEDS(features12, shaderSampledImageArrayNonUniformIndexing);
    bind_texture_array();
    struct image color = draw_with(SPIRV(read_frag_divergent_textures));
    expect_texels("texel", read_image(color, color.aspects), 0xaaaa, GREEN, RED);
}

CASE(descriptor, indexed_uniform_buffers, BUFFER_TOPICS)
{
    struct binding array = {.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER};
    for (; array.count < ARRAY_SIZE(element_colors); array.count++)
        array.buffers[array.count] =
            buffer_binding(array.type, make_buffer(element_colors[array.count])).buffers[0];
    BIND(array);
    PUSH(.index = 2);
    expect_filled(draw_with(SPIRV(read_frag_uniform_buffers)), AMBER);
}

CASE(push, constants, TOPICS)
{
    BIND_NOTHING();
    struct image color = begin_drawing(.adds = true);
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    PUSH(.color = BLUE);
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    end_drawing();
    expect_filled(color, GREEN | BLUE);
}

/* Two draws add up four descriptors, each with a part of the colour. */
static void push_between_draws(enum binding_way way)
{
    const VkDescriptorType uniform = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
    const struct binding pushes[2][2] = {
        {texture(sampled(0x0000ff)), buffer_binding(uniform, make_buffer(0x006600))},
        {texture(sampled(0x003300)), buffer_binding(uniform, make_buffer(0x330000))},
    };
    bind_descriptors(way, 2, pushes[0]);
    struct image color =
        begin_drawing(.fragment = SPIRV(read_frag_texture_and_buffer), .adds = true);
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    bind_descriptors(way, 2, pushes[1]);
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    end_drawing();
    expect_filled(color, AMBER);
}

CASE(push, descriptors, BUFFER_TOPICS | TOPIC_IMAGES)
{
    push_between_draws(BY_PUSH);
}

CASE(push, descriptors_with_template, BUFFER_TOPICS | TOPIC_IMAGES)
{
    push_between_draws(BY_PUSH_TEMPLATE);
}
