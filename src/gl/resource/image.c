/* Images, and the storage that they are bound to. */
#include <stdlib.h>
#include <string.h>

#include "gl/resource/image.h"
#include "gl/resource/image_storage.h"
#include "gl/thread/device_state.h"
#include "util/log.h"

VkExtent3D gl_image_level_extent(const struct gl_image_info *info, uint32_t level)
{
    return (VkExtent3D){
        MAX(info->extent.width >> level, 1),
        MAX(info->extent.height >> level, 1),
        MAX(info->extent.depth >> level, 1),
    };
}

VkSubresourceLayout gl_image_layout(const struct gl_image_info *info, uint32_t level,
                                    uint32_t layer)
{
    const uint32_t side = format_block_side(info->format);
    const uint64_t block_bytes = (uint64_t)format_block_bytes(info->format) * info->samples;

    VkSubresourceLayout layout = {0};
    for (uint32_t i = 0; i <= level; i++) {
        const VkExtent3D extent = gl_image_level_extent(info, i);
        layout.offset += layout.size * info->layers;
        layout.rowPitch = div_round_up(extent.width, side) * block_bytes;
        layout.depthPitch = div_round_up(extent.height, side) * layout.rowPitch;
        layout.size = layout.arrayPitch = extent.depth * layout.depthPitch;
    }
    layout.offset += layer * layout.arrayPitch;
    return layout;
}

uint64_t gl_image_size_bytes(const struct gl_image_info *info)
{
    return gl_image_layout(info, info->levels, 0).offset;
}

static void init_linear(struct gl_context *context, struct gl_image_storage *storage,
                        struct gl_memory *memory)
{
    struct gl_image_storage **first = &context->images->linear;
    storage->linear = (struct linear_state){
        .memory = gl_memory_ref(memory),
        .next = *first,
        .link = first,
        .epoch = context->epoch - 1,
    };
    memory->has_linear_images = true;
    if (*first)
        (*first)->linear.link = &storage->linear.next;
    *first = storage;
}

static void finish_linear(struct gl_image_storage *storage)
{
    struct linear_state *linear = &storage->linear;
    *linear->link = linear->next;
    if (linear->next)
        linear->next->linear.link = linear->link;
    free(linear->snapshot);
    gl_memory_unref(linear->memory);
}

struct gl_image_storage *gl_storage_ref(struct gl_image_storage *storage)
{
    atomic_fetch_add(&storage->references, 1);
    return storage;
}

void gl_storage_unref(struct gl_context *context, struct gl_image_storage *storage)
{
    if (!storage || atomic_fetch_sub(&storage->references, 1) > 1)
        return;
    if (storage->linear.memory)
        finish_linear(storage);
    gl_texture_finish(context, &storage->texture);
    free(storage);
}

static void run_destroy(struct gl_context *context, struct gl_job *job)
{
    struct gl_image *image = CONTAINER_OF(job, struct gl_image, job);
    gl_storage_unref(context, image->storage);
    free(image);
}

struct gl_image *gl_image_create(const struct gl_image_info *info)
{
    struct gl_image *image = malloc(sizeof(*image));
    if (image)
        *image = (struct gl_image){.job.run = run_destroy, .info = *info};
    return image;
}

void gl_image_destroy(struct gl_device *device, struct gl_image *image)
{
    gl_device_post(device, &image->job);
}

struct bind_request {
    struct gl_image *image;
    struct gl_memory *memory;
    uint64_t offset;
};

/* A disjoint plane may also be aliased in another format of its size. */
static bool are_aliases(struct gl_image_info one, const struct gl_image_info *other)
{
    if ((one.flags & VK_IMAGE_CREATE_DISJOINT_BIT) &&
        format_block_bytes(one.format) == format_block_bytes(other->format))
        one.format = other->format;
    return !memcmp(&one, other, sizeof(one));
}

/* The memory keeps an alias's texture after the image has gone, since a later image may inherit its
 * contents. It lets go once something else is bound over it. */
static struct gl_image_storage *find_alias(struct gl_context *context,
                                           const struct bind_request *bind)
{
    const struct gl_image_info *info = &bind->image->info;
    const uint64_t size_bytes = gl_image_size_bytes(info);

    for (struct gl_image_storage **link = &bind->memory->images; *link;) {
        struct gl_image_storage *storage = *link;
        if (storage->offset == bind->offset && are_aliases(storage->texture.info, info))
            return storage;
        if (storage->references == 1 && gl_storage_overlaps(storage, bind->offset, size_bytes)) {
            *link = storage->next_alias;
            gl_storage_unref(context, storage);
        } else {
            link = &storage->next_alias;
        }
    }
    return NULL;
}

static VkResult bind_storage(struct gl_context *context, void *argument)
{
    const struct bind_request *bind = argument;
    const struct gl_image_info *info = &bind->image->info;

    struct gl_image_storage *storage = bind->memory ? find_alias(context, bind) : NULL;
    if (!storage) {
        storage = calloc(1, sizeof(*storage));
        if (!storage)
            return OUT_OF_HOST_MEMORY();
        VkResult result = gl_texture_init(context, &storage->texture, info);
        if (result != VK_SUCCESS) {
            free(storage);
            return result;
        }
        storage->offset = bind->offset;
        if (bind->memory && info->tiling == VK_IMAGE_TILING_LINEAR)
            init_linear(context, storage, bind->memory);
        if (bind->memory && (info->flags & VK_IMAGE_CREATE_ALIAS_BIT)) {
            storage->next_alias = bind->memory->images;
            bind->memory->images = gl_storage_ref(storage);
        }
    }
    bind->image->storage = gl_storage_ref(storage);
    return VK_SUCCESS;
}

VkResult gl_image_bind(struct gl_device *device, struct gl_image *image, struct gl_memory *memory,
                       uint64_t offset)
{
    if (memory && image->info.tiling == VK_IMAGE_TILING_LINEAR) {
        VkResult result = gl_memory_make_storage(device, memory);
        if (result != VK_SUCCESS)
            return result;
    }
    return gl_device_call(device, bind_storage, &(struct bind_request){image, memory, offset});
}

VkResult gl_image_bind_alias(struct gl_device *device, struct gl_image *image,
                             struct gl_image *original)
{
    image->storage = gl_storage_ref(original->storage);
    return VK_SUCCESS;
}

VkResult gl_images_init(struct gl_context *context)
{
    context->images = calloc(1, sizeof(*context->images));
    if (!context->images)
        return OUT_OF_HOST_MEMORY();
    glCreateBuffers(1, &context->images->scratch_buffer);
    return VK_SUCCESS;
}

void gl_images_finish(struct gl_context *context)
{
    if (!context->images)
        return;
    glDeleteBuffers(1, &context->images->scratch_buffer);
    free(context->images);
    context->images = NULL;
}

void gl_images_release_memory(struct gl_context *context, struct gl_memory *memory)
{
    while (memory->images) {
        struct gl_image_storage *storage = memory->images;
        memory->images = storage->next_alias;
        gl_storage_unref(context, storage);
    }
}

void gl_images_note_write(struct gl_context *context, const struct gl_memory *memory,
                          uint64_t offset, uint64_t size_bytes)
{
    for (struct gl_image_storage *each = context->images->linear; each; each = each->linear.next) {
        if (each->linear.memory == memory && gl_storage_overlaps(each, offset, size_bytes))
            each->linear.has_snapshot = false;
    }
}

void gl_image_set_label(struct gl_context *context, struct gl_image *image, const char *label)
{
    if (image->storage)
        glObjectLabel(GL_TEXTURE, image->storage->texture.name, -1, label);
}
