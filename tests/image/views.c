/* Views see the image's bytes, also where GL refuses the view. */
#include "common.h"

#define SAMPLED VK_IMAGE_USAGE_SAMPLED_BIT
#define ATTACHED VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
#define EXTENDED (MUTABLE_FORMAT | VK_IMAGE_CREATE_EXTENDED_USAGE_BIT)

static void draw_over(struct image target, const char *fragment)
{
    begin_loading(target);
    use_graphics(.fragment = fragment, .color_format = target.format);
    draw(3);
    end_rendering();
}

TEST(view, reads_bgra_bytes_as_other_formats)
{
    struct image image = make_image(VK_FORMAT_B8G8R8A8_UNORM, 1, 1, .flags = MUTABLE_FORMAT);
    clear_image(image, 0x11223344);
    EXPECT_WORDS(fetch_texel(viewed_as(image, VK_FORMAT_R32_UINT, SAMPLED).view, "u"), 0x44112233);
    EXPECT_WORDS(fetch_texel(viewed_as(image, VK_FORMAT_R8G8B8A8_UINT, SAMPLED).view, "u"), 0x33,
                 0x22, 0x11, 0x44);
}

TEST(view, renders_as_bgra_and_as_srgb)
{
    const char *fragment = "layout(location = 0) out vec4 color;"
                           "void main() { color = vec4(1, .5, 0, 1); }";
    struct image image = make_image(.flags = MUTABLE_FORMAT);
    draw_over(viewed_as(image, VK_FORMAT_B8G8R8A8_UNORM, ATTACHED), fragment);
    EXPECT_FILLED(image, 0x0080ffff);
    draw_over(viewed_as(image, VK_FORMAT_B8G8R8A8_SRGB, ATTACHED), fragment);
    EXPECT_FILLED(image, 0x00bcffff);
}

TEST(view, stores_to_an_srgb_image_that_was_drawn_to)
{
    const VkImageUsageFlags stored = VK_IMAGE_USAGE_STORAGE_BIT;
    struct image image = {VK_FORMAT_R8G8B8A8_SRGB,
                          4,
                          4,
                          1,
                          1,
                          1,
                          VK_SAMPLE_COUNT_1_BIT,
                          .flags = EXTENDED,
                          .usage = SAMPLED | ATTACHED | stored,
                          .aspects = COLOR_ASPECT};
    image = bind_image(image, allocate_memory(1 << 20, 0), 0);
    struct image drawn = viewed_as(image, image.format, ATTACHED);
    struct image unorm = viewed_as(image, VK_FORMAT_R8G8B8A8_UNORM, stored);
    struct image sampled = viewed_as(image, image.format, SAMPLED);
    for (uint32_t round = 0; round < 2; round++) {
        draw_over(drawn, green_fragment_shader);
        dispatch(compute_pipeline(
                     BIND(storage_image(unorm.view)),
                     "layout(binding = 0, rgba8) writeonly uniform image2D image;"
                     "void main() { imageStore(image, ivec2(0), vec4(188 / 255., 0, 1, 1)); }"),
                 1);
        const float *texel = fetch_texel(sampled.view, "");
        EXPECT_NEAR(texel[0], 0.503, 0.01);
        EXPECT_NEAR(texel[1], 0, 0);
    }
}

TEST(view, texel_buffers_in_two_formats_both_keep_their_stores)
{
    struct buffer words = WORDS(1, 2, 3, 4);
    run_compute("layout(binding = 0, r32ui) writeonly uniform uimageBuffer words;"
                "layout(binding = 1, rgba8ui) writeonly uniform uimageBuffer bytes;"
                "void main() {"
                "    imageStore(words, 0, uvec4(7));"
                "    imageStore(bytes, 2, uvec4(1, 2, 3, 4));"
                "}",
                1, storage_texels(words, VK_FORMAT_R32_UINT),
                storage_texels(words, VK_FORMAT_R8G8B8A8_UINT));
    EXPECT_WORDS(words.words, 7, 2, 0x04030201, 4);
}

TEST(view, of_the_first_layers_hides_the_rest)
{
    struct image image = make_image(VK_FORMAT_R32_UINT, 1, 1, .layers = 3);
    upload_image(image, (uint32_t[]){10, 11, 12}, 12);
    struct buffer out = WORDS(0, 0);
    run_compute("layout(binding = 0) uniform usampler2DArray image;"
                "layout(binding = 1) buffer B { uint layers, last; };"
                "void main() {"
                "    layers = textureSize(image, 0).z; last = texture(image, vec3(0, 0, 9)).x;"
                "}",
                1, combined(make_view(image, 0, 2), make_sampler(VK_FILTER_NEAREST)),
                storage_buffer(out));
    EXPECT_WORDS(out.words, 2, 11);
}

TEST(view, of_a_later_layer_of_srgb_samples_is_read)
{
    struct image image = make_image(VK_FORMAT_R8G8B8A8_SRGB, .layers = 2, .samples = 4);
    clear_image(image, GREEN);
    struct buffer out = WORDS(0);
    run_compute("layout(binding = 0) uniform sampler2DMS image;"
                "layout(binding = 1) buffer B { uint texel; };"
                "void main() { texel = packUnorm4x8(texelFetch(image, ivec2(1), 2).wzyx); }",
                1, combined(make_view(image, 1, 1), make_sampler(VK_FILTER_NEAREST)),
                storage_buffer(out));
    EXPECT_WORDS(out.words, GREEN);
}

TEST(view, swizzles_on_top_of_bgra)
{
    struct image image = make_image(VK_FORMAT_B8G8R8A8_UNORM, 1, 1);
    clear_image(image, RED);
    VkImageView view = CREATE(ImageView, .image = image.handle, .viewType = VK_IMAGE_VIEW_TYPE_2D,
                              .format = image.format, .subresourceRange = whole_image(image),
                              .components = {VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_R,
                                             VK_COMPONENT_SWIZZLE_ONE, VK_COMPONENT_SWIZZLE_ZERO});
    EXPECT_BYTES(fetch_texel(view, ""), ((float[]){0, 1, 1, 0}), 16);
}

TEST(view, of_a_packed_format_follows_the_image)
{
    struct image image = make_image(VK_FORMAT_R5G6B5_UNORM_PACK16, .flags = MUTABLE_FORMAT);
    struct image words = viewed_as(image, VK_FORMAT_R16_UINT, SAMPLED | ATTACHED);
    clear_image(image, RED);
    EXPECT_WORDS(fetch_texel(words.view, "u"), 0xf800);
    draw_over(image, green_fragment_shader);
    EXPECT_WORDS(fetch_texel(words.view, "u"), 0x07e0);

    draw_over(words, "layout(location = 0) out uint word;"
                     "void main() { if (gl_FragCoord.x > 1) discard; word = 0x1f; }");
    EXPECT_BYTES(fetch_texel(image.view, ""), ((float[]){0, 0, 1, 1}), 16);
    EXPECT_WORDS(read_image(image).words, 0x07e0001f);
}

TEST(view, writes_compressed_blocks_as_texels)
{
    REQUIRE(t.features.textureCompressionBC);
    struct image image = make_image(
        VK_FORMAT_BC1_RGB_UNORM_BLOCK, 6, 4,
        .flags = EXTENDED | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT,
        .usage = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | SAMPLED);
    upload_image(image, (uint32_t[]){0xf800, 0, 0x07e0, 0}, 16);
    EXPECT_WORDS(fetch_texel(viewed_as(image, VK_FORMAT_R32G32_UINT, SAMPLED).view, "u"), 0xf800,
                 0);

    struct image stored = image;
    stored.usage |= VK_IMAGE_USAGE_STORAGE_BIT;
    stored = bind_image(stored, allocate_memory(4096, 0), 0);
    copy_whole_image(image, stored);
    run_compute(
        "layout(binding = 0, rg32ui) uniform uimage2D blocks;"
        "void main() { imageStore(blocks, ivec2(1, 0), uvec4(0x1f, 0, 0, 0)); }",
        1,
        storage_image(viewed_as(stored, VK_FORMAT_R32G32_UINT, VK_IMAGE_USAGE_STORAGE_BIT).view));
    struct image target = make_image(.width = 6);
    blit_whole_image(stored, target, VK_FILTER_NEAREST);
    EXPECT_PICTURE(target, "RRRRBB", "RRRRBB", "RRRRBB", "RRRRBB");
}

static void expect_slices(struct image image, const char *colors)
{
    struct pixels column = read_image(image);
    column.width = image.depth;
    EXPECT_ROWS(column, colors);
}

TEST(view, renders_to_slices_of_a_3d_image)
{
    struct image image = make_image(.width = 1, .height = 1, .depth = 5,
                                    .flags = VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT);
    struct image slice = image;
    clear_image(image, RED);
    slice.view = make_view(image, 1, 1);
    draw_over(slice, green_fragment_shader);
    expect_slices(image, "RGRRR");

    VkRenderingAttachmentInfo *run =
        INFO(RenderingAttachmentInfo, .imageView = make_view(image, 2, 2), .imageLayout = GENERAL,
             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR, .clearValue.color = clear_color(BLUE));
    vkCmdBeginRenderingKHR(t.cmd, INFO(RenderingInfo, .renderArea.extent = {1, 1}, .layerCount = 2,
                                       .colorAttachmentCount = 1, .pColorAttachments = run));
    end_rendering();
    expect_slices(image, "RGBBR");
}

TEST(view, shows_its_own_levels_and_layers_as_a_cube)
{
    struct image image =
        make_image(.levels = 2, .layers = 12, .flags = VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT,
                   .usage = VK_IMAGE_USAGE_TRANSFER_DST_BIT | SAMPLED);
    const VkClearColorValue green = clear_color(GREEN);
    clear_image(image, RED);
    vkCmdClearColorImage(t.cmd, image.handle, GENERAL, &green, 1,
                         &(VkImageSubresourceRange){COLOR_ASPECT, 1, 1, 5, 1});
    barrier();
    VkImageView cube = CREATE(ImageView, .image = image.handle, .format = image.format,
                              .viewType = VK_IMAGE_VIEW_TYPE_CUBE,
                              .subresourceRange = {COLOR_ASPECT, 1, VK_REMAINING_MIP_LEVELS, 3, 6});
    VkPipelineLayout layout = BIND(combined(cube, make_sampler(VK_FILTER_NEAREST)));
    EXPECT_FILLED(render(3, .layout = layout,
                         .fragment = "layout(binding = 0) uniform samplerCube cube;"
                                     "layout(location = 0) out vec4 color;"
                                     "void main() { color = texture(cube, vec3(0, 1, 0)); }"),
                  GREEN);
}

/* Attachment 0 is read as an input, and attachment 1 is written. */
static void begin_reading_pass(VkRenderPass pass, struct image input, struct image target)
{
    VkFramebuffer framebuffer = CREATE(Framebuffer, .renderPass = pass, .attachmentCount = 2,
                                       .pAttachments = (VkImageView[]){input.view, target.view},
                                       .width = target.width, .height = target.height, .layers = 1);
    vkCmdBeginRenderPass(t.cmd,
                         INFO(RenderPassBeginInfo, .renderPass = pass, .framebuffer = framebuffer,
                              .renderArea.extent = {target.width, target.height}),
                         VK_SUBPASS_CONTENTS_INLINE);
    set_viewport(target.width, target.height);
}

TEST(view, of_a_1d_image_is_an_input_attachment)
{
    struct image input = make_image(.width = 2, .one_dimensional = true);
    struct image target = make_image(.width = 2, .one_dimensional = true);
    const VkAttachmentDescription kept = {.format = input.format,
                                          .samples = input.samples,
                                          .initialLayout = GENERAL,
                                          .finalLayout = GENERAL};
    const VkSubpassDescription subpass = {
        .inputAttachmentCount = 1,
        .pInputAttachments = &(VkAttachmentReference){0, GENERAL},
        .colorAttachmentCount = 1,
        .pColorAttachments = &(VkAttachmentReference){1, GENERAL},
    };
    VkRenderPass pass = CREATE(RenderPass, .attachmentCount = 2,
                               .pAttachments = (VkAttachmentDescription[]){kept, kept},
                               .subpassCount = 1, .pSubpasses = &subpass);
    upload_image(input, (uint32_t[]){0xff0000ff, 0xffff0000}, 8);
    begin_reading_pass(pass, input, target);
    use_graphics(.layout = BIND(input_attachment(input.view)), .render_pass = pass,
                 .fragment =
                     "layout(binding = 0, input_attachment_index = 0) uniform subpassInput given;"
                     "layout(location = 0) out vec4 color;"
                     "void main() { color = subpassLoad(given); }");
    draw(3);
    vkCmdEndRenderPass(t.cmd);
    EXPECT_PICTURE(target, "RB");
}
