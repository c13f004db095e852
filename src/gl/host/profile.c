#include "gl/host/profile.h"

#include <epoxy/gl.h>
#include <stdio.h>
#include <string.h>

#include "util/log.h"

#define FRAGMENT_AND_COMPUTE (BIT(STAGE_FRAGMENT) | BIT(STAGE_COMPUTE))
#define EVERY_STAGE (BIT(STAGE_COUNT) - 1)

/* From the screen caps of each driver in Mesa 25.0.7. A profile only ever lowers the real caps. */
static const struct profile {
    const char *name;
    uint32_t version;
    uint32_t per_stage[SLOT_BOUND_CLASS_COUNT];
    uint32_t storage_stages, image_stages;
    uint32_t combined_storage, output_resources;
    int32_t storage_alignment, texel_alignment;
    int32_t texel_buffer_elements, shared_memory_bytes;
    enum gl_driver driver; /* whose quirks it brings */
    const char *lacks;     /* the extensions in extensions.def that it does not have */
} profiles[] = {
    [PROFILE_R600] =
        {
            .name = "r600",
            .version = 45,
            .per_stage = {14, 8, 16, 8},
            .storage_stages = FRAGMENT_AND_COMPUTE,
            .image_stages = FRAGMENT_AND_COMPUTE,
            .combined_storage = 8,
            .output_resources = 8,
            .storage_alignment = 256,
            .texel_alignment = 4,
            .texel_buffer_elements = 1 << 27,
            .shared_memory_bytes = 32768,
            .driver = DRIVER_r600,
            .lacks = " ARB_bindless_texture ARB_indirect_parameters ARB_shader_ballot"
                     " ARB_shader_draw_parameters ARB_shader_viewport_layer_array"
                     " EXT_shader_image_load_formatted EXT_texture_shadow_lod ",
        },
    [PROFILE_FERMI] =
        {
            .name = "fermi",
            .version = 43,
            .per_stage = {14, 16, 16, 8},
            .storage_stages = EVERY_STAGE,
            .image_stages = FRAGMENT_AND_COMPUTE,
            .combined_storage = 80,
            .output_resources = 104,
            .storage_alignment = 16,
            .texel_alignment = 256,
            .texel_buffer_elements = 1 << 27,
            .shared_memory_bytes = 49152,
            .driver = DRIVER_nouveau,
            .lacks = " AMD_pinned_memory AMD_vertex_shader_layer AMD_vertex_shader_viewport_index"
                     " ARB_bindless_texture ARB_seamless_cubemap_per_texture ARB_shader_ballot"
                     " ARB_shader_stencil_export ARB_shader_viewport_layer_array"
                     " EXT_shader_image_load_formatted ",
        },
    [PROFILE_SVGA] =
        {
            .name = "svga",
            .version = 43,
            .per_stage = {14, 8, 32, 8},
            .storage_stages = EVERY_STAGE,
            .image_stages = EVERY_STAGE,
            .combined_storage = 8,
            .output_resources = 8,
            .storage_alignment = 16,
            .texel_alignment = 16,
            .texel_buffer_elements = 1 << 23,
            .shared_memory_bytes = 32768,
            .driver = DRIVER_svga,
            .lacks = " AMD_pinned_memory AMD_vertex_shader_layer AMD_vertex_shader_viewport_index"
                     " ARB_query_buffer_object ARB_bindless_texture ARB_cull_distance "
                     "ARB_derivative_control"
                     " ARB_enhanced_layouts ARB_gpu_shader_int64 ARB_indirect_parameters"
                     " ARB_pipeline_statistics_query ARB_polygon_offset_clamp"
                     " ARB_seamless_cubemap_per_texture ARB_shader_ballot"
                     " ARB_shader_draw_parameters ARB_shader_group_vote ARB_shader_stencil_export"
                     " ARB_shader_texture_image_samples ARB_shader_viewport_layer_array"
                     " ARB_texture_barrier ARB_texture_mirror_clamp_to_edge ATI_meminfo"
                     " EXT_shader_image_load_formatted EXT_texture_shadow_lod NV_texture_barrier"
                     " NVX_gpu_memory_info ",
        },
};

/* What all three have in common. */
#define PROFILE_UNIFORM_ALIGNMENT 256
#define PROFILE_3D_SIZE 2048
#define PROFILE_ARRAY_LAYERS 2048
#define PROFILE_VIDEO_MEMORY_BYTES (UINT64_C(512) << 20)

#define LOWER(value, limit) ((value) = MIN(value, limit))
#define RAISE(value, limit) ((value) = MAX(value, limit))

static void lower_shader_limits(struct shader_limits *limits, const struct profile *profile)
{
    const uint32_t stages[] = {EVERY_STAGE, profile->storage_stages, EVERY_STAGE,
                               profile->image_stages};
    for (uint32_t kind = 0; kind < SLOT_BOUND_CLASS_COUNT; kind++) {
        for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
            LOWER(limits->per_stage[stage][kind],
                  (stages[kind] & BIT(stage)) ? profile->per_stage[kind] : 0);
        uint32_t combined = kind == SLOT_STORAGE_BLOCK
                                ? profile->combined_storage
                                : bit_count(stages[kind]) * profile->per_stage[kind];
        LOWER(limits->combined[kind], combined);
        LOWER(limits->binding_points[kind], combined);
    }
    LOWER(limits->output_resources, profile->output_resources);
    LOWER(limits->glsl_version, profile->version * 10);
}

void gl_caps_impose_profile(struct gl_caps *caps, enum gl_profile chosen)
{
    if (chosen == PROFILE_NATIVE)
        return;
    const struct profile *profile = &profiles[chosen];
    caps->profile = chosen;
    caps->imitated_drivers = BIT(profile->driver);
    LOWER(caps->version, profile->version);
    for (uint32_t extension = 0; extension < GLEXT_COUNT; extension++) {
        char word[64];
        snprintf(word, sizeof(word), " %s ", gl_extension_name(extension) + strlen("GL_"));
        caps->extensions[extension] &= !strstr(profile->lacks, word);
    }

    struct gl_limits *limits = &caps->limits;
    RAISE(limits->uniform_alignment, PROFILE_UNIFORM_ALIGNMENT);
    RAISE(limits->storage_alignment, profile->storage_alignment);
    RAISE(limits->texel_alignment, profile->texel_alignment);
    LOWER(limits->texel_buffer_elements, profile->texel_buffer_elements);
    LOWER(limits->shared_memory_bytes, profile->shared_memory_bytes);
    LOWER(limits->texture_3d_size, PROFILE_3D_SIZE);
    LOWER(limits->array_layers, PROFILE_ARRAY_LAYERS);
    lower_shader_limits(&caps->shader, profile);
    if (!caps->video_memory_bytes || caps->software)
        caps->video_memory_bytes = PROFILE_VIDEO_MEMORY_BYTES;
}

void gl_profile_check(const struct gl_caps *caps, bool holds, const char *what)
{
    if (!holds)
        log_message(LOG_ERROR, "GL error: the %s profile does not allow %s",
                    profiles[caps->profile].name, what);
}

static bool is_between(GLint type, GLint first, GLint last)
{
    return type >= first && type <= last;
}

/* GL's enumerants for the sampler types lie in a few runs, and those for images in one. */
static uint32_t uniform_class(GLint type)
{
    if (is_between(type, GL_IMAGE_1D, GL_UNSIGNED_INT_IMAGE_2D_MULTISAMPLE_ARRAY))
        return SLOT_IMAGE;
    bool sampler =
        is_between(type, GL_SAMPLER_1D, GL_SAMPLER_2D_RECT_SHADOW) ||
        is_between(type, GL_SAMPLER_1D_ARRAY, GL_SAMPLER_CUBE_SHADOW) ||
        is_between(type, GL_INT_SAMPLER_1D, GL_UNSIGNED_INT_SAMPLER_BUFFER) ||
        is_between(type, GL_SAMPLER_CUBE_MAP_ARRAY, GL_UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY) ||
        is_between(type, GL_SAMPLER_2D_MULTISAMPLE, GL_UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY);
    return sampler ? SLOT_TEXTURE : SLOT_BOUND_CLASS_COUNT;
}

static void count_resources(GLuint program, GLenum interface, uint32_t kind,
                            uint32_t used[STAGE_COUNT][SLOT_BOUND_CLASS_COUNT + 1])
{
    static const GLenum properties[] = {
        GL_REFERENCED_BY_VERTEX_SHADER,
        GL_REFERENCED_BY_TESS_CONTROL_SHADER,
        GL_REFERENCED_BY_TESS_EVALUATION_SHADER,
        GL_REFERENCED_BY_GEOMETRY_SHADER,
        GL_REFERENCED_BY_FRAGMENT_SHADER,
        GL_REFERENCED_BY_COMPUTE_SHADER,
        GL_ARRAY_SIZE,
        GL_TYPE,
    };
    bool uniforms = interface == GL_UNIFORM;
    GLint count = 0;
    glGetProgramInterfaceiv(program, interface, GL_ACTIVE_RESOURCES, &count);
    for (GLint i = 0; i < count; i++) {
        GLint values[ARRAY_SIZE(properties)] = {[STAGE_COUNT] = 1};
        glGetProgramResourceiv(program, interface, (GLuint)i,
                               uniforms ? ARRAY_SIZE(properties) : STAGE_COUNT, properties,
                               ARRAY_SIZE(values), NULL, values);
        for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
            used[stage][uniforms ? uniform_class(values[STAGE_COUNT + 1]) : kind] +=
                values[stage] ? (uint32_t)values[STAGE_COUNT] : 0;
    }
}

/* This asks GL what the program uses, so it does not depend on the translator's own count. */
void gl_profile_check_program(const struct gl_caps *caps, uint32_t program)
{
    const struct shader_limits *limits = &caps->shader;
    if (caps->profile == PROFILE_NATIVE)
        return;

    uint32_t used[STAGE_COUNT][SLOT_BOUND_CLASS_COUNT + 1] = {{0}};
    count_resources(program, GL_UNIFORM_BLOCK, SLOT_UNIFORM_BLOCK, used);
    count_resources(program, GL_SHADER_STORAGE_BLOCK, SLOT_STORAGE_BLOCK, used);
    count_resources(program, GL_UNIFORM, 0, used);
    for (uint32_t kind = 0; kind < SLOT_BOUND_CLASS_COUNT; kind++) {
        uint32_t combined = 0;
        for (uint32_t stage = 0; stage < STAGE_COUNT; stage++) {
            gl_profile_check(caps, used[stage][kind] <= limits->per_stage[stage][kind],
                             "that many resources in one stage");
            combined += used[stage][kind];
        }
        gl_profile_check(caps, combined <= limits->combined[kind],
                         "that many resources in one program");
    }
}
