/* Conditional rendering, with words that the host or a shader wrote. */
#include "draw/cells.h"

#define INVERTED VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT

static void begin_condition(struct buffer words, uint32_t index,
                            VkConditionalRenderingFlagsEXT flags)
{
    vkCmdBeginConditionalRenderingEXT(t.cmd,
                                      INFO(ConditionalRenderingBeginInfoEXT, .buffer = words.handle,
                                           .offset = sizeof(uint32_t) * index, .flags = flags));
}

TEST(condition, skips_draws_by_a_word_that_a_shader_wrote)
{
    REQUIRE(t.conditions.conditionalRendering);
    struct buffer words = WORDS(1, 0);
    dispatch(compute_pipeline(BIND(storage_buffer(words)),
                              "layout(binding = 0) buffer B { uvec2 words; };"
                              "void main() { words = uvec2(0, 0x80000000u); }"),
             1);
    struct image target = begin_target();
    use_quads();
    for (uint32_t x = 0; x < 4; x++) {
        begin_condition(words, x % 2, x < 2 ? 0 : INVERTED);
        column(x, 0, GREEN);
        vkCmdEndConditionalRenderingEXT(t.cmd);
    }
    quad(0, 3, 4, 1, 0, BLUE);
    EXPECT_DRAWN(target, ".GG.", ".GG.", ".GG.", "BBBB");
}

TEST(condition, skips_dispatches_and_attachment_clears_but_no_transfer_or_load)
{
    REQUIRE(t.conditions.conditionalRendering);
    struct buffer out = WORDS(0, 0), words = WORDS(0, 1);
    for (uint32_t runs = 0; runs < 2; runs++) {
        VkPipeline increment =
            compute_pipeline(BIND(storage_buffer(out)),
                             "layout(binding = 0) buffer B { uint n; }; void main() { n++; }");
        struct image target = solid_image(RED), cleared = solid_image(RED);
        begin_condition(words, runs, 0);
        dispatch(increment, 1);
        vkCmdDispatchIndirect(t.cmd, WORDS(1, 1, 1).handle, 0);
        barrier();
        vkCmdFillBuffer(t.cmd, out.handle, 4, 4, 7 + runs);
        clear_image(cleared, BLUE);
        begin_rendering(&target, NULL);
        vkCmdClearAttachments(
            t.cmd, 1, &(VkClearAttachment){VK_IMAGE_ASPECT_COLOR_BIT, 0, {clear_color(GREEN)}}, 1,
            &(VkClearRect){{{0, 0}, {1, 1}}, 0, 1});
        end_rendering();
        vkCmdEndConditionalRenderingEXT(t.cmd);
        EXPECT_FILLED(target, runs ? GREEN : CLEAR);
        EXPECT_FILLED(cleared, BLUE);
        EXPECT_WORDS(out.words, 2 * runs, 7 + runs);
    }
}

TEST(condition, counts_in_no_occlusion_query)
{
    REQUIRE(t.conditions.conditionalRendering && t.features.occlusionQueryPrecise);
    VkQueryPool pool = CREATE(QueryPool, .queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 1);
    vkCmdResetQueryPool(t.cmd, pool, 0, 1);
    struct buffer words = WORDS(0, 1);
    begin_target();
    use_quads();
    vkCmdBeginQuery(t.cmd, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
    for (uint32_t x = 0; x < 2; x++) {
        begin_condition(words, x, 0);
        column(x, 0, GREEN);
        vkCmdEndConditionalRenderingEXT(t.cmd);
    }
    vkCmdEndQuery(t.cmd, pool, 0);
    end_rendering();
    submit();
    uint32_t samples;
    VK_OK(vkGetQueryPoolResults(t.device, pool, 0, 1, 4, &samples, 4, VK_QUERY_RESULT_WAIT_BIT));
    EXPECT_EQ(samples, 4);
}
