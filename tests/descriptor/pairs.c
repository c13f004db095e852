#include "descriptor/pairs.h"

VkImageView numbered_image(uint32_t number)
{
    struct image image = make_image(.format = VK_FORMAT_R32_UINT, .width = 2, .height = 1);
    upload_image(image, (uint32_t[]){100 * number + 10, 100 * number + 20}, 8);
    return image.view;
}

VkSampler numbered_sampler(uint32_t number)
{
    static const VkSamplerAddressMode modes[] = {VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                                 VK_SAMPLER_ADDRESS_MODE_REPEAT,
                                                 VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER};
    return CREATE(Sampler, .addressModeU = modes[number % 3], .maxLod = (float)number,
                  .borderColor = VK_BORDER_COLOR_INT_OPAQUE_WHITE);
}

uint32_t pair_word(uint32_t image, uint32_t sampler)
{
    return sampler % 3 == 2 ? 1 : 100 * image + 10 + 10 * (sampler % 3);
}

struct pairs make_pairs(uint32_t image_count, uint32_t sampler_count)
{
    VkDescriptorSetLayout layout =
        SET_LAYOUT(0, {0, STORAGE_BUFFER, 1, COMPUTE}, {1, SAMPLED_IMAGE, image_count, COMPUTE},
                   {2, SAMPLER, sampler_count, COMPUTE}, {3, INLINE_BLOCK, 16, COMPUTE});
    struct pairs pairs = {make_set(layout), PIPELINE_LAYOUT(layout), make_buffer(1024, NULL)};
    WRITE(pairs.set, 0, 0, storage_buffer(pairs.out));
    for (uint32_t i = 0; i < image_count; i++)
        WRITE(pairs.set, 1, i, sampled_image(numbered_image(i)));
    for (uint32_t i = 0; i < sampler_count; i++)
        WRITE(pairs.set, 2, i, sampler_only(numbered_sampler(i)));
    return pairs;
}

const uint32_t *run_pairs(struct pairs pairs, const char *source)
{
    bind_set(pairs.layout, 0, pairs.set);
    dispatch(compute_pipeline(pairs.layout, source), 1);
    submit();
    return pairs.out.words;
}

struct buffer lone_buffer(VkDeviceSize size)
{
    struct buffer buffer = {.size = size};
    buffer.handle = CREATE(Buffer, .size = size, .usage = ALL_BUFFER_USAGE);
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(t.device, buffer.handle, &needs);
    buffer.memory = allocate_memory(
        needs.size, memory_type(needs.memoryTypeBits, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                                          VK_MEMORY_PROPERTY_HOST_COHERENT_BIT));
    VK_OK(vkBindBufferMemory(t.device, buffer.handle, buffer.memory, 0));
    VK_OK(vkMapMemory(t.device, buffer.memory, 0, VK_WHOLE_SIZE, 0, &buffer.data));
    memset(buffer.data, 0, size);
    return buffer;
}

void begin_rendering_to(const struct image *targets, uint32_t count)
{
    VkRenderingAttachmentInfo colors[8];
    for (uint32_t i = 0; i < count; i++)
        colors[i] = *INFO(RenderingAttachmentInfo, .imageView = targets[i].view,
                          .imageLayout = VK_IMAGE_LAYOUT_GENERAL);
    vkCmdBeginRenderingKHR(t.cmd, INFO(RenderingInfo, .renderArea.extent = {4, 4}, .layerCount = 1,
                                       .colorAttachmentCount = count, .pColorAttachments = colors));
    set_viewport(4, 4);
}
