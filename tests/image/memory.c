/* Images that share memory with the host, with buffers or with one another. */
#include <endian.h>

#include "common.h"

#define OFFSET 4096

static VkDeviceMemory host_memory(void)
{
    return allocate_memory((VkDeviceSize)4 * OFFSET,
                           memory_type(~0u, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                                VK_MEMORY_PROPERTY_HOST_COHERENT_BIT));
}

static struct image image_at(VkDeviceMemory memory, VkDeviceSize offset, VkImageTiling tiling,
                             VkImageCreateFlags flags)
{
    struct image image = {
        VK_FORMAT_R8G8B8A8_UNORM,
        3,
        2,
        1,
        1,
        1,
        VK_SAMPLE_COUNT_1_BIT,
        .tiling = tiling,
        .flags = flags,
        .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                 VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
        .aspects = COLOR_ASPECT,
    };
    image = bind_image(image, memory, offset);
    image.view = make_view(image, 0, 1);
    return image;
}

struct linear {
    struct image image;
    VkDeviceMemory memory;
    VkSubresourceLayout layout;
    uint8_t *bytes;
};

static struct linear make_linear(void)
{
    struct linear linear = {.memory = host_memory()};
    linear.image = image_at(linear.memory, OFFSET, VK_IMAGE_TILING_LINEAR, 0);
    vkGetImageSubresourceLayout(t.device, linear.image.handle, &(VkImageSubresource){COLOR_ASPECT},
                                &linear.layout);
    VK_OK(vkMapMemory(t.device, linear.memory, OFFSET + linear.layout.offset, linear.layout.size, 0,
                      (void **)&linear.bytes));
    memset(linear.bytes, 0, linear.layout.size);
    return linear;
}

static uint32_t *texel(struct linear linear, uint32_t x, uint32_t y)
{
    return (uint32_t *)(linear.bytes + y * linear.layout.rowPitch) + x;
}

static struct pixels mapped(struct linear linear)
{
    return (struct pixels){(uint32_t)linear.layout.rowPitch / 4, 2, {linear.bytes}};
}

static float sampled_red(struct linear linear)
{
    return *(const float *)fetch_texel(linear.image.view, "");
}

TEST(linear_image, shows_each_write_of_the_host)
{
    struct linear linear = make_linear();
    *texel(linear, 0, 0) = htobe32(RED);
    EXPECT_NEAR(sampled_red(linear), 1, 0);
    *texel(linear, 0, 0) = htobe32(BLUE);
    *texel(linear, 2, 1) = htobe32(GREEN);
    EXPECT_NEAR(sampled_red(linear), 0, 0);
    EXPECT_PICTURE(linear.image, "B..", "..G");
}

TEST(linear_image, takes_a_blit_beside_what_the_host_wrote)
{
    struct linear linear = make_linear();
    *texel(linear, 0, 1) = htobe32(BLUE);
    blit_image(solid_image(RED), linear.image,
               (VkImageBlit){FIRST_LAYER, {{0}, {1, 1, 1}}, FIRST_LAYER, {{1}, {3, 2, 1}}},
               VK_FILTER_NEAREST);
    submit();
    EXPECT_PIXEL(mapped(linear), 0, 1, BLUE);
    EXPECT_RECT(mapped(linear), 1, 0, 2, 2, RED);
}

TEST(linear_image, is_rendered_to)
{
    struct linear linear = make_linear();
    begin_rendering(&linear.image, NULL);
    use_graphics();
    draw(3);
    end_rendering();
    submit();
    EXPECT_RECT(mapped(linear), 0, 0, 3, 2, GREEN);
}

TEST(linear_image, shows_old_bytes_that_the_host_puts_back)
{
    struct linear linear = make_linear();
    EXPECT_NEAR(sampled_red(linear), 0, 0);
    clear_image(linear.image, RED);
    EXPECT_NEAR(sampled_red(linear), 1, 0);
    *texel(linear, 0, 0) = 0;
    EXPECT_NEAR(sampled_red(linear), 0, 0);
}

TEST(linear_image, shares_bytes_with_a_buffer)
{
    struct linear linear = make_linear();
    VkBuffer alias = CREATE(Buffer, .size = linear.layout.offset + linear.layout.size,
                            .usage = ALL_BUFFER_USAGE);
    VK_OK(vkBindBufferMemory(t.device, alias, linear.memory, OFFSET));
    EXPECT_NEAR(sampled_red(linear), 0, 0);
    vkCmdFillBuffer(t.cmd, alias, 0, VK_WHOLE_SIZE, htobe32(RED));
    barrier();
    EXPECT_NEAR(sampled_red(linear), 1, 0);

    struct descriptor texel = {STORAGE_BUFFER, {{alias, 0, VK_WHOLE_SIZE}}};
    run_compute(text("layout(binding = 0) buffer B { uint words[]; };"
                     "void main() { words[%u] = 0xff000033u; }",
                     (uint32_t)linear.layout.offset / 4),
                1, texel);
    EXPECT_NEAR(sampled_red(linear), 0.2, 0.001);

    struct buffer out = make_buffer(4, NULL);
    clear_image(linear.image, BLUE);
    vkCmdCopyBuffer(t.cmd, alias, out.handle, 1, &(VkBufferCopy){linear.layout.offset, 0, 4});
    submit();
    EXPECT_WORDS(out.words, htobe32(BLUE));
}

TEST(linear_image, works_in_device_memory)
{
    struct image image = make_image(.tiling = VK_IMAGE_TILING_LINEAR);
    clear_image(image, GREEN);
    submit();
    EXPECT_FILLED(image, GREEN);
}

TEST(alias, shares_texels_with_its_twin_alone)
{
    VkDeviceMemory memory = host_memory();
    const VkImageCreateFlags alias = VK_IMAGE_CREATE_ALIAS_BIT;
    struct image first = image_at(memory, OFFSET, VK_IMAGE_TILING_OPTIMAL, alias);
    struct image twin = image_at(memory, OFFSET, VK_IMAGE_TILING_OPTIMAL, alias);
    struct image neighbour =
        image_at(memory, (VkDeviceSize)2 * OFFSET, VK_IMAGE_TILING_OPTIMAL, alias);
    clear_image(first, GREEN);
    clear_image(neighbour, RED);
    EXPECT_FILLED(twin, GREEN);
}

TEST(alias, inherits_the_texels_of_a_destroyed_image, .vkongl_only = true)
{
    VkDeviceMemory memory = host_memory();
    struct image first =
        image_at(memory, OFFSET, VK_IMAGE_TILING_OPTIMAL, VK_IMAGE_CREATE_ALIAS_BIT);
    clear_image(first, BLUE);
    submit();
    DESTROY(first.view);
    DESTROY(first.handle);
    EXPECT_FILLED(image_at(memory, OFFSET, first.tiling, first.flags), BLUE);
}

TEST(image_memory, is_the_same_before_and_after_creation)
{
    VkImageCreateInfo *info =
        INFO(ImageCreateInfo, .imageType = VK_IMAGE_TYPE_2D, .format = VK_FORMAT_R16G16_SFLOAT,
             .extent = {33, 17, 1}, .mipLevels = 3, .arrayLayers = 2,
             .samples = VK_SAMPLE_COUNT_1_BIT, .usage = VK_IMAGE_USAGE_SAMPLED_BIT);
    VkMemoryRequirements2 *before = INFO(MemoryRequirements2);
    VkMemoryRequirements after;
    vkGetDeviceImageMemoryRequirementsKHR(
        t.device, INFO(DeviceImageMemoryRequirements, .pCreateInfo = info), before);
    vkGetImageMemoryRequirements(t.device, create_Image(info), &after);
    EXPECT_EQ(before->memoryRequirements.size, after.size);
    EXPECT(after.size >= (VkDeviceSize)2 * 4 * (33 * 17 + 16 * 8 + 8 * 4));
}
