/* Core commands that belong to features which read false. A version's commands all have to resolve,
 * but no valid program calls these. */
#include "vk/object.h"

static VkResult refuse(const char *feature)
{
    return FAIL(VK_ERROR_FEATURE_NOT_PRESENT, "the feature %s is not offered", feature);
}

VkResult vkongl_QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo *infos,
                                VkFence fence)
{
    return refuse("sparseBinding");
}

/* The pattern has no effect while stippling cannot be turned on, and setting it needs no feature.
 */
void vkongl_CmdSetLineStipple(VkCommandBuffer handle, uint32_t factor, uint16_t pattern)
{
}
