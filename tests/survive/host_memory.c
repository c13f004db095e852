/* Each host allocation fails in turn: the right result, no leak, and a device that still works. */
#include "survive/driver_heap.h"

#define OURS .vkongl_only = true, .unvalidated = true

/* Makes something with the callbacks, and destroys it again. */
typedef VkResult (*attempt_function)(const VkAllocationCallbacks *callbacks, const void *info);

static void fail_each_allocation(const char *what, attempt_function attempt, const void *info)
{
    struct allocator *allocator = make_allocator();
    watch_driver_heap(allocator);
    for (long failing = 0;; failing++) {
        allocator->calls = 0;
        allocator->failing_call = failing;
        VkResult result = attempt(&allocator->callbacks, info);
        EXPECT_MSG(!allocator->live_blocks, "%s leaks when allocation %ld fails", what, failing);
        if (allocator->calls <= failing) {
            EXPECT_MSG(failing > 0, "%s allocates nothing", what);
            watch_driver_heap(NULL);
            VK_OK(result);
            return;
        }
        EXPECT_MSG(result == VK_ERROR_OUT_OF_HOST_MEMORY || result == VK_SUCCESS,
                   "%s gives %s when allocation %ld fails", what, result_name(result), failing);
        take_messages();
    }
}

#define DEFINE_ATTEMPT(type)                                                                       \
    static VkResult attempt_##type(const VkAllocationCallbacks *callbacks, const void *info)       \
    {                                                                                              \
        Vk##type handle;                                                                           \
        VkResult result = vkCreate##type(t.device, info, callbacks, &handle);                      \
        vkDestroy##type(t.device, result == VK_SUCCESS ? handle : VK_NULL_HANDLE, callbacks);      \
        return result;                                                                             \
    }
PLAIN_OBJECTS(DEFINE_ATTEMPT)
#define TRY(type, ...)                                                                             \
    fail_each_allocation(#type, attempt_##type, INFO(type##CreateInfo, __VA_ARGS__))

static VkResult attempt_memory(const VkAllocationCallbacks *callbacks, const void *info)
{
    VkDeviceMemory memory;
    VkResult result = vkAllocateMemory(t.device, info, callbacks, &memory);
    vkFreeMemory(t.device, result == VK_SUCCESS ? memory : VK_NULL_HANDLE, callbacks);
    return result;
}

TEST(host_memory, for_resources_and_synchronization, OURS)
{
    struct image image = make_image(.width = 4);
    fail_each_allocation("DeviceMemory", attempt_memory,
                         INFO(MemoryAllocateInfo, .allocationSize = 256));
    TRY(Buffer, .size = 4, .usage = ALL_BUFFER_USAGE);
    TRY(BufferView, .buffer = WORDS(0).handle, .format = VK_FORMAT_R32_UINT, .range = 4);
    TRY(Image, .imageType = VK_IMAGE_TYPE_2D, .format = image.format, .extent = {4, 4, 1},
        .mipLevels = 1, .arrayLayers = 1, .samples = 1, .usage = image.usage);
    TRY(ImageView, .image = image.handle, .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = image.format,
        .subresourceRange = whole_image(image));
    TRY(Sampler);
    TRY(CommandPool);
    TRY(Event);
    TRY(Fence);
    TRY(Semaphore);
    TRY(QueryPool, .queryCount = 4);
    expect_working_device();
}

static VkResult attempt_graphics(const VkAllocationCallbacks *callbacks, const void *info)
{
    VkPipeline pipeline = (VkPipeline)info;
    VkResult result =
        vkCreateGraphicsPipelines(t.device, VK_NULL_HANDLE, 1, info, callbacks, &pipeline);
    vkDestroyPipeline(t.device, pipeline, callbacks);
    return result;
}

static VkResult attempt_compute(const VkAllocationCallbacks *callbacks, const void *info)
{
    VkPipeline pipeline = (VkPipeline)info;
    VkResult result =
        vkCreateComputePipelines(t.device, VK_NULL_HANDLE, 1, info, callbacks, &pipeline);
    vkDestroyPipeline(t.device, pipeline, callbacks);
    return result;
}

TEST(host_memory, for_passes_and_pipelines, OURS)
{
    VkRenderPassCreateInfo *pass =
        INFO(RenderPassCreateInfo, .attachmentCount = 1,
             .pAttachments = &(VkAttachmentDescription){.format = VK_FORMAT_R8G8B8A8_UNORM,
                                                        .samples = 1,
                                                        .finalLayout = VK_IMAGE_LAYOUT_GENERAL},
             .subpassCount = 1,
             .pSubpasses = &(VkSubpassDescription){
                 .colorAttachmentCount = 1,
                 .pColorAttachments = &(VkAttachmentReference){0, VK_IMAGE_LAYOUT_GENERAL}});
    fail_each_allocation("RenderPass", attempt_RenderPass, pass);
    TRY(Framebuffer, .renderPass = create_RenderPass(pass), .attachmentCount = 1,
        .pAttachments = &(VkImageView){make_image(.width = 4).view}, .width = 4, .height = 4,
        .layers = 1);
    struct spirv code = compile_shader(COMPUTE, "void main() {}");
    TRY(ShaderModule, .codeSize = code.size, .pCode = code.words);
    TRY(PipelineCache);
    fail_each_allocation(
        "a graphics pipeline", attempt_graphics,
        INFO(GraphicsPipelineCreateInfo, .layout = make_pipeline_layout(0, NULL), .stageCount = 1,
             .pStages = INFO(PipelineShaderStageCreateInfo, .stage = VERTEX, .pName = "main",
                             .module = make_shader(VERTEX, fullscreen_vertex_shader)),
             .pVertexInputState = INFO(PipelineVertexInputStateCreateInfo),
             .pInputAssemblyState = TOPOLOGY(TRIANGLE_LIST),
             .pRasterizationState = RASTER(.rasterizerDiscardEnable = VK_TRUE)));
    fail_each_allocation(
        "a compute pipeline", attempt_compute,
        COMPUTE_INFO(make_pipeline_layout(0, NULL), make_shader(COMPUTE, "void main() {}")));
    expect_working_device();
}

static VkResult attempt_growing_pool(const VkAllocationCallbacks *callbacks, const void *layout)
{
    VkDescriptorPool pool;
    VkResult result = vkCreateDescriptorPool(
        t.device,
        INFO(DescriptorPoolCreateInfo,
             .flags = VK_DESCRIPTOR_POOL_CREATE_ALLOW_OVERALLOCATION_SETS_BIT_NV |
                      VK_DESCRIPTOR_POOL_CREATE_ALLOW_OVERALLOCATION_POOLS_BIT_NV),
        callbacks, &pool);
    if (result != VK_SUCCESS)
        return result;
    VkDescriptorSet set;
    for (int i = 0; i < 1000 && result == VK_SUCCESS; i++)
        result = try_allocate_set(pool, (VkDescriptorSetLayout)layout, &set);
    vkDestroyDescriptorPool(t.device, pool, callbacks);
    return result;
}

static VkResult attempt_recording(const VkAllocationCallbacks *callbacks, const void *buffer)
{
    VkCommandPool pool;
    VkResult result = vkCreateCommandPool(t.device, INFO(CommandPoolCreateInfo), callbacks, &pool);
    if (result != VK_SUCCESS)
        return result;
    VkCommandBuffer cmds[2];
    result = vkAllocateCommandBuffers(
        t.device, INFO(CommandBufferAllocateInfo, .commandPool = pool, .commandBufferCount = 2),
        cmds);
    if (result == VK_SUCCESS)
        result = vkBeginCommandBuffer(cmds[0], INFO(CommandBufferBeginInfo));
    if (result == VK_SUCCESS) {
        static const uint32_t data[10000];
        for (int i = 0; i < 8; i++)
            vkCmdUpdateBuffer(cmds[0], (VkBuffer)buffer, 0, sizeof(data), data);
        result = vkEndCommandBuffer(cmds[0]);
    }
    vkDestroyCommandPool(t.device, pool, callbacks);
    return result;
}

TEST(host_memory, for_descriptors_and_recording, OURS)
{
    const VkDescriptorSetLayoutBinding binding = {0, UNIFORM_BUFFER, 8, ALL_STAGES};
    VkDescriptorSetLayout layout = make_set_layout(0, NULL, 1, &binding);
    TRY(DescriptorPool, .maxSets = 4, .poolSizeCount = 1,
        .pPoolSizes = &(VkDescriptorPoolSize){UNIFORM_BUFFER, 8});
    TRY(DescriptorSetLayout, .bindingCount = 1, .pBindings = &binding);
    TRY(PipelineLayout, .setLayoutCount = 1, .pSetLayouts = &layout);
    TRY(DescriptorUpdateTemplate, .descriptorUpdateEntryCount = 1, .descriptorSetLayout = layout,
        .pDescriptorUpdateEntries =
            &(VkDescriptorUpdateTemplateEntry){0, 0, 8, UNIFORM_BUFFER, 0, 32});
    fail_each_allocation("a growing pool", attempt_growing_pool, layout);
    fail_each_allocation("recording", attempt_recording, make_buffer(40000, NULL).handle);
    expect_working_device();
}

static VkResult attempt_device(const VkAllocationCallbacks *callbacks, const void *unused)
{
    VkDevice device;
    t.allocator = callbacks;
    VkResult result = try_create_device(&device);
    t.allocator = NULL;
    if (result == VK_SUCCESS)
        vkDestroyDevice(device, callbacks);
    return result;
}

TEST(host_memory, for_the_device, OURS)
{
    fail_each_allocation("Device", attempt_device, NULL);
    expect_working_device();
}
