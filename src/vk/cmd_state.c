/* Recording dynamic state. Each command overwrites some bytes of one field of graphics_state. */
#include <string.h>

#include "stream/commands.h"
#include "vk/cmd_buffer.h"
#include "vk/pipeline.h"

void cmd_record_state(struct stream *stream, enum state_field field, size_t offset,
                      const void *bytes, size_t size_bytes)
{
    struct cmd_set_state *command = stream_append(
        stream, OP_SET_STATE, field, offsetof(struct cmd_set_state, bytes) + size_bytes);
    if (!command)
        return;
    command->offset = (uint16_t)offset;
    command->size_bytes = (uint16_t)size_bytes;
    memcpy(command->bytes, bytes, size_bytes);
}

#define SET_FIELD(handle, name, value)                                                             \
    cmd_record_state(stream_of(handle), FIELD_##name, 0, &(value), sizeof(value))

#define DEFINE_SETTER(command, name, type)                                                         \
    void vkongl_##command(VkCommandBuffer handle, type value)                                      \
    {                                                                                              \
        SET_FIELD(handle, name, value);                                                            \
    }

DEFINE_SETTER(CmdSetCullMode, cull_mode, VkCullModeFlags)
DEFINE_SETTER(CmdSetDepthBiasEnable, depth_bias_enable, VkBool32)
DEFINE_SETTER(CmdSetDepthCompareOp, depth_compare, VkCompareOp)
DEFINE_SETTER(CmdSetDepthTestEnable, depth_test, VkBool32)
DEFINE_SETTER(CmdSetDepthWriteEnable, depth_write, VkBool32)
DEFINE_SETTER(CmdSetFrontFace, front_face, VkFrontFace)
DEFINE_SETTER(CmdSetLineWidth, line_width, float)
DEFINE_SETTER(CmdSetLogicOpEXT, logic_op, VkLogicOp)
DEFINE_SETTER(CmdSetPatchControlPointsEXT, patch_control_points, uint32_t)
DEFINE_SETTER(CmdSetPrimitiveRestartEnable, primitive_restart, VkBool32)
DEFINE_SETTER(CmdSetPrimitiveTopology, topology, VkPrimitiveTopology)
DEFINE_SETTER(CmdSetRasterizerDiscardEnable, rasterizer_discard, VkBool32)
DEFINE_SETTER(CmdSetStencilTestEnable, stencil_test, VkBool32)

static void set_per_viewport(VkCommandBuffer handle, enum state_field field, uint32_t first,
                             uint32_t count, const void *items, size_t item_bytes)
{
    if ((uint64_t)first + count <= MAX_VIEWPORTS)
        cmd_record_state(stream_of(handle), field, first * item_bytes, items, count * item_bytes);
}

void vkongl_CmdSetViewport(VkCommandBuffer handle, uint32_t first, uint32_t count,
                           const VkViewport *viewports)
{
    set_per_viewport(handle, FIELD_viewports, first, count, viewports, sizeof(*viewports));
}

void vkongl_CmdSetScissor(VkCommandBuffer handle, uint32_t first, uint32_t count,
                          const VkRect2D *scissors)
{
    set_per_viewport(handle, FIELD_scissors, first, count, scissors, sizeof(*scissors));
}

void vkongl_CmdSetViewportWithCount(VkCommandBuffer handle, uint32_t count,
                                    const VkViewport *viewports)
{
    count = MIN(count, MAX_VIEWPORTS);
    SET_FIELD(handle, viewport_count, count);
    vkongl_CmdSetViewport(handle, 0, count, viewports);
}

/* At a draw, the count has to equal that of the viewports. */
void vkongl_CmdSetScissorWithCount(VkCommandBuffer handle, uint32_t count, const VkRect2D *scissors)
{
    vkongl_CmdSetScissor(handle, 0, count, scissors);
}

void vkongl_CmdSetDepthBias(VkCommandBuffer handle, float constant, float clamp, float slope)
{
    const struct depth_bias bias = {constant, clamp, slope};
    SET_FIELD(handle, depth_bias, bias);
}

void vkongl_CmdSetBlendConstants(VkCommandBuffer handle, const float constants[4])
{
    cmd_record_state(stream_of(handle), FIELD_blend_constants, 0, constants, 4 * sizeof(float));
}

static void set_per_face(VkCommandBuffer handle, enum state_field field, VkStencilFaceFlags faces,
                         const void *value, size_t size_bytes)
{
    FOR_EACH_BIT (face, faces & VK_STENCIL_FACE_FRONT_AND_BACK)
        cmd_record_state(stream_of(handle), field, face * size_bytes, value, size_bytes);
}

void vkongl_CmdSetStencilCompareMask(VkCommandBuffer handle, VkStencilFaceFlags faces,
                                     uint32_t mask)
{
    set_per_face(handle, FIELD_stencil_compare_mask, faces, &mask, sizeof(mask));
}

void vkongl_CmdSetStencilWriteMask(VkCommandBuffer handle, VkStencilFaceFlags faces, uint32_t mask)
{
    set_per_face(handle, FIELD_stencil_write_mask, faces, &mask, sizeof(mask));
}

void vkongl_CmdSetStencilReference(VkCommandBuffer handle, VkStencilFaceFlags faces,
                                   uint32_t reference)
{
    set_per_face(handle, FIELD_stencil_reference, faces, &reference, sizeof(reference));
}

void vkongl_CmdSetStencilOp(VkCommandBuffer handle, VkStencilFaceFlags faces, VkStencilOp fail,
                            VkStencilOp pass, VkStencilOp depth_fail, VkCompareOp compare)
{
    const struct stencil_ops ops = {fail, pass, depth_fail, compare};
    set_per_face(handle, FIELD_stencil_ops, faces, &ops, sizeof(ops));
}

void vkongl_CmdSetVertexInputEXT(VkCommandBuffer handle, uint32_t binding_count,
                                 const VkVertexInputBindingDescription2EXT *bindings,
                                 uint32_t attribute_count,
                                 const VkVertexInputAttributeDescription2EXT *attributes)
{
    struct vertex_layout layout = {0};
    uint32_t strides[MAX_VERTEX_BINDINGS] = {0};
    for (uint32_t i = 0; i < binding_count; i++) {
        uint32_t binding = bindings[i].binding % MAX_VERTEX_BINDINGS;
        strides[binding] = bindings[i].stride;
        layout.divisors[binding] = vertex_divisor(bindings[i].inputRate, bindings[i].divisor);
    }
    for (uint32_t i = 0; i < attribute_count; i++)
        vertex_layout_add(&layout, &(VkVertexInputAttributeDescription){
                                       attributes[i].location, attributes[i].binding,
                                       attributes[i].format, attributes[i].offset});
    SET_FIELD(handle, vertex_layout, layout);
    SET_FIELD(handle, vertex_strides, strides);
}

/* Without the depthBounds feature the test cannot be turned on, so its bounds have no effect. */

void vkongl_CmdSetDepthBounds(VkCommandBuffer handle, float min, float max)
{
}

void vkongl_CmdSetDepthBoundsTestEnable(VkCommandBuffer handle, VkBool32 enable)
{
}
