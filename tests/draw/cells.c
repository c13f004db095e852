#include "draw/cells.h"

const char quad_vertex_shader[] =
    "layout(push_constant) uniform Push { vec4 rectangle; vec4 given; float depth; };"
    "layout(location = 0) out vec4 color;"
    "const vec2 corners[] = {{0, 0}, {1, 0}, {0, 1}, {0, 1}, {1, 0}, {1, 1}};"
    "void main() {"
    "    vec2 corner = rectangle.xy + corners[gl_VertexIndex] * rectangle.zw;"
    "    gl_Position = vec4(corner / 2 - 1, depth, 1);"
    "    color = given;"
    "}";

void quad(uint32_t x, uint32_t y, uint32_t width, uint32_t height, float depth, uint32_t color)
{
    struct {
        float rectangle[4];
        VkClearColorValue color;
        float depth;
    } push = {{(float)x, (float)y, (float)width, (float)height}, clear_color(color), depth};
    vkCmdPushConstants(t.cmd, make_pipeline_layout(0, NULL), ALL_STAGES, 0, sizeof(push), &push);
    draw(6);
}

void column(uint32_t x, float depth, uint32_t color)
{
    quad(x, 0, 1, 4, depth, color);
}

struct image begin_target(void)
{
    struct image target = make_image(.width = 4, .height = 4);
    begin_rendering(&target, NULL);
    return target;
}

void bind_vertices(uint32_t binding, struct buffer buffer, VkDeviceSize offset)
{
    vkCmdBindVertexBuffers(t.cmd, binding, 1, &buffer.handle, &offset);
}

struct image resolved(struct image multisampled)
{
    struct image image = make_image(multisampled.format);
    VkImageSubresourceLayers layer = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    vkCmdResolveImage(t.cmd, multisampled.handle, VK_IMAGE_LAYOUT_GENERAL, image.handle,
                      VK_IMAGE_LAYOUT_GENERAL, 1,
                      &(VkImageResolve){layer, {0}, layer, {0}, {4, 4, 1}});
    return image;
}

VkBuffer on_the_device(struct buffer source)
{
    VkBuffer buffer = CREATE(Buffer, .size = source.size, .usage = ALL_BUFFER_USAGE);
    VkMemoryRequirements needs;
    vkGetBufferMemoryRequirements(t.device, buffer, &needs);
    const uint32_t type = memory_type(needs.memoryTypeBits, VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT);
    VK_OK(vkBindBufferMemory(t.device, buffer, allocate_memory(4096, type), 256));
    vkCmdCopyBuffer(t.cmd, source.handle, buffer, 1, &(VkBufferCopy){.size = source.size});
    barrier();
    return buffer;
}
