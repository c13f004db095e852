/* Pushes from many threads through one template and one layout. It also runs under ThreadSanitizer.
 */
#include <pthread.h>

#include "descriptor/probe.h"

#define THREADS 4
#define PUSHES 200

struct pusher {
    pthread_t thread;
    pthread_barrier_t *start;
    VkDescriptorUpdateTemplate template;
    VkPipelineLayout layout;
    VkCommandBuffer cmd;
    struct buffer sum;
    struct descriptor data[2][2];
};

static void *push_in_turn(void *argument)
{
    const struct pusher *pusher = argument;
    pthread_barrier_wait(pusher->start);
    for (uint32_t i = 0; i < PUSHES; i++) {
        vkCmdPushDescriptorSetWithTemplate2KHR(
            pusher->cmd,
            INFO(PushDescriptorSetWithTemplateInfo, .descriptorUpdateTemplate = pusher->template,
                 .layout = pusher->layout, .pData = pusher->data[i % 2]));
        vkCmdDispatch(pusher->cmd, 1, 1, 1);
    }
    record_barrier(pusher->cmd);
    return NULL;
}

TEST(threads, push_through_one_template_at_once)
{
    VkPipelineLayout layout =
        PIPELINE_LAYOUT(SET_LAYOUT(PUSH_LAYOUT, {0, STORAGE_BUFFER, 1}, {1, UNIFORM_BUFFER, 1}));
    VkDescriptorUpdateTemplate template = PUSH_TEMPLATE(
        layout, AT_COMPUTE, 0, {0, 0, 1, STORAGE_BUFFER, AT(0)}, {1, 0, 1, UNIFORM_BUFFER, AT(1)});
    VkPipeline pipeline =
        compute_pipeline(layout, "layout(binding = 0) buffer Out { uint sum; };"
                                 "layout(binding = 1) uniform In { uint addend; };"
                                 "void main() { atomicAdd(sum, addend); }");
    pthread_barrier_t start;
    pthread_barrier_init(&start, NULL, THREADS);
    struct pusher pushers[THREADS];
    for (uint32_t i = 0; i < THREADS; i++) {
        struct pusher *pusher = &pushers[i];
        struct buffer sum = WORDS(0);
        *pusher = (struct pusher){
            .start = &start,
            .template = template,
            .layout = layout,
            .sum = sum,
            .data = {{storage_buffer(sum), UBO(i)}, {storage_buffer(sum), UBO(1000)}}};
        VK_OK(vkAllocateCommandBuffers(t.device,
                                       INFO(CommandBufferAllocateInfo,
                                            .commandPool = CREATE(CommandPool),
                                            .commandBufferCount = 1),
                                       &pusher->cmd));
        VK_OK(vkBeginCommandBuffer(pusher->cmd, INFO(CommandBufferBeginInfo)));
        vkCmdBindPipeline(pusher->cmd, AT_COMPUTE, pipeline);
        EXPECT_EQ(pthread_create(&pusher->thread, NULL, push_in_turn, pusher), 0);
    }
    for (uint32_t i = 0; i < THREADS; i++) {
        pthread_join(pushers[i].thread, NULL);
        VK_OK(vkEndCommandBuffer(pushers[i].cmd));
        VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(pushers[i].cmd), VK_NULL_HANDLE));
    }
    pthread_barrier_destroy(&start);
    submit();
    for (uint32_t i = 0; i < THREADS; i++)
        EXPECT_EQ(pushers[i].sum.words[0], PUSHES / 2 * (1000 + i));
}
