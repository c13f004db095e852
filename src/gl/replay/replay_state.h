/* Recorded commands change this plain state and mark it dirty; a draw gives GL what is dirty. */
#pragma once

#include <string.h>

#include "descriptor/descriptor.h"
#include "gl/replay/detour_state.h"
#include "gl/replay/slots.h"
#include "gl/resource/image_view.h"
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
#define DIRTY_PUSHES ((uint32_t)DIRTY_WORDS << WORDS_PUSH)
#define DIRTY_ALL_WORDS (DIRTY_WORDS * bit_range(0, WORD_ARRAY_COUNT))
#define DIRTY_ALL_SETS (DIRTY_SET * bit_range(0, SHADER_ADDRESS_SET + 1))
#define DIRTY_SHADERS (DIRTY_PROGRAM | DIRTY_ALL_WORDS | DIRTY_ALL_SETS)

#define USES_DRAW_PARAMETERS                                                                       \
    (USES_BASE_VERTEX | USES_BASE_INSTANCE | USES_DRAW_INDEX | USES_VERTEX_ID_BIAS)

/* The descriptors from some place in a set to its end. */
struct set_view {
    const char *data;
    uint32_t size_bytes;
    const uint32_t *dynamic_offsets;
    struct descriptor_set *set; /* NULL for pushed descriptors */
};

struct bind_point {
    const struct gl_pipeline *pipeline;
    struct set_view sets[SHADER_ADDRESS_SET + 1];
    struct descriptor pushed[MAX_PUSH_DESCRIPTORS];
    uint32_t push_constants[SHADER_MAX_PUSH_BYTES / 4];
    struct gl_span placed; /* a copy of the first placed_bytes of them, in the ring */
    uint32_t placed_bytes;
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
    uint32_t overridden_fields; /* those that a command has set since a pipeline did */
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
    bool may_feed_back; /* an attachment may be an input too, and has had no texture barrier */
    struct recorded_state state_at_begin;
};

#define MAX_BATCHED_DRAWS 256

/* Draws with no change between them, which go to GL as one call. */
struct draw_batch {
    uint32_t count;
    /* Draws of this kind need only what is dirty, and no other preparation; or OP_END. It outlasts
     * the draws that were in the batch. */
    enum opcode open_to;
    bool reads_first_vertex; /* so a draw may change a system word */
    GLenum mode;
    GLenum index_type;       /* 0 if they are not indexed */
    uint32_t whole_multiple; /* ranges of whole primitives may be joined; 0 if none may */
    struct gl_span commands; /* has a name if they are indirect */
    uint32_t stride;
    GLint firsts[MAX_BATCHED_DRAWS];
    GLsizei counts[MAX_BATCHED_DRAWS];
    const void *index_offsets[MAX_BATCHED_DRAWS];
    GLint vertex_offsets[MAX_BATCHED_DRAWS];
};

/* What GL asks of a range that is bound as a block. */
struct block_rules {
    uint32_t alignment;
    uint32_t granule; /* it has to cover the block, whose size GL rounds up to this */
    uint64_t most_bytes;
};

/* The patched copies of the indirect commands ahead. */
struct indirect_patches {
    struct array jobs;
    struct array owners; /* the command of each job */
    size_t next;
    uint64_t epoch;
    GLuint program, job_buffer, buffer;
};

#define PUSH_CHUNKS 32

struct push_ring {
    struct push_chunk {
        GLuint name;
        char *bytes;
        uint64_t serial; /* of the last submission that reads it */
    } chunks[PUSH_CHUNKS];
    uint32_t current, free_bytes;
};

/* A vertex input that reads the base vertex and instance from an indirect command. */
struct draw_input {
    bool has_binding;
    bool is_fed; /* and not by zeros */
    uint32_t binding, stride;
    struct gl_span bases;
};

/* The state fields in which two pipelines differ. */
struct state_difference {
    uint64_t key;
    uint32_t fields;
};

struct gl_replay {
    struct gl_context *context;
    uint32_t dirty;
    uint32_t image_params; /* every bit that the slot_param of an image has had */
    uint32_t active_point; /* the bind point whose program and slots GL has */
    bool is_shadowed; /* some memory has a copy to keep in step, so every use has to be declared */

    struct recorded_state state;
    struct graphics_state emitted; /* what GL has, but for the groups that are stale */
    uint32_t stale_groups;
    struct attachment_blend blend_factors[MAX_COLOR_ATTACHMENTS]; /* as GL has them */
    struct state_difference differences[1024];
    struct rendering rendering;
    struct block_rules block_rules[2]; /* by slot_class */
    struct draw_batch batch;
    struct gl_slots slots;
    struct plain_sets *held; /* those whose entries are true of the slots; or NULL */
    uint32_t streak_pause, next_streak_pause; /* in draws */
    struct push_ring pushes;
    struct address_windows *windows; /* NULL until a program uses addresses */
    uint32_t system[(SYSTEM_WORD_COUNT + 3) / 4 * 4];
    uint32_t params[GL_CAPS_MAX_UNIFORM_WORDS];

    GLbitfield unseen_writes; /* the barrier bits not issued since a shader last wrote */
    bool order_next_write;    /* a barrier stands between earlier reads and a shader's next write */

    GLuint vertex_array;
    uint32_t enabled_attributes;
    bool has_vertex_buffers;
    intptr_t index_offset; /* of the bound index buffer, in its GL buffer */
    GLuint zero_indices;
    uint64_t zero_index_bytes;
    struct draw_input draw_input;
    struct indirect_patches patches;
    GLuint bound_commands;
    struct gl_sampler fetch_sampler;
    struct gl_detours detours;

    uint32_t label_depth;
};

/* Copies, and returns whether the target differed. For so few words, a call would cost more. */
static ALWAYS_INLINE bool take_words(uint32_t *target, const uint32_t *source, size_t count)
{
    uint64_t difference = 0;
    for (; count >= 4; count -= 4, target += 4, source += 4) {
        uint64_t had[2], given[2];
        memcpy(had, target, sizeof(had));
        memcpy(given, source, sizeof(given));
        memcpy(target, given, sizeof(given));
        difference |= (had[0] ^ given[0]) | (had[1] ^ given[1]);
    }
    for (size_t i = 0; i < count; i++) {
        difference |= target[i] ^ source[i];
        target[i] = source[i];
    }
    return difference;
}

static inline void replay_set_system_word(struct gl_replay *replay, uint32_t word, uint32_t value)
{
    if (replay->system[word] != value) {
        replay->system[word] = value;
        replay->dirty |= DIRTY_WORDS << WORDS_SYSTEM;
    }
}

static inline const struct shader_interface *
replay_graphics_interface(const struct gl_replay *replay)
{
    return &replay->state.points[VK_PIPELINE_BIND_POINT_GRAPHICS]
                .pipeline->program->shader.interface;
}

/* For when something else has used GL: at a submission's start, and after a borrow. */
static inline void replay_forget_gl_state(struct gl_replay *replay)
{
    replay->context->was_borrowed = false;
    replay->dirty = DIRTY_GRAPHICS | DIRTY_SHADERS;
    replay->stale_groups = DIRTY_GROUPS;
    replay->bound_commands = 0;
    replay->held = NULL;
    gl_slots_forget(&replay->slots);
}
