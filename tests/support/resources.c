#include <endian.h>

#include "support/test.h"

#define BLOCK_BYTES (1u << 20)
#define GAP_BYTES 256u
#define LARGEST_TEXEL_BYTES 16u

static struct {
    VkDeviceMemory memory;
    uint8_t *mapping;
    VkDeviceSize size, used;
} block;

uint32_t memory_type(uint32_t allowed, VkMemoryPropertyFlags wanted)
{
    FOR_EACH_BIT (type, allowed & bit_range(0, t.memory.memoryTypeCount)) {
        if ((t.memory.memoryTypes[type].propertyFlags & wanted) == wanted)
            return type;
    }
    fail_at(HERE, "no memory type in 0x%x has the properties 0x%x", allowed, wanted);
}

VkDeviceMemory allocate_memory(VkDeviceSize size, uint32_t type)
{
    VkDeviceMemory memory;
    VK_OK(vkAllocateMemory(
        t.device, INFO(MemoryAllocateInfo, .allocationSize = size, .memoryTypeIndex = type), NULL,
        &memory));
    return OWN(DeviceMemory, memory);
}

void forget_memory_blocks(void)
{
    memset(&block, 0, sizeof(block));
}

static VkDeviceSize suballocate(VkMemoryRequirements needs)
{
    VkDeviceSize offset = align_up(block.used + GAP_BYTES, needs.alignment);
    if (offset + needs.size > block.size) {
        offset = align_up(GAP_BYTES, needs.alignment);
        block.size = MAX(BLOCK_BYTES, offset + needs.size + GAP_BYTES);
        block.memory =
            allocate_memory(block.size, memory_type(needs.memoryTypeBits,
                                                    VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                                        VK_MEMORY_PROPERTY_HOST_COHERENT_BIT));
        VK_OK(vkMapMemory(t.device, block.memory, 0, VK_WHOLE_SIZE, 0, (void **)&block.mapping));
        memset(block.mapping, 0xcd, block.size);
    }
    block.used = offset + needs.size;
    return offset;
}

struct buffer make_buffer(VkDeviceSize size, const void *data)
{
    struct buffer buffer = {CREATE(Buffer, .size = size, .usage = ALL_BUFFER_USAGE), size};
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(t.device, buffer.handle, &needs);
    buffer.memory_offset = suballocate(needs);
    buffer.memory = block.memory;
    buffer.bytes = block.mapping + buffer.memory_offset;
    VK_OK(vkBindBufferMemory(t.device, buffer.handle, buffer.memory, buffer.memory_offset));
    if (data)
        memcpy(buffer.data, data, size);
    else
        memset(buffer.data, 0, size);
    return buffer;
}

VkBufferView make_buffer_view(struct buffer buffer, VkFormat format)
{
    /* A view has its buffer's usages, and few formats allow both texel usages. */
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(t.physical, format, &properties);
    VkBufferUsageFlags2CreateInfo *uniform_only =
        INFO(BufferUsageFlags2CreateInfo, .usage = VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT);
    bool storage = properties.bufferFeatures & VK_FORMAT_FEATURE_STORAGE_TEXEL_BUFFER_BIT;
    return CREATE(BufferView, .pNext = storage ? NULL : uniform_only, .buffer = buffer.handle,
                  .format = format, .range = VK_WHOLE_SIZE);
}

VkFormatFeatureFlags optimal_features(VkFormat format)
{
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(t.physical, format, &properties);
    return properties.optimalTilingFeatures;
}

VkFormat depth_stencil_format(void)
{
    return optimal_features(VK_FORMAT_D32_SFLOAT_S8_UINT) &
                   VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT
               ? VK_FORMAT_D32_SFLOAT_S8_UINT
               : VK_FORMAT_D24_UNORM_S8_UINT;
}

static VkImageAspectFlags aspects_of(VkFormat format)
{
    if (format < VK_FORMAT_D16_UNORM || format > VK_FORMAT_D32_SFLOAT_S8_UINT)
        return VK_IMAGE_ASPECT_COLOR_BIT;
    return (format != VK_FORMAT_S8_UINT ? VK_IMAGE_ASPECT_DEPTH_BIT : 0) |
           (format >= VK_FORMAT_S8_UINT ? VK_IMAGE_ASPECT_STENCIL_BIT : 0);
}

static VkImageUsageFlags default_usage(const struct image *image)
{
    VkFormatProperties properties;
    vkGetPhysicalDeviceFormatProperties(t.physical, image->format, &properties);
    VkFormatFeatureFlags features = image->tiling == VK_IMAGE_TILING_LINEAR
                                        ? properties.linearTilingFeatures
                                        : properties.optimalTilingFeatures;
    VkImageUsageFlags usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT;
    if (features & VK_FORMAT_FEATURE_SAMPLED_IMAGE_BIT)
        usage |= VK_IMAGE_USAGE_SAMPLED_BIT;
    if (features & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BIT)
        usage |= VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    if (features & VK_FORMAT_FEATURE_DEPTH_STENCIL_ATTACHMENT_BIT)
        usage |= VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    return usage | (image->storage ? VK_IMAGE_USAGE_STORAGE_BIT : 0);
}

static void fill_in_defaults(struct image *image)
{
    image->format = image->format ? image->format : VK_FORMAT_R8G8B8A8_UNORM;
    image->width = image->width ? image->width : 4;
    image->height = image->one_dimensional ? 1 : image->height ? image->height : 4;
    image->depth = MAX(image->depth, 1);
    image->levels = MAX(image->levels, 1);
    image->layers = MAX(image->layers, 1);
    image->samples = MAX(image->samples, VK_SAMPLE_COUNT_1_BIT);
    image->usage = image->usage ? image->usage : default_usage(image);
    image->aspects = aspects_of(image->format);
}

static VkImageViewType view_type(const struct image *image)
{
    if (image->depth > 1)
        return VK_IMAGE_VIEW_TYPE_3D;
    if (image->flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT)
        return image->layers > 6 ? VK_IMAGE_VIEW_TYPE_CUBE_ARRAY : VK_IMAGE_VIEW_TYPE_CUBE;
    if (image->one_dimensional)
        return image->layers > 1 ? VK_IMAGE_VIEW_TYPE_1D_ARRAY : VK_IMAGE_VIEW_TYPE_1D;
    return image->layers > 1 ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D;
}

VkImageSubresourceRange whole_image(struct image image)
{
    return (VkImageSubresourceRange){image.aspects, 0, image.levels, 0, image.layers};
}

struct image create_image(struct image image)
{
    fill_in_defaults(&image);
    VkImageType type = image.depth > 1         ? VK_IMAGE_TYPE_3D
                       : image.one_dimensional ? VK_IMAGE_TYPE_1D
                                               : VK_IMAGE_TYPE_2D;
    image.handle =
        CREATE(Image, .pNext = image.next, .flags = image.flags, .imageType = type,
               .format = image.format, .extent = {image.width, image.height, image.depth},
               .mipLevels = image.levels, .arrayLayers = image.layers, .samples = image.samples,
               .tiling = image.tiling, .usage = image.usage);
    VkMemoryRequirements needs;
    vkGetImageMemoryRequirements(t.device, image.handle, &needs);
    VkDeviceMemory memory =
        allocate_memory(needs.alignment + needs.size, memory_type(needs.memoryTypeBits, 0));
    VK_OK(vkBindImageMemory(t.device, image.handle, memory, needs.alignment));

    if (image.usage & ~(VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT))
        image.view = CREATE(ImageView, .image = image.handle, .viewType = view_type(&image),
                            .format = image.format, .subresourceRange = whole_image(image));
    vkCmdPipelineBarrier(
        t.cmd, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL,
        0, NULL, 1,
        INFO(ImageMemoryBarrier,
             .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
             .newLayout = VK_IMAGE_LAYOUT_GENERAL, .image = image.handle,
             .subresourceRange = whole_image(image)));
    return image;
}

VkImageView make_view(struct image image, uint32_t first_layer, uint32_t layers)
{
    return CREATE(ImageView, .image = image.handle, .format = image.format,
                  .viewType = layers > 1 ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D,
                  .subresourceRange = {image.aspects, 0, image.levels, first_layer, layers});
}

struct image solid_image(uint32_t color)
{
    struct image image = make_image(.width = 1, .height = 1);
    upload_image(image, &(uint32_t){htobe32(color)}, sizeof(color));
    return image;
}

struct image word_image(uint32_t word)
{
    struct image image = make_image(VK_FORMAT_R32_UINT, 1, 1, .storage = true);
    upload_image(image, &word, sizeof(word));
    return image;
}

static VkImageAspectFlags first_aspect(struct image image)
{
    return image.aspects & -image.aspects;
}

void upload_image(struct image image, const void *data, size_t size)
{
    VkBufferImageCopy region = {.imageSubresource = {first_aspect(image), 0, 0, image.layers},
                                .imageExtent = {image.width, image.height, image.depth}};
    vkCmdCopyBufferToImage(t.cmd, make_buffer(size, data).handle, image.handle,
                           VK_IMAGE_LAYOUT_GENERAL, 1, &region);
    barrier();
}

VkClearColorValue clear_color(uint32_t color)
{
    VkClearColorValue value;
    for (int i = 0; i < 4; i++)
        value.float32[i] = (float)(color >> (24 - 8 * i) & 0xff) / 255;
    return value;
}

void clear_image(struct image image, uint32_t color)
{
    VkClearColorValue value = clear_color(color);
    VkImageSubresourceRange range = whole_image(image);
    vkCmdClearColorImage(t.cmd, image.handle, VK_IMAGE_LAYOUT_GENERAL, &value, 1, &range);
    barrier();
}

struct pixels read_subresource(struct image image, VkImageAspectFlags aspect, uint32_t level,
                               uint32_t layer)
{
    VkExtent3D extent = {MAX(image.width >> level, 1), MAX(image.height >> level, 1),
                         MAX(image.depth >> level, 1)};
    VkDeviceSize texels = (VkDeviceSize)extent.width * extent.height * extent.depth;
    struct buffer buffer = make_buffer(texels * LARGEST_TEXEL_BYTES, NULL);
    VkBufferImageCopy region = {.imageSubresource = {aspect, level, layer, 1},
                                .imageExtent = extent};
    barrier();
    vkCmdCopyImageToBuffer(t.cmd, image.handle, VK_IMAGE_LAYOUT_GENERAL, buffer.handle, 1, &region);
    submit();
    return (struct pixels){extent.width, extent.height, {buffer.bytes}};
}

struct pixels read_layer(struct image image, uint32_t layer)
{
    return read_subresource(image, first_aspect(image), 0, layer);
}

struct pixels read_image(struct image image)
{
    return read_layer(image, 0);
}

uint32_t pixel_at(struct pixels pixels, uint32_t x, uint32_t y)
{
    return be32toh(pixels.words[y * pixels.width + x]);
}

VkSampler make_sampler(VkFilter filter)
{
    return CREATE(Sampler, .magFilter = filter, .minFilter = filter,
                  .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                  .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                  .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                  .maxLod = VK_LOD_CLAMP_NONE);
}
