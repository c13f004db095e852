/* Which extensions and features are offered on the GL at hand. */
#include "vk/physical_device.h"
#include "vk/version.h"

static bool has_vertex_stores(const struct shader_limits *limits)
{
    for (uint32_t stage = STAGE_VERTEX; stage < STAGE_FRAGMENT; stage++) {
        if (limits->per_stage[stage][SLOT_STORAGE_BLOCK] < 4 ||
            limits->per_stage[stage][SLOT_IMAGE] < 4)
            return false;
    }
    return true;
}

#define NEED_GL(name, extension) NEED(name, GL_HAS(caps, extension), "GL lacks " #extension)

/* NEED(name, whether it is met, what to say where it is not) */
#define NEEDS                                                                                      \
    NEED(ALWAYS, true, "")                                                                         \
    NEED(ANISOTROPY, caps->limits.anisotropy >= 16, "GL lacks 16x anisotropic filtering")          \
    NEED(BC_FORMATS, caps->formats.bc, "GL lacks some BC formats")                                 \
    NEED_GL(FORMATTED_LOADS, EXT_shader_image_load_formatted)                                      \
    NEED(HANDLES, physical->bindless || physical->claims_descriptor_indexing,                      \
         "bindless textures are missing from GL, or turned off")                                   \
    NEED(INDEXING_CLAIM, physical->claims_descriptor_indexing,                                     \
         "GL has no handles for buffers; VKONGL_DESCRIPTOR_INDEXING=always claims it")             \
    NEED_GL(INT64, ARB_gpu_shader_int64)                                                           \
    NEED(LARGE_POINTS, caps->limits.point_size[1] >= 64, "GL's points are too small")              \
    NEED_GL(MIRROR_CLAMP, ARB_texture_mirror_clamp_to_edge)                                        \
    NEED(MULTISAMPLE_IMAGES, caps->limits.image_samples >= 4,                                      \
         "GL lacks working multisampled images")                                                   \
    NEED(NO_HANDLES, !physical->bindless,                                                          \
         "GL gives such a sampler no bindless handle; set VKONGL_BINDLESS=never")                  \
    NEED_GL(OFFSET_CLAMP, ARB_polygon_offset_clamp)                                                \
    NEED_GL(STATISTICS, ARB_pipeline_statistics_query)                                             \
    NEED(VERTEX_STORES, has_vertex_stores(&caps->shader),                                          \
         "GL lacks storage blocks or images before the fragment stage")                            \
    NEED_GL(VIEWPORT_LAYER_OUTPUT, ARB_shader_viewport_layer_array)                                \
    NEED(WIDE_LINES, caps->limits.line_width[1] >= 8, "GL's lines are too narrow")

enum need {
#define NEED(name, met, otherwise) NEED_##name,
    NEEDS
#undef NEED
};

struct offer {
    const char *name;
    enum need need;
    size_t place; /* an enum extension, or an offset in struct features */
};

static const struct offer extensions[] = {
#define EXTENSION(name, need) {"VK_" #name, NEED_##need, EXTENSION_##name},
#include "vk/extensions.def"
#undef EXTENSION
};

static const struct offer features[] = {
#define FEATURE(name, need) {#name, NEED_##need, offsetof(struct features, name)},
#include "vk/features.def"
#undef FEATURE
};

struct verdict {
    bool met;
    const char *otherwise;
};

static bool decide(const struct offer *offer, const struct verdict *verdicts,
                   withheld_function withheld)
{
    const struct verdict *verdict = &verdicts[offer->need];
    if (!verdict->met && withheld)
        withheld(offer->name, verdict->otherwise);
    return verdict->met;
}

void physical_device_choose_offers(struct physical_device *physical, withheld_function withheld)
{
    const struct gl_caps *caps = &physical->caps;
    const struct verdict verdicts[] = {
#define NEED(name, met, otherwise) {met, otherwise},
        NEEDS
#undef NEED
    };
    for (size_t i = 0; i < ARRAY_SIZE(extensions); i++)
        physical->extensions[extensions[i].place] = decide(&extensions[i], verdicts, withheld);
    for (size_t i = 0; i < ARRAY_SIZE(features); i++)
        *(VkBool32 *)((char *)&physical->features + features[i].place) =
            decide(&features[i], verdicts, withheld);
    if (withheld)
        physical_device_minor_version(physical, withheld);
}
