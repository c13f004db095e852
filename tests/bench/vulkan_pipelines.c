#include "vulkan_pipelines.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "large_frag.h"

#define MAX_PIPELINES 100
#define SMALL_FRAME_DRAWS 100
#define LATE_NS 5000000

/* GL's own cache on disk must not have seen these shaders either. */
static int32_t new_variants(uint32_t count)
{
    static int32_t next;
    next = (next ? next : PIPELINES + (int32_t)(clock_now_ns() / 1000 % 8000000)) + (int32_t)count;
    return next - (int32_t)count;
}

/* The new device has seen none of the pipelines. Takes the cache's data, and gives it back grown.
 */
static double create_pipelines(int32_t first_variant, uint32_t count, void **data,
                               size_t *size_bytes)
{
    static struct scene fresh;
    scene_create(&fresh);
    const VkPipelineCacheCreateInfo info = {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO,
                                            .initialDataSize = *size_bytes, .pInitialData = *data};
    VkPipelineCache cache;
    uint64_t start_ns = clock_now_ns();
    CHECK(vkCreatePipelineCache(fresh.gpu.device, &info, NULL, &cache));
    for (int32_t i = 0; i < (int32_t)count; i++)
        scene_pipeline(&fresh, fresh.pushed.layout, cache, fresh.fragment, first_variant + i);
    double each_ns = each_since(start_ns, count);

    free(*data);
    CHECK(vkGetPipelineCacheData(fresh.gpu.device, cache, size_bytes, NULL));
    *data = malloc(*size_bytes);
    CHECK(vkGetPipelineCacheData(fresh.gpu.device, cache, size_bytes, *data));
    return each_ns;
}

struct figures cached_pipelines(uint32_t unused, uint32_t count)
{
    int32_t first_variant = new_variants(count);
    void *data = NULL;
    size_t size_bytes = 0;
    struct figures figures;
    figures.second = create_pipelines(first_variant, count, &data, &size_bytes);
    figures.first = create_pipelines(first_variant, count, &data, &size_bytes);
    free(data);
    return figures;
}

struct loader {
    pthread_t thread;
    int32_t first_variant;
    uint32_t count;
    VkPipeline pipelines[MAX_PIPELINES];
    atomic_bool done;
};

static void *load(void *argument)
{
    struct loader *loader = argument;
    VkShaderModule large = shader_create(&scene.gpu, large_frag, sizeof(large_frag));
    for (uint32_t i = 0; i < loader->count; i++)
        loader->pipelines[i] = scene_pipeline(&scene, scene.bound.layout, VK_NULL_HANDLE, large,
                                              loader->first_variant + (int32_t)i);
    vkDestroyShaderModule(scene.gpu.device, large, NULL);
    loader->done = true;
    return NULL;
}

static void start_loader(struct loader *loader, uint32_t count)
{
    *loader = (struct loader){.first_variant = new_variants(count), .count = count};
    if (count > MAX_PIPELINES || pthread_create(&loader->thread, NULL, load, loader))
        die("Cannot start a loader.");
}

static void destroy_pipelines(const struct loader *loader)
{
    for (uint32_t i = 0; i < loader->count; i++)
        vkDestroyPipeline(scene.gpu.device, loader->pipelines[i], NULL);
}

static uint64_t time_frame(VkPipeline pipeline, uint32_t draws)
{
    static VkCommandBuffer commands;
    if (!commands)
        commands = gpu_allocate_commands(&scene.gpu);
    const uint64_t start_ns = clock_now_ns();
    scene_begin(&scene, commands);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, scene.bound.layout, 0, 1,
                            scene.sets, 1, &(uint32_t){0});
    vkCmdPushConstants(commands, scene.bound.layout, VK_SHADER_STAGE_FRAGMENT_BIT, 0, sizeof(float),
                       &(float){0});
    for (uint32_t draw = 0; draw < draws; draw++)
        vkCmdDraw(commands, 3, 1, 3 * draw, 0);
    scene.gpu.end_rendering(commands);
    CHECK(vkEndCommandBuffer(commands));
    scene_run(&scene, commands);
    return clock_now_ns() - start_ns;
}

static struct figures draw_while_loading(struct loader *loader, uint32_t count)
{
    VkPipeline small = scene.bound.pipelines[0];
    time_frame(small, SMALL_FRAME_DRAWS);
    const uint64_t usual_ns = time_frame(small, SMALL_FRAME_DRAWS), start_ns = clock_now_ns();
    uint64_t late_ns = 0;
    start_loader(loader, count);
    while (!loader->done) {
        const uint64_t frame_ns = time_frame(small, SMALL_FRAME_DRAWS);
        late_ns += frame_ns > usual_ns + LATE_NS ? frame_ns : 0;
    }
    pthread_join(loader->thread, NULL);
    return (struct figures){100 * (double)late_ns / each_since(start_ns, 1),
                            each_since(start_ns, count)};
}

struct figures frames_beside_a_loader(uint32_t unused, uint32_t count)
{
    struct loader loader;
    const struct figures figures = draw_while_loading(&loader, count);
    destroy_pipelines(&loader);
    return figures;
}

struct figures first_draws(uint32_t unused, uint32_t count)
{
    struct loader loader;
    struct figures figures = {0, draw_while_loading(&loader, count).second};
    for (uint32_t i = 0; i < count; i++)
        figures.first += (double)time_frame(loader.pipelines[i], 1) / count;
    destroy_pipelines(&loader);
    return figures;
}

static double time_loaders(uint32_t threads, uint32_t count)
{
    struct loader loaders[2];
    const uint64_t start_ns = clock_now_ns();
    for (uint32_t i = 0; i < threads; i++)
        start_loader(&loaders[i], count / threads);
    for (uint32_t i = 0; i < threads; i++)
        pthread_join(loaders[i].thread, NULL);
    const double each_ns = each_since(start_ns, count);
    for (uint32_t i = 0; i < threads; i++)
        destroy_pipelines(&loaders[i]);
    return each_ns;
}

struct figures parallel_loaders(uint32_t unused, uint32_t count)
{
    const double two = time_loaders(2, count);
    return (struct figures){two, time_loaders(1, count)};
}
