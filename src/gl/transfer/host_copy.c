#include "gl/transfer/host_copy.h"

#include "gl/resource/shadow.h"
#include "gl/transfer/commands.h"
#include "gl/transfer/mirror.h"
#include "gl/transfer/pixels.h"

struct request {
    const struct command *command;
    void *texels; /* NULL between images */
};

static void copy_pixels(struct gl_context *context, const struct cmd_copy_pixels *copy,
                        void *texels)
{
    const bool to_host = copy->head.detail == TRANSFER_IMAGE_TO_BUFFER;
    const struct pixel_region region = {
        .buffer.offset = (intptr_t)texels,
        .pitch = copy->pitch,
        .place = {gl_storage_use(context, copy->image.image->storage, !to_host), copy->image.level,
                  copy->image.offset},
        .extent = copy->extent,
        .aspect = copy->aspect,
    };
    gl_transfer_pixels(context, to_host ? TO_BUFFER : TO_TEXTURE, &region);
}

/* It is a submission in small: the host's writes come in first, and a linear image's go out after.
 */
static VkResult run(struct gl_context *context, void *argument)
{
    const struct request *request = argument;
    gl_shadows_begin_round(context);
    context->epoch++;
    if (request->texels)
        copy_pixels(context, (const struct cmd_copy_pixels *)request->command, request->texels);
    else
        gl_transfer_replay(context, request->command);

    if (context->images->has_dirty_linear) {
        gl_images_flush(context);
        const uint64_t write_back = gl_shadows_start_write_back(context);
        glFinish();
        gl_shadows_finish_write_backs(context, write_back);
    }
    return context->is_lost ? VK_ERROR_MEMORY_MAP_FAILED : VK_SUCCESS;
}

VkResult gl_host_copy_pixels(struct gl_device *device, const struct cmd_copy_pixels *command,
                             void *texels)
{
    return gl_device_call(device, run, &(struct request){&command->head, texels});
}

VkResult gl_host_copy_image(struct gl_device *device, const struct cmd_copy_image *command)
{
    return gl_device_call(device, run, &(struct request){&command->head, NULL});
}
