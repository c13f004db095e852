/* The Vulkan side of the benchmark. The same code runs on vkongl and on lavapipe. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "util/clock.h"
#include "vulkan_pipelines.h"

struct scene scene;

/* What is timed goes straight to the driver, as in a program that minds its speed. */
/* clang-format off */
#define TIMED_COMMANDS(EACH) \
    EACH(CmdDraw) EACH(CmdBindDescriptorSets) EACH(CmdPushConstants) EACH(UpdateDescriptorSets) \
    EACH(UpdateDescriptorSetWithTemplate) EACH(AllocateDescriptorSets) EACH(CmdBindPipeline) \
    EACH(CmdDrawIndirect)
/* clang-format on */

static struct {
#define DECLARE(name) PFN_vk##name name;
    TIMED_COMMANDS(DECLARE)
#undef DECLARE
} vk;

static size_t heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void give_material(VkCommandBuffer commands, bool pushed, uint32_t draw)
{
    if (pushed) {
        const VkPushDescriptorSetWithTemplateInfo info = {
            VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO,
            NULL,
            scene.pushed.template,
            scene.pushed.layout,
            0,
            &scene.materials[draw % MATERIALS]};
        scene.gpu.push_with_template(commands, &info);
    } else {
        vk.CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, scene.bound.layout, 0,
                                 1, &scene.sets[draw % PICTURES], 1,
                                 &(uint32_t){draw % MATERIALS * MATERIAL_STRIDE});
    }
}

static void give_constant(VkCommandBuffer commands, VkPipelineLayout layout, uint32_t draw)
{
    vk.CmdPushConstants(commands, layout, VK_SHADER_STAGE_FRAGMENT_BIT, 0, sizeof(float),
                        &(float){(float)blue_of(draw) / 255});
}

static void record(VkCommandBuffer commands, enum change change, uint32_t count)
{
    const struct binding_path *path = change == CHANGE_BY_PUSH ? &scene.pushed : &scene.bound;
    const VkBuffer draws = change == CHANGE_INDIRECT ? scene.draws.handle : scene.draws_on_device;

    scene_begin(&scene, commands);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, path->pipelines[0]);
    give_material(commands, change == CHANGE_BY_PUSH, 0);
    give_constant(commands, path->layout, 0);
    for (uint32_t draw = 0; draw < count; draw++) {
        if (changes_constant(change))
            give_constant(commands, path->layout, draw);
        if (change == CHANGE_PIPELINE)
            vk.CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS,
                               path->pipelines[draw % PIPELINES]);
        else if (changes_material(change))
            give_material(commands, change == CHANGE_BY_PUSH, draw);
        if (change >= CHANGE_INDIRECT)
            vk.CmdDrawIndirect(commands, draws, sizeof(VkDrawIndirectCommand) * draw, 1, 0);
        else
            vk.CmdDraw(commands, 3, 1, 3 * draw, 0);
    }
    scene.gpu.end_rendering(commands);
    CHECK(vkEndCommandBuffer(commands));
}

static void check_target(enum change change, uint32_t count)
{
    const VkBufferImageCopy whole = {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                     .imageExtent = {SIDE, SIDE, 1}};
    VkCommandBuffer commands = begin_commands(gpu_allocate_commands(&scene.gpu));
    memory_barrier(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_READ_BIT);
    vkCmdCopyImageToBuffer(commands, scene.target.handle, VK_IMAGE_LAYOUT_GENERAL,
                           scene.pixels.handle, 1, &whole);
    gpu_run_commands(&scene.gpu, commands);
    check_pixels(scene.pixels.data, change, count);
}

/* Nanoseconds a draw: to record, and for the whole frame. */
static struct figures draw_frame(uint32_t change, uint32_t count)
{
    static VkCommandBuffer commands;
    if (!commands)
        commands = gpu_allocate_commands(&scene.gpu);
    /* Untimed, so that no case pays for clearing up after the one before. */
    record(commands, change, count);

    uint64_t start_ns = clock_now_ns();
    record(commands, change, count);
    struct figures figures = {.first = each_since(start_ns, count)};
    scene_run(&scene, commands);
    figures.second = each_since(start_ns, count);
    check_target(change, count);
    return figures;
}

struct tally {
    double bytes, calls;
};

static void *tally_allocate(void *user, size_t size_bytes, size_t alignment,
                            VkSystemAllocationScope scope)
{
    struct tally *tally = user;
    tally->bytes += (double)size_bytes;
    tally->calls++;
    return memalign(alignment, size_bytes);
}

static void *tally_reallocate(void *user, void *memory, size_t size_bytes, size_t alignment,
                              VkSystemAllocationScope scope)
{
    ((struct tally *)user)->calls++;
    return realloc(memory, size_bytes);
}

static void tally_free(void *user, void *memory)
{
    free(memory);
}

/* The bytes that a push and its draw take, and the allocations of a second recording. */
static struct figures command_memory(uint32_t unused, uint32_t count)
{
    struct tally tally = {0};
    const VkAllocationCallbacks allocator = {&tally, tally_allocate, tally_reallocate, tally_free};
    const VkCommandPoolCreateInfo pool_info = {VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                               .queueFamilyIndex = scene.gpu.queue_family};
    struct gpu gpu = scene.gpu;
    CHECK(vkCreateCommandPool(gpu.device, &pool_info, &allocator, &gpu.command_pool));
    VkCommandBuffer commands = gpu_allocate_commands(&gpu);

    record(commands, CHANGE_BY_PUSH, count);
    struct tally cold = tally;
    CHECK(vkResetCommandPool(gpu.device, gpu.command_pool, 0));
    record(commands, CHANGE_BY_PUSH, count);
    vkDestroyCommandPool(gpu.device, gpu.command_pool, &allocator);
    return (struct figures){cold.bytes / count, tally.calls - cold.calls};
}

/* Nanoseconds a call that writes a buffer and a texture. */
static struct figures write_set(uint32_t unused, uint32_t count)
{
    VkDescriptorPool pool = scene_pool(&scene, 1);
    VkDescriptorSet set = scene_allocate(&scene, pool, scene.bound.set_layout);
    VkWriteDescriptorSet writes[] = {
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, set, 0, 0, 1,
         VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC},
        {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET, NULL, set, 1, 0, 1,
         VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER},
    };
    uint64_t start_ns = clock_now_ns();
    for (uint32_t i = 0; i < count; i++) {
        writes[0].pBufferInfo = &scene.materials[i % MATERIALS].color;
        writes[1].pImageInfo = &scene.materials[i % MATERIALS].picture;
        vk.UpdateDescriptorSets(scene.gpu.device, ARRAY_SIZE(writes), writes, 0, NULL);
    }
    struct figures figures = {.first = each_since(start_ns, count)};
    vkDestroyDescriptorPool(scene.gpu.device, pool, NULL);
    return figures;
}

/* Nanoseconds a call that writes so many textures. */
static struct figures update_with_template(uint32_t descriptor_count, uint32_t count)
{
    const VkDescriptorSetLayoutBinding binding = {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                                  descriptor_count, VK_SHADER_STAGE_FRAGMENT_BIT};
    const VkDescriptorUpdateTemplateEntry entry = {0,
                                                   0,
                                                   descriptor_count,
                                                   binding.descriptorType,
                                                   offsetof(struct material, picture),
                                                   sizeof(struct material)};
    VkDescriptorSetLayout layout = scene_set_layout(&scene, 0, 1, &binding);
    VkDescriptorUpdateTemplate template = scene_template(&scene, layout, VK_NULL_HANDLE, 1, &entry);
    VkDescriptorPool pool = scene_pool(&scene, descriptor_count);
    VkDescriptorSet set = scene_allocate(&scene, pool, layout);

    uint64_t start_ns = clock_now_ns();
    for (uint32_t i = 0; i < count; i++)
        vk.UpdateDescriptorSetWithTemplate(scene.gpu.device, set, template,
                                           &scene.materials[i % 32]);
    struct figures figures = {.first = each_since(start_ns, count)};
    vkDestroyDescriptorPool(scene.gpu.device, pool, NULL);
    vkDestroyDescriptorUpdateTemplate(scene.gpu.device, template, NULL);
    vkDestroyDescriptorSetLayout(scene.gpu.device, layout, NULL);
    return figures;
}

/* Nanoseconds and bytes a set, to fill a pool and reset it. The first round only warms it. */
static struct figures allocate_sets(uint32_t unused, uint32_t count)
{
    size_t bytes_before = heap_bytes();
    VkDescriptorPool pool = scene_pool(&scene, count);
    const VkDescriptorSetAllocateInfo info = {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, NULL,
                                              pool, 1, &scene.bound.set_layout};
    struct figures figures = {0, (double)(heap_bytes() - bytes_before) / count};
    for (uint32_t round = 0; round < 2; round++) {
        uint64_t start_ns = clock_now_ns();
        VkDescriptorSet set;
        for (uint32_t i = 0; i < count; i++)
            CHECK(vk.AllocateDescriptorSets(scene.gpu.device, &info, &set));
        CHECK(vkResetDescriptorPool(scene.gpu.device, pool, 0));
        figures.first = each_since(start_ns, count);
    }
    vkDestroyDescriptorPool(scene.gpu.device, pool, NULL);
    return figures;
}

/* Nanoseconds and bytes a buffer, to have so many alive at once and destroy them. */
static struct figures live_objects(uint32_t unused, uint32_t count)
{
    const VkBufferCreateInfo info = {VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = 256,
                                     .usage = VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT};
    VkBuffer *buffers = calloc(count, sizeof(VkBuffer));
    size_t bytes_before = heap_bytes();
    uint64_t start_ns = clock_now_ns();
    for (uint32_t i = 0; i < count; i++)
        CHECK(vkCreateBuffer(scene.gpu.device, &info, NULL, &buffers[i]));
    struct figures figures = {each_since(start_ns, count),
                              (double)(heap_bytes() - bytes_before) / count};

    start_ns = clock_now_ns();
    for (uint32_t i = 0; i < count; i++)
        vkDestroyBuffer(scene.gpu.device, buffers[i], NULL);
    gpu_run_commands(&scene.gpu, begin_commands(gpu_allocate_commands(&scene.gpu)));
    figures.first += each_since(start_ns, count);
    free((void *)buffers);
    return figures;
}

/* Nanoseconds a frame that uses 64 KiB of so many mapped MiB. The first only warms up. */
static struct figures use_part_of_a_mapping(uint32_t unused, uint32_t mebibytes)
{
    const uint32_t used_bytes = 65536, frames = 20;
    struct buffer buffer =
        buffer_create(&scene.gpu, (size_t)mebibytes << 20,
                      VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT);
    uint8_t *bytes = buffer.data;
    uint64_t start_ns = 0;
    for (uint32_t frame = 0; frame <= frames; frame++) {
        memset(bytes, (int)frame + 1, used_bytes / 2);
        VkCommandBuffer commands = begin_commands(gpu_allocate_commands(&scene.gpu));
        vkCmdCopyBuffer(commands, buffer.handle, buffer.handle, 1,
                        &(VkBufferCopy){0, used_bytes / 2, used_bytes / 2});
        gpu_run_commands(&scene.gpu, commands);
        if (bytes[used_bytes - 1] != frame + 1)
            die("The copy did not arrive.");
        start_ns = frame ? start_ns : clock_now_ns();
    }
    struct figures figures = {.first = each_since(start_ns, frames)};
    buffer_destroy(&scene.gpu, &buffer);
    return figures;
}

static struct figures start_figures;

/* Nanoseconds from before the instance to the end of the first frame, and the resident bytes then.
 */
static struct figures start_up(uint32_t unused, uint32_t count)
{
    return start_figures;
}

static double resident_bytes(void)
{
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || !fgets(line, sizeof(line), file))
        die("Cannot read the process's memory use.");
    fclose(file);
    return strtod(line + strcspn(line, " "), NULL) * (double)sysconf(_SC_PAGESIZE);
}

int main(void)
{
    static const struct bench_case cases[] = {
        DRAW_CASES(draw_frame),
        {"memory", command_memory},
        {"writes", write_set},
        {"template1", update_with_template, 1},
        {"template16", update_with_template, 16},
        {"allocate", allocate_sets},
        {"objects", live_objects},
        {"cached", cached_pipelines},
        {"stutter", frames_beside_a_loader},
        {"first-draw", first_draws},
        {"loaders", parallel_loaders},
        {"start", start_up},
        {"mapped", use_part_of_a_mapping},
    };
    const uint64_t start_ns = clock_now_ns();
    scene_create(&scene);
#define LOAD(name) vk.name = (PFN_vk##name)vkGetDeviceProcAddr(scene.gpu.device, "vk" #name);
    TIMED_COMMANDS(LOAD)
#undef LOAD
    VkCommandBuffer first_frame = gpu_allocate_commands(&scene.gpu);
    record(first_frame, CHANGE_NOTHING, 1);
    scene_run(&scene, first_frame);
    start_figures = (struct figures){each_since(start_ns, 1), resident_bytes()};
    return serve(cases, ARRAY_SIZE(cases));
}
