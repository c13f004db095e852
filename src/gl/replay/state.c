#include <math.h>
#include <string.h>

#include "gl/replay/state.h"
#include "gl/replay/vertex.h"

static void set_field(struct gl_replay *replay, uint32_t field, size_t offset, const void *bytes,
                      size_t size_bytes)
{
    char *target = (char *)&replay->state.graphics + state_fields[field].offset + offset;
    if (memcmp(target, bytes, size_bytes) != 0) {
        memcpy(target, bytes, size_bytes);
        replay->dirty |= BIT(state_fields[field].group);
    }
}

void replay_set_state(struct gl_replay *replay, const struct cmd_set_state *command)
{
    set_field(replay, command->head.detail, command->offset, command->bytes, command->size_bytes);
    replay->state.overridden_fields |= BIT(command->head.detail);
}

/* Some state is worked out only for a program that reads it. */
static uint32_t groups_for_program(const struct gl_pipeline *old, const struct gl_pipeline *new)
{
    const struct shader_interface *interface = &new->program->shader.interface;
    return (interface->uses & USES_VERTEX_BOUNDS ? BIT(GROUP_VERTEX_BUFFERS) : 0) |
           (interface->uses & USES_DEPTH_RANGES ? BIT(GROUP_VIEWPORT) : 0) |
           (!old || old->program->shader.interface.vertex_inputs != interface->vertex_inputs ||
                    old->program->shader.interface.draw_input != interface->draw_input
                ? BIT(GROUP_VERTEX_LAYOUT)
                : 0);
}

/* Frames bind their pipelines in much the same order, so the answer for each pair is kept. */
static uint32_t differing_fields(struct gl_replay *replay, const struct gl_pipeline *old,
                                 const struct gl_pipeline *new)
{
    const uint64_t key = old->state_key ^ new->state_key;
    struct state_difference *known = &replay->differences[key % ARRAY_SIZE(replay->differences)];
    if (UNLIKELY(known->key != key)) {
        *known = (struct state_difference){key, 0};
        for (uint32_t field = 0; field < FIELD_COUNT; field++)
            known->fields |= old->fingerprints[field] != new->fingerprints[field] ? BIT(field) : 0;
    }
    return known->fields;
}

void replay_bind_pipeline(struct gl_replay *replay, const struct cmd_bind_pipeline *command)
{
    struct bind_point *point = &replay->state.points[command->head.detail];
    const struct gl_pipeline *old = point->pipeline, *next = command->pipeline;
    point->pipeline = next;
    if (!old || old->binding_key != next->binding_key || (!next->binding_key && old != next))
        replay->dirty |= DIRTY_ALL_SETS;
    if (!old || old->program != next->program)
        replay->dirty |= DIRTY_PROGRAM | DIRTY_ALL_WORDS | groups_for_program(old, next);
    if (!old || !next->is_simple ||
        old->program->shader.interface.uses != next->program->shader.interface.uses)
        replay->batch.open_to = OP_END;

    const uint32_t outdated =
        old ? differing_fields(replay, old, next) | replay->state.overridden_fields : UINT32_MAX;
    replay->state.overridden_fields &= ~next->static_fields;
    FOR_EACH_BIT (field, outdated & next->static_fields) {
        const struct field_info *info = &state_fields[field];
        memcpy((char *)&replay->state.graphics + info->offset,
               (const char *)&next->state + info->offset, info->size_bytes);
        replay->dirty |= BIT(info->group);
    }
}

static inline bool take_change(void *emitted, const void *wanted, size_t size_bytes, bool is_stale)
{
    if (!is_stale && !memcmp(emitted, wanted, size_bytes))
        return false;
    memcpy(emitted, wanted, size_bytes);
    return true;
}

/* Whether GL lacks a member of the state, which the caller then gives it. */
#define CHANGED(group, member)                                                                     \
    take_change(&replay->emitted.member, &replay->state.graphics.member,                           \
                sizeof(replay->emitted.member), replay->stale_groups &BIT(GROUP_##group))

static void enable(GLenum capability, bool on)
{
    if (on)
        glEnable(capability);
    else
        glDisable(capability);
}

static void set_system_float(struct gl_replay *replay, uint32_t word, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof(bits));
    replay_set_system_word(replay, word, bits);
}

/* Moves one axis of a viewport onto the pixels whose centres it covers. */
static void make_whole(struct gl_replay *replay, uint32_t word, float *start, float *size)
{
    const float first = ceilf(*start - 0.5f), count = ceilf(*start + *size - 0.5f) - first;
    set_system_float(replay, word, count > 0 ? *size / count : 1);
    set_system_float(replay, word + 1,
                     count > 0 ? (2 * (*start - first) + (*size - count)) / count : 0);
    *start = first;
    *size = count;
}

static void emit_viewports(struct gl_replay *replay)
{
    const struct graphics_state *state = &replay->state.graphics;
    uint32_t flip_mask = 0;
    for (uint32_t i = 0; i < state->viewport_count; i++) {
        const VkViewport *viewport = &state->viewports[i];
        /* GL has no negative height, so the shader mirrors y instead. */
        flip_mask |= viewport->height < 0 ? BIT(i) : 0;
        float area[] = {viewport->x, viewport->y + MIN(viewport->height, 0.0f), viewport->width,
                        fabsf(viewport->height)};
        if (QUIRK(replay->context->caps, viewports_lose_fractions)) {
            make_whole(replay, SYSTEM_VIEWPORT_FITS + 4 * i, &area[0], &area[2]);
            make_whole(replay, SYSTEM_VIEWPORT_FITS + 4 * i + 2, &area[1], &area[3]);
        }
        glViewportIndexedfv(i, area);
        glDepthRangeIndexed(i, viewport->minDepth, viewport->maxDepth);
        if (replay_graphics_interface(replay)->uses & USES_DEPTH_RANGES) {
            set_system_float(replay, SYSTEM_DEPTH_RANGES + i,
                             MIN(viewport->minDepth, viewport->maxDepth));
            set_system_float(replay, SYSTEM_DEPTH_RANGES + SHADER_MAX_VIEWPORTS + i,
                             MAX(viewport->minDepth, viewport->maxDepth));
        }
    }
    replay_set_system_word(replay, SYSTEM_FLIP_MASK, flip_mask);
}

static void emit_scissors(struct gl_replay *replay)
{
    const struct graphics_state *state = &replay->state.graphics;
    const VkRect2D *area = &replay->rendering.begun->area;
    /* GL ignores the sample mask where there is one sample. */
    bool masked_out = state->multisample.samples == 1 && !(state->multisample.mask & 1);

    glEnable(GL_SCISSOR_TEST);
    for (uint32_t i = 0; i < state->viewport_count; i++) {
        const VkRect2D *scissor = &state->scissors[i];
        int64_t left = MAX(scissor->offset.x, area->offset.x);
        int64_t top = MAX(scissor->offset.y, area->offset.y);
        int64_t right = MIN((int64_t)scissor->offset.x + scissor->extent.width,
                            (int64_t)area->offset.x + area->extent.width);
        int64_t bottom = MIN((int64_t)scissor->offset.y + scissor->extent.height,
                             (int64_t)area->offset.y + area->extent.height);
        if (masked_out || right <= left || bottom <= top)
            glScissorIndexed(i, 0, 0, 0, 0);
        else
            glScissorIndexed(i, (GLint)left, (GLint)top, (GLsizei)(right - left),
                             (GLsizei)(bottom - top));
    }
}

static void emit_raster(struct gl_replay *replay)
{
    static const GLenum polygon_modes[] = {GL_FILL, GL_LINE, GL_POINT};
    const struct gl_caps *caps = replay->context->caps;
    const struct graphics_state *state = &replay->state.graphics;
    const struct raster_state *raster = &state->raster;

    if (CHANGED(RASTER, rasterizer_discard))
        enable(GL_RASTERIZER_DISCARD, state->rasterizer_discard);
    if (CHANGED(RASTER, raster.depth_clamp))
        enable(GL_DEPTH_CLAMP, raster->depth_clamp);
    if (CHANGED(RASTER, raster.writes_point_size))
        enable(GL_PROGRAM_POINT_SIZE, raster->writes_point_size);
    if (CHANGED(RASTER, raster.clip_distances)) {
        for (uint32_t i = 0; i < (uint32_t)caps->limits.clip_distances; i++)
            enable(GL_CLIP_DISTANCE0 + i, i < raster->clip_distances);
    }
    if (CHANGED(RASTER, raster.polygon_mode))
        glPolygonMode(GL_FRONT_AND_BACK,
                      polygon_modes[raster->polygon_mode % ARRAY_SIZE(polygon_modes)]);
    if (CHANGED(RASTER, raster.provoking_last))
        glProvokingVertex(raster->provoking_last ? GL_LAST_VERTEX_CONVENTION
                                                 : GL_FIRST_VERTEX_CONVENTION);
    if (CHANGED(RASTER, line_width))
        glLineWidth(state->line_width > 0 ? state->line_width : 1.0f);
    if (CHANGED(RASTER, raster.negative_one_to_one) && GL_HAS(caps, ARB_clip_control))
        glClipControl(GL_LOWER_LEFT,
                      raster->negative_one_to_one ? GL_NEGATIVE_ONE_TO_ONE : GL_ZERO_TO_ONE);
}

static void emit_faces(struct gl_replay *replay)
{
    static const GLenum culled[] = {GL_BACK, GL_FRONT, GL_BACK, GL_FRONT_AND_BACK};
    const struct graphics_state *state = &replay->state.graphics;
    if (CHANGED(FACES, cull_mode)) {
        enable(GL_CULL_FACE, state->cull_mode != VK_CULL_MODE_NONE);
        if (state->cull_mode != VK_CULL_MODE_NONE)
            glCullFace(culled[state->cull_mode % ARRAY_SIZE(culled)]);
    }
    /* GL takes y to point up, so it sees each winding reversed. */
    if (CHANGED(FACES, front_face))
        glFrontFace(state->front_face == VK_FRONT_FACE_CLOCKWISE ? GL_CCW : GL_CW);
}

static void emit_depth_bias(struct gl_replay *replay)
{
    const struct graphics_state *state = &replay->state.graphics;
    const struct depth_bias *bias = &state->depth_bias;
    float units =
        QUIRK(replay->context->caps, depth_bias_is_doubled) ? bias->constant / 2 : bias->constant;
    enable(GL_POLYGON_OFFSET_FILL, state->depth_bias_enable);
    enable(GL_POLYGON_OFFSET_LINE, state->depth_bias_enable);
    enable(GL_POLYGON_OFFSET_POINT, state->depth_bias_enable);
    if (GL_HAS(replay->context->caps, ARB_polygon_offset_clamp))
        glPolygonOffsetClamp(bias->slope, units, bias->clamp);
    else
        glPolygonOffset(bias->slope, units);
}

static void emit_depth(struct gl_replay *replay)
{
    const struct graphics_state *state = &replay->state.graphics;
    if (CHANGED(DEPTH, depth_test))
        enable(GL_DEPTH_TEST, state->depth_test);
    if (CHANGED(DEPTH, depth_write))
        glDepthMask(state->depth_write ? GL_TRUE : GL_FALSE);
    if (CHANGED(DEPTH, depth_compare))
        glDepthFunc(gl_compare(state->depth_compare));
}

static void emit_stencil(struct gl_replay *replay)
{
    static const GLenum faces[] = {GL_FRONT, GL_BACK};
    static const GLenum ops[8] = {GL_KEEP, GL_ZERO,   GL_REPLACE,   GL_INCR,
                                  GL_DECR, GL_INVERT, GL_INCR_WRAP, GL_DECR_WRAP};
    const struct graphics_state *state = &replay->state.graphics;
    enable(GL_STENCIL_TEST, state->stencil_test);
    for (size_t i = 0; state->stencil_test && i < ARRAY_SIZE(faces); i++) {
        const struct stencil_ops *face = &state->stencil_ops[i];
        /* GL clamps the reference, where Vulkan takes its low bits. */
        glStencilFuncSeparate(faces[i], gl_compare(face->compare),
                              (GLint)(state->stencil_reference[i] & 0xff),
                              state->stencil_compare_mask[i]);
        glStencilOpSeparate(faces[i], ops[face->fail % 8], ops[face->depth_fail % 8],
                            ops[face->pass % 8]);
        glStencilMaskSeparate(faces[i], state->stencil_write_mask[i]);
    }
}

static void emit_multisample(struct gl_replay *replay)
{
    const struct multisample_state *state = &replay->state.graphics.multisample;
    enable(GL_MULTISAMPLE, !state->whole_pixels);
    enable(GL_SAMPLE_MASK, state->samples > 1 && state->mask != UINT32_MAX);
    glSampleMaski(0, state->mask);
    enable(GL_SAMPLE_SHADING, state->sample_shading);
    glMinSampleShading(state->min_sample_shading);
    enable(GL_SAMPLE_ALPHA_TO_COVERAGE, state->alpha_to_coverage);
    enable(GL_SAMPLE_ALPHA_TO_ONE, state->alpha_to_one);

    /* With no attachments, the pipeline alone says how many samples there are. */
    if (state->samples && !replay->rendering.attached_mask)
        glNamedFramebufferParameteri(replay->rendering.framebuffer, GL_FRAMEBUFFER_DEFAULT_SAMPLES,
                                     state->samples > 1 ? (GLint)state->samples : 0);
}

static GLenum blend_factor(VkBlendFactor factor)
{
    /* clang-format off */
    static const GLenum factors[] = {
        GL_ZERO,           GL_ONE,
        GL_SRC_COLOR,      GL_ONE_MINUS_SRC_COLOR,      GL_DST_COLOR,      GL_ONE_MINUS_DST_COLOR,
        GL_SRC_ALPHA,      GL_ONE_MINUS_SRC_ALPHA,      GL_DST_ALPHA,      GL_ONE_MINUS_DST_ALPHA,
        GL_CONSTANT_COLOR, GL_ONE_MINUS_CONSTANT_COLOR,
        GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA,
        GL_SRC_ALPHA_SATURATE,
        GL_SRC1_COLOR,     GL_ONE_MINUS_SRC1_COLOR,     GL_SRC1_ALPHA,     GL_ONE_MINUS_SRC1_ALPHA,
    };
    /* clang-format on */
    return factors[factor % ARRAY_SIZE(factors)];
}

NOINLINE static void emit_blend_factors(GLuint i, const struct attachment_blend *blend)
{
    static const GLenum ops[] = {GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT, GL_MIN,
                                 GL_MAX};
    glBlendEquationSeparatei(i, ops[blend->color_op % ARRAY_SIZE(ops)],
                             ops[blend->alpha_op % ARRAY_SIZE(ops)]);
    glBlendFuncSeparatei(i, blend_factor(blend->source_color), blend_factor(blend->target_color),
                         blend_factor(blend->source_alpha), blend_factor(blend->target_alpha));
}

static void emit_blend(struct gl_replay *replay)
{
    FOR_EACH_BIT (i, replay->rendering.attached_mask & bit_range(0, MAX_COLOR_ATTACHMENTS)) {
        const struct attachment_blend *blend = &replay->state.graphics.blend[i];
        if (CHANGED(BLEND, blend[i].write_mask))
            glColorMaski(i, !!(blend->write_mask & BIT(0)), !!(blend->write_mask & BIT(1)),
                         !!(blend->write_mask & BIT(2)), !!(blend->write_mask & BIT(3)));
        if (CHANGED(BLEND, blend[i].enable))
            (blend->enable ? glEnablei : glDisablei)(GL_BLEND, i);
        /* Only blending changes GL's factors, so they are known even while it is off. */
        if (blend->enable && take_change(&replay->blend_factors[i], blend, sizeof(*blend), false))
            emit_blend_factors(i, blend);
    }
}

static void emit_blend_mode(struct gl_replay *replay)
{
    const struct graphics_state *state = &replay->state.graphics;
    const bool swaps = state->blend_mode.swaps_constants;
    const float *given = state->blend_constants;
    const float constants[] = {given[swaps ? 2 : 0], given[1], given[swaps ? 0 : 2], given[3]};
    if (take_change(replay->emitted.blend_constants, constants, sizeof(constants), false))
        glBlendColor(constants[0], constants[1], constants[2], constants[3]);
    if (CHANGED(BLEND_MODE, blend_mode.logic_op_enable))
        enable(GL_COLOR_LOGIC_OP, state->blend_mode.logic_op_enable);
    if (state->blend_mode.logic_op_enable)
        glLogicOp(GL_CLEAR + state->logic_op % 16); /* both list the operations in the same order */
}

static void emit_assembly(struct gl_replay *replay)
{
    const struct graphics_state *state = &replay->state.graphics;
    enable(GL_PRIMITIVE_RESTART_FIXED_INDEX, state->primitive_restart);
    if (state->patch_control_points)
        glPatchParameteri(GL_PATCH_VERTICES, (GLint)state->patch_control_points);
}

void replay_emit_state(struct gl_replay *replay, uint32_t groups)
{
    static void (*const emitters[GROUP_COUNT])(struct gl_replay * replay) = {
        [GROUP_VIEWPORT] = emit_viewports,
        [GROUP_SCISSOR] = emit_scissors,
        [GROUP_RASTER] = emit_raster,
        [GROUP_FACES] = emit_faces,
        [GROUP_DEPTH_BIAS] = emit_depth_bias,
        [GROUP_DEPTH] = emit_depth,
        [GROUP_STENCIL] = emit_stencil,
        [GROUP_MULTISAMPLE] = emit_multisample,
        [GROUP_BLEND] = emit_blend,
        [GROUP_BLEND_MODE] = emit_blend_mode,
        [GROUP_ASSEMBLY] = emit_assembly,
        [GROUP_VERTEX_LAYOUT] = replay_emit_vertex_layout,
        [GROUP_VERTEX_BUFFERS] = replay_emit_vertex_buffers,
    };
    /* Two of them read other groups too. */
    const uint32_t readers =
        (groups & (BIT(GROUP_VIEWPORT) | BIT(GROUP_MULTISAMPLE)) ? BIT(GROUP_SCISSOR) : 0) |
        (groups & BIT(GROUP_VERTEX_LAYOUT) ? BIT(GROUP_VERTEX_BUFFERS) : 0);
    FOR_EACH_BIT (group, groups | readers)
        emitters[group](replay);
    replay->stale_groups &= ~groups;
}
