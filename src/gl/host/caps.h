/* What the GL at hand can do. It is probed once, and everything that is offered derives from it. */
#pragma once

#include "gl/host/format.h"
#include "gl/host/platform.h"
#include "shader/contract/program.h"
#include "shader/contract/request.h"
#include "util/macros.h"
#include "util/settings.h"

enum gl_extension {
#define GL_EXTENSION(name, need) GLEXT_##name,
#include "gl/host/extensions.def"
#undef GL_EXTENSION
    GLEXT_COUNT,
};

#define GL_HAS(caps, name) ((caps)->extensions[GLEXT_##name])

#define LEAST_STORAGE_RANGE (1 << 27) /* that Vulkan allows */

/* The state cache is sized for this many binding points of each class. */
#define GL_CAPS_MAX_SLOTS 192
#define GL_CAPS_MAX_UNIFORM_WORDS 4096

struct gl_limits {
#define GL_LIMIT(field, name) int32_t field;
#include "gl/host/limits.def"
#undef GL_LIMIT
    int32_t vertex_stride;
    int32_t cull_distances;
    int32_t combined_distances;
    int32_t timestamp_bits;
    int32_t sub_texel_bits, mipmap_bits; /* measured */
    int32_t viewport_size[2];
    int32_t group_count[3];
    int32_t group_size[3];
    float viewport_bounds[2];
    float point_size[2];
    float point_size_granularity;
    float line_width[2];
    float line_width_granularity;
    float interpolation_offset[2];
    float lod_bias;
    float anisotropy;
};

/* Plain data: it crosses a pipe from the probe, and is cached in a file. */
struct gl_caps {
    char renderer[160];
    char version_text[96];
    uint32_t version; /* 43 for GL 4.3 */
    struct gl_origin origin;
    uint32_t profile; /* gl_profile */
    bool extensions[GLEXT_COUNT];
    bool software;
    VkSampleCountFlags standard_samples; /* the counts at which GL has Vulkan's locations */
    uint32_t drivers;                    /* a bit for each gl_driver that this GL is */
    uint32_t imitated_drivers;           /* by its profile */
    uint64_t quirks;                     /* read with QUIRK() */
    uint64_t video_memory_bytes;         /* 0 where GL does not tell */
    struct gl_limits limits;
    struct shader_limits shader;
    struct gl_format_caps formats;
};

const char *gl_extension_name(enum gl_extension extension);

/* Reads the current context. Returns the name of a required extension that it lacks, or NULL. */
const char *gl_caps_read(struct gl_caps *caps);

/* Chooses the quirks in force, and lowers the caps that they bear on. It comes after a profile. */
void gl_caps_apply_quirks(struct gl_caps *caps, const struct settings *settings);
