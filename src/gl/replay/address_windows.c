#include "gl/replay/address_windows.h"

#include <stdlib.h>

#include "gl/replay/address_copies.h"
#include "gl/replay/barrier.h"
#include "gl/replay/sets.h"

_Static_assert(SHADER_ADDRESS_SET == MAX_SETS, "the hidden set follows the program's");

struct address_windows {
    struct descriptor descriptors[WINDOW_COUNT];
    uint64_t version; /* of the addresses, when the rest was worked out */
    struct addressed_range pushed[MAX_PUSHED_WINDOWS];

    /* The first ones have the roaming windows, and the others are gathered. NULL until needed. */
    struct addressed_range *ranges;
    uint32_t range_count;
    struct address_copies copies;
    uint64_t gathered_epoch; /* 0 if the copies are stale */
};

static void set_param(struct gl_replay *replay, uint32_t word, uint32_t value)
{
    if (replay->params[word] != value) {
        replay->params[word] = value;
        replay->dirty |= DIRTY_WORDS << WORDS_PARAMS;
    }
}

static void set_window(struct gl_replay *replay, uint32_t window,
                       const struct addressed_range *range)
{
    struct descriptor *descriptor = &replay->windows->descriptors[window];
    const uint64_t words[] = {
        [WORD_BUFFER] = range->buffer,
        [WORD_BUFFER_OFFSET] = range->start,
        [WORD_BUFFER_RANGE] = range->end - range->start,
    };
    for (uint32_t i = 0; i < ARRAY_SIZE(words); i++) {
        if (descriptor_get(descriptor, i) != words[i])
            replay->dirty |= DIRTY_SET << SHADER_ADDRESS_SET;
        descriptor_put(descriptor, i, words[i]);
    }
}

static void place_pushed(struct gl_replay *replay, const struct shader_windows *needs)
{
    const uint32_t *push_constants = replay->state.points[replay->active_point].push_constants;
    for (uint32_t i = 0; i < needs->pushed_count; i++) {
        struct addressed_range *range = &replay->windows->pushed[i];
        uint32_t number = push_constants[needs->pushed[i].push_word];
        if (range->number != number)
            *range = gl_addresses_find(replay->context, number);
        struct addressed_range shown = *range;
        if (needs->pushed[i].is_pinned && needs->pushed[i].push_word) {
            shown.start = push_constants[needs->pushed[i].push_word - 1] - ADDRESS_BIAS;
            if (shown.start < range->start || shown.start >= range->end)
                shown = (struct addressed_range){0};
        }
        set_window(replay, FIRST_PUSHED_WINDOW + i, &shown);
        set_param(replay, needs->pushed[i].param, ADDRESS_BIAS + range->start);
    }
}

void replay_settle_windows(struct gl_replay *replay)
{
    struct address_windows *windows = replay->windows;
    if (!windows->copies.is_written)
        return;
    replay_before_shader_writes(replay);
    address_copies_scatter(replay->context, &windows->copies);
    windows->gathered_epoch = 0;
}

static int larger_first(const void *one, const void *other)
{
    const struct addressed_range *a = one, *b = other;
    uint32_t a_bytes = a->end - a->start, b_bytes = b->end - b->start;
    return (a_bytes < b_bytes) - (a_bytes > b_bytes);
}

static bool writes_windows(const struct gl_pipeline *pipeline)
{
    for (uint32_t i = 0; i < pipeline->binding_count; i++) {
        const struct gl_binding *binding = &pipeline->bindings[i];
        if (binding->resource.set == SHADER_ADDRESS_SET && binding->slot.written)
            return true;
    }
    return false;
}

/* The range of the allocation that a storage buffer descriptor lies in, or NULL. */
static struct addressed_range *range_behind(struct gl_replay *replay,
                                            const struct gl_binding *binding)
{
    if (binding->slot.source != SOURCE_BUFFER || binding->slot.slot_class != SLOT_STORAGE_BLOCK ||
        binding->resource.set == SHADER_ADDRESS_SET)
        return NULL;
    struct handle_table *handles = replay->context->handles;
    struct set_view view = replay_find(replay, &binding->resource);
    const struct gl_buffer *bound =
        handle_table_find(handles, HANDLE_BUFFER, set_view_word(&view, 0, WORD_BUFFER));
    for (uint32_t i = 0; bound && i < replay->windows->range_count; i++) {
        struct addressed_range *range = &replay->windows->ranges[i];
        const struct gl_buffer *whole = handle_table_find(handles, HANDLE_BUFFER, range->buffer);
        if (whole && whole->memory == bound->memory)
            return bound->offset < range->end && bound->offset + bound->size > range->start ? range
                                                                                            : NULL;
    }
    return NULL;
}

/* A shader that reaches memory both by descriptor and by address must not find a copy one way, so
 * such memory takes a roaming window from the smallest that does not need it. */
static void keep_aliases_uncopied(struct gl_replay *replay, const struct gl_pipeline *pipeline,
                                  bool writes)
{
    struct addressed_range *ranges = replay->windows->ranges;
    uint32_t needed = 0; /* a bit for each roaming window */
    for (uint32_t moving = 0; moving < 2; moving++) {
        for (uint32_t i = 0; i < pipeline->binding_count; i++) {
            const struct gl_binding *binding = &pipeline->bindings[i];
            struct addressed_range *range =
                writes || binding->slot.written ? range_behind(replay, binding) : NULL;
            uint32_t spare = ~needed & bit_range(0, ROAMING_WINDOWS);
            if (range && range < ranges + ROAMING_WINDOWS) {
                needed |= BIT(range - ranges);
            } else if (range && moving && spare) {
                uint32_t window = 31 - (uint32_t)__builtin_clz(spare);
                replay_settle_windows(replay);
                struct addressed_range moved = *range;
                *range = ranges[window];
                ranges[window] = moved;
                needed |= BIT(window);
                replay->windows->gathered_epoch = 0;
            }
        }
    }
}

static void place_gathered(struct gl_replay *replay, const struct gl_pipeline *pipeline)
{
    struct gl_context *context = replay->context;
    struct address_windows *windows = replay->windows;
    struct address_copies *copies = &windows->copies;
    bool writes = writes_windows(pipeline);
    keep_aliases_uncopied(replay, pipeline, writes);
    if (windows->gathered_epoch != context->epoch) {
        replay_settle_windows(replay);
        address_copies_gather(context, copies, windows->ranges + ROAMING_WINDOWS,
                              windows->range_count - ROAMING_WINDOWS);
        windows->gathered_epoch = context->epoch;
        replay->dirty |= DIRTY_SET << SHADER_ADDRESS_SET;
    }
    if (writes)
        address_copies_prepare_writes(context, copies);
}

static void place_roaming(struct gl_replay *replay, const struct gl_pipeline *pipeline,
                          uint32_t params)
{
    struct address_windows *windows = replay->windows;
    if (!windows->ranges) {
        windows->ranges = gl_addresses_list(replay->context, &windows->range_count);
        if (!windows->ranges) {
            gl_context_lose(replay->context, "out of host memory");
            return;
        }
        qsort(windows->ranges, windows->range_count, sizeof(*windows->ranges), larger_first);
    }

    struct addressed_range gathered = {0};
    if (windows->range_count > ROAMING_WINDOWS) {
        place_gathered(replay, pipeline);
        gathered.buffer = windows->copies.buffer.handle;
        gathered.number = windows->copies.last_entry;
        gathered.end = (uint32_t)windows->copies.size_bytes;
    }
    for (uint32_t i = 0; i < ROAMING_WINDOWS; i++, params += WINDOW_WORD_COUNT) {
        struct addressed_range range =
            i < windows->range_count ? windows->ranges[i] : (struct addressed_range){0};
        set_window(replay, i, &range);
        set_param(replay, params + WINDOW_START, ADDRESS_BIAS + range.start);
        set_param(replay, params + WINDOW_NUMBER, range.number);
    }
    set_window(replay, GATHERED_WINDOW, &gathered);
    set_param(replay, params, gathered.number);
}

static void follow_addresses(struct gl_replay *replay)
{
    struct address_windows *windows = replay->windows;
    uint64_t version = replay->context->address_version;
    if (windows->version == version)
        return;
    replay_settle_windows(replay);
    free(windows->ranges);
    windows->ranges = NULL;
    windows->gathered_epoch = 0;
    for (uint32_t i = 0; i < MAX_PUSHED_WINDOWS; i++)
        windows->pushed[i] = (struct addressed_range){0};
    windows->version = version;
}

void replay_place_windows(struct gl_replay *replay, const struct gl_pipeline *pipeline)
{
    const struct shader_windows *needs = &pipeline->program->shader.interface.windows;
    if (!replay->windows)
        replay->windows = calloc(1, sizeof(*replay->windows));
    if (!replay->windows) {
        gl_context_lose(replay->context, "out of host memory");
        return;
    }
    replay->state.points[replay->active_point].sets[SHADER_ADDRESS_SET] = (struct set_view){
        .data = (const char *)replay->windows->descriptors,
        .size_bytes = sizeof(replay->windows->descriptors),
    };

    /* The program had all its addresses before the last point at which the host could step in. */
    if (replay->dirty & DIRTY_ALL_SETS) {
        follow_addresses(replay);
        if (needs->roams)
            place_roaming(replay, pipeline, needs->roaming_params);
    }
    place_pushed(replay, needs);
    if (replay->context->was_borrowed)
        replay_forget_gl_state(replay);
}

/* The GL objects go with the context. */
void replay_finish_windows(struct gl_replay *replay)
{
    if (replay->windows)
        free(replay->windows->ranges);
    free(replay->windows);
}
