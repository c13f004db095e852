/* DXVK's fixed-function skinning reads the locations 16 and 17 on a device that has 16. */
#include "draw/cells.h"

TEST(vertex_input, locations_past_the_limit_take_free_ones, .unvalidated = true,
     .vkongl_only = true)
{
    const VkVertexInputAttributeDescription attributes[] = {
        {0, 0, VK_FORMAT_R32_SINT, 0},
        {16, 0, VK_FORMAT_R32_SINT, 4},
        {17, 0, VK_FORMAT_R32_SINT, 8},
    };
    struct image target = begin_target();
    use_points(POINTS("layout(location = 0) in int column; layout(location = 16) in int row;"
                      "layout(location = 17) in int bits;",
                      "column + 4 * row", "paint(bits)"),
               .input =
                   INFO(PipelineVertexInputStateCreateInfo, .vertexBindingDescriptionCount = 1,
                        .pVertexBindingDescriptions = &(VkVertexInputBindingDescription){0, 12},
                        .vertexAttributeDescriptionCount = ARRAY_SIZE(attributes),
                        .pVertexAttributeDescriptions = attributes));
    bind_vertices(0, WORDS(1, 2, 4, 3, 0, 1), 0);
    draw(2);
    EXPECT_DRAWN(target, "...R", "....", ".B..", "....");
}
