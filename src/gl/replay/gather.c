#include "gl/replay/gather.h"
#include "gl/replay/gather_images.h"
#include "gl/resource/borrow.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "shaders/scatter_comp.h"

struct range {
    struct buffer_bytes bytes;
    uint32_t index; /* the slot's */
    bool is_gathered, is_written;
};

/* Ranges that overlap, and so have to share one copy. */
struct run {
    struct buffer_bytes bytes;
    uint64_t copy_offset;
    bool is_written;
};

void replay_note_buffer(struct gl_replay *replay, const struct shader_slot *slot,
                        struct buffer_bytes bytes)
{
    bool is_gathered = slot->source == SOURCE_GATHERED;
    if (is_gathered && !bytes.size)
        replay_set_param(replay, slot->index, 0);
    if (!bytes.size)
        return;
    struct range *range = ARRAY_ADD(&replay->detours.gather.ranges, struct range);
    if (range)
        *range = (struct range){bytes, slot->index, is_gathered, slot->written};
    else
        gl_context_lose(replay->context, "out of host memory");
}

static int by_place(const void *left, const void *right)
{
    const struct gl_span *a = &((const struct range *)left)->bytes.span;
    const struct gl_span *b = &((const struct range *)right)->bytes.span;
    if (a->name != b->name)
        return a->name < b->name ? -1 : 1;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

static intptr_t end_of(struct buffer_bytes bytes)
{
    return bytes.span.offset + (intptr_t)bytes.size;
}

static uint64_t alignment_of(const struct gl_caps *caps)
{
    return (uint64_t)MAX(MAX(caps->limits.storage_alignment, caps->limits.texel_alignment), 16);
}

/* Grows the bytes over a range that starts no earlier. Empty ones start where GL can bind them. */
static void cover(struct buffer_bytes *bytes, struct buffer_bytes range, const struct gl_caps *caps)
{
    if (!bytes->size) {
        bytes->span = range.span;
        bytes->span.offset -= range.span.offset % (intptr_t)alignment_of(caps);
    }
    uint64_t size = align_up((uint64_t)(end_of(range) - bytes->span.offset), sizeof(uint32_t));
    bytes->size = MAX(bytes->size, size);
}

static bool has_texture_pool(const struct gl_pipeline *pipeline)
{
    bool found = false;
    for (uint32_t i = 0; i < pipeline->binding_count; i++)
        found |= pipeline->bindings[i].slot.source == SOURCE_BUFFER_POOL &&
                 pipeline->bindings[i].slot.slot_class == SLOT_TEXTURE;
    return found;
}

/* Returns false unless one range of one GL buffer holds every gathered one. */
static bool show_in_place(struct gl_replay *replay, uint64_t limit, struct buffer_bytes *pool)
{
    const struct array *ranges = &replay->detours.gather.ranges;
    const struct range *first = ranges->items;
    for (size_t i = 0; i < ranges->count; i++) {
        const struct range *range = &first[i];
        if (!range->is_gathered)
            continue;
        if (pool->size && pool->span.name != range->bytes.span.name)
            return false;
        cover(pool, range->bytes, replay->context->caps);
        replay_set_param(replay, range->index,
                         (uint32_t)(range->bytes.span.offset - pool->span.offset));
    }
    return pool->size <= limit;
}

/* A block that overlaps a gathered buffer moves into the copy too, so each sees the other's stores.
 */
static void move_to_copy(struct gl_replay *replay, const struct range *range, const struct run *run)
{
    intptr_t offset =
        (intptr_t)run->copy_offset + range->bytes.span.offset - run->bytes.span.offset;
    if (range->is_gathered)
        replay_set_param(replay, range->index, (uint32_t)offset);
    else
        gl_slots_set_buffer(&replay->slots, SLOT_STORAGE_BLOCK, range->index,
                            (struct gl_span){replay->detours.gather.scratch, offset},
                            (GLsizeiptr)align_up(range->bytes.size, sizeof(uint32_t)));
}

/* Returns the bytes that the copies take. */
static uint64_t plan_runs(struct gl_replay *replay)
{
    const struct gl_caps *caps = replay->context->caps;
    struct gl_gather *gather = &replay->detours.gather;
    const struct range *ranges = gather->ranges.items;
    uint64_t total = gather->image_bytes;
    gather->runs.count = 0;
    for (size_t first = 0, end = 0; first < gather->ranges.count; first = end) {
        struct run run = {.copy_offset = align_up(total, alignment_of(caps))};
        bool is_needed = false;
        do {
            cover(&run.bytes, ranges[end].bytes, caps);
            is_needed |= ranges[end].is_gathered;
            run.is_written |= ranges[end].is_written;
            end++;
        } while (end < gather->ranges.count && ranges[end].bytes.span.name == run.bytes.span.name &&
                 ranges[end].bytes.span.offset < end_of(run.bytes));
        if (!is_needed)
            continue;

        struct run *added = ARRAY_ADD(&gather->runs, struct run);
        if (!added) {
            gl_context_lose(replay->context, "out of host memory");
            return 0;
        }
        *added = run;
        total = run.copy_offset + run.bytes.size;
        for (size_t i = first; i < end; i++)
            move_to_copy(replay, &ranges[i], &run);
    }
    return total;
}

static void reserve(struct gl_context *context, GLuint buffer, uint64_t *capacity, uint64_t size)
{
    if (size <= *capacity)
        return;
    *capacity = align_up_to_power(size + size / 4, 16);
    glNamedBufferData(buffer, (GLsizeiptr)*capacity, NULL, GL_DYNAMIC_COPY);
    if (gl_context_check_allocation(context, "the copy of gathered buffers") != VK_SUCCESS)
        gl_context_lose(context, "no memory to gather buffers in");
}

static void take_snapshot(struct gl_replay *replay, uint64_t total, GLintptr offset,
                          GLsizeiptr size)
{
    struct gl_gather *gather = &replay->detours.gather;
    reserve(replay->context, gather->snapshot, &gather->snapshot_bytes, total);
    glCopyNamedBufferSubData(gather->scratch, gather->snapshot, offset, offset, size);
    gather->is_written = true;
}

static void copy_runs(struct gl_replay *replay, uint64_t total)
{
    struct gl_gather *gather = &replay->detours.gather;
    const struct run *runs = gather->runs.items;
    struct hash key = {.low = replay->context->epoch};
    for (size_t i = 0; i < gather->runs.count; i++) {
        const uint64_t words[] = {runs[i].bytes.span.name, (uint64_t)runs[i].bytes.span.offset,
                                  runs[i].bytes.size, runs[i].is_written};
        hash_add(&key, words, sizeof(words));
    }
    hash_add(&key, gather->images.items, gather->images.count * sizeof(struct gathered_image));
    if (hash_equal(key, gather->copied))
        return;
    gather->copied = key;

    reserve(replay->context, gather->scratch, &gather->scratch_bytes, total);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    for (const struct run *run = runs; run < runs + gather->runs.count; run++) {
        GLintptr offset = (GLintptr)run->copy_offset;
        GLsizeiptr size = (GLsizeiptr)run->bytes.size;
        glCopyNamedBufferSubData(run->bytes.span.name, gather->scratch, run->bytes.span.offset,
                                 offset, size);
        if (run->is_written)
            take_snapshot(replay, total, offset, size);
    }
    if (gather->images.count && replay_copy_images_in(replay))
        take_snapshot(replay, total, 0, (GLsizeiptr)gather->image_bytes);
}

static struct buffer_bytes show_copies(struct gl_replay *replay, uint64_t limit)
{
    struct gl_gather *gather = &replay->detours.gather;
    if (!gather->scratch) {
        glCreateBuffers(1, &gather->scratch);
        glCreateBuffers(1, &gather->snapshot);
    }
    uint64_t total = plan_runs(replay);
    if (total > limit) {
        char cause[160];
        snprintf(cause, sizeof(cause),
                 "the buffers and images past GL's slots hold %" PRIu64
                 " bytes together, and the one block that they share holds %" PRIu64,
                 total, limit);
        gl_context_lose(replay->context, cause);
        return (struct buffer_bytes){0};
    }
    copy_runs(replay, total);
    return (struct buffer_bytes){{gather->scratch, 0}, total};
}

void replay_gather(struct gl_replay *replay)
{
    const struct gl_pipeline *pipeline = replay->state.points[replay->active_point].pipeline;
    const struct gl_caps *caps = replay->context->caps;
    struct array *ranges = &replay->detours.gather.ranges;
    if (ranges->count)
        qsort(ranges->items, ranges->count, sizeof(struct range), by_place);

    const bool as_texture = has_texture_pool(pipeline);
    /* Like a window, a pool may be longer than the largest block that GL promises. */
    const uint64_t limit = as_texture ? caps->shader.texel_buffer_bytes : INT32_MAX;
    struct buffer_bytes pool = {0};
    if (replay->detours.gather.images.count ||
        (as_texture && QUIRK(caps, one_texture_for_each_buffer)) ||
        !show_in_place(replay, MIN(limit, (uint64_t)caps->limits.storage_block_bytes), &pool))
        pool = show_copies(replay, limit);
    ranges->count = 0;

    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        if (pipeline->bindings[i].slot.source == SOURCE_BUFFER_POOL)
            replay_bind_buffer(replay, &pipeline->bindings[i].slot, pool);
    }
}

/* Only the words that changed go back, since others may be writing the rest of a range. */
void replay_scatter_now(struct gl_replay *replay)
{
    struct gl_gather *gather = &replay->detours.gather;
    gather->is_written = false;
    gather->copied = (struct hash){0};
    if (gather->images.count)
        replay_copy_images_back(replay);
    gl_context_borrow_for_compute(replay->context, &gather->scatter_program, scatter_comp);
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);

    const struct run *runs = gather->runs.items;
    for (const struct run *run = runs; run < runs + gather->runs.count; run++) {
        if (!run->is_written)
            continue;
        const GLuint names[] = {gather->scratch, gather->snapshot, run->bytes.span.name};
        const GLintptr offset = (GLintptr)run->copy_offset;
        const GLsizeiptr size = (GLsizeiptr)run->bytes.size;
        const uint64_t words = run->bytes.size / sizeof(uint32_t);
        glBindBuffersRange(GL_SHADER_STORAGE_BUFFER, 0, ARRAY_SIZE(names), names,
                           (GLintptr[]){offset, offset, run->bytes.span.offset},
                           (GLsizeiptr[]){size, size, size});
        glUniform1ui(0, (GLuint)words);
        glDispatchCompute(OWN_GROUP_COUNT(words), 1, 1);
    }
}

/* The GL objects go with the context. */
void gl_gather_finish(struct gl_gather *gather)
{
    array_finish(&gather->ranges);
    array_finish(&gather->runs);
    array_finish(&gather->images);
    array_finish(&gather->image_programs);
}
