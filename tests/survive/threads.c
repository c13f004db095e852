/* Many threads on one device. These tests also run under ThreadSanitizer. */
#include <pthread.h>

#include "support/test.h"

#define THREADS 8
#define ROUNDS 25

static const char copy_shader[] = "layout(binding = 0) buffer Out { uint sum; };"
                                  "layout(binding = 1) uniform In { uint addend; };"
                                  "layout(binding = 2) uniform usampler2D image;"
                                  "void main() { sum += addend + texture(image, vec2(0)).x; }";

static struct {
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkShaderModule module;
    VkPipelineCache cache;
    struct image image;
    pthread_mutex_t queue_lock;
} shared = {.queue_lock = PTHREAD_MUTEX_INITIALIZER};

struct worker {
    pthread_t thread;
    struct buffer sum, addend;
    VkPipeline pipeline;
};

static VkDescriptorSet fill_set(const struct worker *worker, VkImageView view, VkSampler sampler)
{
    VkDescriptorSet set = make_set(shared.set_layout);
    WRITE(set, 0, 0, storage_buffer(worker->sum));
    WRITE(set, 1, 0, uniform_buffer(worker->addend));
    WRITE(set, 2, 0, combined(view, sampler));
    return set;
}

static void record_and_run(const struct worker *worker, VkDescriptorSet set)
{
    VkCommandPool pool = CREATE(CommandPool);
    VkFence fence = CREATE(Fence);
    VkCommandBuffer cmd;
    VK_OK(vkAllocateCommandBuffers(
        t.device, INFO(CommandBufferAllocateInfo, .commandPool = pool, .commandBufferCount = 1),
        &cmd));
    VK_OK(vkBeginCommandBuffer(cmd, INFO(CommandBufferBeginInfo)));
    vkCmdBindPipeline(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, worker->pipeline);
    vkCmdBindDescriptorSets(cmd, VK_PIPELINE_BIND_POINT_COMPUTE, shared.layout, 0, 1, &set, 0,
                            NULL);
    vkCmdDispatch(cmd, 1, 1, 1);
    record_barrier(cmd);
    VK_OK(vkEndCommandBuffer(cmd));

    pthread_mutex_lock(&shared.queue_lock);
    VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(cmd), fence));
    pthread_mutex_unlock(&shared.queue_lock);
    VK_OK(vkWaitForFences(t.device, 1, &fence, VK_TRUE, UINT64_MAX));
    DESTROY(fence);
    DESTROY(pool);
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    VK_OK(vkCreateComputePipelines(t.device, shared.cache, 1,
                                   COMPUTE_INFO(shared.layout, shared.module), NULL,
                                   &worker->pipeline));
    OWN(Pipeline, worker->pipeline);
    for (uint32_t round = 0; round < ROUNDS; round++) {
        VkSampler sampler = make_sampler(VK_FILTER_NEAREST);
        VkImageView view = make_view(shared.image, 0, 1);
        VkDeviceMemory memory =
            allocate_memory(4096, memory_type(~0u, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT));
        uint32_t *mapping;
        VK_OK(vkMapMemory(t.device, memory, 0, VK_WHOLE_SIZE, 0, (void **)&mapping));
        *mapping = round;
        record_and_run(worker, fill_set(worker, view, sampler));
        EXPECT_EQ(*mapping, round);
        DESTROY(memory);
        DESTROY(view);
        DESTROY(sampler);
    }
    return NULL;
}

TEST(threads, record_update_and_create_at_once)
{
    shared.set_layout =
        SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, UNIFORM_BUFFER, 1}, {2, COMBINED, 1});
    shared.layout = PIPELINE_LAYOUT(shared.set_layout);
    shared.module = make_shader(COMPUTE, copy_shader);
    shared.cache = CREATE(PipelineCache);
    shared.image = word_image(1000);
    struct worker workers[THREADS];
    for (uint32_t i = 0; i < THREADS; i++)
        workers[i] = (struct worker){.sum = WORDS(0), .addend = WORDS(i, 0, 0, 0)};
    submit();

    for (uint32_t i = 0; i < THREADS; i++)
        EXPECT_EQ(pthread_create(&workers[i].thread, NULL, work, &workers[i]), 0);
    for (uint32_t i = 0; i < THREADS; i++) {
        pthread_join(workers[i].thread, NULL);
        EXPECT_WORDS(workers[i].sum.words, ROUNDS * (1000 + i));
    }
}

static VkSemaphore baton;

/* Each thread waits for its turn, and passes the baton on. */
static void *relay(void *argument)
{
    for (uint64_t turn = *(uint32_t *)argument; turn < (uint64_t)THREADS * ROUNDS;
         turn += THREADS) {
        VK_OK(wait_for_value(baton, turn, UINT64_MAX));
        EXPECT_EQ(timeline_value(baton), turn);
        signal_value(baton, turn + 1);
    }
    return NULL;
}

static void *make_pipeline(void *pipeline)
{
    VK_OK(vkCreateComputePipelines(t.device, shared.cache, 1,
                                   COMPUTE_INFO(shared.layout, shared.module), NULL, pipeline));
    return NULL;
}

/* This thread submits, so the other's link goes to a context of its own where GL allows. */
TEST(threads, a_pipeline_that_is_made_beside_the_frames_works)
{
    struct buffer out = WORDS(0);
    shared.cache = CREATE(PipelineCache);
    for (uint32_t round = 1; round <= 3; round++) {
        submit();
        shared.layout = BIND(storage_buffer(out));
        shared.module = make_shader(COMPUTE, text("layout(binding = 0) buffer B { uint word; };"
                                                  "void main() { word += %u; }",
                                                  round));
        pthread_t thread;
        VkPipeline pipeline;
        EXPECT(!pthread_create(&thread, NULL, make_pipeline, (void *)&pipeline));
        pthread_join(thread, NULL);
        dispatch(OWN(Pipeline, pipeline), 1);
        submit();
        DESTROY(pipeline);
    }
    EXPECT_WORDS(out.words, 6);
}

static atomic_bool flood_ends;

static void *flood_with_jobs(void *unused)
{
    while (!flood_ends) {
        VkSampler sampler;
        VK_OK(vkCreateSampler(t.device, INFO(SamplerCreateInfo), NULL, &sampler));
        vkDestroySampler(t.device, sampler, NULL);
    }
    return NULL;
}

TEST(threads, a_flood_of_jobs_does_not_starve_the_queue)
{
    pthread_t threads[3];
    for (size_t i = 0; i < ARRAY_SIZE(threads); i++)
        EXPECT(!pthread_create(&threads[i], NULL, flood_with_jobs, NULL));
    struct buffer out = WORDS(0);
    for (uint32_t round = 1; round <= ROUNDS; round++) {
        vkCmdFillBuffer(t.cmd, out.handle, 0, 4, round);
        submit();
        EXPECT_WORDS(out.words, round);
    }
    flood_ends = true;
    for (size_t i = 0; i < ARRAY_SIZE(threads); i++)
        pthread_join(threads[i], NULL);
}

TEST(threads, wait_on_one_timeline)
{
    baton = make_timeline(0);
    pthread_t threads[THREADS];
    uint32_t first_turns[THREADS];
    for (uint32_t i = 0; i < THREADS; i++) {
        first_turns[i] = i;
        EXPECT_EQ(pthread_create(&threads[i], NULL, relay, &first_turns[i]), 0);
    }
    for (uint32_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    EXPECT_EQ(timeline_value(baton), THREADS * ROUNDS);
}
