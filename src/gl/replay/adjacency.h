/* GL captures no topology with adjacency unless a geometry shader takes it. Such a draw is made
 * from a new list of indices, which leaves the adjacent vertices out. */
#pragma once

#include "gl/replay/replay_state.h"

/* For a bound graphics pipeline. */
static inline bool replay_captures_adjacency(const struct gl_replay *replay)
{
    if (LIKELY(!replay->context->capture.is_begun))
        return false;
    const struct shader_capture *capture = &replay_graphics_interface(replay)->capture;
    const VkPrimitiveTopology topology = replay->state.graphics.topology;
    return capture->binding_count && capture->primitive == CAPTURE_AS_DRAWN &&
           topology >= VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY &&
           topology <= VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY;
}

/* After the draw has been prepared. Reading its indices waits for the GPU. */
void replay_draw_without_adjacency(struct gl_replay *replay, const struct draw *draw, bool indexed);
