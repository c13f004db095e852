/* Templated push descriptors in four steps, with no descriptor pool and no descriptor set.
 *
 * The shader adds two rows of numbers into a third. Pushing the next three rows before each
 * dispatch turns that into 64 Fibonacci sequences, one in each column. */
#include <stdio.h>

#include "common/resource.h"

#include "add_comp.h"

/* A row of 256 bytes meets every device's storage buffer alignment. */
enum {
    COLUMNS = 64,
    ROWS = 32
};
typedef uint32_t row[COLUMNS];

/* Step 1: keep the descriptors in a structure of your own. */
struct operands {
    VkDescriptorBufferInfo inputs[2];
    VkDescriptorBufferInfo sum;
};

struct adder {
    VkDescriptorSetLayout set_layout;
    VkPipelineLayout layout;
    VkDescriptorUpdateTemplate push_template;
    VkPipeline pipeline;
};

/* Step 2: mark the set layout as one that is pushed. */
static void create_layouts(const struct gpu *gpu, struct adder *adder)
{
    const VkDescriptorSetLayoutBinding bindings[] = {
        {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL},
        {1, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL},
        {2, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 1, VK_SHADER_STAGE_COMPUTE_BIT, NULL},
    };
    const VkDescriptorSetLayoutCreateInfo set_info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
        .flags = VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT,
        .bindingCount = ARRAY_SIZE(bindings),
        .pBindings = bindings,
    };
    CHECK(vkCreateDescriptorSetLayout(gpu->device, &set_info, NULL, &adder->set_layout));

    const VkPipelineLayoutCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
        .setLayoutCount = 1,
        .pSetLayouts = &adder->set_layout,
    };
    CHECK(vkCreatePipelineLayout(gpu->device, &info, NULL, &adder->layout));
}

/* Step 3: say once where each binding lies in the structure. The first entry has two descriptors
 * for a binding that holds one, so the second rolls over into binding 1. */
static void create_template(const struct gpu *gpu, struct adder *adder)
{
    const VkDescriptorUpdateTemplateEntry entries[] = {
        {
            .dstBinding = 0,
            .descriptorCount = 2,
            .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
            .offset = offsetof(struct operands, inputs),
            .stride = sizeof(VkDescriptorBufferInfo),
        },
        {
            .dstBinding = 2,
            .descriptorCount = 1,
            .descriptorType = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER,
            .offset = offsetof(struct operands, sum),
        },
    };
    const VkDescriptorUpdateTemplateCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
        .descriptorUpdateEntryCount = ARRAY_SIZE(entries),
        .pDescriptorUpdateEntries = entries,
        .templateType = VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS,
        .pipelineBindPoint = VK_PIPELINE_BIND_POINT_COMPUTE,
        .pipelineLayout = adder->layout,
    };
    CHECK(vkCreateDescriptorUpdateTemplate(gpu->device, &info, NULL, &adder->push_template));
}

/* Step 4: push the structure. The command copies it, so it may live on the stack. */
static void add_rows(const struct gpu *gpu, const struct adder *adder, VkCommandBuffer commands,
                     VkBuffer rows, uint32_t sum_row)
{
    const struct operands operands = {
        .inputs[0] = {rows, (sum_row - 2) * sizeof(row), sizeof(row)},
        .inputs[1] = {rows, (sum_row - 1) * sizeof(row), sizeof(row)},
        .sum = {rows, sum_row * sizeof(row), sizeof(row)},
    };
    const VkPushDescriptorSetWithTemplateInfo push = {
        .sType = VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO,
        .descriptorUpdateTemplate = adder->push_template,
        .layout = adder->layout,
        .pData = &operands,
    };
    gpu->push_with_template(commands, &push);
    vkCmdDispatch(commands, 1, 1, 1);
    memory_barrier(commands, VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT);
}

static void create_pipeline(const struct gpu *gpu, struct adder *adder)
{
    const VkComputePipelineCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
        .stage.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
        .stage.stage = VK_SHADER_STAGE_COMPUTE_BIT,
        .stage.module = shader_create(gpu, add_comp, sizeof(add_comp)),
        .stage.pName = "main",
        .layout = adder->layout,
    };
    CHECK(vkCreateComputePipelines(gpu->device, VK_NULL_HANDLE, 1, &info, NULL, &adder->pipeline));
    vkDestroyShaderModule(gpu->device, info.stage.module, NULL);
}

static void check_column(row *rows, uint32_t column)
{
    uint32_t expected = column, next = 1;
    for (uint32_t i = 0; i < ROWS; i++) {
        if (rows[i][column] != expected)
            die("Row %u, column %u holds %u, not %u.", i, column, rows[i][column], expected);
        const uint32_t sum = expected + next;
        expected = next;
        next = sum;
    }
}

int main(void)
{
    struct gpu gpu;
    struct adder adder;
    gpu_init(&gpu, &(struct gpu_needs){0});
    create_layouts(&gpu, &adder);
    create_template(&gpu, &adder);
    create_pipeline(&gpu, &adder);

    const struct buffer buffer =
        buffer_create(&gpu, ROWS * sizeof(row), VK_BUFFER_USAGE_STORAGE_BUFFER_BIT);
    row *rows = buffer.data;
    for (uint32_t column = 0; column < COLUMNS; column++) {
        rows[0][column] = column;
        rows[1][column] = 1;
    }

    VkCommandBuffer commands = begin_commands(gpu_allocate_commands(&gpu));
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, adder.pipeline);
    for (uint32_t i = 2; i < ROWS; i++)
        add_rows(&gpu, &adder, commands, buffer.handle, i);
    gpu_run_commands(&gpu, commands);

    for (uint32_t column = 0; column < COLUMNS; column++)
        check_column(rows, column);
    printf("All %d sequences are right. Fibonacci number %d is %u.\n", COLUMNS, ROWS - 1,
           rows[ROWS - 1][0]);

    buffer_destroy(&gpu, &buffer);
    vkDestroyPipeline(gpu.device, adder.pipeline, NULL);
    vkDestroyDescriptorUpdateTemplate(gpu.device, adder.push_template, NULL);
    vkDestroyPipelineLayout(gpu.device, adder.layout, NULL);
    vkDestroyDescriptorSetLayout(gpu.device, adder.set_layout, NULL);
    gpu_finish(&gpu);
    return 0;
}
