#include "gl/replay/indirect_patch.h"

#include "gl/replay/draw.h"
#include "gl/resource/borrow.h"
#include "shaders/patch_indirect_comp.h"

#define NO_COUNT UINT32_MAX
#define MAX_PATCHED_COMMANDS (1u << 20)
#define MAX_GROUPS 1024
/* A dispatch in a rendering drains the GPU, so fewer draws than this go one by one. */
#define DRAWS_WORTH_A_DISPATCH 32

/* As patch_indirect.comp has it. */
struct patch_job {
    uint32_t source, stride, words;
    uint32_t count_place;
    uint32_t max_count;
    uint32_t first_index;
    uint32_t target;
};

/* The part of one GL buffer that the jobs read. */
struct source {
    GLuint name;
    intptr_t start, end;
};

struct plan {
    struct source commands, counts;
    uint32_t command_count;
    bool takes_all;
};

static bool widen(const struct gl_caps *caps, struct source *source, struct gl_span span,
                  uint64_t size_bytes)
{
    const intptr_t start = span.offset - span.offset % caps->limits.storage_alignment;
    const intptr_t end = span.offset + (intptr_t)size_bytes;
    if (!source->name) {
        *source = (struct source){span.name, start, end};
        return true;
    }
    const struct source wider = {span.name, MIN(start, source->start), MAX(end, source->end)};
    if (source->name != span.name || wider.end - wider.start > caps->limits.storage_block_bytes)
        return false;
    *source = wider;
    return true;
}

/* Returns false if the command has to wait for another dispatch. */
static bool add_job(struct gl_replay *replay, struct plan *plan,
                    const struct cmd_draw_indirect *command, uint32_t first_index)
{
    struct gl_context *context = replay->context;
    const struct indirect indirect = indirect_of(command);
    if (!indirect.max_count)
        return true;
    const struct gl_span commands = gl_buffer_use(
        context, command->commands.buffer, command->commands.offset, indirect.size_bytes, false);
    const struct gl_span count = command->count.buffer
                                     ? gl_buffer_use(context, command->count.buffer,
                                                     command->count.offset, sizeof(uint32_t), false)
                                     : (struct gl_span){0};
    if (plan->command_count >= MAX_PATCHED_COMMANDS ||
        !widen(context->caps, &plan->commands, commands, indirect.size_bytes) ||
        (count.name && !widen(context->caps, &plan->counts, count, sizeof(uint32_t))))
        return false;

    struct patch_job *job = ARRAY_ADD(&replay->patches.jobs, struct patch_job);
    const void **owner = job ? ARRAY_ADD(&replay->patches.owners, const void *) : NULL;
    if (!owner) {
        gl_context_lose(context, "out of host memory");
        return false;
    }
    *owner = command;
    *job = (struct patch_job){
        .source = (uint32_t)commands.offset / 4,
        .stride = indirect.stride / 4,
        .words = indirect.command_bytes / 4,
        .count_place = count.name ? (uint32_t)count.offset / 4 : NO_COUNT,
        .max_count = indirect.max_count,
        .first_index = first_index,
        .target = plan->command_count,
    };
    plan->command_count += indirect.max_count;
    return true;
}

static void plan_jobs(struct gl_replay *replay, struct plan *plan, const struct command *first)
{
    uint32_t first_index = first_index_of(&replay->state.index_buffer, replay->state.index_bytes);
    for (const struct command *command = first; opcode_only_draws(command->opcode);
         command = command_next(command)) {
        if (command->opcode == OP_BIND_INDEX_BUFFER)
            first_index =
                first_index_of(&((const struct cmd_bind_buffer *)command)->range, command->detail);
        if (command->opcode != OP_DRAW_INDIRECT)
            continue;
        const struct cmd_draw_indirect *draw = (const struct cmd_draw_indirect *)command;
        const uint32_t added = command->detail ? first_index : 0;
        if ((plan->takes_all || command == first || added || draw->count.buffer) &&
            !add_job(replay, plan, draw, added))
            return;
    }
}

static void bind_source(GLuint index, const struct source *source)
{
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, index, source->name, source->start,
                      source->end - source->start);
}

static void run_jobs(struct gl_replay *replay, const struct plan *plan)
{
    struct indirect_patches *patches = &replay->patches;
    const GLuint job_count = (GLuint)patches->jobs.count;
    if (!patches->job_buffer) {
        glCreateBuffers(1, &patches->job_buffer);
        glCreateBuffers(1, &patches->buffer);
    }
    /* New storage each time, so that this need not wait for the draws that read the last. */
    glNamedBufferData(patches->job_buffer, (GLsizeiptr)(job_count * sizeof(struct patch_job)),
                      patches->jobs.items, GL_STREAM_DRAW);
    glNamedBufferData(patches->buffer, (GLsizeiptr)plan->command_count * (GLsizeiptr)PATCHED_STRIDE,
                      NULL, GL_DYNAMIC_COPY);

    gl_context_borrow_for_compute(replay->context, &patches->program, patch_indirect_comp);
    bind_source(0, &plan->commands);
    bind_source(1, plan->counts.name ? &plan->counts : &plan->commands);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 2, patches->job_buffer);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 3, patches->buffer);
    glUniform3ui(0, job_count, (GLuint)plan->commands.start / 4, (GLuint)plan->counts.start / 4);
    glDispatchCompute(MIN(job_count, MAX_GROUPS), 1, 1);
    glMemoryBarrier(GL_COMMAND_BARRIER_BIT | GL_VERTEX_ATTRIB_ARRAY_BARRIER_BIT);
}

static const struct patch_job *take_job(struct indirect_patches *patches, const void *command)
{
    const void *const *owners = (const void *const *)patches->owners.items;
    while (patches->next < patches->owners.count) {
        if (owners[patches->next++] == command)
            return (const struct patch_job *)patches->jobs.items + patches->next - 1;
    }
    return NULL;
}

struct gl_span replay_patch_indirect(struct gl_replay *replay,
                                     const struct cmd_draw_indirect *command, bool patches_all)
{
    struct indirect_patches *patches = &replay->patches;
    const struct patch_job *job =
        patches->epoch == replay->context->epoch ? take_job(patches, command) : NULL;
    if (!job) {
        struct plan plan = {.takes_all = patches_all};
        replay_flush_batch(replay);
        patches->jobs.count = patches->owners.count = patches->next = 0;
        patches->epoch = replay->context->epoch;
        plan_jobs(replay, &plan, &command->head);
        job = take_job(patches, command);
        if (!job)
            return (struct gl_span){0};
        run_jobs(replay, &plan);
    }
    return (struct gl_span){patches->buffer, (intptr_t)job->target * (intptr_t)PATCHED_STRIDE};
}

bool replay_patching_pays(const struct gl_replay *replay, const struct cmd_draw_indirect *command)
{
    const struct indirect_patches *patches = &replay->patches;
    if (patches->epoch == replay->context->epoch && patches->next < patches->owners.count &&
        ((const void *const *)patches->owners.items)[patches->next] == command)
        return true;

    uint64_t draws = 0;
    for (const struct command *each = &command->head;
         each->opcode == OP_DRAW_INDIRECT && draws < DRAWS_WORTH_A_DISPATCH;
         each = command_next(each)) {
        const struct cmd_draw_indirect *draw = (const struct cmd_draw_indirect *)each;
        if (!draw->commands.buffer ||
            draw->commands.buffer->memory != command->commands.buffer->memory)
            break;
        draws += MAX(draw->max_count, 1);
    }
    return draws >= DRAWS_WORTH_A_DISPATCH;
}

void replay_finish_patches(struct gl_replay *replay)
{
    array_finish(&replay->patches.jobs);
    array_finish(&replay->patches.owners);
}
