/* Copies, clears, blits and resolves. */
#include "tools/check/fixture/expect.h"
#include "tools/check/fixture/pipelines.h"

#define TOPICS (TOPIC_TRANSFERS | TOPIC_IMAGES | TOPIC_MEMORY)
#define COLOR VK_IMAGE_ASPECT_COLOR_BIT
#define GENERAL VK_IMAGE_LAYOUT_GENERAL

static const VkClearColorValue green = {.float32 = {0, 1, 0, 1}};

CASE(copy, buffer, TOPIC_TRANSFERS | TOPIC_MEMORY)
{
    struct buffer from = make_buffer(0x04030201, 0x08070605), to = make_buffer(0, 0);
    vkCmdCopyBuffer(gpu.cmd, from.handle, to.handle, 1, &(VkBufferCopy){1, 2, 5});
    EXPECT_WORDS(to.words, 0x03020000, 0x00060504, UNWRITTEN);
}

CASE(copy, buffer_to_part_of_image, TOPICS)
{
    struct image image = make_filled(0, BLACK);
    struct buffer texels = make_buffer(RED, GREEN, GREEN, RED, GREEN, GREEN);
    const VkBufferImageCopy region = {.bufferOffset = 4,
                                      .bufferRowLength = 3,
                                      .imageSubresource = first_layer(COLOR),
                                      .imageOffset = {2, 1, 0},
                                      .imageExtent = {2, 2, 1}};
    vkCmdCopyBufferToImage(gpu.cmd, texels.handle, image.handle, GENERAL, 1, &region);
    expect_lit(image, 0x0cc0);
}

CASE(copy, image, TOPICS)
{
    struct image from = make_filled(0, GREEN), to = make_filled(0, BLACK);
    const VkImageCopy region = {
        first_layer(COLOR), {1, 1, 0}, first_layer(COLOR), {0, 2, 0}, .extent = {3, 1, 1}};
    vkCmdCopyImage(gpu.cmd, from.handle, GENERAL, to.handle, GENERAL, 1, &region);
    expect_lit(to, 0x0700);
}

CASE(copy, mirrored_blit, TOPICS)
{
    struct image from = make_image(.side = 2), to = make_filled(0, RED);
    write_image(from, make_buffer(GREEN, BLACK, BLACK, BLACK));
    const VkImageBlit region = {first_layer(COLOR),
                                {{0, 0, 0}, {2, 2, 1}},
                                first_layer(COLOR),
                                {{SIDE, 0, 0}, {0, SIDE, 1}}};
    vkCmdBlitImage(gpu.cmd, from.handle, GENERAL, to.handle, GENERAL, 1, &region,
                   VK_FILTER_NEAREST);
    expect_lit(to, 0x00cc);
}

CASE(copy, clear_image, TOPICS)
{
    struct image image = make_filled(0, RED);
    const VkImageSubresourceRange all = whole_range(image);
    vkCmdClearColorImage(gpu.cmd, image.handle, GENERAL, &green, 1, &all);
    expect_filled(image, GREEN);
}

CASE(copy, clear_attachment, TOPICS | TOPIC_DRAWS)
{
    BIND_NOTHING();
    struct image color = begin_drawing(.points = false);
    vkCmdClearAttachments(gpu.cmd, 1, &(VkClearAttachment){COLOR, 0, {green}}, 1,
                          &(VkClearRect){{{1, 0}, {2, 3}}, 0, 1});
    end_drawing();
    expect_lit(color, 0x0666);
}

CASE(copy, resolve, TOPICS | TOPIC_DRAWS)
{
    struct image to = make_filled(VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, RED);
    BIND_NOTHING();
    struct image from =
        begin_drawing(.color = make_image(.usage = to.usage, .samples = VK_SAMPLE_COUNT_4_BIT));
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    end_drawing();
    barrier();
    const VkImageResolve region = {.srcSubresource = first_layer(COLOR),
                                   .dstSubresource = first_layer(COLOR),
                                   .extent = {SIDE, SIDE, 1}};
    vkCmdResolveImage(gpu.cmd, from.handle, GENERAL, to.handle, GENERAL, 1, &region);
    expect_filled(to, GREEN);
}

CASE(copy, view_of_one_level_and_layer, TOPICS)
{
    const VkImageSubresourceRange part = {COLOR, 1, 1, 2, 1};
    struct image image = make_image(.usage = VK_IMAGE_USAGE_SAMPLED_BIT, .levels = 2, .layers = 3);
    const VkImageSubresourceRange all = whole_range(image);
    vkCmdClearColorImage(gpu.cmd, image.handle, GENERAL, &(VkClearColorValue){0}, 1, &all);
    barrier();
    vkCmdClearColorImage(gpu.cmd, image.handle, GENERAL, &green, 1, &part);
    barrier();
    BIND(texture(make_view(image, image.format, part)));
    expect_filled(draw_with(SPIRV(read_frag_texture)), GREEN);
}

CASE(copy, query_results, TOPIC_TRANSFERS | TOPIC_MEMORY | TOPIC_DRAWS)
{
    NEEDS(features, occlusionQueryPrecise);
    VkQueryPool pool;
    MUST(vkCreateQueryPool(gpu.device,
                           INFO(QueryPoolCreateInfo, QUERY_POOL_CREATE_INFO,
                                .queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 1),
                           NULL, &pool));
    struct buffer results = make_buffer(0, 0);
    vkCmdResetQueryPool(gpu.cmd, pool, 0, 1);
    BIND_NOTHING();
    begin_drawing(.points = false);
    vkCmdBeginQuery(gpu.cmd, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    vkCmdDraw(gpu.cmd, 3, 1, 0, 0);
    vkCmdEndQuery(gpu.cmd, pool, 0);
    end_drawing();
    vkCmdCopyQueryPoolResults(gpu.cmd, pool, 0, 1, results.handle, 0, 8,
                              VK_QUERY_RESULT_WAIT_BIT | VK_QUERY_RESULT_WITH_AVAILABILITY_BIT);
    EXPECT_WORDS(results.words, TEXEL_COUNT, 1);
}
