#include <epoxy/gl.h>
#include <stdio.h>
#include <string.h>

#include "gl/host/caps.h"
#include "gl/host/format_probe.h"
#include "gl/host/precision.h"

const char *gl_extension_name(enum gl_extension extension)
{
    static const char *const names[] = {
#define GL_EXTENSION(name, need) "GL_" #name,
#include "gl/host/extensions.def"
#undef GL_EXTENSION
    };
    return names[extension];
}

static uint32_t get_count(GLenum name)
{
    GLint value = 0;
    glGetIntegerv(name, &value);
    return (uint32_t)MAX(value, 0);
}

static void read_identity(struct gl_caps *caps)
{
    snprintf(caps->renderer, sizeof(caps->renderer), "%s", glGetString(GL_RENDERER));
    snprintf(caps->version_text, sizeof(caps->version_text), "%s", glGetString(GL_VERSION));
    caps->version = (uint32_t)epoxy_gl_version();
    char details[sizeof(caps->version_text) + 32];
    snprintf(details, sizeof(details), "%s\n%s", caps->version_text,
             caps->origin.has_kernel_driver ? "" : "no kernel driver");
    caps->drivers = quirks_match_drivers(caps->renderer, details);
    caps->software = caps->drivers & BIT(DRIVER_software);
    for (uint32_t i = 0; i < GLEXT_COUNT; i++)
        caps->extensions[i] = epoxy_has_gl_extension(gl_extension_name(i));
}

static void read_limits(struct gl_caps *caps)
{
    struct gl_limits *limits = &caps->limits;
#define GL_LIMIT(field, name) glGetIntegerv(GL_##name, &limits->field);
#include "gl/host/limits.def"
#undef GL_LIMIT

    /* GL 4.3 has no limit on the stride to ask for. */
    limits->vertex_stride = 2048;
    if (caps->version >= 44)
        glGetIntegerv(GL_MAX_VERTEX_ATTRIB_STRIDE, &limits->vertex_stride);
    if (GL_HAS(caps, ARB_cull_distance)) {
        glGetIntegerv(GL_MAX_CULL_DISTANCES, &limits->cull_distances);
        glGetIntegerv(GL_MAX_COMBINED_CLIP_AND_CULL_DISTANCES, &limits->combined_distances);
    }
    if (GL_HAS(caps, ARB_texture_filter_anisotropic) ||
        GL_HAS(caps, EXT_texture_filter_anisotropic))
        glGetFloatv(GL_MAX_TEXTURE_MAX_ANISOTROPY, &limits->anisotropy);
    for (GLuint axis = 0; axis < 3; axis++) {
        glGetIntegeri_v(GL_MAX_COMPUTE_WORK_GROUP_COUNT, axis, &limits->group_count[axis]);
        glGetIntegeri_v(GL_MAX_COMPUTE_WORK_GROUP_SIZE, axis, &limits->group_size[axis]);
    }
    glGetQueryiv(GL_TIMESTAMP, GL_QUERY_COUNTER_BITS, &limits->timestamp_bits);
    glGetIntegerv(GL_MAX_VIEWPORT_DIMS, limits->viewport_size);
    glGetFloatv(GL_VIEWPORT_BOUNDS_RANGE, limits->viewport_bounds);
    glGetFloatv(GL_POINT_SIZE_RANGE, limits->point_size);
    glGetFloatv(GL_POINT_SIZE_GRANULARITY, &limits->point_size_granularity);
    glGetFloatv(GL_ALIASED_LINE_WIDTH_RANGE, limits->line_width);
    glGetFloatv(GL_SMOOTH_LINE_WIDTH_GRANULARITY, &limits->line_width_granularity);
    glGetFloatv(GL_MIN_FRAGMENT_INTERPOLATION_OFFSET, &limits->interpolation_offset[0]);
    glGetFloatv(GL_MAX_FRAGMENT_INTERPOLATION_OFFSET, &limits->interpolation_offset[1]);
    glGetFloatv(GL_MAX_TEXTURE_LOD_BIAS, &limits->lod_bias);
}

#define SLOT_LIMITS(stage, textures)                                                               \
    {                                                                                              \
        GL_MAX_##stage##_UNIFORM_BLOCKS, GL_MAX_##stage##_SHADER_STORAGE_BLOCKS, textures,         \
            GL_MAX_##stage##_IMAGE_UNIFORMS                                                        \
    }

static void read_shader_limits(struct gl_caps *caps)
{
    static const GLenum per_stage[STAGE_COUNT][SLOT_BOUND_CLASS_COUNT] = {
        SLOT_LIMITS(VERTEX, GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS),
        SLOT_LIMITS(TESS_CONTROL, GL_MAX_TESS_CONTROL_TEXTURE_IMAGE_UNITS),
        SLOT_LIMITS(TESS_EVALUATION, GL_MAX_TESS_EVALUATION_TEXTURE_IMAGE_UNITS),
        SLOT_LIMITS(GEOMETRY, GL_MAX_GEOMETRY_TEXTURE_IMAGE_UNITS),
        SLOT_LIMITS(FRAGMENT, GL_MAX_TEXTURE_IMAGE_UNITS),
        SLOT_LIMITS(COMPUTE, GL_MAX_COMPUTE_TEXTURE_IMAGE_UNITS),
    };
    static const GLenum combined[] = SLOT_LIMITS(COMBINED, GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
    static const GLenum points[] = {GL_MAX_UNIFORM_BUFFER_BINDINGS,
                                    GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS,
                                    GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, GL_MAX_IMAGE_UNITS};
    static const GLenum components[STAGE_COUNT] = {
        GL_MAX_VERTEX_UNIFORM_COMPONENTS,          GL_MAX_TESS_CONTROL_UNIFORM_COMPONENTS,
        GL_MAX_TESS_EVALUATION_UNIFORM_COMPONENTS, GL_MAX_GEOMETRY_UNIFORM_COMPONENTS,
        GL_MAX_FRAGMENT_UNIFORM_COMPONENTS,        GL_MAX_COMPUTE_UNIFORM_COMPONENTS,
    };

    struct shader_limits *limits = &caps->shader;
    for (uint32_t kind = 0; kind < SLOT_BOUND_CLASS_COUNT; kind++) {
        for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
            limits->per_stage[stage][kind] = get_count(per_stage[stage][kind]);
        limits->combined[kind] = get_count(combined[kind]);
        limits->binding_points[kind] = MIN(get_count(points[kind]), GL_CAPS_MAX_SLOTS);
    }
    limits->uniform_components = GL_CAPS_MAX_UNIFORM_WORDS;
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++)
        limits->uniform_components = MIN(limits->uniform_components, get_count(components[stage]));
    limits->output_resources = get_count(GL_MAX_COMBINED_SHADER_OUTPUT_RESOURCES);
    limits->uniform_block_bytes = get_count(GL_MAX_UNIFORM_BLOCK_SIZE);
    limits->capture_components = get_count(GL_MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS);
    /* EGL gives robust access wherever it has given this context its strategy. */
    limits->confines_accesses =
        GL_HAS(caps, ARB_robust_buffer_access_behavior) && GL_HAS(caps, ARB_robustness) &&
        get_count(GL_RESET_NOTIFICATION_STRATEGY) == GL_LOSE_CONTEXT_ON_RESET;
    limits->glsl_version = MIN(caps->version, 45) * 10;
}

static uint64_t read_video_memory(const struct gl_caps *caps)
{
    /* Software has no video memory, and llvmpipe answers with an uninitialized word. */
    if (caps->software)
        return 0;
    GLint kib[4] = {0};
    if (GL_HAS(caps, NVX_gpu_memory_info))
        glGetIntegerv(GL_GPU_MEMORY_INFO_DEDICATED_VIDMEM_NVX, kib);
    else if (GL_HAS(caps, ATI_meminfo))
        glGetIntegerv(GL_TEXTURE_FREE_MEMORY_ATI, kib);
    return (uint64_t)MAX(kib[0], 0) << 10;
}

/* Vulkan's locations for 2, 4 and 8 samples, one count after another, in sixteenths of a pixel. */
static bool has_standard_locations_for(GLsizei samples)
{
    static const uint8_t standard[][2] = {{12, 12}, {4, 4}, {6, 2},   {14, 6}, {2, 10},
                                          {10, 14}, {9, 5}, {7, 11},  {13, 9}, {5, 3},
                                          {3, 13},  {1, 7}, {11, 15}, {15, 1}};
    GLuint framebuffer, storage;
    glCreateRenderbuffers(1, &storage);
    glNamedRenderbufferStorageMultisample(storage, samples, GL_RGBA8, 1, 1);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferRenderbuffer(framebuffer, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, storage);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    bool equal = true;
    for (GLsizei sample = 0; sample < samples; sample++) {
        const uint8_t *expected = standard[samples - 2 + sample];
        float position[2] = {0};
        glGetMultisamplefv(GL_SAMPLE_POSITION, (GLuint)sample, position);
        equal &= position[0] * 16 == (float)expected[0] && position[1] * 16 == (float)expected[1];
    }
    glDeleteFramebuffers(1, &framebuffer);
    glDeleteRenderbuffers(1, &storage);
    return equal;
}

static VkSampleCountFlags find_standard_samples(const struct gl_format_caps *formats)
{
    VkSampleCountFlags standard = VK_SAMPLE_COUNT_1_BIT;
    FOR_EACH_BIT (bit, formats->color_samples & bit_range(1, 3))
        standard |= has_standard_locations_for(1 << bit) ? BIT(bit) : 0;
    return standard;
}

/* Returns GLEXT_COUNT if GL has every extension of the floor. */
static enum gl_extension first_missing(const struct gl_caps *caps)
{
    enum {
        OPTIONAL,
        REQUIRED
    };
    static const bool required[] = {
#define GL_EXTENSION(name, need) need,
#include "gl/host/extensions.def"
#undef GL_EXTENSION
    };
    uint32_t extension = 0;
    while (extension < GLEXT_COUNT && (caps->extensions[extension] || !required[extension]))
        extension++;
    return extension;
}

const char *gl_caps_read(struct gl_caps *caps)
{
    read_identity(caps);
    enum gl_extension missing = first_missing(caps);
    if (missing != GLEXT_COUNT)
        return gl_extension_name(missing);
    read_limits(caps);
    read_shader_limits(caps);
    caps->video_memory_bytes = read_video_memory(caps);
    gl_format_probe(caps);
    gl_measure_precision(&caps->limits);
    caps->standard_samples = find_standard_samples(&caps->formats);
    return NULL;
}

void gl_caps_apply_quirks(struct gl_caps *caps, const struct settings *settings)
{
    caps->quirks =
        (quirks_of_drivers(caps->drivers, caps->imitated_drivers) | settings->quirks_on) &
        ~settings->quirks_off;
    caps->shader.quirks = caps->quirks;
    caps->shader.storage_alignment = (uint32_t)caps->limits.storage_alignment;
    if (QUIRK(caps, atomics_ignore_their_sample))
        caps->limits.image_samples = 0;
    if (QUIRK(caps, mappings_go_stale))
        caps->extensions[GLEXT_ARB_buffer_storage] = false;
    const uint64_t texels = (uint64_t)caps->limits.texel_buffer_elements;
    caps->shader.buffer_texel_words = texels * sizeof(uint32_t) < LEAST_STORAGE_RANGE ? 4 : 1;
    caps->shader.texel_buffer_bytes =
        (uint32_t)MIN(texels * sizeof(uint32_t) * caps->shader.buffer_texel_words, INT32_MAX);
    caps->shader.maps_persistently = GL_HAS(caps, ARB_buffer_storage);
    if (QUIRK(caps, two_samples_are_four))
        gl_format_withhold_samples(&caps->formats, VK_SAMPLE_COUNT_2_BIT);
}
