/* Replay: recorded commands change plain state and mark it dirty; a draw gives GL what is dirty. */
#pragma once

#include "descriptor/descriptor.h"
#include "gl/replay/slots.h"
#include "gl/resource/image.h"
#include "gl/resource/pipeline.h"
#include "gl/thread/context.h"
#include "stream/commands.h"

/* Bits below these are the state_groups. */
enum dirty_bit {
    DIRTY_FRAMEBUFFER = 1 << GROUP_COUNT,
    DIRTY_INDEX_BUFFER = DIRTY_FRAMEBUFFER << 1,
    DIRTY_PROGRAM = DIRTY_FRAMEBUFFER << 2,
    DIRTY_WORDS = DIRTY_FRAMEBUFFER << 3,        /* the first of one for each word_array */
    DIRTY_SET = DIRTY_WORDS << WORD_ARRAY_COUNT, /* the first of one for each set */
};

#define DIRTY_GROUPS ((uint32_t)DIRTY_FRAMEBUFFER - 1)
#define DIRTY_GRAPHICS (DIRTY_GROUPS | DIRTY_FRAMEBUFFER | DIRTY_INDEX_BUFFER)
#define DIRTY_ALL_WORDS (DIRTY_WORDS * bit_range(0, WORD_ARRAY_COUNT))
#define DIRTY_ALL_SETS (DIRTY_SET * bit_range(0, MAX_SETS))
#define DIRTY_SHADERS (DIRTY_PROGRAM | DIRTY_ALL_WORDS | DIRTY_ALL_SETS)

/* The descriptors from some place in a set to its end. */
struct set_view {
    const char *data;
    uint32_t size_bytes;
    const uint32_t *dynamic_offsets;
    struct descriptor_set *set; /* NULL for pushed descriptors */
};

struct bind_point {
    const struct gl_pipeline *pipeline;
    struct set_view sets[MAX_SETS];
    struct descriptor pushed[MAX_PUSH_DESCRIPTORS];
    uint32_t push_constants[SHADER_MAX_PUSH_BYTES / 4];
};

/* What one stage sees of the per-stage sets. */
struct stage_sets {
    const struct cmd_bind_set *bound[MAX_SETS]; /* NULL where descriptors were pushed */
    uint32_t named_mask;                        /* the sets whose last bind named this stage */
    uint32_t pushed_count;
    const struct cmd_push_per_stage *pushed[MAX_PUSH_DESCRIPTORS]; /* oldest first */
};

/* All that a command buffer has set so far. */
struct recorded_state {
    struct graphics_state graphics;
    struct bind_point points[BIND_POINT_COUNT];
    struct stage_sets stages[STAGE_COUNT];
    struct buffer_range vertex_buffers[MAX_VERTEX_BINDINGS];
    struct buffer_range index_buffer;
    uint32_t index_bytes;
};

/* Multiview runs the commands of a rendering once for each view, from the same state. */
struct rendering {
    const struct cmd_begin_rendering *begun; /* NULL outside */
    uint32_t view;
    uint32_t view_ordinal;
    GLuint framebuffer;
    GLuint layer_framebuffer; /* for clearing single layers of layered attachments */
    uint32_t attached_mask;
    struct recorded_state state_at_begin;
};

#define MAX_BATCHED_DRAWS 256

/* Draws with no change of state between them, which go to GL as one call. */
struct draw_batch {
    uint32_t count;
    GLenum mode;
    GLenum index_type;       /* 0 if they are not indexed */
    uint32_t whole_multiple; /* ranges of whole primitives may be joined; 0 if none may */
    GLint firsts[MAX_BATCHED_DRAWS];
    GLsizei counts[MAX_BATCHED_DRAWS];
    const void *index_offsets[MAX_BATCHED_DRAWS];
    GLint vertex_offsets[MAX_BATCHED_DRAWS];
};

struct active_query {
    struct gl_query_pool *pool;
    uint32_t index;
};

struct gl_replay {
    struct gl_context *context;
    uint32_t dirty;
    uint32_t active_point; /* the bind point whose program and slots GL has */
    bool is_shadowed; /* host-visible memory is a shadow copy, so every use has to be declared */

    struct recorded_state state;
    struct rendering rendering;
    struct draw_batch batch;
    struct gl_slots slots;
    uint32_t system[(SYSTEM_WORD_COUNT + 3) / 4 * 4];
    uint32_t params[GL_CAPS_MAX_UNIFORM_WORDS];

    GLbitfield unseen_writes; /* the barrier bits not issued since a shader last wrote */
    bool order_next_write;    /* a barrier stands between earlier reads and a shader's next write */

    GLuint vertex_array;
    uint32_t enabled_attributes;
    bool has_vertex_buffers;
    intptr_t index_offset; /* of the bound index buffer, in its GL buffer */
    GLuint zero_buffer;    /* stands in for null and stale buffers */
    GLuint zero_indices;
    uint64_t zero_index_bytes;
    GLuint triangle_program;
    GLuint patch_program;
    GLuint patched_commands;
    struct gl_sampler fetch_sampler;

    struct active_query active_queries[2]; /* statistics and occlusion */
    bool queries_paused;
    uint32_t label_depth;
};

#define ZERO_BUFFER_BYTES 65536

/* ---- replay.c ---- */

VkResult gl_replay_init(struct gl_context *context);
void gl_replay_finish(struct gl_context *context);

/* These go around a submission's streams. After the end, a fence shows the host all writes. */
void gl_replay_begin(struct gl_context *context);
void gl_replay_stream(struct gl_context *context, const struct command *first);
void gl_replay_end(struct gl_context *context);

/* ---- barrier.c ---- */

void replay_barrier(struct gl_replay *replay, VkAccessFlags2 later_access);
void replay_before_shader_writes(struct gl_replay *replay);
void replay_next_epoch(struct gl_replay *replay);

/* ---- state.c ---- */

void replay_bind_pipeline(struct gl_replay *replay, const struct cmd_bind_pipeline *command);
void replay_set_state(struct gl_replay *replay, const struct cmd_set_state *command);
void replay_emit_state(struct gl_replay *replay, uint32_t groups);
void replay_clear_state(struct gl_replay *replay);

/* ---- vertex.c ---- */

void replay_emit_vertex_layout(struct gl_replay *replay);
void replay_emit_vertex_buffers(struct gl_replay *replay);
void replay_emit_index_buffer(struct gl_replay *replay);
void replay_bind_zero_indices(struct gl_replay *replay, uint64_t index_count);
GLuint replay_create_zeros(uint64_t size_bytes);

/* A vertex array would keep freed memory alive. */
void replay_unbind_vertex_buffers(struct gl_replay *replay);

/* For shadowed memory. With no draw, the buffers are used whole. */
void replay_use_vertex_memory(struct gl_replay *replay, const struct draw *draw, bool indexed);
bool replay_has_large_shadowed_input(const struct gl_replay *replay, bool indexed);

/* ---- sets.c ---- */

void replay_bind_set(struct gl_replay *replay, const struct cmd_bind_set *command);
void replay_push_descriptors(struct gl_replay *replay, const struct cmd_push_descriptors *command);
void replay_push_per_stage(struct gl_replay *replay, const struct cmd_push_per_stage *command);
void replay_push_constants(struct gl_replay *replay, const struct cmd_push_constants *command);
struct set_view replay_find_per_stage(struct gl_replay *replay,
                                      const struct descriptor_place *place);

static inline struct set_view replay_find(struct gl_replay *replay,
                                          const struct descriptor_place *place)
{
    if (UNLIKELY(place->stage != ALL_STAGES_ALIKE))
        return replay_find_per_stage(replay, place);
    struct set_view view = replay->state.points[replay->active_point].sets[place->set];
    if (UNLIKELY(place->offset_bytes >= view.size_bytes))
        return (struct set_view){0};
    view.data += place->offset_bytes;
    view.size_bytes -= place->offset_bytes;
    view.dynamic_offsets = place->dynamic_index != NOT_DYNAMIC && view.dynamic_offsets
                               ? view.dynamic_offsets + place->dynamic_index
                               : NULL;
    return view;
}

/* A word of one of the view's descriptors; 0 past its end. */
static inline uint64_t set_view_word(const struct set_view *view, uint32_t element, uint32_t word)
{
    if (UNLIKELY((element + 1) * sizeof(struct descriptor) > view->size_bytes))
        return 0;
    return descriptor_get((const struct descriptor *)view->data + element, word);
}

/* ---- descriptors.c ---- */

/* Points the slots and params of the active pipeline at what the dirty sets hold. */
void replay_resolve_descriptors(struct gl_replay *replay);

/* What a texture or an image slot gets. The texture is 0 for a null or stale descriptor. */
struct resolved_image {
    GLuint texture;
    GLuint sampler;
    GLenum format;
    uint32_t param;
    const uint32_t *size_words; /* from HANDLE_WORD_XY on; NULL with no texture */
};

/* Declares the use of a view's memory, or acquires it. Returns whether it needs that each time. */
bool replay_acquire_view(struct gl_replay *replay, uint64_t handle, bool write);
struct resolved_image replay_resolve_view(struct gl_replay *replay, const struct shader_slot *slot,
                                          uint64_t handle, struct gl_sampler *sampler);

/* ---- draw.c, indirect.c ---- */

/* Gives GL whatever is dirty for the bind point. Returns false if there is nothing to run. */
bool replay_prepare(struct gl_replay *replay, uint32_t bind_point);
void replay_draw(struct gl_replay *replay, const struct draw *draw, bool indexed);
void replay_flush_batch(struct gl_replay *replay);
void replay_draw_indirect(struct gl_replay *replay, const struct cmd_draw_indirect *command);
void replay_dispatch(struct gl_replay *replay, const struct cmd_dispatch *command);
void replay_dispatch_indirect(struct gl_replay *replay,
                              const struct cmd_dispatch_indirect *command);
GLenum replay_primitive_mode(const struct gl_replay *replay);

static inline GLenum replay_index_type(const struct gl_replay *replay)
{
    uint32_t bytes = replay->state.index_bytes;
    return bytes == 4 ? GL_UNSIGNED_INT : bytes == 2 ? GL_UNSIGNED_SHORT : GL_UNSIGNED_BYTE;
}

static inline void replay_set_system_word(struct gl_replay *replay, uint32_t word, uint32_t value)
{
    if (replay->system[word] != value) {
        replay->system[word] = value;
        replay->dirty |= DIRTY_WORDS << WORDS_SYSTEM;
    }
}

/* ---- rendering.c ---- */

void replay_begin_rendering(struct gl_replay *replay, const struct cmd_begin_rendering *command);

/* Returns the command to go on after, which is the beginning again while views are left. */
const struct command *replay_end_rendering(struct gl_replay *replay, const struct command *end);
void replay_clear_attachment(struct gl_replay *replay, const struct cmd_clear_attachment *command);
void replay_acquire_attachments(struct gl_replay *replay);
void replay_detach_all(struct gl_replay *replay);

/* Borrows the context, with a program whose three vertices cover the viewport. */
void replay_borrow_for_triangle(struct gl_replay *replay);

/* ---- query.c ---- */

void replay_query(struct gl_replay *replay, const struct cmd_query *command);
void replay_copy_queries(struct gl_replay *replay, const struct cmd_copy_queries *command);

/* The driver's own draws and dispatches are not counted. */
void replay_pause_queries(struct gl_replay *replay);
void replay_resume_queries(struct gl_replay *replay);

/* ---- label.c ---- */

void replay_label(struct gl_replay *replay, const struct cmd_label *command);
