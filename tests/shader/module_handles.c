/* Wine's Direct3D keeps pipelines under the handles of their modules, even of destroyed ones. */
#include "support/test.h"

TEST(modules, no_handle_is_given_twice, .vkongl_only = true, .unvalidated = true)
{
    const uint32_t header[] = {0x07230203, 0x10000, 0, 1, 0};
    VkShaderModule modules[32];
    for (size_t i = 0; i < ARRAY_SIZE(modules); i++) {
        VK_OK(vkCreateShaderModule(
            t.device, INFO(ShaderModuleCreateInfo, .codeSize = sizeof(header), .pCode = header),
            NULL, &modules[i]));
        vkDestroyShaderModule(t.device, modules[i], NULL);
        for (size_t earlier = 0; earlier < i; earlier++)
            EXPECT(modules[earlier] != modules[i]);
    }
}
