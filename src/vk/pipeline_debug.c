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
    if (slot->source == SOURCE_INLINE_BLOCK)
        return "inline bytes from word";
    if (slot->source == SOURCE_TEXTURE_TABLE || slot->source == SOURCE_IMAGE_TABLE)
        return "handle table on texture unit";
    return classes[slot->slot_class];
}

void pipeline_log_bindings(const struct gl_pipeline *pipeline)
{
    log_message(LOG_INFO, "pipeline %016" PRIx64 " has %u bindings",
                pipeline->program->node.key.low, pipeline->binding_count);
    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        const struct gl_binding *binding = &pipeline->bindings[i];
        const struct shader_slot *slot = &binding->slot;
        char sampler[80] = "";
        if (slot->sampler_binding != SHADER_NONE && slot->sampler_binding != slot->binding)
            snprintf(sampler, sizeof(sampler), " with the sampler at set %u binding %u [%u]",
                     binding->sampler.set, binding->sampler.number, binding->sampler.element);
        log_message(LOG_INFO, "  set %u binding %u [%u]%s -> %s %u", binding->resource.set,
                    binding->resource.number, binding->resource.element, sampler, target_name(slot),
                    slot->source == SOURCE_INLINE_BLOCK ? slot->param : slot->index);
    }
}
