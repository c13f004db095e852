#include "vk/pipeline.h"

#include <stdlib.h>

#include "shader/shader.h"
#include "util/clock.h"

static struct shader_module *find_module(const struct device *device, VkShaderModule handle)
{
    return handle_table_find(device->handles, HANDLE_SHADER_MODULE, (uint64_t)handle);
}

VkResult vkongl_CreateShaderModule(VkDevice device_handle, const VkShaderModuleCreateInfo *info,
                                   const VkAllocationCallbacks *allocator, VkShaderModule *handle)
{
    VkResult result = shader_check_module(info->pCode, info->codeSize);
    if (result != VK_SUCCESS)
        return result;
    struct device *device = device_from_handle(device_handle);
    struct shader_module *module =
        object_create(device, allocator, sizeof(*module) + info->codeSize);
    if (!module)
        return VK_ERROR_OUT_OF_HOST_MEMORY;
    module->hash = hash_of(info->pCode, info->codeSize);
    module->word_count = info->codeSize / sizeof(uint32_t);
    memcpy(module->words, info->pCode, info->codeSize);
    *handle = (VkShaderModule)handle_table_add(device->handles, HANDLE_SHADER_MODULE, module);
    if (*handle)
        return VK_SUCCESS;
    object_destroy(device, allocator, module);
    return OUT_OF_HOST_MEMORY();
}

void vkongl_DestroyShaderModule(VkDevice device_handle, VkShaderModule handle,
                                const VkAllocationCallbacks *allocator)
{
    struct device *device = device_from_handle(device_handle);
    struct shader_module *module = find_module(device, handle);
    if (!module)
        return;
    object_forget(device, (uint64_t)handle);
    handle_table_remove(device->handles, (uint64_t)handle);
    object_destroy(device, allocator, module);
}

/* What graphics and compute pipelines have in common while they are being made. */
struct build {
    struct device *device;
    struct pipeline_cache *cache;
    const void *chain;
    VkPipelineCreateFlags2 flags;
    const VkPipelineShaderStageCreateInfo *stages;
    uint32_t stage_count;
    VkPipelineLayout layout;
    const VkGraphicsPipelineCreateInfo *graphics; /* NULL for compute */

    struct shader_request request;
    struct hash key; /* of all that the translation depends on */
    bool cache_hit;
};

static void hash_specialization(struct hash *key, const VkSpecializationInfo *info)
{
    for (uint32_t i = 0; info && i < info->mapEntryCount; i++) {
        const VkSpecializationMapEntry *entry = &info->pMapEntries[i];
        hash_add(key, &entry->constantID, sizeof(entry->constantID));
        if (entry->size <= info->dataSize && entry->offset <= info->dataSize - entry->size)
            hash_add(key, (const char *)info->pData + entry->offset, entry->size);
    }
}

static VkResult add_stage(struct build *build, const VkPipelineShaderStageCreateInfo *info)
{
    const struct shader_module *module = find_module(build->device, info->module);
    const VkShaderModuleCreateInfo *code = FIND_CHAINED(info->pNext, SHADER_MODULE_CREATE_INFO);
    if (!(info->stage & bit_range(0, STAGE_COUNT)) || (!module && !code))
        return FAIL(VK_ERROR_UNKNOWN, "a pipeline has a stage that is not offered, or has no code");
    VkResult result = module ? VK_SUCCESS : shader_check_module(code->pCode, code->codeSize);
    if (result != VK_SUCCESS)
        return result;

    build->request.stages[__builtin_ctz(info->stage)] = (struct shader_source){
        .words = module ? module->words : code->pCode,
        .word_count = module ? module->word_count : code->codeSize / sizeof(uint32_t),
        .entry_point = info->pName,
        .specialization = info->pSpecializationInfo,
    };
    struct hash code_hash = module ? module->hash : hash_of(code->pCode, code->codeSize);
    hash_add(&build->key, &info->stage, sizeof(info->stage));
    hash_add(&build->key, &code_hash, sizeof(code_hash));
    hash_add_string(&build->key, info->pName);
    hash_specialization(&build->key, info->pSpecializationInfo);
    return VK_SUCCESS;
}

static enum shader_handle_use handle_use(const struct physical_device *physical)
{
    if (!physical->bindless)
        return HANDLES_NEVER;
    /* Slots measure faster wherever they suffice; see docs/performance.md. */
    return physical->instance->settings.bindless == BINDLESS_ALWAYS ? HANDLES_ALWAYS
                                                                    : HANDLES_WHEN_NEEDED;
}

/* Both kinds of behaviour count the device's default, none, bounded and exact, in that order. */
static uint32_t robustness(uint32_t behavior, bool bounded, bool exact)
{
    if (behavior != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT)
        return MIN(behavior - VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED, ROBUST_EXACT);
    return exact ? ROBUST_EXACT : bounded ? ROBUST_BOUNDED : ROBUST_NONE;
}

/* The whole pipeline gets the most that any stage asks for any kind of buffer. */
static void choose_robustness(const struct build *build, struct shader_options *options)
{
    const struct features *enabled = &build->device->enabled;
    for (uint32_t i = 0; i < build->stage_count; i++) {
        const VkPipelineRobustnessCreateInfo *given =
            FIND_CHAINED(build->stages[i].pNext, PIPELINE_ROBUSTNESS_CREATE_INFO);
        given = given ? given : FIND_CHAINED(build->chain, PIPELINE_ROBUSTNESS_CREATE_INFO);
        const VkPipelineRobustnessCreateInfo asked =
            given ? *given : (VkPipelineRobustnessCreateInfo){0};
        const uint32_t buffers[] = {asked.storageBuffers, asked.uniformBuffers, asked.vertexInputs};
        for (size_t j = 0; j < ARRAY_SIZE(buffers); j++) {
            const uint32_t level =
                robustness(buffers[j], enabled->robustBufferAccess, enabled->robustBufferAccess2);
            options->robust_buffers = MAX(options->robust_buffers, level);
        }
        const uint32_t level =
            robustness(asked.images, enabled->robustImageAccess, enabled->robustImageAccess2);
        options->robust_images = MAX(options->robust_images, level);
    }
}

static VkResult make_request(struct build *build, const struct flat_layout *flat)
{
    const struct device *device = build->device;
    struct shader_request *request = &build->request;
    request->bindings = flat->bindings;
    request->binding_count = flat->count;
    request->limits = &device->physical->caps.shader;
    request->extensions = device->gl_extensions;
    request->options.handles = handle_use(device->physical);
    choose_robustness(build, &request->options);
    request->options.null_descriptors = device->enabled.nullDescriptor;
    request->options.dispatch_base = !!(build->flags & VK_PIPELINE_CREATE_2_DISPATCH_BASE_BIT);
    request->options.remap_depth &= !GL_HAS(&device->physical->caps, ARB_clip_control);

    hash_add(&build->key, flat->bindings, flat->count * sizeof(*flat->bindings));
    hash_add(&build->key, request->limits, sizeof(*request->limits));
    hash_add(&build->key, &request->options, sizeof(request->options));
    hash_add_string(&build->key, request->extensions);
    VkResult result = VK_SUCCESS;
    for (uint32_t i = 0; result == VK_SUCCESS && i < build->stage_count; i++)
        result = add_stage(build, &build->stages[i]);
    return result;
}

static VkResult create_program(struct build *build, struct gl_program **program)
{
    struct shader_program shader;
    struct gl_binary binary = {0};
    VkResult result = VK_SUCCESS;
    if (!pipeline_cache_load(build->cache, build->key, &build->request, &shader, &binary)) {
        if (build->flags & VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT)
            return VK_PIPELINE_COMPILE_REQUIRED;
        result = shader_translate(&build->request, &shader);
    }
    if (build->device->physical->instance->settings.debug & DEBUG_SHADERS)
        pipeline_dump_shaders(build->key, &build->request,
                              result == VK_SUCCESS ? shader.glsl : NULL);
    if (result != VK_SUCCESS)
        return result;
    return gl_program_create(build->device->gl, build->key, &shader, &binary, build->request.stages,
                             program);
}

static VkResult find_program(struct build *build, struct gl_program **program)
{
    build->cache_hit = pipeline_cache_has(build->cache, build->key);
    *program = gl_program_find(build->device->gl, build->key);
    VkResult result = *program ? VK_SUCCESS : create_program(build, program);
    if (result == VK_SUCCESS && build->cache && !build->cache_hit)
        pipeline_cache_store(build->cache, build->device->gl, *program);
    return result;
}

static VkResult fill_pipeline(struct build *build, struct gl_pipeline *pipeline)
{
    if (build->graphics)
        pipeline_read_state(pipeline, build->graphics, &build->request.options);

    struct flat_layout flat;
    VkResult result = flat_layout_init(&flat, pipeline_layout_from_handle(build->layout));
    if (result != VK_SUCCESS)
        return result;
    result = make_request(build, &flat);
    if (build->graphics && build->request.options.robust_buffers == ROBUST_BOUNDED)
        pipeline_share_vertex_bounds(pipeline, &build->request.options);
    if (result == VK_SUCCESS)
        result = find_program(build, &pipeline->program);
    if (result == VK_SUCCESS)
        result = pipeline_map_bindings(build->device, pipeline, &flat);
    if (result == VK_SUCCESS && build->graphics)
        pipeline_fit_state_to_program(pipeline);
    if (result == VK_SUCCESS &&
        (build->device->physical->instance->settings.debug & DEBUG_BINDINGS))
        pipeline_log_bindings(pipeline);
    flat_layout_finish(&flat);
    return result;
}

/* The stages are translated and linked together, so they have no figures of their own. */
static void give_feedback(const struct build *build, bool made, uint64_t duration_ns)
{
    const VkPipelineCreationFeedbackCreateInfo *info =
        FIND_CHAINED(build->chain, PIPELINE_CREATION_FEEDBACK_CREATE_INFO);
    if (!info)
        return;
    VkPipelineCreationFeedbackFlags flags = VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT;
    if (build->cache_hit)
        flags |= VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;
    *info->pPipelineCreationFeedback = (VkPipelineCreationFeedback){made ? flags : 0, duration_ns};
    for (uint32_t i = 0; i < info->pipelineStageCreationFeedbackCount; i++)
        info->pPipelineStageCreationFeedbacks[i] = (VkPipelineCreationFeedback){0};
}

/* Keeps the worst result in *overall. Returns whether to go on with the call's other pipelines. */
static bool create_pipeline(struct build *build, VkPipeline *handle, VkResult *overall)
{
    const VkPipelineCreateFlags2CreateInfo *flags =
        FIND_CHAINED(build->chain, PIPELINE_CREATE_FLAGS_2_CREATE_INFO);
    if (flags)
        build->flags = flags->flags;

    uint64_t start_ns = clock_now_ns();
    struct gl_pipeline *pipeline = calloc(1, sizeof(*pipeline));
    VkResult result = pipeline ? fill_pipeline(build, pipeline) : OUT_OF_HOST_MEMORY();
    give_feedback(build, result == VK_SUCCESS, clock_now_ns() - start_ns);
    if (result == VK_SUCCESS) {
        *handle = gl_pipeline_to_handle(pipeline);
        return true;
    }

    if (pipeline)
        gl_pipeline_destroy(build->device->gl, pipeline);
    if (*overall >= VK_SUCCESS)
        *overall = result;
    return !(build->flags & VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT);
}

VkResult vkongl_CreateGraphicsPipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                        const VkGraphicsPipelineCreateInfo *infos,
                                        const VkAllocationCallbacks *allocator, VkPipeline *handles)
{
    VkResult overall = VK_SUCCESS;
    memset((void *)handles, 0, count * sizeof(VkPipeline));
    for (uint32_t i = 0; i < count; i++) {
        struct build build = {
            .device = device_from_handle(device),
            .cache = pipeline_cache_from_handle(cache),
            .chain = infos[i].pNext,
            .flags = infos[i].flags,
            .stages = infos[i].pStages,
            .stage_count = infos[i].stageCount,
            .layout = infos[i].layout,
            .graphics = &infos[i],
        };
        if (!create_pipeline(&build, &handles[i], &overall))
            break;
    }
    return overall;
}

VkResult vkongl_CreateComputePipelines(VkDevice device, VkPipelineCache cache, uint32_t count,
                                       const VkComputePipelineCreateInfo *infos,
                                       const VkAllocationCallbacks *allocator, VkPipeline *handles)
{
    VkResult overall = VK_SUCCESS;
    memset((void *)handles, 0, count * sizeof(VkPipeline));
    for (uint32_t i = 0; i < count; i++) {
        struct build build = {
            .device = device_from_handle(device),
            .cache = pipeline_cache_from_handle(cache),
            .chain = infos[i].pNext,
            .flags = infos[i].flags,
            .stages = &infos[i].stage,
            .stage_count = 1,
            .layout = infos[i].layout,
        };
        if (!create_pipeline(&build, &handles[i], &overall))
            break;
    }
    return overall;
}

void vkongl_DestroyPipeline(VkDevice device, VkPipeline handle,
                            const VkAllocationCallbacks *allocator)
{
    if (!handle)
        return;
    object_forget(device_from_handle(device), (uint64_t)handle);
    gl_pipeline_destroy(device_from_handle(device)->gl, gl_pipeline_from_handle(handle));
}
