/* Times each step of docs/descriptors.md beside the nearest shader that fits, and an address beside
 * a descriptor. Run it with -v. */
#include <stdlib.h>
#include <time.h>

#include "descriptor/pairs.h"

#define ROUNDS 9
#define SIDE 256
#define BENCH(name)                                                                                \
    TEST(detours, name, .unvalidated = true, .unchecked = true,                                    \
         .environment = "VKONGL_GL_PROFILE=r600")

static int by_value(const void *left, const void *right)
{
    const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* Prints the median time that the recorded commands take, in processor time over all threads. */
static void report(const char *title, uint32_t count)
{
    VkCommandBuffer commands = take_commands();
    uint64_t times[ROUNDS];
    for (uint32_t round = 0; round < ROUNDS; round++) {
        struct timespec start, end;
        clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &start);
        VK_OK(vkQueueSubmit(t.queue, 1, SUBMIT_INFO(commands), VK_NULL_HANDLE));
        VK_OK(vkQueueWaitIdle(t.queue));
        clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &end);
        times[round] =
            (uint64_t)((end.tv_sec - start.tv_sec) * 1000000000 + end.tv_nsec - start.tv_nsec);
    }
    qsort(times, ROUNDS, sizeof(*times), by_value);
    const uint64_t median = times[ROUNDS / 2];
    fprintf(stderr, "| %s | %.1f ns |\n", title, (double)median / count);
}

BENCH(step_2_selecting)
{
    enum {
        DRAWS = 2000
    };
    static const uint32_t lengths[] = {8, 1000, 100000};
    for (uint32_t i = 0; i < ARRAY_SIZE(lengths); i++) {
        VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, COMBINED, lengths[i]});
        VkDescriptorSet set;
        VK_OK(try_allocate_set(CREATE(DescriptorPool, .maxSets = 1, .poolSizeCount = 1,
                                      .pPoolSizes = &(VkDescriptorPoolSize){COMBINED, lengths[i]}),
                               set_layout, &set));
        VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
        for (uint32_t element = 0; element < 8; element++)
            WRITE(set, 0, element * (lengths[i] / 8), TEXTURE(element));
        struct image target = make_image(.width = 1, .height = 1);
        submit();
        begin_rendering(&target, NULL);
        bind_set(layout, 0, set);
        use_graphics(.layout = layout,
                     .fragment = "#extension GL_EXT_nonuniform_qualifier : require\n"
                                 "layout(binding = 0) uniform usampler2D table[];"
                                 "layout(push_constant) uniform Push { uint index; };"
                                 "layout(location = 0) out vec4 color;"
                                 "void main() { color = texture(table[index], vec2(0)); }");
        for (uint32_t number = 0; number < DRAWS; number++) {
            PUSH_CONSTANTS(layout, uint32_t, number % 8 * (lengths[i] / 8));
            draw(3);
        }
        end_rendering();
        report(text("A push and a draw, with a table of %u", lengths[i]), DRAWS);
    }
}

BENCH(step_3_sampling)
{
    for (uint32_t in_shader = 0; in_shader < 2; in_shader++) {
        VkDescriptorSetLayout set_layout =
            SET_LAYOUT(0, {0, UNIFORM_BUFFER, 1}, {1, SAMPLED_IMAGE, 2}, {2, SAMPLER, 16});
        VkDescriptorSet set = make_set(set_layout);
        VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
        struct image target = make_image(.width = SIDE, .height = SIDE);
        struct descriptor image = sampled_image(make_image(.width = SIDE, .height = SIDE).view);
        WRITE(set, 0, 0, UBO(0));
        WRITE(set, 1, 0, image, image);
        for (uint32_t i = 0; i < 16; i++)
            WRITE(set, 2, i, sampler_only(make_sampler(VK_FILTER_LINEAR)));
        submit();
        begin_rendering(&target, NULL);
        bind_set(layout, 0, set);
        use_graphics(.layout = layout,
                     .fragment = text("layout(binding = 0) uniform Chosen { uint i; };"
                                      "layout(binding = 1) uniform texture2D images[2];"
                                      "layout(binding = 2) uniform sampler samplers[16];"
                                      "layout(location = 0) out vec4 color; void main() {"
                                      "    color = texture(sampler2D(images[i], samplers[%s]), "
                                      "gl_FragCoord.xy / 300); }",
                                      in_shader ? "i / 2" : "0"));
        draw(3);
        end_rendering();
        report(in_shader ? "A bilinear pixel, filtered in the shader"
                         : "A bilinear pixel, from a unit",
               SIDE * SIDE);
    }
}

BENCH(step_4_packing)
{
    struct image input = make_image(.width = SIDE, .height = SIDE),
                 target = make_image(.width = SIDE, .height = SIDE);
    const VkAttachmentDescription attachment = {.format = input.format,
                                                .samples = 1,
                                                .initialLayout = VK_IMAGE_LAYOUT_GENERAL,
                                                .finalLayout = VK_IMAGE_LAYOUT_GENERAL};
    const VkAttachmentReference read = {0, VK_IMAGE_LAYOUT_GENERAL},
                                drawn = {1, VK_IMAGE_LAYOUT_GENERAL};
    VkRenderPass pass = CREATE(
        RenderPass, .attachmentCount = 2,
        .pAttachments = (VkAttachmentDescription[]){attachment, attachment}, .subpassCount = 1,
        .pSubpasses = &(VkSubpassDescription){0, AT_GRAPHICS, 1, &read, 1, &drawn});
    VkFramebuffer framebuffer = CREATE(Framebuffer, .renderPass = pass, .attachmentCount = 2,
                                       .pAttachments = (VkImageView[]){input.view, target.view},
                                       .width = SIDE, .height = SIDE, .layers = 1);
    for (uint32_t images = 15; images <= 16; images++) {
        VkDescriptorSetLayout set_layout =
            SET_LAYOUT(0, {0, INPUT_ATTACHMENT, 1, FRAGMENT}, {1, COMBINED, images});
        VkDescriptorSet set = make_set(set_layout);
        VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
        WRITE(set, 0, 0, input_attachment(input.view));
        for (uint32_t i = 0; i < images; i++)
            WRITE(set, 1, i, TEXTURE(i));
        submit();
        vkCmdBeginRenderPass(t.cmd,
                             INFO(RenderPassBeginInfo, .renderPass = pass,
                                  .framebuffer = framebuffer, .renderArea.extent = {SIDE, SIDE}),
                             VK_SUBPASS_CONTENTS_INLINE);
        set_viewport(SIDE, SIDE);
        bind_set(layout, 0, set);
        use_graphics(
                .layout = layout, .render_pass = pass,
                .fragment = text(
                    "layout(binding = 0, input_attachment_index = 0) uniform subpassInput before;"
                    "layout(binding = 1) uniform usampler2D images[%u];"
                    "layout(location = 0) out vec4 color; void main() {"
                    "    color = subpassLoad(before);"
                    "    for (int i = 0; i < images.length(); i++)"
                    "        color.x += textureQueryLevels(images[i]); }",
                    images));
        draw(3);
        vkCmdEndRenderPass(t.cmd);
        report(text("A pixel that reads an attachment beside %u images", images), SIDE * SIDE);
    }
}

BENCH(step_5_gathering)
{
    enum {
        DISPATCHES = 20,
        BYTES = 16384
    };
    static const struct {
        uint32_t count;
        bool apart;
    } cases[] = {{8, true}, {12, false}, {12, true}};
    for (uint32_t i = 0; i < ARRAY_SIZE(cases); i++) {
        struct descriptor buffers[12];
        const char *globals = "", *body = "";
        for (uint32_t n = 0; n < cases[i].count; n++) {
            buffers[n] =
                storage_buffer(cases[i].apart ? lone_buffer(BYTES) : make_buffer(BYTES, NULL));
            globals = text("%s layout(binding = %u) buffer B%u { uint b%u[]; };", globals, n, n, n);
            body = text("%s b%u[gl_GlobalInvocationID.x]++;", body, n);
        }
        VkPipeline pipeline = compute_pipeline(
            bind_descriptors(cases[i].count, buffers),
            text("layout(local_size_x = 64) in; %s void main() { %s }", globals, body));
        for (uint32_t n = 0; n < DISPATCHES; n++)
            dispatch(pipeline, BYTES / 4 / 64);
        report(text("A word written, with %u buffers in %s", cases[i].count,
                    cases[i].apart ? "as many allocations" : "one allocation"),
               DISPATCHES * cases[i].count * BYTES / 4);
    }
}

BENCH(step_5_gathering_images)
{
    enum {
        DISPATCHES = 20,
        TEXELS = 4096
    };
    for (uint32_t count = 8; count <= 9; count++) {
        VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, STORAGE_IMAGE, count});
        VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
        VkDescriptorSet set = make_set(set_layout);
        const char *body = "";
        for (uint32_t n = 0; n < count; n++) {
            WRITE(set, 0, n,
                  storage_image(make_image(.width = TEXELS, .height = 1, .storage = true).view));
            body =
                text("%s imageStore(images[%u], at, 1 - imageLoad(images[%u], at));", body, n, n);
        }
        submit();
        bind_set(layout, 0, set);
        VkPipeline pipeline = compute_pipeline(
            layout, text("layout(local_size_x = 64) in; layout(binding = 0, rgba8) uniform image2D "
                         "images[%u];"
                         "void main() { ivec2 at = ivec2(gl_GlobalInvocationID); %s }",
                         count, body));
        for (uint32_t n = 0; n < DISPATCHES; n++)
            dispatch(pipeline, TEXELS / 64);
        report(text("A texel written, with %u storage images", count), DISPATCHES * count * TEXELS);
    }
}

static VkDeviceAddress write_addressed(VkDescriptorSet set, VkDeviceSize size)
{
    VkBuffer buffer = CREATE(Buffer, .size = size,
                             .usage = VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
                                      VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT);
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(t.device, buffer, &needs);
    VkDeviceMemory memory;
    VK_OK(vkAllocateMemory(
        t.device,
        INFO(MemoryAllocateInfo,
             .pNext = INFO(MemoryAllocateFlagsInfo, .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT),
             .allocationSize = needs.size, .memoryTypeIndex = memory_type(needs.memoryTypeBits, 0)),
        NULL, &memory));
    OWN(DeviceMemory, memory);
    VK_OK(vkBindBufferMemory(t.device, buffer, memory, 0));
    WRITE(set, 0, 0, (struct descriptor){STORAGE_DYNAMIC, .buffer = {buffer, 0, size / 2}});
    return vkGetBufferDeviceAddress(t.device, INFO(BufferDeviceAddressInfo, .buffer = buffer));
}

BENCH(pushed_addresses)
{
    static const char *const declarations[] = {
        "layout(binding = 0) buffer Words { vec4 v[]; } words;",
        "layout(buffer_reference) buffer Words { vec4 v[]; };"
        "layout(push_constant) uniform Push { Words words; };"};
    static const struct {
        const char *title;
        uint32_t dispatches, groups;
    } cases[] = {{"A vector changed", 8, 2048}, {"A small dispatch", 2000, 1}};
    VkDescriptorSetLayout set_layout = SET_LAYOUT(0, {0, STORAGE_DYNAMIC, 1});
    VkPipelineLayout layout = PIPELINE_LAYOUT(set_layout);
    VkDescriptorSet set = make_set(set_layout);
    const VkDeviceAddress address = write_addressed(set, 4 << 20);
    for (uint32_t i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
        const uint32_t is_pushed = i % 2, dispatches = cases[i / 2].dispatches,
                       groups = cases[i / 2].groups;
        vkCmdBindPipeline(
            t.cmd, AT_COMPUTE,
            compute_pipeline(layout, text("#extension GL_EXT_buffer_reference : require\n"
                                          "layout(local_size_x = 64) in; %s void main() {"
                                          "    words.v[gl_GlobalInvocationID.x] += vec4(1); }",
                                          declarations[is_pushed])));
        for (uint32_t n = 0; n < dispatches; n++) {
            const uint32_t offset = n % 8 * 1024;
            if (is_pushed)
                PUSH_CONSTANTS(layout, VkDeviceAddress, address + offset);
            else
                vkCmdBindDescriptorSets(t.cmd, AT_COMPUTE, layout, 0, 1, &set, 1, &offset);
            vkCmdDispatch(t.cmd, groups, 1, 1);
            if (groups > 1)
                barrier();
        }
        report(text("%s through %s", cases[i / 2].title,
                    is_pushed ? "a pushed address" : "a descriptor"),
               groups > 1 ? dispatches * groups * 64 : dispatches);
    }
}
