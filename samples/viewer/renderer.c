#include "viewer/renderer.h"

#include <string.h>

/* No device asks for more than 256 bytes of uniform buffer alignment. */
struct uniform_memory {
    _Alignas(256) struct frame_uniforms frame;
    struct {
        _Alignas(256) struct object_uniforms uniforms;
    } objects[OBJECT_COUNT];
};

static const VkExtent2D shadow_extent = {1024, 1024};

static void create_samplers(struct renderer *renderer)
{
    VkSamplerCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
        .magFilter = VK_FILTER_LINEAR,
        .minFilter = VK_FILTER_LINEAR,
        .mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR,
        .maxLod = VK_LOD_CLAMP_NONE,
    };
    CHECK(vkCreateSampler(renderer->gpu->device, &info, NULL, &renderer->texture_sampler));

    info.addressModeU = info.addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
    info.borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
    info.compareEnable = true;
    info.compareOp = VK_COMPARE_OP_LESS_OR_EQUAL;
    CHECK(vkCreateSampler(renderer->gpu->device, &info, NULL, &renderer->shadow_sampler));
}

static VkDescriptorImageInfo sampled(VkSampler sampler, const struct image *image)
{
    return (VkDescriptorImageInfo){sampler, image->view, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL};
}

static void create_pool(struct renderer *renderer, bool bindless)
{
    const VkDescriptorPoolSize sizes[] = {
        {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, FRAMES_IN_FLIGHT},
        {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
         FRAMES_IN_FLIGHT + renderer->pipelines.table_slots},
    };
    const VkDescriptorPoolCreateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
        .flags = bindless ? VK_DESCRIPTOR_POOL_CREATE_UPDATE_AFTER_BIND_BIT : 0,
        .maxSets = FRAMES_IN_FLIGHT + 1,
        .poolSizeCount = ARRAY_SIZE(sizes),
        .pPoolSizes = sizes,
    };
    CHECK(vkCreateDescriptorPool(renderer->gpu->device, &info, NULL, &renderer->pool));
}

static VkDescriptorSet allocate_set(const struct renderer *renderer, uint32_t set_number)
{
    const VkDescriptorSetAllocateInfo info = {
        .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
        .descriptorPool = renderer->pool,
        .descriptorSetCount = 1,
        .pSetLayouts = &renderer->pipelines.set_layouts[set_number],
    };
    VkDescriptorSet set;
    CHECK(vkAllocateDescriptorSets(renderer->gpu->device, &info, &set));
    return set;
}

static void write_texture(const struct renderer *renderer, VkDescriptorSet set, uint32_t binding,
                          uint32_t element, VkDescriptorImageInfo texture)
{
    const VkWriteDescriptorSet write = {
        .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
        .dstSet = set,
        .dstBinding = binding,
        .dstArrayElement = element,
        .descriptorCount = 1,
        .descriptorType = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
        .pImageInfo = &texture,
    };
    vkUpdateDescriptorSets(renderer->gpu->device, 1, &write, 0, NULL);
}

static void create_frame_set(struct renderer *renderer, uint32_t slot)
{
    renderer->uniforms[slot] = buffer_create(renderer->gpu, sizeof(struct uniform_memory),
                                             VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT);
    renderer->frame_sets[slot] = allocate_set(renderer, SET_FRAME);
    const VkDescriptorBufferInfo buffer = {renderer->uniforms[slot].handle, 0,
                                           sizeof(struct frame_uniforms)};
    const VkWriteDescriptorSet write = {
        .sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
        .dstSet = renderer->frame_sets[slot],
        .descriptorCount = 1,
        .descriptorType = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER,
        .pBufferInfo = &buffer,
    };
    vkUpdateDescriptorSets(renderer->gpu->device, 1, &write, 0, NULL);
    write_texture(renderer, write.dstSet, 1, 0,
                  sampled(renderer->shadow_sampler, &renderer->shadow_map));
}

static void create_table(struct renderer *renderer)
{
    renderer->table = allocate_set(renderer, SET_TABLE);
    for (uint32_t i = 0; i < PATTERN_COUNT; i++)
        write_texture(renderer, renderer->table, 0, i,
                      sampled(renderer->texture_sampler, &renderer->textures[i]));
}

void renderer_init(struct renderer *renderer, const struct gpu *gpu, bool bindless)
{
    *renderer = (struct renderer){.gpu = gpu};
    pipelines_init(&renderer->pipelines, gpu, bindless);
    meshes_init(&renderer->meshes, gpu);
    for (uint32_t i = 0; i < PATTERN_COUNT; i++)
        renderer->textures[i] = texture_create(gpu, i);
    const struct image_shape shadow_shape = {DEPTH_FORMAT, shadow_extent, 1, VK_SAMPLE_COUNT_1_BIT,
                                             VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT |
                                                 VK_IMAGE_USAGE_SAMPLED_BIT};
    renderer->shadow_map = image_create(gpu, &shadow_shape);
    create_samplers(renderer);

    create_pool(renderer, bindless);
    for (uint32_t slot = 0; slot < FRAMES_IN_FLIGHT; slot++)
        create_frame_set(renderer, slot);
    if (bindless)
        create_table(renderer);
}

void renderer_finish(struct renderer *renderer)
{
    const struct gpu *gpu = renderer->gpu;
    image_destroy(gpu, &renderer->color);
    image_destroy(gpu, &renderer->depth);
    vkDestroyDescriptorPool(gpu->device, renderer->pool, NULL);
    for (uint32_t slot = 0; slot < FRAMES_IN_FLIGHT; slot++)
        buffer_destroy(gpu, &renderer->uniforms[slot]);
    vkDestroySampler(gpu->device, renderer->shadow_sampler, NULL);
    vkDestroySampler(gpu->device, renderer->texture_sampler, NULL);
    image_destroy(gpu, &renderer->shadow_map);
    for (uint32_t i = 0; i < PATTERN_COUNT; i++)
        image_destroy(gpu, &renderer->textures[i]);
    meshes_finish(&renderer->meshes, gpu);
    pipelines_finish(&renderer->pipelines, gpu);
}

static void replace_attachment(const struct renderer *renderer, struct image *image,
                               VkFormat format, VkImageUsageFlags usage)
{
    image_destroy(renderer->gpu, image);
    *image = image_create(renderer->gpu,
                          &(struct image_shape){format, renderer->extent, 1, SAMPLE_COUNT, usage});
}

void renderer_resize(struct renderer *renderer, VkExtent2D extent)
{
    renderer->extent = extent;
    replace_attachment(renderer, &renderer->color, COLOR_FORMAT,
                       VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
    replace_attachment(renderer, &renderer->depth, DEPTH_FORMAT,
                       VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
}

struct recording {
    const struct renderer *renderer;
    const struct scene *scene;
    VkCommandBuffer commands;
    VkBuffer uniforms;
};

static void draw_object(const struct recording *recording, uint32_t index)
{
    const struct renderer *renderer = recording->renderer;
    const struct object *object = &recording->scene->objects[index];
    const struct object_descriptors descriptors = {
        .uniforms = {recording->uniforms, offsetof(struct uniform_memory, objects[index]),
                     sizeof(object->uniforms)},
        .texture =
            sampled(renderer->texture_sampler, &renderer->textures[object->uniforms.pattern]),
    };
    const VkPushDescriptorSetWithTemplateInfo push = {
        .sType = VK_STRUCTURE_TYPE_PUSH_DESCRIPTOR_SET_WITH_TEMPLATE_INFO,
        .descriptorUpdateTemplate = renderer->pipelines.push_template,
        .layout = renderer->pipelines.layout,
        .set = SET_OBJECT,
        .pData = &descriptors,
    };
    renderer->gpu->push_with_template(recording->commands, &push);
    meshes_draw(&renderer->meshes, recording->commands, object->shape);
}

static void draw_pass(const struct recording *recording, VkPipeline pipeline, VkExtent2D extent,
                      const VkRenderingAttachmentInfo *color,
                      const VkRenderingAttachmentInfo *depth)
{
    VkCommandBuffer commands = recording->commands;
    const VkViewport viewport = {0, 0, (float)extent.width, (float)extent.height, 0, 1};
    const VkRenderingInfo info = {
        .sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
        .renderArea.extent = extent,
        .layerCount = 1,
        .colorAttachmentCount = color ? 1 : 0,
        .pColorAttachments = color,
        .pDepthAttachment = depth,
    };
    recording->renderer->gpu->begin_rendering(commands, &info);
    vkCmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    vkCmdSetViewport(commands, 0, 1, &viewport);
    vkCmdSetScissor(commands, 0, 1, &info.renderArea);
    for (uint32_t i = 0; i < OBJECT_COUNT; i++)
        draw_object(recording, i);
    recording->renderer->gpu->end_rendering(commands);
}

/* Discards what the image held, and describes it as an attachment that is cleared. */
static VkRenderingAttachmentInfo fresh_attachment(VkCommandBuffer commands,
                                                  const struct image *image)
{
    const VkImageLayout layout = image->aspect == VK_IMAGE_ASPECT_COLOR_BIT
                                     ? VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL
                                     : VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
    image_transition(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, layout);
    return (VkRenderingAttachmentInfo){
        .sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
        .imageView = image->view,
        .imageLayout = layout,
        .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
        .storeOp = VK_ATTACHMENT_STORE_OP_DONT_CARE,
        .clearValue.depthStencil.depth = 1,
    };
}

static void draw_shadows(const struct recording *recording)
{
    const struct renderer *renderer = recording->renderer;
    VkRenderingAttachmentInfo depth = fresh_attachment(recording->commands, &renderer->shadow_map);
    depth.storeOp = VK_ATTACHMENT_STORE_OP_STORE;
    draw_pass(recording, renderer->pipelines.shadow, shadow_extent, NULL, &depth);
    image_transition(recording->commands, &renderer->shadow_map, depth.imageLayout,
                     VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL);
}

static void draw_lit(const struct recording *recording, const struct image *target,
                     VkImageLayout layout)
{
    const struct renderer *renderer = recording->renderer;
    const struct vec3 sky = recording->scene->frame.sky;
    const VkRenderingAttachmentInfo depth = fresh_attachment(recording->commands, &renderer->depth);
    VkRenderingAttachmentInfo color = fresh_attachment(recording->commands, &renderer->color);
    color.clearValue.color = (VkClearColorValue){{sky.x, sky.y, sky.z, 1}};
    color.resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
    color.resolveImageView = target->view;
    color.resolveImageLayout = color.imageLayout;

    image_transition(recording->commands, target, VK_IMAGE_LAYOUT_UNDEFINED, color.imageLayout);
    draw_pass(recording, renderer->pipelines.lit, renderer->extent, &color, &depth);
    image_transition(recording->commands, target, color.imageLayout, layout);
}

static void bind_set(const struct recording *recording, uint32_t set_number, VkDescriptorSet set)
{
    vkCmdBindDescriptorSets(recording->commands, VK_PIPELINE_BIND_POINT_GRAPHICS,
                            recording->renderer->pipelines.layout, set_number, 1, &set, 0, NULL);
}

void renderer_record(const struct renderer *renderer, VkCommandBuffer commands, uint32_t slot,
                     const struct scene *scene, const struct image *target, VkImageLayout layout)
{
    char *memory = renderer->uniforms[slot].data;
    memcpy(memory, &scene->frame, sizeof(scene->frame));
    for (uint32_t i = 0; i < OBJECT_COUNT; i++)
        memcpy(memory + offsetof(struct uniform_memory, objects[i]), &scene->objects[i].uniforms,
               sizeof(struct object_uniforms));

    const struct recording recording = {renderer, scene, commands, renderer->uniforms[slot].handle};
    meshes_bind(&renderer->meshes, commands);
    bind_set(&recording, SET_FRAME, renderer->frame_sets[slot]);
    if (renderer->table)
        bind_set(&recording, SET_TABLE, renderer->table);
    draw_shadows(&recording);
    draw_lit(&recording, target, layout);
}
