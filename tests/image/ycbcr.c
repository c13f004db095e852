/* Multi-planar images, and samplers that convert them. */
#include "shader/common.h"

#define NV12 VK_FORMAT_G8_B8R8_2PLANE_420_UNORM
#define PLANE(n) (VK_IMAGE_ASPECT_PLANE_0_BIT << (n))
#define MODEL(name) VK_SAMPLER_YCBCR_MODEL_CONVERSION_##name

struct video {
    VkFormat format;
    uint32_t plane_count;
    VkImageCreateFlags flags;
    VkImageTiling tiling;
    VkImage image;
    uint8_t *mapping; /* of a linear one */
};

static VkDeviceMemory memory_for(struct video *video, const void *plane)
{
    VkMemoryRequirements2 *needs = INFO(MemoryRequirements2);
    vkGetImageMemoryRequirements2(
        t.device, INFO(ImageMemoryRequirementsInfo2, .pNext = plane, .image = video->image), needs);
    const VkMemoryPropertyFlags mapped =
        video->tiling == VK_IMAGE_TILING_LINEAR
            ? VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT
            : 0;
    VkDeviceMemory memory =
        allocate_memory(needs->memoryRequirements.size,
                        memory_type(needs->memoryRequirements.memoryTypeBits, mapped));
    if (mapped)
        VK_OK(vkMapMemory(t.device, memory, 0, VK_WHOLE_SIZE, 0, (void **)&video->mapping));
    return memory;
}

static void bind_disjoint(struct video *video)
{
    VkBindImageMemoryInfo binds[3];
    VkBindImagePlaneMemoryInfo planes[3];
    for (uint32_t i = 0; i < video->plane_count; i++) {
        planes[i] = *INFO(BindImagePlaneMemoryInfo, .planeAspect = PLANE(i));
        binds[i] = *INFO(BindImageMemoryInfo, .pNext = &planes[i], .image = video->image,
                         .memory = memory_for(video, INFO(ImagePlaneMemoryRequirementsInfo,
                                                          .planeAspect = PLANE(i))));
    }
    VK_OK(vkBindImageMemory2(t.device, video->plane_count, binds));
}

/* Of 4 by 2 texels, in the GENERAL layout. */
static struct video make_video(struct video video)
{
    REQUIRE(t.features11.samplerYcbcrConversion && optimal_features(video.format));
    video.image = CREATE(Image, .flags = video.flags, .imageType = VK_IMAGE_TYPE_2D,
                         .format = video.format, .extent = {4, 2, 1}, .mipLevels = 1,
                         .arrayLayers = 1, .samples = 1, .tiling = video.tiling,
                         .usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_TRANSFER_SRC_BIT |
                                  VK_IMAGE_USAGE_TRANSFER_DST_BIT);
    if (video.flags & VK_IMAGE_CREATE_DISJOINT_BIT)
        bind_disjoint(&video);
    else
        VK_OK(vkBindImageMemory(t.device, video.image, memory_for(&video, NULL), 0));
    vkCmdPipelineBarrier(t.cmd, VK_PIPELINE_STAGE_TOP_OF_PIPE_BIT,
                         VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, NULL, 0, NULL, 1,
                         INFO(ImageMemoryBarrier, .dstAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                              .newLayout = VK_IMAGE_LAYOUT_GENERAL, .image = video.image,
                              .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}));
    return video;
}

/* Every format here has half the chroma along both axes. */
static VkBufferImageCopy whole_plane(uint32_t plane)
{
    return (VkBufferImageCopy){.imageSubresource = {PLANE(plane), 0, 0, 1},
                               .imageExtent = {plane ? 2 : 4, plane ? 1 : 2, 1}};
}

static void upload_plane(struct video video, uint32_t plane, struct buffer texels)
{
    vkCmdCopyBufferToImage(t.cmd, texels.handle, video.image, VK_IMAGE_LAYOUT_GENERAL, 1,
                           (VkBufferImageCopy[]){whole_plane(plane)});
    barrier();
}

static struct descriptor converted(struct video video, VkSamplerYcbcrConversionCreateInfo *info,
                                   VkSamplerYcbcrConversion *conversion)
{
    const VkSamplerAddressMode clamp = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
    info->format = video.format;
    VK_OK(vkCreateSamplerYcbcrConversion(t.device, info, NULL, conversion));
    const void *next = INFO(SamplerYcbcrConversionInfo, .conversion = *conversion);
    return combined(CREATE(ImageView, .pNext = next, .image = video.image,
                           .viewType = VK_IMAGE_VIEW_TYPE_2D, .format = video.format,
                           .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}),
                    CREATE(Sampler, .pNext = next, .magFilter = info->chromaFilter,
                           .minFilter = info->chromaFilter, .addressModeU = clamp,
                           .addressModeV = clamp, .addressModeW = clamp));
}

#define CONVERSION(...) INFO(SamplerYcbcrConversionCreateInfo, __VA_ARGS__)

/* The top row through each of two conversions, which are elements of one binding. */
static struct pixels read_through(struct video video, VkSamplerYcbcrConversionCreateInfo *first,
                                  VkSamplerYcbcrConversionCreateInfo *second)
{
    VkSamplerYcbcrConversion conversions[2];
    const struct descriptor descriptors[] = {converted(video, first, &conversions[0]),
                                             converted(video, second, &conversions[1])};
    const VkSampler samplers[] = {descriptors[0].image.sampler, descriptors[1].image.sampler};
    struct bound_set bound =
        make_bound_set(SET_LAYOUT(0, {0, STORAGE_BUFFER, 1}, {1, COMBINED, 2, COMPUTE, samplers}));
    write_descriptors(bound.set, 1, 0, 2, descriptors);
    const uint32_t *words = run_bound(
        bound,
        OUT "layout(binding = 1) uniform sampler2D videos[2];"
            "void main() { for (int x = 0; x < 4; x++) { vec2 at = vec2(x + .5, .5) / vec2(4, 2);"
            "    r[x] = packUnorm4x8(textureLod(videos[0], at, 0));"
            "    r[4 + x] = packUnorm4x8(textureProjLod(videos[1], 3 * vec3(at, 1), 0)); } }");
    for (uint32_t i = 0; i < 2; i++)
        vkDestroySamplerYcbcrConversion(t.device, conversions[i], NULL);
    return (struct pixels){4, 2, .words = words};
}

#define BYTES(...) BUFFER_OF(uint8_t, __VA_ARGS__)
#define NARROW .ycbcrRange = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW
#define MIDPOINTS                                                                                  \
    .xChromaOffset = VK_CHROMA_LOCATION_MIDPOINT, .yChromaOffset = VK_CHROMA_LOCATION_MIDPOINT

TEST(ycbcr, models_and_ranges)
{
    struct video video = make_video((struct video){NV12, 2});
    upload_plane(video, 0, BYTES(16, 235, 81, 81, 0, 0, 0, 0));
    upload_plane(video, 1, BYTES(128, 128, 90, 240));
    struct pixels rows =
        read_through(video, CONVERSION(.ycbcrModel = MODEL(YCBCR_601), NARROW, MIDPOINTS),
                     CONVERSION(.ycbcrModel = MODEL(YCBCR_709), MIDPOINTS));
    EXPECT_ROWS(rows, "KWRR", "????");
    EXPECT_PIXEL(rows, 0, 1, 0x101010ff);
    EXPECT_PIXEL(rows, 2, 1, 0xff240aff);
}

TEST(ycbcr, chroma_is_filtered_from_where_it_sits)
{
    struct video video = make_video(
        (struct video){VK_FORMAT_G8_B8_R8_3PLANE_420_UNORM, 3, VK_IMAGE_CREATE_DISJOINT_BIT});
    upload_plane(video, 0, BYTES(1, 2, 3, 4, 5, 6, 7, 8));
    upload_plane(video, 1, BYTES(0, 0x80));
    upload_plane(video, 2, BYTES(0x40, 0));
    struct pixels rows = read_through(
        video, CONVERSION(.chromaFilter = VK_FILTER_LINEAR, MIDPOINTS),
        CONVERSION(.chromaFilter = VK_FILTER_LINEAR,
                   .components = {.r = VK_COMPONENT_SWIZZLE_B, .b = VK_COMPONENT_SWIZZLE_R}));
    EXPECT_PIXEL(rows, 1, 0, 0x300220ff);
    EXPECT_PIXEL(rows, 2, 0, 0x100360ff);
    EXPECT_PIXEL(rows, 1, 1, 0x400220ff);
    EXPECT_PIXEL(rows, 2, 1, 0x800300ff);
}

TEST(ycbcr, ten_bits_lie_at_the_top)
{
    struct video video =
        make_video((struct video){VK_FORMAT_G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16, 2});
    upload_plane(video, 0, BUFFER_OF(uint16_t, 64 << 6, 940 << 6, 294 << 6, 294 << 6, 0, 0, 0, 0));
    upload_plane(video, 1, BUFFER_OF(uint16_t, 512 << 6, 512 << 6, 387 << 6, 960 << 6));
    struct pixels rows =
        read_through(video, CONVERSION(.ycbcrModel = MODEL(YCBCR_2020), NARROW, MIDPOINTS),
                     CONVERSION(MIDPOINTS));
    EXPECT_ROWS(rows, "KWRR", "????");
    EXPECT_PIXEL(rows, 0, 1, 0x801080ff);
}

TEST(ycbcr, linear_planes_lie_where_their_layouts_say, .vkongl_only = true)
{
    struct video video = make_video((struct video){NV12, 2, .tiling = VK_IMAGE_TILING_LINEAR});
    submit();
    for (uint32_t plane = 0; plane < 2; plane++) {
        VkSubresourceLayout layout;
        vkGetImageSubresourceLayout(t.device, video.image, &(VkImageSubresource){PLANE(plane)},
                                    &layout);
        memset(video.mapping + layout.offset, plane ? 0xff : 0, layout.size);
    }
    EXPECT_ROWS(read_through(video, CONVERSION(MIDPOINTS), CONVERSION(MIDPOINTS)), "MMMM", "MMMM");
}

TEST(ycbcr, plane_is_viewed_and_copied_as_an_image_of_its_own)
{
    struct video video = make_video((struct video){NV12, 2, VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT});
    struct image plain = make_image(VK_FORMAT_R8G8_UINT, 2, 1);
    upload_image(plain, (uint8_t[]){1, 2, 3, 4}, 4);
    vkCmdCopyImage(t.cmd, plain.handle, VK_IMAGE_LAYOUT_GENERAL, video.image,
                   VK_IMAGE_LAYOUT_GENERAL, 1,
                   &(VkImageCopy){.srcSubresource = {plain.aspects, 0, 0, 1},
                                  .dstSubresource = whole_plane(1).imageSubresource,
                                  .extent = {2, 1, 1}});
    barrier();
    struct buffer back = WORDS(0);
    vkCmdCopyImageToBuffer(t.cmd, video.image, VK_IMAGE_LAYOUT_GENERAL, back.handle, 1,
                           (VkBufferImageCopy[]){whole_plane(1)});
    VkImageView view =
        CREATE(ImageView, .image = video.image, .viewType = VK_IMAGE_VIEW_TYPE_2D,
               .format = VK_FORMAT_R16_UINT, .subresourceRange = {PLANE(1), 0, 1, 0, 1});
    EXPECT_WORDS(results_of(OUT "layout(binding = 1) uniform usampler2D chroma;"
                                "void main() { r[0] = texelFetch(chroma, ivec2(1, 0), 0).x; r[1] = "
                                "textureSize(chroma, 0).x; }",
                            combined(view, make_sampler(VK_FILTER_NEAREST))),
                 0x0403, 2);
    EXPECT_EQ(back.words[0], 0x04030201);
}
