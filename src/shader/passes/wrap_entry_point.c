#include "shader/passes/wrap_entry_point.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/lower_cull_distances.h"
#include "shader/passes/lower_interface.h"
#include "shader/passes/word_arrays.h"

#define MODE(name) (UINT64_C(1) << SpvExecutionMode##name)

/* The modes that GLSL takes in each stage. */
static const uint64_t stage_modes[STAGE_COUNT] = {
    [STAGE_TESS_CONTROL] = MODE(OutputVertices),
    [STAGE_TESS_EVALUATION] = MODE(SpacingEqual) | MODE(SpacingFractionalEven) |
                              MODE(SpacingFractionalOdd) | MODE(VertexOrderCw) |
                              MODE(VertexOrderCcw) | MODE(PointMode) | MODE(Triangles) |
                              MODE(Quads) | MODE(Isolines),
    [STAGE_GEOMETRY] = MODE(Invocations) | MODE(InputPoints) | MODE(InputLines) |
                       MODE(InputLinesAdjacency) | MODE(Triangles) | MODE(InputTrianglesAdjacency) |
                       MODE(OutputVertices) | MODE(OutputPoints) | MODE(OutputLineStrip) |
                       MODE(OutputTriangleStrip),
    [STAGE_FRAGMENT] = MODE(EarlyFragmentTests) | MODE(DepthGreater) | MODE(DepthLess),
    [STAGE_COMPUTE] = MODE(LocalSize),
};

/* SPIR-V lets either tessellation stage declare a mode. */
static void share_tessellation_modes(struct ir_mode *control, struct ir_mode *evaluation)
{
    for (uint32_t kind = 0; kind < IR_MODE_COUNT; kind++) {
        if (kind == SpvExecutionModeXfb)
            continue;
        if (control[kind].set)
            evaluation[kind] = control[kind];
        else
            control[kind] = evaluation[kind];
    }
}

void settle_modes(struct stage *s)
{
    struct ir_mode *modes = s->m.modes;
    s->captures = modes[SpvExecutionModeXfb].set;
    if (s->kind == STAGE_TESS_CONTROL) {
        if (!s->next || s->next->kind != STAGE_TESS_EVALUATION)
            ir_fail(&s->m, "the pipeline has no tessellation evaluation shader");
        share_tessellation_modes(modes, s->next->m.modes);
    }

    /* GL's domain has its origin at the lower left, which mirrors the winding. */
    if (s->kind == STAGE_TESS_EVALUATION && !s->t->request->options.tessellation_lower_left) {
        bool clockwise = modes[SpvExecutionModeVertexOrderCw].set;
        modes[SpvExecutionModeVertexOrderCw].set = !clockwise;
        modes[SpvExecutionModeVertexOrderCcw].set = clockwise;
    }

    for (uint32_t kind = 0; kind < IR_MODE_COUNT; kind++)
        modes[kind].set &= stage_modes[s->kind] >> kind & 1;
}

/* An array is cleared by all the invocations together, and anything else by the first. */
static void clear_shared(struct stage *s, uint32_t variable)
{
    struct ir_module *m = &s->m;
    uint32_t type = ir_pointee(m, variable);
    bool array = ir_is_array(m, type);
    uint32_t counter = ir_variable(m, SpvStorageClassPrivate, m->uint_type, NULL);
    ir_store(m, counter, load_builtin(s, SpvBuiltInLocalInvocationIndex, 0));

    struct ir_closure closure = ir_begin_closure(m, 0);
    struct ir_loop loop = ir_begin_loop(m);
    uint32_t index = ir_load(m, counter);
    uint32_t count = ir_uint(m, array ? ir_part_count(m, type) : 1);
    uint32_t done = ir_begin_if(m, ir_compare(m, SpvOpUGreaterThanEqual, index, count));
    ir_return(m, 0);
    ir_end_if(m, done);
    uint32_t pointer = ir_chain(m, variable, &index, array ? 1 : 0);
    ir_store(m, pointer, ir_zero(m, ir_pointee(m, pointer)));
    ir_store(m, counter, ir_add(m, index, workgroup_invocations(m)));
    ir_end_loop(m, loop);
    ir_end_closure(m, closure);
}

static void add_barrier(struct ir_module *m)
{
    uint32_t scope = ir_uint(m, SpvScopeWorkgroup);
    uint32_t semantics =
        SpvMemorySemanticsAcquireReleaseMask | SpvMemorySemanticsWorkgroupMemoryMask;
    IR_OP(m, ControlBarrier, 0, scope, scope, ir_uint(m, semantics));
}

static void initialize_output(struct stage *s, uint32_t variable, uint32_t value)
{
    struct ir_module *m = &s->m;
    if (!is_arrayed(s, variable)) {
        ir_store(m, variable, value);
        return;
    }

    /* An invocation may write only its own vertex. */
    uint32_t invocation = load_builtin(s, SpvBuiltInInvocationId, 0);
    uint32_t table = ir_variable(m, SpvStorageClassPrivate, ir_type_of(m, value), NULL);
    ir_store(m, table, value);
    uint32_t own = ir_load(m, ir_chain(m, table, &invocation, 1));
    ir_store(m, ir_chain(m, variable, &invocation, 1), own);
}

/* GLSL has no initializers for outputs and shared variables. */
void lower_initializers(struct stage *s)
{
    struct ir_module *m = &s->m;
    bool shared = false;
    m->cursor = m->entry->body.next->next;
    for (struct ir_instr *variable = m->variables; variable; variable = variable->next) {
        SpvStorageClass storage = variable->args[0];
        if (variable->count == 1 || storage == SpvStorageClassPrivate)
            continue;
        variable->count = 1;
        if (storage == SpvStorageClassOutput) {
            initialize_output(s, variable->id, variable->args[1]);
            shared |= s->kind == STAGE_TESS_CONTROL;
        } else if (storage == SpvStorageClassWorkgroup && s->kind == STAGE_COMPUTE) {
            clear_shared(s, variable->id);
            shared = true;
        }
    }
    if (shared)
        add_barrier(m);
}

static uint32_t flip_by_viewport(struct stage *s, uint32_t y)
{
    struct ir_module *m = &s->m;
    uint32_t flips = load_word(s, WORDS_SYSTEM, SYSTEM_FLIP_MASK);
    uint32_t viewport = find_builtin(s, SpvBuiltInViewportIndex, SpvStorageClassOutput);
    if (viewport)
        flips = ir_binary(m, SpvOpShiftRightLogical, flips, ir_to_uint(m, ir_load(m, viewport)));
    uint32_t sign = ir_binary(m, SpvOpShiftLeftLogical, flips, ir_uint(m, 31));
    return ir_bitcast(m, m->float_type,
                      ir_binary(m, SpvOpBitwiseXor, ir_bitcast(m, m->uint_type, y), sign));
}

static void fit_to_viewport(struct stage *s, uint32_t position[4])
{
    struct ir_module *m = &s->m;
    uint32_t viewport = find_builtin(s, SpvBuiltInViewportIndex, SpvStorageClassOutput);
    uint32_t start =
        viewport ? ir_multiply(m, ir_to_uint(m, ir_load(m, viewport)), 4) : ir_uint(m, 0);
    for (uint32_t axis = 0; axis < 2; axis++) {
        uint32_t terms[] = {position[axis], position[3]};
        for (uint32_t i = 0; i < 2; i++) {
            uint32_t word = load_word_at(s, WORDS_SYSTEM, SYSTEM_VIEWPORT_FITS + 2 * axis + i,
                                         start, 4 * (SHADER_MAX_VIEWPORTS - 1) + 1);
            terms[i] = ir_binary(m, SpvOpFMul, terms[i], ir_bitcast(m, m->float_type, word));
        }
        position[axis] = ir_binary(m, SpvOpFAdd, terms[0], terms[1]);
    }
}

static void write_position(struct stage *s)
{
    struct ir_module *m = &s->m;
    uint32_t shadow = find_builtin(s, SpvBuiltInPosition, SpvStorageClassOutput);
    if (!shadow)
        return;

    uint32_t position = ir_load(m, shadow);
    uint32_t lanes[4];
    ir_to_words(m, position, lanes);

    if (!s->t->request->options.never_flips)
        lanes[1] = flip_by_viewport(s, lanes[1]);
    if (QUIRK(s->t->request->limits, viewports_lose_fractions))
        fit_to_viewport(s, lanes);
    if (s->t->request->options.remap_depth)
        lanes[2] = ir_binary(m, SpvOpFSub, ir_binary(m, SpvOpFAdd, lanes[2], lanes[2]), lanes[3]);

    if (!s->position) {
        s->position = ir_variable(m, SpvStorageClassOutput, ir_type_of(m, position), NULL);
        ir_decorate_with(m, s->position, SpvDecorationBuiltIn, SpvBuiltInPosition);
        if (ir_has_decoration(m, shadow, IR_NO_MEMBER, SpvDecorationInvariant))
            ir_decorate(m, s->position, SpvDecorationInvariant);
    }
    ir_store(m, s->position, ir_vector(m, lanes, 4));
}

void discard_unless(struct ir_module *m, uint32_t condition)
{
    struct ir_closure closure = ir_begin_closure(m, 0);
    uint32_t merge = ir_begin_if(m, IR_OP(m, LogicalNot, m->bool_type, condition));
    ir_emit(m, SpvOpKill, 0, NULL, 0);
    ir_end_if(m, merge);
    ir_end_closure(m, closure);
}

/* The alpha that decides the coverage, or 0 if none does. */
static uint32_t covering_alpha(struct stage *s)
{
    const struct varying *color = &s->outputs[0][0];
    if (!s->t->request->options.alpha_to_coverage || !color->variable || color->kind != KIND_FLOAT)
        return 0;
    return ir_extract(&s->m, ir_load(&s->m, color->variable), 3);
}

static void apply_coverage(struct stage *s)
{
    struct ir_module *m = &s->m;
    uint32_t covered = 0;
    uint32_t mask = find_builtin(s, SpvBuiltInSampleMask, SpvStorageClassOutput);
    if (mask) {
        uint32_t word = ir_load(m, ir_chain(m, mask, IR_WORDS(ir_uint(m, 0))));
        covered = ir_test_bits(m, ir_to_uint(m, word), 1);
    }
    uint32_t alpha = covering_alpha(s);
    if (alpha)
        covered =
            ir_both(m, covered, ir_compare(m, SpvOpFOrdGreaterThanEqual, alpha, ir_float(m, 0.5f)));
    if (covered)
        discard_unless(m, covered);
}

static void set_alpha_to_one(struct stage *s)
{
    struct ir_module *m = &s->m;
    for (uint32_t bank = 0; bank < ARRAY_SIZE(s->outputs); bank++) {
        for (uint32_t location = 0; location < MAX_LOCATIONS; location++) {
            const struct varying *color = &s->outputs[bank][location];
            if (color->variable && color->kind == KIND_FLOAT)
                ir_store(m, ir_chain(m, color->variable, IR_WORDS(ir_uint(m, 3))), ir_float(m, 1));
        }
    }
}

static void mask_by_alpha(struct stage *s, uint32_t alpha, bool has_mask)
{
    struct ir_module *m = &s->m;
    alpha = IR_GLSL(m, FClamp, m->float_type, alpha, ir_float(m, 0), ir_float(m, 1));
    uint32_t share =
        ir_binary(m, SpvOpFMul, alpha, ir_float(m, (float)s->t->request->options.samples));
    uint32_t count = IR_OP(m, ConvertFToS, m->int_type, IR_GLSL(m, Round, m->float_type, share));
    uint32_t mask = builtin_variable(s, SpvBuiltInSampleMask, SpvStorageClassOutput, 0);
    uint32_t word = ir_chain(m, mask, IR_WORDS(ir_uint(m, 0)));
    uint32_t given = has_mask ? ir_load(m, word) : ir_int(m, -1);
    ir_store(m, word,
             IR_OP(m, BitFieldInsert, m->int_type, ir_int(m, 0), given, ir_int(m, 0), count));
}

/* GL ignores the sample mask and both alpha operations where there is one sample. With more, it
 * takes the coverage from attachment 0, which location 0 may not lead to. */
static void finish_coverage(struct stage *s, bool has_mask)
{
    const struct shader_options *options = &s->t->request->options;
    if (options->samples == 1) {
        apply_coverage(s);
        if (options->alpha_to_one)
            set_alpha_to_one(s);
    } else if (options->color_indices[0] != 0) {
        uint32_t alpha = covering_alpha(s);
        if (alpha)
            mask_by_alpha(s, alpha, has_mask);
    }
}

static bool reads_input_attachments(struct ir_module *m)
{
    FOR_EACH_INSTR (instr, m) {
        if (instr->op == SpvOpImageRead &&
            ir_arg(m, ir_def(m, ir_type_of(m, instr->args[0])), IMAGE_DIM) == SpvDimSubpassData)
            return true;
    }
    return false;
}

/* GL may write depth and stencil before a shader runs, which would then read its own values back.
 * It cannot if the shader might discard. */
static void delay_depth(struct stage *s)
{
    struct ir_module *m = &s->m;
    discard_unless(m, ir_compare(m, SpvOpIEqual, ir_load(m, unknown_zero(s)), ir_uint(m, 0)));
}

/* GL clamps only where it does not clip. */
static void clamp_depth(struct stage *s)
{
    struct ir_module *m = &s->m;
    uint32_t depth = find_builtin(s, SpvBuiltInFragDepth, SpvStorageClassOutput);
    if (!depth)
        return;
    s->t->interface.uses |= USES_DEPTH_RANGES;
    uint32_t viewport = ir_to_uint(m, load_builtin(s, SpvBuiltInViewportIndex, 0));
    uint32_t bounds[2];
    for (uint32_t i = 0; i < ARRAY_SIZE(bounds); i++) {
        uint32_t word =
            load_word_at(s, WORDS_SYSTEM, SYSTEM_DEPTH_RANGES + i * SHADER_MAX_VIEWPORTS, viewport,
                         SHADER_MAX_VIEWPORTS);
        bounds[i] = ir_bitcast(m, m->float_type, word);
    }
    ir_store(m, depth, IR_GLSL(m, FClamp, m->float_type, ir_load(m, depth), bounds[0], bounds[1]));
}

/* The attachment's write mask is empty, since the output is none of the interface's. */
static void write_first_attachment(struct ir_module *m)
{
    uint32_t zero = ir_zero(m, ir_vector_type(m, m->float_type, 4));
    uint32_t output = ir_variable(m, SpvStorageClassOutput, ir_type_of(m, zero), "unused_color");
    ir_decorate_with(m, output, SpvDecorationLocation, 0);
    m->cursor = m->entry->body.next->next;
    ir_store(m, output, zero);
}

uint32_t finished_stream(struct stage *s, const struct ir_instr *instr)
{
    if (s->kind != STAGE_GEOMETRY)
        return instr->op == SpvOpReturn && instr->function == s->m.entry ? 0 : SHADER_NONE;
    if (instr->op == SpvOpEmitStreamVertex)
        return (uint32_t)ir_constant_bits(&s->m, instr->args[0]);
    return instr->op == SpvOpEmitVertex ? 0 : SHADER_NONE;
}

void add_epilogue(struct stage *s)
{
    struct ir_module *m = &s->m;
    const struct shader_options *options = &s->t->request->options;
    bool delays = options->late_depth && !m->modes[SpvExecutionModeEarlyFragmentTests].set &&
                  reads_input_attachments(m);
    uint32_t colors = s->kind == STAGE_FRAGMENT ? s->t->interface.color_outputs : 0;
    if (QUIRK(s->t->request->limits, lone_outputs_go_to_the_first) && colors && !(colors & 1))
        write_first_attachment(m);

    bool has_mask = find_builtin(s, SpvBuiltInSampleMask, SpvStorageClassOutput);
    FOR_EACH_INSTR (instr, m) {
        if (finished_stream(s, instr) != 0)
            continue;
        m->cursor = instr;
        if (s->feeds_rasterizer)
            write_position(s);
        if (s->feeds_rasterizer && culls_by_clipping(s->t))
            write_distances(s);
        if (s->kind != STAGE_FRAGMENT)
            continue;
        finish_coverage(s, has_mask);
        if (options->clamp_depth)
            clamp_depth(s);
        if (delays)
            delay_depth(s);
    }
}
