/* VKONGL_DEBUG=shaders and VKONGL_DEBUG=bindings. */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "vk/pipeline.h"

/* Always a new file: the folder may be shared, and a link in it must not be written through. */
static FILE *create_file(const char *path)
{
    unlink(path);
    int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (descriptor >= 0 && !file)
        close(descriptor);
    return file;
}

/* The name is made from the key alone, so nothing inside a shader can choose the path. */
static void dump(struct hash key, uint32_t stage, const char *kind, const void *bytes,
                 size_t size_bytes)
{
    static const char *const stages[STAGE_COUNT] = {"vert", "tesc", "tese", "geom", "frag", "comp"};
    const char *folder = secure_getenv("VKONGL_DUMP_DIR");
    char path[PATH_MAX];
    snprintf(path, sizeof(path), "%s/vkongl-%016" PRIx64 ".%s.%s", folder && *folder ? folder : ".",
             key.low, stages[stage], kind);

    FILE *file = create_file(path);
    bool written = file && fwrite(bytes, 1, size_bytes, file) == size_bytes;
    if (file && fclose(file))
        written = false;
    if (written)
        log_message(LOG_INFO, "wrote %s", path);
    else
        log_message(LOG_WARNING, "cannot write %s: %s", path, strerror(errno));
}

void pipeline_dump_shaders(struct hash key, const struct shader_request *request, char *const *glsl)
{
    for (uint32_t stage = 0; stage < STAGE_COUNT; stage++) {
        const struct shader_source *source = &request->stages[stage];
        if (source->words)
            dump(key, stage, "spv", source->words, source->word_count * sizeof(uint32_t));
        if (glsl && glsl[stage])
            dump(key, stage, "glsl", glsl[stage], strlen(glsl[stage]));
    }
}

static const struct {
    const char *name;
    bool is_slow;
} detours[DETOUR_COUNT] = {
    [DETOUR_NONE] = {"direct", false},
    [DETOUR_NARROW] = {"step 1: narrowed to what the shader reaches", false},
    [DETOUR_SELECT] = {"step 2: index resolved at replay", false},
    [DETOUR_SAMPLE] = {"step 3: sampled in the shader", true},
    [DETOUR_PACK] = {"step 4: packed with other input attachments", true},
    [DETOUR_GATHER] = {"step 5: gathered into one block", true},
};

static const char *target_name(const struct shader_slot *slot)
{
    static const char *const classes[] = {
        [SLOT_UNIFORM_BLOCK] = "uniform block",
        [SLOT_STORAGE_BLOCK] = "storage block",
        [SLOT_TEXTURE] = "texture unit",
        [SLOT_IMAGE] = "image unit",
        [SLOT_TEXTURE_HANDLE] = "texture handle in word",
        [SLOT_IMAGE_HANDLE] = "image handle in word",
    };
    static const char *const sources[SOURCE_COUNT] = {
        [SOURCE_INLINE_BLOCK] = "inline bytes from word",
        [SOURCE_TEXTURE_TABLE] = "handle table on texture unit",
        [SOURCE_IMAGE_TABLE] = "handle table on texture unit",
        [SOURCE_SAMPLER] = "sampler state from word",
        [SOURCE_GATHERED] = "the pool, at the offset in word",
        [SOURCE_GATHERED_IMAGE] = "the pool, at the place from word",
        [SOURCE_PACKED] = "the pack, at the layer in word",
    };
    return sources[slot->source] ? sources[slot->source] : classes[slot->slot_class];
}

struct place_name {
    char text[64];
};

static struct place_name name_place(const struct descriptor_place *place, bool is_selected)
{
    char element[16] = "?";
    if (!is_selected)
        snprintf(element, sizeof(element), "%u", place->element);
    struct place_name name;
    snprintf(name.text, sizeof(name.text), "set %u binding %u [%s]", place->set, place->number,
             element);
    return name;
}

static bool is_pool(const struct shader_slot *slot)
{
    return slot->source == SOURCE_BUFFER_POOL || slot->source == SOURCE_ATTACHMENT_PACK;
}

static void log_binding(const struct gl_binding *binding, bool narrowed)
{
    const struct shader_slot *slot = &binding->slot;
    const struct place_name resource = name_place(&binding->resource, slot->selector);
    const struct place_name sampler = name_place(&binding->sampler, slot->sampler_selector);
    const bool apart =
        slot->sampler_binding != SHADER_NONE && strcmp(resource.text, sampler.text) != 0;
    const char *pool = slot->source == SOURCE_BUFFER_POOL ? "the pool" : "the pack";
    log_message(LOG_INFO, "  %s%s%s -> %s %u (%s)", is_pool(slot) ? pool : resource.text,
                apart ? " with the sampler at " : "", apart ? sampler.text : "", target_name(slot),
                slot->index, detours[MAX(slot_detour(slot), narrowed ? DETOUR_NARROW : 0)].name);
}

void pipeline_log_bindings(const struct gl_pipeline *pipeline)
{
    log_message(LOG_INFO, "pipeline %016" PRIx64 " has %u bindings",
                pipeline->program->node.key.low, pipeline->binding_count);
    for (uint32_t i = 0; i < pipeline->binding_count; i++)
        log_binding(&pipeline->bindings[i],
                    pipeline->program->shader.interface.detours & BIT(DETOUR_NARROW));
}

void pipeline_warn_of_detours(struct device *device, const struct gl_pipeline *pipeline)
{
    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        const struct gl_binding *binding = &pipeline->bindings[i];
        const enum detour detour = slot_detour(&binding->slot);
        if (detours[detour].is_slow && !is_pool(&binding->slot) &&
            !atomic_exchange(&device->warned_of_detours, true))
            log_message(
                LOG_PERFORMANCE,
                "a pipeline has more descriptors than this GL has slots, so %s takes a slow "
                "path (%s); VKONGL_DEBUG=bindings lists them all",
                name_place(&binding->resource, binding->slot.selector).text, detours[detour].name);
    }
}
