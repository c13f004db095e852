/* Vulkan objects that the fixture owns, and destroys when the test ends. */
#pragma once

#include "support/device.h"

/* Those that vkCreateX makes from a VkXCreateInfo. */
#define PLAIN_OBJECTS(X)                                                                           \
    X(Buffer)                                                                                      \
    X(BufferView)                                                                                  \
    X(CommandPool)                                                                                 \
    X(DescriptorPool)                                                                              \
    X(DescriptorSetLayout)                                                                         \
    X(DescriptorUpdateTemplate)                                                                    \
    X(Event)                                                                                       \
    X(Fence)                                                                                       \
    X(Framebuffer)                                                                                 \
    X(Image)                                                                                       \
    X(ImageView)                                                                                   \
    X(PipelineCache)                                                                               \
    X(PipelineLayout)                                                                              \
    X(QueryPool)                                                                                   \
    X(RenderPass)                                                                                  \
    X(Sampler)                                                                                     \
    X(Semaphore)                                                                                   \
    X(ShaderModule)

#define DECLARE_OBJECT(type)                                                                       \
    Vk##type create_##type(const Vk##type##CreateInfo *info);                                      \
    Vk##type own_##type(Vk##type handle);
PLAIN_OBJECTS(DECLARE_OBJECT)
VkPipeline own_Pipeline(VkPipeline handle);
VkDeviceMemory own_DeviceMemory(VkDeviceMemory handle);

/* CREATE(Sampler, .magFilter = VK_FILTER_LINEAR) */
#define CREATE(type, ...) create_##type(INFO(type##CreateInfo, __VA_ARGS__))
/* Hands the fixture an object that the test made itself: OWN(RenderPass, pass). */
#define OWN(type, handle) own_##type(handle)
/* Destroys an owned object now. */
#define DESTROY(handle) destroy_object((uint64_t)(handle))

void destroy_object(uint64_t handle);
/* Destroys, newest first, what was made after the mark was taken. NULL marks the start. */
const void *object_mark(void);
void destroy_objects_since(const void *mark);
