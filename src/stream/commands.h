/* The recorded form of each command but the transfers. Nothing here points at the caller's memory,
 * at a layout or at a template. */
#pragma once

#include "stream/state.h"
#include "stream/stream.h"

/* VK_PIPELINE_BIND_POINT_GRAPHICS and _COMPUTE index arrays of this size. */
#define BIND_POINT_COUNT 2

/* The detail of a command that gives a set to one or both bind points. */
#define SET_DETAIL(bind_point_mask, set) ((bind_point_mask) | (set) << BIND_POINT_COUNT)
#define DETAIL_BIND_POINTS(detail) ((detail)&bit_range(0, BIND_POINT_COUNT))
#define DETAIL_SET(detail) ((uint32_t)(detail) >> BIND_POINT_COUNT)

struct cmd_bind_pipeline {
    struct command head; /* detail: the bind point */
    const struct gl_pipeline *pipeline;
};

struct cmd_set_state {
    struct command head; /* detail: the state_field */
    uint16_t offset;     /* within the field */
    uint16_t size_bytes;
    char bytes[];
};

struct cmd_bind_set {
    struct command head; /* detail: SET_DETAIL */
    struct descriptor_set *set;
    uint16_t stages; /* of the first STAGE_COUNT */
    uint16_t dynamic_count;
    uint32_t dynamic_offsets[];
};

struct cmd_push_descriptors {
    struct command head; /* detail: SET_DETAIL */
    uint32_t mask;
    uint32_t whole_bytes; /* if it has every descriptor of the set, which replay then reads here */
    _Alignas(8) char descriptors[]; /* one for each bit of the mask */
};

/* A push to a per-stage set names each descriptor, since every stage may have its own layout. */
struct cmd_push_per_stage {
    struct command head; /* detail: SET_DETAIL */
    VkShaderStageFlags stages;
    uint32_t number;
    uint32_t element;
    uint64_t words[3];
};

struct cmd_push_constants {
    struct command head; /* detail: SET_DETAIL, with the offset for the set */
    uint32_t word_count;
    uint32_t words[];
};

struct buffer_range {
    const struct gl_buffer *buffer; /* NULL for VK_NULL_HANDLE */
    uint64_t offset;
    uint64_t size;
};

struct cmd_bind_buffer {
    struct command head; /* detail: the binding, an index's size in bytes, or whether a condition is
                            inverted */
    struct buffer_range range;
};

/* What direct and indirect draws, indexed or not, come down to. */
struct draw {
    uint32_t count;
    uint32_t instance_count;
    uint32_t first;
    uint32_t first_instance;
    int32_t vertex_offset;
    uint32_t draw_index;
};

struct cmd_draw {
    struct command head;
    struct draw draw;
};

struct cmd_draw_indirect {
    struct command head; /* detail: whether it is indexed */
    struct buffer_range commands;
    struct buffer_range count; /* optional */
    uint32_t max_count;
    uint32_t stride : 31;
    uint32_t is_run : 1; /* of calls that drew once each, so the draw index stays 0 */
};

struct cmd_draw_byte_count {
    struct command head;
    struct buffer_range counter;
    uint32_t skipped_bytes;
    uint32_t stride;
    uint32_t instance_count;
    uint32_t first_instance;
};

struct cmd_capture {
    struct command head;
    struct buffer_range counters[MAX_CAPTURE_BUFFERS]; /* each is optional */
};

struct cmd_dispatch {
    struct command head;
    uint32_t base[3];
    uint32_t count[3];
};

struct cmd_dispatch_indirect {
    struct command head;
    struct buffer_range counts;
};

/* Colour attachments come first. */
enum attachment_index {
    ATTACHMENT_DEPTH = MAX_COLOR_ATTACHMENTS,
    ATTACHMENT_STENCIL,
    ATTACHMENT_COUNT,
};

static inline VkImageAspectFlagBits attachment_aspect(uint32_t index)
{
    return index == ATTACHMENT_DEPTH     ? VK_IMAGE_ASPECT_DEPTH_BIT
           : index == ATTACHMENT_STENCIL ? VK_IMAGE_ASPECT_STENCIL_BIT
                                         : VK_IMAGE_ASPECT_COLOR_BIT;
}

struct rendering_attachment {
    struct gl_image_view *view;
    struct gl_image_view *resolve_view;
    VkResolveModeFlagBits resolve_mode;
    uint32_t clear_views; /* the views in which it is cleared first; bit 0 without multiview */
    bool discards_before, discards_after; /* its load and its store operation do not care */
    VkClearValue clear_value;
};

struct cmd_begin_rendering {
    struct command head;
    VkRect2D area;
    uint32_t layer_count;
    uint32_t view_mask;
    struct rendering_attachment attachments[ATTACHMENT_COUNT];
};

struct cmd_clear_attachment {
    struct command head;
    VkClearAttachment attachment;
    VkClearRect rect;
};

struct cmd_barrier {
    struct command head;
    VkAccessFlags2 later_access;
};

struct cmd_event {
    struct command head; /* detail of OP_SET_EVENT: the new state */
    struct gl_event *event;
};

struct cmd_query {
    struct command head;
    struct gl_query_pool *pool;
    uint32_t first;
    uint32_t count; /* for a reset; the vertex stream for a beginning or an end */
};

struct cmd_copy_queries {
    struct command head;
    struct gl_query_pool *pool;
    uint32_t first;
    uint32_t count;
    struct buffer_range target;
    uint64_t stride;
    VkQueryResultFlags flags;
};

enum label_action {
    LABEL_BEGIN,
    LABEL_END,
    LABEL_INSERT,
};

struct cmd_label {
    struct command head; /* detail: the label_action */
    char text[];
};
