/* The smaller extensions. Those about drawing and descriptors are tested beside their kin. */
#include "draw/cells.h"

static const char write_seven[] =
    "layout(binding = 0) buffer B { uint word; }; void main() { word = 7; }";

TEST(private_data, is_kept_for_each_object_and_slot)
{
    VkPrivateDataSlot slots[2];
    for (size_t i = 0; i < 2; i++)
        VK_OK(
            vkCreatePrivateDataSlotEXT(t.device, INFO(PrivateDataSlotCreateInfo), NULL, &slots[i]));
    struct image image = make_image(.width = 4);
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, SAMPLER, 1});
    const struct {
        VkObjectType type;
        const void *handle;
    } objects[] = {
        {VK_OBJECT_TYPE_DEVICE, t.device},
        {VK_OBJECT_TYPE_QUEUE, t.queue},
        {VK_OBJECT_TYPE_COMMAND_BUFFER, t.cmd},
        {VK_OBJECT_TYPE_BUFFER, WORDS(0).handle},
        {VK_OBJECT_TYPE_BUFFER_VIEW, make_buffer_view(WORDS(0), VK_FORMAT_R32_UINT)},
        {VK_OBJECT_TYPE_IMAGE, image.handle},
        {VK_OBJECT_TYPE_IMAGE_VIEW, image.view},
        {VK_OBJECT_TYPE_SAMPLER, make_sampler(VK_FILTER_LINEAR)},
        {VK_OBJECT_TYPE_SAMPLER, make_sampler(VK_FILTER_LINEAR)},
        {VK_OBJECT_TYPE_DESCRIPTOR_SET, make_set(set_layout)},
        {VK_OBJECT_TYPE_FENCE, t.fence},
    };
    for (size_t i = 0; i < ARRAY_SIZE(objects); i++)
        VK_OK(vkSetPrivateDataEXT(t.device, objects[i].type, (uint64_t)objects[i].handle,
                                  slots[i % 2], ~i));
    for (size_t i = 0; i < 2 * ARRAY_SIZE(objects); i++) {
        uint64_t value = 9;
        vkGetPrivateDataEXT(t.device, objects[i / 2].type, (uint64_t)objects[i / 2].handle,
                            slots[i % 2], &value);
        EXPECT_EQ(value, i % 2 == i / 2 % 2 ? ~(i / 2) : 0);
    }
    for (size_t i = 0; i < 2; i++)
        vkDestroyPrivateDataSlotEXT(t.device, slots[i], NULL);
}

TEST(private_data, does_not_pass_to_an_object_in_the_same_place)
{
    VkPrivateDataSlot slot;
    VK_OK(vkCreatePrivateDataSlotEXT(t.device, INFO(PrivateDataSlotCreateInfo), NULL, &slot));
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, SAMPLER, 1});
    VkDescriptorPool pool = CREATE(DescriptorPool, .maxSets = 1, .poolSizeCount = 1,
                                   .pPoolSizes = &(VkDescriptorPoolSize){SAMPLER, 1});
    for (int round = 0; round < 3; round++) {
        VkDescriptorSet set;
        VK_OK(try_allocate_set(pool, set_layout, &set));
        const uint64_t handles[] = {(uint64_t)set, (uint64_t)CREATE(Event)};
        const VkObjectType types[] = {VK_OBJECT_TYPE_DESCRIPTOR_SET, VK_OBJECT_TYPE_EVENT};
        for (size_t i = 0; i < 2; i++) {
            uint64_t value = 9;
            vkGetPrivateDataEXT(t.device, types[i], handles[i], slot, &value);
            EXPECT_EQ(value, 0);
            VK_OK(vkSetPrivateDataEXT(t.device, types[i], handles[i], slot, 5));
        }
        DESTROY(handles[1]);
        VK_OK(vkResetDescriptorPool(t.device, pool, 0));
    }
    vkDestroyPrivateDataSlotEXT(t.device, slot, NULL);
}

TEST(maintenance4, tells_memory_needs_without_an_object)
{
    VkBufferCreateInfo *buffer = INFO(BufferCreateInfo, .size = 1001, .usage = ALL_BUFFER_USAGE);
    VkImageCreateInfo *image =
        INFO(ImageCreateInfo, .imageType = VK_IMAGE_TYPE_2D, .format = VK_FORMAT_R8G8B8A8_UNORM,
             .extent = {33, 7, 1}, .mipLevels = 3, .arrayLayers = 2, .samples = 1,
             .usage = VK_IMAGE_USAGE_SAMPLED_BIT);
    VkMemoryRequirements2 early[] = {*INFO(MemoryRequirements2), *INFO(MemoryRequirements2)},
                          late[] = {early[0], early[1]};
    vkGetDeviceBufferMemoryRequirementsKHR(
        t.device, INFO(DeviceBufferMemoryRequirements, .pCreateInfo = buffer), &early[0]);
    vkGetDeviceImageMemoryRequirementsKHR(
        t.device, INFO(DeviceImageMemoryRequirements, .pCreateInfo = image), &early[1]);
    vkGetBufferMemoryRequirements2(
        t.device, INFO(BufferMemoryRequirementsInfo2, .buffer = create_Buffer(buffer)), &late[0]);
    vkGetImageMemoryRequirements2(
        t.device, INFO(ImageMemoryRequirementsInfo2, .image = create_Image(image)), &late[1]);
    for (size_t i = 0; i < 2; i++) {
        EXPECT(late[i].memoryRequirements.size >= 1001);
        EXPECT_EQ(early[i].memoryRequirements.size, late[i].memoryRequirements.size);
        EXPECT_EQ(early[i].memoryRequirements.alignment, late[i].memoryRequirements.alignment);
        EXPECT_EQ(early[i].memoryRequirements.memoryTypeBits,
                  late[i].memoryRequirements.memoryTypeBits);
    }
}

TEST(maintenance4, pipeline_outlives_its_layout_and_module)
{
    struct buffer out = WORDS(0);
    BIND(storage_buffer(out));
    VkPipelineLayout layout = PIPELINE_LAYOUT(SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}));
    VkShaderModule module = make_shader(COMPUTE, write_seven);
    VkPipeline pipeline;
    VK_OK(try_compute_pipeline(layout, module, NULL, &pipeline));
    DESTROY(layout);
    DESTROY(module);
    dispatch(OWN(Pipeline, pipeline), 1);
    submit();
    EXPECT_WORDS(out.words, 7);
}

TEST(maintenance5, takes_code_and_flags_from_the_chain)
{
    VkBuffer buffer = CREATE(
        Buffer,
        .pNext = INFO(BufferUsageFlags2CreateInfo, .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT),
        .size = 4);
    struct buffer out = WORDS(0);
    VK_OK(vkBindBufferMemory(t.device, buffer, out.memory, out.memory_offset));
    struct spirv code = compile_shader(COMPUTE, "layout(binding = 0) buffer B { uint word; };"
                                                "void main() { word = gl_WorkGroupID.x; }");
    VkComputePipelineCreateInfo *info =
        COMPUTE_INFO(BIND(storage_buffer((struct buffer){buffer})), VK_NULL_HANDLE,
                     .pNext = INFO(PipelineCreateFlags2CreateInfo,
                                   .flags = VK_PIPELINE_CREATE_2_DISPATCH_BASE_BIT));
    info->stage.pNext = INFO(ShaderModuleCreateInfo, .codeSize = code.size, .pCode = code.words);
    VkPipeline pipeline;
    VK_OK(vkCreateComputePipelines(t.device, VK_NULL_HANDLE, 1, info, NULL, &pipeline));
    vkCmdBindPipeline(t.cmd, VK_PIPELINE_BIND_POINT_COMPUTE, OWN(Pipeline, pipeline));
    vkCmdDispatchBase(t.cmd, 6, 0, 0, 1, 1, 1);
    submit();
    EXPECT_WORDS(out.words, 6);
}

TEST(maintenance5, binds_part_of_an_index_buffer)
{
    VkExtent2D granularity = {0};
    vkGetRenderingAreaGranularityKHR(t.device, INFO(RenderingAreaInfo), &granularity);
    EXPECT(granularity.width && granularity.height);
    struct image target = begin_target();
    use_points(POINTS("", "gl_VertexIndex", "paint(2)"));
    vkCmdBindIndexBuffer2KHR(t.cmd, WORDS(0, 5, 6, 0).handle, 4, 8, VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(t.cmd, 2, 1, 0, 0, 0);
    EXPECT_DRAWN(target, "....", ".GG.", "....", "....");
}

TEST(texel_buffer_alignment, the_least_that_is_reported_works)
{
    VkPhysicalDeviceTexelBufferAlignmentProperties *alignment =
        get_properties(INFO(PhysicalDeviceTexelBufferAlignmentProperties));
    VkDeviceSize offset = alignment->uniformTexelBufferOffsetSingleTexelAlignment &&
                                  alignment->storageTexelBufferOffsetSingleTexelAlignment
                              ? 4
                              : MAX(MAX(alignment->uniformTexelBufferOffsetAlignmentBytes,
                                        alignment->storageTexelBufferOffsetAlignmentBytes),
                                    4);
    struct buffer out = WORDS(0), data = make_buffer(1024, NULL);
    data.words[offset / 4] = 5;
    VkBufferView view = CREATE(BufferView, .buffer = data.handle, .format = VK_FORMAT_R32_UINT,
                               .offset = offset, .range = 4);
    run_compute("layout(binding = 0) buffer B { uint word; };"
                "layout(binding = 1) uniform usamplerBuffer texels;"
                "void main() { word = texelFetch(texels, 0).x; }",
                1, storage_buffer(out), {UNIFORM_TEXELS, .texels = view});
    EXPECT_WORDS(out.words, 5);
}

TEST(device_group, has_one_device_that_takes_masks)
{
    VkPhysicalDeviceGroupProperties groups[8];
    for (size_t i = 0; i < ARRAY_SIZE(groups); i++)
        groups[i] = *INFO(PhysicalDeviceGroupProperties);
    uint32_t count = ARRAY_SIZE(groups), ours = 0;
    VK_OK(vkEnumeratePhysicalDeviceGroups(t.instance, &count, groups));
    for (uint32_t i = 0; i < count; i++)
        ours += groups[i].physicalDeviceCount == 1 && groups[i].physicalDevices[0] == t.physical;
    EXPECT_EQ(ours, 1);
    VkQueue queue;
    vkGetDeviceQueue2(t.device, INFO(DeviceQueueInfo2), &queue);
    EXPECT(queue == t.queue);

    struct buffer out = WORDS(0);
    vkCmdSetDeviceMask(t.cmd, 1);
    run_compute(write_seven, 1, storage_buffer(out));
    EXPECT_WORDS(out.words, 7);
}

TEST(external, no_handle_type_is_offered, .vkongl_only = true)
{
    VkExternalBufferProperties *buffer =
        INFO(ExternalBufferProperties, .externalMemoryProperties.externalMemoryFeatures = 7);
    VkExternalFenceProperties *fence = INFO(ExternalFenceProperties, .externalFenceFeatures = 3);
    VkExternalSemaphoreProperties *semaphore =
        INFO(ExternalSemaphoreProperties, .externalSemaphoreFeatures = 3);
    vkGetPhysicalDeviceExternalBufferProperties(t.physical,
                                                INFO(PhysicalDeviceExternalBufferInfo,
                                                     .usage = VK_BUFFER_USAGE_TRANSFER_SRC_BIT,
                                                     .handleType = 1),
                                                buffer);
    vkGetPhysicalDeviceExternalFenceProperties(
        t.physical, INFO(PhysicalDeviceExternalFenceInfo, .handleType = 1), fence);
    vkGetPhysicalDeviceExternalSemaphoreProperties(
        t.physical, INFO(PhysicalDeviceExternalSemaphoreInfo, .handleType = 1), semaphore);
    EXPECT_EQ(buffer->externalMemoryProperties.externalMemoryFeatures, 0);
    EXPECT_EQ(fence->externalFenceFeatures, 0);
    EXPECT_EQ(semaphore->externalSemaphoreFeatures, 0);
}
