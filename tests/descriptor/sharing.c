/* Buffers past the storage blocks, and input attachments past the texture units. */
#include "descriptor/pairs.h"

#define BUFFERS 12

/* Each `line` has # for the number of its buffer. */
static const char *for_each_buffer(const char *line)
{
    const char *lines = "";
    for (uint32_t i = 0; i < BUFFERS; i++) {
        for (const char *at = line; *at; at++)
            lines = *at == '#' ? text("%s%u", lines, i) : text("%s%c", lines, *at);
    }
    return lines;
}

static VkPipelineLayout bind_buffers(const struct buffer *buffers)
{
    struct descriptor descriptors[BUFFERS];
    for (uint32_t i = 0; i < BUFFERS; i++)
        descriptors[i] = storage_buffer(buffers[i]);
    return bind_descriptors(BUFFERS, descriptors);
}

#define DECLARED(qualifier)                                                                        \
    for_each_buffer("layout(binding = #) " qualifier " buffer B# { uint b#[]; };")

static void write_twelve_buffers(bool apart)
{
    struct buffer buffers[BUFFERS];
    for (uint32_t i = 0; i < BUFFERS; i++) {
        buffers[i] = apart ? lone_buffer(12 + 4 * i) : make_buffer(12 + 4 * i, NULL);
        buffers[i].words[0] = i;
    }
    VkPipelineLayout layout = bind_buffers(buffers);
    VkPipeline pipeline =
        compute_pipeline(layout, text("%s void main() { %s }", DECLARED(""),
                                      for_each_buffer("b#[0] += 100; b#[1] = b#.length();")));
    dispatch(pipeline, 1);
    vkCmdDispatch(t.cmd, 1, 1, 1);
    /* No barrier comes before these, since they write other words. */
    for (uint32_t i = 0; i < BUFFERS; i += BUFFERS - 1) {
        vkCmdBindPipeline(
            t.cmd, AT_COMPUTE,
            compute_pipeline(layout, text("%s void main() { b%u[2] = 7; }", DECLARED(""), i)));
        vkCmdDispatch(t.cmd, 1, 1, 1);
    }
    submit();
    for (uint32_t i = 0; i < BUFFERS; i++)
        EXPECT_WORDS(buffers[i].words, 200 + i, 3 + i, i % (BUFFERS - 1) ? 0 : 7);
}

TEST(gathering, twelve_buffers_are_written_on_any_gl)
{
    EXPECT(t.limits.maxPerStageDescriptorStorageBuffers >= BUFFERS);
    write_twelve_buffers(true);
}

TEST(gathering, buffers_of_one_allocation_are_written_in_place, SMALL_GL)
{
    write_twelve_buffers(false);
    EXPECT_MESSAGE("step 5");
}

TEST(gathering, buffers_of_many_allocations_are_copied, SMALL_GL)
{
    write_twelve_buffers(true);
    EXPECT_MESSAGE("step 5");
}

TEST(gathering, robust_access_stays_in_each_range, SMALL_GL, .robust = true)
{
    struct buffer buffers[BUFFERS];
    for (uint32_t i = 0; i < BUFFERS; i++)
        buffers[i] = lone_buffer(16);
    dispatch(compute_pipeline(bind_buffers(buffers),
                              text("%s void main() { %s }", DECLARED(""),
                                   for_each_buffer("for (uint i = 4; i < 200; i++) b#[i] = 5;"
                                                   "b#[3] = # + b#[64];"))),
             1);
    submit();
    for (uint32_t i = 0; i < BUFFERS; i++)
        EXPECT_WORDS(buffers[i].words, 0, 0, 0, i);
}

/* The first and the last are one buffer, and so are the rest, whichever of them are gathered. */
TEST(gathering, overlapping_descriptors_share_one_copy, SMALL_GL)
{
    struct buffer ends = lone_buffer(16), middle = lone_buffer(16), buffers[BUFFERS];
    for (uint32_t i = 0; i < BUFFERS; i++)
        buffers[i] = i % (BUFFERS - 1) ? middle : ends;
    dispatch(
        compute_pipeline(bind_buffers(buffers), text("%s void main() { %s }", DECLARED("coherent"),
                                                     for_each_buffer("atomicAdd(b#[1], #);"))),
        3);
    submit();
    EXPECT_EQ(ends.words[1], 3 * 11);
    EXPECT_EQ(middle.words[1], 3 * 55);
}

TEST(gathering, draws_see_each_set_and_add_up, SMALL_GL)
{
    struct buffer buffers[2][BUFFERS];
    for (uint32_t i = 0; i < 2 * BUFFERS; i++)
        buffers[i % 2][i / 2] = lone_buffer(4);
    struct image target = make_image(.width = 2, .height = 1);
    VkPipeline pipeline =
        graphics_pipeline(.layout = bind_buffers(buffers[0]),
                          .fragment =
                              text("%s layout(location = 0) out vec4 color;"
                                   "void main() { %s color = vec4(0, 1, 0, 1); }",
                                   DECLARED(""), for_each_buffer("atomicAdd(b#[0], # + 1);")));
    begin_rendering(&target, NULL);
    bind_graphics(pipeline);
    for (uint32_t i = 0; i < 3; i++) {
        bind_buffers(buffers[i % 2]);
        draw(3);
        vkCmdDraw(t.cmd, 3, 2, 0, 0);
    }
    end_rendering();
    EXPECT_FILLED(target, GREEN);
    for (uint32_t i = 0; i < BUFFERS; i++) {
        EXPECT_EQ(buffers[0][i].words[0], 12 * (i + 1));
        EXPECT_EQ(buffers[1][i].words[0], 6 * (i + 1));
    }
}

TEST(gathering, twelve_buffers_in_each_stage_beside_eight_colours)
{
    EXPECT(t.limits.maxFragmentCombinedOutputResources >= 8 + 8 + 4);
    struct buffer buffers[BUFFERS];
    struct image targets[8];
    for (uint32_t i = 0; i < BUFFERS; i++) {
        buffers[i] = lone_buffer(8);
        buffers[i].words[0] = i;
        buffers[i].words[1] = 2 * i;
    }
    for (uint32_t i = 0; i < 8; i++)
        targets[i] = make_image(VK_FORMAT_R32_UINT);
    VkPipeline pipeline = graphics_pipeline(
        text("%s layout(location = 0) flat out uint sum; void main() { sum = 0; %s"
             "    gl_Position = vec4(gl_VertexIndex / 2 * 4 - 1, gl_VertexIndex %% 2 * 4 - 1, 0, "
             "1); }",
             DECLARED("readonly"), for_each_buffer("sum += b#[0];")),
        text("%s layout(location = 0) flat in uint sum; layout(location = 0) out uint colors[8];"
             "void main() { uint all = sum; %s for (int i = 0; i < 8; i++) colors[i] = all + i; }",
             DECLARED("readonly"), for_each_buffer("all += b#[1];")),
        .layout = bind_buffers(buffers), .color_format = VK_FORMAT_R32_UINT, .color_count = 8);
    begin_rendering_to(targets, 8);
    bind_graphics(pipeline);
    draw(3);
    end_rendering();
    for (uint32_t i = 0; i < 8; i++)
        EXPECT_EQ(read_image(targets[i]).words[5], 3 * 66 + i);
}

/* The attachments hold four samples, a signed number, a depth and each pixel's place. */
static void read_all_attachments_beside_sixteen_images(void)
{
    const struct image images[] = {make_image(.samples = 4), make_image(VK_FORMAT_R32_SINT),
                                   make_image(VK_FORMAT_D16_UNORM), make_image(VK_FORMAT_R32_UINT),
                                   make_image(VK_FORMAT_R32G32B32A32_UINT)};
    VkAttachmentDescription attachments[5];
    VkAttachmentReference references[5];
    VkImageView views[5];
    for (uint32_t i = 0; i < 5; i++) {
        attachments[i] = (VkAttachmentDescription){.format = images[i].format,
                                                   .samples = images[i].samples,
                                                   .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                   .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
        references[i] = (VkAttachmentReference){i, VK_IMAGE_LAYOUT_GENERAL};
        views[i] = images[i].view;
    }
    VkRenderPass pass =
        CREATE(RenderPass, .attachmentCount = 5, .pAttachments = attachments, .subpassCount = 1,
               .pSubpasses = &(VkSubpassDescription){.inputAttachmentCount = 4,
                                                     .pInputAttachments = references,
                                                     .colorAttachmentCount = 1,
                                                     .pColorAttachments = &references[4]});
    VkFramebuffer framebuffer = CREATE(Framebuffer, .renderPass = pass, .attachmentCount = 5,
                                       .pAttachments = views, .width = 4, .height = 4, .layers = 1);

    VkDescriptorSetLayout set_layout =
        SET_LAYOUT(0, {0, STORAGE_BUFFER, 1, FRAGMENT}, {1, SAMPLED_IMAGE, 16, FRAGMENT},
                   {2, SAMPLER, 16, FRAGMENT}, {3, INPUT_ATTACHMENT, 1, FRAGMENT},
                   {4, INPUT_ATTACHMENT, 1, FRAGMENT}, {5, INPUT_ATTACHMENT, 1, FRAGMENT},
                   {6, INPUT_ATTACHMENT, 1, FRAGMENT});
    VkDescriptorSet set = make_set(set_layout);
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    uint32_t pair_sum = 0;
    WRITE(set, 0, 0, storage_buffer(WORDS(16)));
    for (uint32_t i = 0; i < 16; i++) {
        WRITE(set, 1, i, sampled_image(numbered_image(i)));
        WRITE(set, 2, i, sampler_only(numbered_sampler(i)));
        WRITE(set, 3 + i % 4, 0, input_attachment(views[i % 4]));
        pair_sum += pair_word(i, 15 - i);
    }
    VkPipeline pipeline = graphics_pipeline(
            .layout = layout, .render_pass = pass,
            .fragment = PAIR_SHADER(
                16, 16) "\n#define INPUT(i) layout(binding = 3 + i, input_attachment_index = i) "
                        "uniform\n"
                        "INPUT(0) subpassInputMS color; INPUT(1) isubpassInput number;"
                        "INPUT(2) subpassInput depth; INPUT(3) usubpassInput place;"
                        "layout(location = 0) out uvec4 result;"
                        "void main() { result = uvec4(packUnorm4x8(subpassLoad(color, 2).abgr), "
                        "subpassLoad(number).x,"
                        "                             subpassLoad(depth).x * 4 + .5, "
                        "subpassLoad(place).x);"
                        "    for (uint i = 0; i < r[0]; i++) result.w += READ(i, 15 - i); }");

    for (uint32_t round = 1; round <= 2; round++) {
        uint32_t places[16];
        for (uint32_t i = 0; i < 16; i++)
            places[i] = round * i;
        begin_rendering(&images[0], NULL);
        use_graphics(.samples = 4,
                     .fragment = text("layout(location = 0) out vec4 color; void main() {"
                                      "    color = unpackUnorm4x8(%uu + gl_SampleID).abgr; }",
                                      0x10203040 * round));
        draw(3);
        end_rendering();
        vkCmdClearColorImage(t.cmd, images[1].handle, VK_IMAGE_LAYOUT_GENERAL,
                             &(VkClearColorValue){.int32 = {-5}}, 1,
                             (VkImageSubresourceRange[]){whole_image(images[1])});
        vkCmdClearDepthStencilImage(t.cmd, images[2].handle, VK_IMAGE_LAYOUT_GENERAL,
                                    &(VkClearDepthStencilValue){.25f * (float)round}, 1,
                                    (VkImageSubresourceRange[]){whole_image(images[2])});
        upload_image(images[3], places, sizeof(places));
        vkCmdBeginRenderPass(t.cmd,
                             INFO(RenderPassBeginInfo, .renderPass = pass,
                                  .framebuffer = framebuffer, .renderArea.extent = {4, 4}),
                             VK_SUBPASS_CONTENTS_INLINE);
        set_viewport(4, 4);
        bind_set(layout, 0, set);
        bind_graphics(pipeline);
        draw(3);
        vkCmdEndRenderPass(t.cmd);
        barrier();
        EXPECT_WORDS(read_image(images[4]).words + 4 * (size_t)9, 0x10203040 * round + 2,
                     (uint32_t)-5, round, 9 * round + pair_sum);
    }
}

TEST(packing, four_attachments_beside_sixteen_images_and_samplers)
{
    read_all_attachments_beside_sixteen_images();
}

TEST(packing, attachments_go_through_an_image_unit, SMALL_GL)
{
    read_all_attachments_beside_sixteen_images();
    EXPECT_MESSAGE("the pack -> image unit 0 (step 4");
}

/* Twelve buffers are read at their ends. The large ones are the last, which do not keep a block. */
static void read_far_into_large_buffers(uint32_t large_count, VkDeviceSize size,
                                        const char *qualifier)
{
    struct buffer buffers[BUFFERS], sum = WORDS(0);
    struct descriptor descriptors[BUFFERS];
    for (uint32_t i = 0; i < BUFFERS; i++) {
        buffers[i] = lone_buffer(i < BUFFERS - large_count ? 4 : size);
        buffers[i].words[buffers[i].size / 4 - 1] = 1u << i;
        descriptors[i] = storage_buffer(i ? buffers[i] : sum);
    }
    const char *body = "uint sum = 0;", *globals = "layout(binding = 0) buffer B { uint result; };";
    for (uint32_t i = 1; i < BUFFERS; i++) {
        globals = text("%s layout(binding = %u) %s buffer B%u { uint b%u[]; };", globals, i,
                       qualifier, i, i);
        body = text("%s sum += b%u[b%u.length() - 1]%s;", body, i, i, *qualifier ? "" : "++");
    }
    dispatch(compute_pipeline(bind_descriptors(BUFFERS, descriptors),
                              text("%s void main() { %s result = sum; }", globals, body)),
             1);
    submit();
    EXPECT_WORDS(sum.words, 0xffe);
    EXPECT_EQ(buffers[BUFFERS - 1].words[size / 4 - 1], 0x800 + !*qualifier);
}

TEST(gathering, a_buffer_may_have_more_words_than_a_texture_has_texels, UNDER_PROFILE("svga"))
{
    read_far_into_large_buffers(1, (33 << 20) + 4, "readonly");
}

TEST(gathering, copies_may_be_longer_than_a_block, SMALL_GL)
{
    REQUIRE(t.limits.maxStorageBufferRange <= 1 << 27);
    read_far_into_large_buffers(2, (65 << 20) + 4, "");
}
