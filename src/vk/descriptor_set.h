#pragma once

#include "descriptor/layout.h"
#include "descriptor/template.h"
#include "vk/device.h"

DEFINE_HANDLE(set_layout, VkDescriptorSetLayout)
DEFINE_HANDLE(pipeline_layout, VkPipelineLayout)
DEFINE_HANDLE(descriptor_pool, VkDescriptorPool)
DEFINE_HANDLE(descriptor_set, VkDescriptorSet)
DEFINE_HANDLE(update_template, VkDescriptorUpdateTemplate)
