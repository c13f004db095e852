#include "gl/replay/label.h"
#include "gl/replay/queue.h"
#include "gl/replay/replay_state.h"
#include "gl/resource/buffer_view.h"
#include "gl/thread/device_state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The least that every GL allows. */
#define MAX_LABEL_BYTES 256
#define MAX_GROUP_DEPTH 63

struct label_job {
    struct gl_job job;
    uint32_t kind; /* a VkObjectType or a label_action */
    void *object;
    char text[MAX_LABEL_BYTES];
};

/* Labels are only an aid, so one that finds no memory is dropped. */
static struct label_job *create_job(void (*run)(struct gl_context *, struct gl_job *),
                                    uint32_t kind, void *object, const char *text)
{
    struct label_job *label = malloc(sizeof(*label));
    if (label) {
        *label = (struct label_job){.job.run = run, .kind = kind, .object = object};
        snprintf(label->text, sizeof(label->text), "%s", text ? text : "");
    }
    return label;
}

static void set_label(GLenum kind, GLuint name, const char *text)
{
    if (name)
        glObjectLabel(kind, name, -1, text);
}

static void label_object(struct gl_context *context, struct gl_job *job)
{
    struct label_job *label = CONTAINER_OF(job, struct label_job, job);
    void *object = label->object;
    switch (label->kind) {
    case VK_OBJECT_TYPE_IMAGE:
        gl_image_set_label(context, object, label->text);
        break;
    case VK_OBJECT_TYPE_IMAGE_VIEW:
        gl_image_view_set_label(context, object, label->text);
        break;
    case VK_OBJECT_TYPE_BUFFER_VIEW:
        set_label(GL_TEXTURE, gl_buffer_view_use(context, object, false), label->text);
        break;
    case VK_OBJECT_TYPE_SAMPLER:
        set_label(GL_SAMPLER, gl_sampler_make_name(context, object, 0), label->text);
        break;
    case VK_OBJECT_TYPE_PIPELINE:
        set_label(GL_PROGRAM, ((struct gl_pipeline *)object)->program->name, label->text);
        break;
    case VK_OBJECT_TYPE_BUFFER:
        gl_buffer_set_label(object, label->text);
        break;
    default:
        gl_memory_set_label(object, label->text);
    }
    free(label);
}

void gl_label_object(struct gl_device *device, VkObjectType type, void *object, const char *name)
{
    struct label_job *label = create_job(label_object, type, object, name);
    if (label)
        gl_device_post(device, &label->job);
}

static void apply(struct gl_replay *replay, enum label_action action, const char *text)
{
    GLsizei length = (GLsizei)strnlen(text, MAX_LABEL_BYTES - 1);
    if (action == LABEL_INSERT)
        glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, 0,
                             GL_DEBUG_SEVERITY_NOTIFICATION, length, text);
    else if (action == LABEL_BEGIN && replay->label_depth++ < MAX_GROUP_DEPTH)
        glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, length, text);
    else if (action == LABEL_END && replay->label_depth && replay->label_depth-- <= MAX_GROUP_DEPTH)
        glPopDebugGroup();
}

void replay_label(struct gl_replay *replay, const struct cmd_label *command)
{
    /* A label may open inside a rendering and close outside, so only one view carries it. */
    if (!replay->rendering.view_ordinal)
        apply(replay, command->head.detail, command->text);
}

static void label_queue(struct gl_context *context, struct gl_job *job)
{
    struct label_job *label = CONTAINER_OF(job, struct label_job, job);
    apply(context->replay, label->kind, label->text);
    free(label);
}

void gl_label_queue(struct gl_device *device, uint32_t action, const char *text)
{
    struct label_job *label = create_job(label_queue, action, NULL, text);
    struct gl_submission *submission = label ? gl_submission_create(0, 0, 0) : NULL;
    if (!submission) {
        free(label);
        return;
    }
    submission->job = &label->job;
    gl_queue_submit(device, submission);
}
