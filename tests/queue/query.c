/* Occlusion, statistics and timestamp queries. */
#include "draw/cells.h"

#define WAIT VK_QUERY_RESULT_WAIT_BIT
#define WIDE VK_QUERY_RESULT_64_BIT
#define AVAILABILITY VK_QUERY_RESULT_WITH_AVAILABILITY_BIT

static VkQueryPool make_queries(VkQueryType type, uint32_t count,
                                VkQueryPipelineStatisticFlags statistics)
{
    VkQueryPool pool =
        CREATE(QueryPool, .queryType = type, .queryCount = count, .pipelineStatistics = statistics);
    vkCmdResetQueryPool(t.cmd, pool, 0, count);
    return pool;
}

/* Queries 0 to 2 count 6, 0 and 4 samples. Query 3 is left out. */
static VkQueryPool count_samples(VkQueryControlFlags flags)
{
    VkQueryPool pool = make_queries(VK_QUERY_TYPE_OCCLUSION, 4, 0);
    begin_target();
    use_quads();
    for (uint32_t query = 0; query < 3; query++) {
        vkCmdBeginQuery(t.cmd, pool, query, flags);
        if (query != 1)
            quad(0, 0, 2, 3 - query / 2, 0, GREEN);
        vkCmdEndQuery(t.cmd, pool, query);
        column(3, 0, RED);
    }
    end_rendering();
    return pool;
}

TEST(query, occlusion_tells_none_from_some)
{
    VkQueryPool pool = count_samples(0);
    VkCommandBuffer cmd = take_commands();
    VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), VK_NULL_HANDLE));
    uint64_t results[3];
    VK_OK(vkGetQueryPoolResults(t.device, pool, 0, 3, sizeof(results), results, 8, WIDE | WAIT));
    EXPECT(results[0] && !results[1] && results[2]);
}

TEST(query, results_have_strides_and_availability)
{
    REQUIRE(t.features.occlusionQueryPrecise);
    VkQueryPool pool = count_samples(VK_QUERY_CONTROL_PRECISE_BIT);
    struct buffer narrow = WORDS(9, 9, 9, 9, 9, 9, 9, 9), wide = WORDS(9, 9, 9, 9, 9, 9, 9, 9);
    vkCmdCopyQueryPoolResults(t.cmd, pool, 0, 3, narrow.handle, 4, 8, WAIT);
    vkCmdCopyQueryPoolResults(t.cmd, pool, 2, 1, wide.handle, 0, 16, WAIT | WIDE | AVAILABILITY);
    vkCmdCopyQueryPoolResults(t.cmd, pool, 3, 1, wide.handle, 16, 16, WIDE | AVAILABILITY);
    submit();
    EXPECT_WORDS(narrow.words, 9, 6, 9, 0, 9, 4, 9, 9);
    EXPECT_WORDS(wide.words, 4, 0, 1, 0);
    EXPECT_WORDS(wide.words + 6, 0, 0);
    if (on_vkongl()) /* lavapipe writes a result that is not available */
        EXPECT_WORDS(wide.words + 4, 9, 9);

    uint32_t results[] = {9, 9, 9, 9, 9, 9};
    EXPECT_RESULT(
        vkGetQueryPoolResults(t.device, pool, 2, 2, sizeof(results), results, 12, AVAILABILITY),
        VK_NOT_READY);
    EXPECT_WORDS(results, 4, 1, 9, 9, 0, 9);
}

TEST(query, is_reset_by_host_and_device)
{
    EXPECT(t.features12.hostQueryReset);
    VkQueryPool pool = count_samples(0);
    submit();
    vkResetQueryPool(t.device, pool, 0, 1);
    vkCmdResetQueryPool(t.cmd, pool, 2, 1);
    submit();
    uint32_t results[6] = {0};
    EXPECT_RESULT(
        vkGetQueryPoolResults(t.device, pool, 0, 3, sizeof(results), results, 8, AVAILABILITY),
        VK_NOT_READY);
    EXPECT_WORDS(results, 0, 0, 0, 1, 0, 0);
}

TEST(query, spans_passes_and_counts_no_clear_or_blit)
{
    REQUIRE(t.features.occlusionQueryPrecise);
    VkQueryPool pool = make_queries(VK_QUERY_TYPE_OCCLUSION, 1, 0);
    vkCmdBeginQuery(t.cmd, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    struct image first = render(3), second = make_image(VK_FORMAT_B8G8R8A8_SRGB);
    VkImageSubresourceLayers layer = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    vkCmdBlitImage(
        t.cmd, first.handle, VK_IMAGE_LAYOUT_GENERAL, second.handle, VK_IMAGE_LAYOUT_GENERAL, 1,
        &(VkImageBlit){layer, {{0}, {4, 4, 1}}, layer, {{0}, {2, 2, 1}}}, VK_FILTER_LINEAR);
    resolved(render(3, .samples = 4));
    vkCmdEndQuery(t.cmd, pool, 0);
    submit();
    uint32_t samples;
    VK_OK(vkGetQueryPoolResults(t.device, pool, 0, 1, 4, &samples, 4, WAIT));
    EXPECT_EQ(samples, 16 + 4 * 16);
}

TEST(query, reaches_into_secondary_command_buffers)
{
    REQUIRE(t.features.inheritedQueries && t.features.occlusionQueryPrecise);
    VkQueryPool pool = make_queries(VK_QUERY_TYPE_OCCLUSION, 1, 0);
    VkCommandBuffer primary = t.cmd;
    VkCommandBuffer secondary = t.cmd =
        begin_commands(INFO(CommandBufferInheritanceInfo, .occlusionQueryEnable = VK_TRUE,
                            .queryFlags = VK_QUERY_CONTROL_PRECISE_BIT),
                       0);
    render(3);
    VK_OK(vkEndCommandBuffer(secondary));
    t.cmd = primary;
    vkCmdBeginQuery(t.cmd, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    vkCmdExecuteCommands(t.cmd, 1, &secondary);
    vkCmdEndQuery(t.cmd, pool, 0);
    submit();
    uint32_t samples;
    VK_OK(vkGetQueryPoolResults(t.device, pool, 0, 1, 4, &samples, 4, WAIT));
    EXPECT_EQ(samples, 16);
}

TEST(query, takes_one_slot_for_each_view)
{
    REQUIRE(t.features.occlusionQueryPrecise);
    VkQueryPool pool = make_queries(VK_QUERY_TYPE_OCCLUSION, 2, 0);
    struct image target = make_image(.layers = 3);
    vkCmdBeginRenderingKHR(
        t.cmd,
        INFO(RenderingInfo, .renderArea.extent = {4, 4}, .viewMask = 5, .colorAttachmentCount = 1,
             .pColorAttachments = INFO(RenderingAttachmentInfo, .imageView = target.view,
                                       .imageLayout = VK_IMAGE_LAYOUT_GENERAL)));
    set_viewport(4, 4);
    use_graphics(.view_mask = 5);
    vkCmdBeginQuery(t.cmd, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    draw(3);
    vkCmdEndQuery(t.cmd, pool, 0);
    end_rendering();
    submit();
    uint32_t samples[2];
    VK_OK(vkGetQueryPoolResults(t.device, pool, 0, 2, sizeof(samples), samples, 4, WAIT));
    EXPECT_EQ(samples[0] + samples[1], 32);
}

TEST(query, pipeline_statistics)
{
    REQUIRE(t.features.pipelineStatisticsQuery);
    VkQueryPool pool = make_queries(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                                    VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT |
                                        VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT |
                                        VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT);
    struct buffer copied = make_buffer(16, NULL);
    vkCmdBeginQuery(t.cmd, pool, 0, 0);
    render(6);
    dispatch(compute_pipeline(VK_NULL_HANDLE, "layout(local_size_x = 4) in; void main() {}"), 5);
    vkCmdEndQuery(t.cmd, pool, 0);
    vkCmdCopyQueryPoolResults(t.cmd, pool, 0, 1, copied.handle, 0, 16, WAIT | AVAILABILITY);
    submit();
    uint32_t results[3];
    VK_OK(vkGetQueryPoolResults(t.device, pool, 0, 1, sizeof(results), results, sizeof(results),
                                WAIT));
    EXPECT_WORDS(results, 6, 2, 20);
    EXPECT_WORDS(copied.words, 6, 2, 20, 1);
}

TEST(query, timestamps_rise)
{
    REQUIRE(t.limits.timestampComputeAndGraphics);
    VkQueryPool pool = make_queries(VK_QUERY_TYPE_TIMESTAMP, 2, 0);
    struct buffer copied = make_buffer(16, NULL);
    vkCmdWriteTimestamp(t.cmd, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT, pool, 0);
    submit();
    render(3);
    vkCmdWriteTimestamp2KHR(t.cmd, VK_PIPELINE_STAGE_2_ALL_COMMANDS_BIT, pool, 1);
    vkCmdCopyQueryPoolResults(t.cmd, pool, 0, 2, copied.handle, 0, 8, WAIT | WIDE);
    submit();
    uint64_t times[2];
    VK_OK(vkGetQueryPoolResults(t.device, pool, 0, 2, sizeof(times), times, 8, WAIT | WIDE));
    EXPECT(times[1] > times[0]);
    EXPECT_BYTES(copied.data, times, sizeof(times));
}
