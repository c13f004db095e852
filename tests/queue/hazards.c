/* The checker of barriers can fail: each test takes one of the driver's barriers out. */
#include "support/hazards.h"

#include "support/test.h"

#define OURS .vkongl_only = true, .no_device = true

static PFNGLMEMORYBARRIERPROC checked_barrier;
static GLbitfield dropped_bits;

static void weakened_barrier(GLbitfield bits)
{
    if (bits & ~dropped_bits)
        checked_barrier(bits & ~dropped_bits);
}

static void open_without(GLbitfield bits)
{
    dropped_bits = bits;
    checked_barrier = epoxy_glMemoryBarrier;
    epoxy_glMemoryBarrier = weakened_barrier;
    open_device();
}

static const char increment[] =
    "layout(binding = 0) buffer B { uint word; }; void main() { word++; }";

TEST(hazards, storage_read_after_a_write, OURS)
{
    open_without(GL_SHADER_STORAGE_BARRIER_BIT);
    VkPipeline pipeline = compute_pipeline(BIND(storage_buffer(WORDS(0))), increment);
    dispatch(pipeline, 1);
    dispatch(pipeline, 1);
    submit();
    EXPECT_MESSAGE("hazard: a storage block's access");
}

TEST(hazards, copy_after_a_write, OURS)
{
    open_without(GL_BUFFER_UPDATE_BARRIER_BIT);
    struct buffer source = WORDS(0), target = WORDS(0);
    dispatch(compute_pipeline(BIND(storage_buffer(source)), increment), 1);
    vkCmdCopyBuffer(t.cmd, source.handle, target.handle, 1, &(VkBufferCopy){.size = 4});
    submit();
    EXPECT_MESSAGE("hazard: a buffer transfer");
}

TEST(hazards, texture_fetch_after_an_image_store, OURS)
{
    open_without(GL_TEXTURE_FETCH_BARRIER_BIT);
    REQUIRE(!getenv("VKONGL_BINDLESS")); /* the checker does not follow handles */
    struct image image = word_image(0);
    dispatch(compute_pipeline(BIND(storage_image(image.view)),
                              "layout(binding = 0, r32ui) uniform uimage2D image;"
                              "void main() { imageStore(image, ivec2(0), uvec4(7)); }"),
             1);
    run_compute("layout(binding = 0) uniform usampler2D image;"
                "layout(binding = 1) buffer B { uint word; };"
                "void main() { word = texelFetch(image, ivec2(0), 0).x; }",
                1, combined(image.view, make_sampler(VK_FILTER_NEAREST)), storage_buffer(WORDS(0)));
    EXPECT_MESSAGE("hazard: a texture fetch");
}

TEST(hazards, host_read_of_a_mapping, OURS)
{
    open_without(GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT | GL_BUFFER_UPDATE_BARRIER_BIT);
    run_compute(increment, 1, storage_buffer(WORDS(0)));
    /* A fence where memory is mapped, and a transfer where it is shadowed. */
    EXPECT_MESSAGE("hazard: a ");
}

static void no_barrier(void)
{
}

TEST(hazards, input_attachment_after_its_clear, OURS)
{
    epoxy_glTextureBarrier = epoxy_glTextureBarrierNV = epoxy_glFinish = no_barrier;
    open_device();
    REQUIRE(!getenv("VKONGL_BINDLESS"));
    struct image image = make_image();
    const VkAttachmentReference both = {0, VK_IMAGE_LAYOUT_GENERAL};
    VkRenderPass pass =
        CREATE(RenderPass, .attachmentCount = 1,
               .pAttachments = &(VkAttachmentDescription){.format = image.format,
                                                          .samples = 1,
                                                          .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                                          .finalLayout = VK_IMAGE_LAYOUT_GENERAL},
               .subpassCount = 1,
               .pSubpasses = &(VkSubpassDescription){.inputAttachmentCount = 1,
                                                     .pInputAttachments = &both,
                                                     .colorAttachmentCount = 1,
                                                     .pColorAttachments = &both});
    VkFramebuffer framebuffer =
        CREATE(Framebuffer, .renderPass = pass, .attachmentCount = 1, .pAttachments = &image.view,
               .width = 4, .height = 4, .layers = 1);
    vkCmdBeginRenderPass(t.cmd,
                         INFO(RenderPassBeginInfo, .renderPass = pass, .framebuffer = framebuffer,
                              .renderArea = {.extent = {4, 4}}, .clearValueCount = 1,
                              .pClearValues = &(VkClearValue){.color = clear_color(CLEAR)}),
                         VK_SUBPASS_CONTENTS_INLINE);
    set_viewport(4, 4);
    VkPipelineLayout layout = PIPELINE_LAYOUT(SET_LAYOUT(
        VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT, {0, INPUT_ATTACHMENT, 1, FRAGMENT}));
    VkWriteDescriptorSet write = describe_write(
        VK_NULL_HANDLE, 0, 0, 1, (struct descriptor[]){input_attachment(image.view)});
    vkCmdPushDescriptorSetKHR(t.cmd, VK_PIPELINE_BIND_POINT_GRAPHICS, layout, 0, 1, &write);
    use_graphics(.render_pass = pass, .layout = layout,
                 .fragment =
                     "layout(binding = 0, input_attachment_index = 0) uniform subpassInput old;"
                     "layout(location = 0) out vec4 color;"
                     "void main() { color = 1 - subpassLoad(old); }");
    draw(3);
    vkCmdEndRenderPass(t.cmd);
    submit();
    EXPECT_MESSAGE("hazard: a read of an attachment");
}
