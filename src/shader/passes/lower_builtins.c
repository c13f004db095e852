#include <float.h>

#include "shader/contract/vertex_inputs.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/lower_cull_distances.h"
#include "shader/passes/lower_subgroups.h"
#include "shader/passes/word_arrays.h"

#define SIZED UINT8_MAX /* an array as long as the program declares it */

static const struct builtin_type {
    SpvBuiltIn builtin;
    uint8_t kind;
    uint8_t width; /* 0 for a boolean */
    uint8_t length;
} builtin_types[] = {
    {SpvBuiltInPosition, KIND_FLOAT, 4, 0},
    {SpvBuiltInPointSize, KIND_FLOAT, 1, 0},
    {SpvBuiltInClipDistance, KIND_FLOAT, 1, SIZED},
    {SpvBuiltInCullDistance, KIND_FLOAT, 1, SIZED},
    {SpvBuiltInInstanceId, KIND_INT, 1, 0},
    {SpvBuiltInPrimitiveId, KIND_INT, 1, 0},
    {SpvBuiltInInvocationId, KIND_INT, 1, 0},
    {SpvBuiltInLayer, KIND_INT, 1, 0},
    {SpvBuiltInViewportIndex, KIND_INT, 1, 0},
    {SpvBuiltInTessLevelOuter, KIND_FLOAT, 1, 4},
    {SpvBuiltInTessLevelInner, KIND_FLOAT, 1, 2},
    {SpvBuiltInTessCoord, KIND_FLOAT, 3, 0},
    {SpvBuiltInPatchVertices, KIND_INT, 1, 0},
    {SpvBuiltInFragCoord, KIND_FLOAT, 4, 0},
    {SpvBuiltInPointCoord, KIND_FLOAT, 2, 0},
    {SpvBuiltInFrontFacing, KIND_INT, 0, 0},
    {SpvBuiltInSampleId, KIND_INT, 1, 0},
    {SpvBuiltInSamplePosition, KIND_FLOAT, 2, 0},
    {SpvBuiltInSampleMask, KIND_INT, 1, 1},
    {SpvBuiltInFragDepth, KIND_FLOAT, 1, 0},
    {SpvBuiltInHelperInvocation, KIND_INT, 0, 0},
    {SpvBuiltInNumWorkgroups, KIND_UINT, 3, 0},
    {SpvBuiltInWorkgroupId, KIND_UINT, 3, 0},
    {SpvBuiltInLocalInvocationId, KIND_UINT, 3, 0},
    {SpvBuiltInGlobalInvocationId, KIND_UINT, 3, 0},
    {SpvBuiltInLocalInvocationIndex, KIND_UINT, 1, 0},
    {SpvBuiltInVertexIndex, KIND_INT, 1, 0},
    {SpvBuiltInBaseVertex, KIND_INT, 1, 0},
    {SpvBuiltInBaseInstance, KIND_INT, 1, 0},
    {SpvBuiltInDrawIndex, KIND_INT, 1, 0},
    {SpvBuiltInFragStencilRefEXT, KIND_INT, 1, 0},
};

enum number_kind kind_of(struct ir_module *m, uint32_t type)
{
    const struct ir_instr *scalar = ir_def(m, ir_scalar_type(m, type));
    if (scalar->op == SpvOpTypeBool || scalar->args[0] > 32)
        return KIND_UINT;
    if (scalar->op == SpvOpTypeFloat)
        return KIND_FLOAT;
    return scalar->args[1] ? KIND_INT : KIND_UINT;
}

uint32_t kind_type(const struct ir_module *m, enum number_kind kind)
{
    if (kind == KIND_FLOAT)
        return m->float_type;
    return kind == KIND_INT ? m->int_type : m->uint_type;
}

static uint32_t glsl_type(struct ir_module *m, SpvBuiltIn builtin, uint32_t length)
{
    for (size_t i = 0; i < ARRAY_SIZE(builtin_types); i++) {
        const struct builtin_type *row = &builtin_types[i];
        if (row->builtin != builtin)
            continue;
        if (!row->width)
            return m->bool_type;
        uint32_t type = ir_vector_type(m, kind_type(m, row->kind), row->width);
        return row->length ? ir_array_type(m, type, row->length == SIZED ? length : row->length)
                           : type;
    }
    ir_fail(m, "built-in %u is not supported", builtin);
}

uint32_t find_builtin(const struct stage *s, SpvBuiltIn builtin, SpvStorageClass storage)
{
    for (const struct builtin_variable *each = s->builtins; each; each = each->next) {
        if (each->builtin == builtin && each->storage == storage)
            return each->variable;
    }
    return 0;
}

static void note_use(struct stage *s, SpvBuiltIn builtin, bool output, uint32_t length)
{
    struct shader_interface *interface = &s->t->interface;
    if (builtin == SpvBuiltInPrimitiveId)
        interface->uses |= USES_PRIMITIVE_ID;
    else if (builtin == SpvBuiltInPointSize)
        interface->uses |= WRITES_POINT_SIZE;
    else if (builtin == SpvBuiltInClipDistance && output)
        interface->clip_distances = length;
    else if (builtin == SpvBuiltInCullDistance)
        s->required_extensions |= BIT(GLSL_CULL_DISTANCE);
    else if ((builtin == SpvBuiltInLayer || builtin == SpvBuiltInViewportIndex) &&
             s->kind < STAGE_GEOMETRY)
        s->required_extensions |= BIT(GLSL_VIEWPORT_LAYER_ARRAY);
}

/* Outputs that the epilogue takes care of. */
static bool is_shadowed(const struct stage *s, SpvBuiltIn builtin)
{
    return builtin == SpvBuiltInPosition ||
           (builtin == SpvBuiltInClipDistance && culls_by_clipping(s->t)) ||
           (builtin == SpvBuiltInSampleMask && s->t->request->options.samples == 1);
}

uint32_t builtin_variable(struct stage *s, SpvBuiltIn builtin, SpvStorageClass storage,
                          uint32_t length)
{
    struct ir_module *m = &s->m;
    uint32_t variable = find_builtin(s, builtin, storage);
    if (variable)
        return variable;

    bool output = storage == SpvStorageClassOutput;
    uint32_t type = glsl_type(m, builtin, length);
    if (output && is_shadowed(s, builtin)) {
        variable = ir_variable(m, SpvStorageClassPrivate, type, NULL);
    } else {
        variable = ir_variable(m, storage, type, NULL);
        ir_decorate_with(m, variable, SpvDecorationBuiltIn, builtin);
    }
    note_use(s, builtin, output, length);

    struct builtin_variable *added = ir_alloc(m, 1, sizeof(*added));
    *added = (struct builtin_variable){s->builtins, builtin, storage, variable};
    s->builtins = added;
    return variable;
}

static uint32_t load_native(struct stage *s, SpvBuiltIn builtin, uint32_t element, uint32_t length)
{
    struct ir_module *m = &s->m;
    uint32_t pointer = builtin_variable(s, builtin, SpvStorageClassInput, length);
    if (ir_is_array(m, ir_pointee(m, pointer)))
        pointer = ir_chain(m, pointer, IR_WORDS(ir_uint(m, element)));
    return ir_load(m, pointer);
}

uint32_t unknown_zero(struct stage *s)
{
    if (!s->unknown_zero)
        s->unknown_zero =
            ir_variable(&s->m, SpvStorageClassUniformConstant, s->m.uint_type, "vkongl_zero");
    return s->unknown_zero;
}

/* Adds the first vertex (0) or the first instance (1) of an indirect command, if there is a free
 * location for it to come through. */
static uint32_t add_draw_input(struct stage *s, uint32_t value, uint32_t component)
{
    struct ir_module *m = &s->m;
    for (uint32_t location = GL_LEAST_VERTEX_INPUTS; !s->draw_input && location--;) {
        if (s->inputs[0][location].width)
            continue;
        uint32_t type = ir_vector_type(m, m->uint_type, 2);
        s->draw_input = ir_variable(m, SpvStorageClassInput, type, "vkongl_draw");
        ir_decorate_with(m, s->draw_input, SpvDecorationLocation, location);
        s->t->interface.draw_input = location;
    }
    if (!s->draw_input)
        return value;
    uint32_t word = ir_extract(m, ir_load(m, s->draw_input), component);
    return ir_binary(m, SpvOpIAdd, value, ir_bitcast(m, m->int_type, word));
}

static uint32_t load_draw_word(struct stage *s, enum system_word word, enum shader_use use)
{
    s->t->interface.uses |= use;
    return ir_bitcast(&s->m, s->m.int_type, load_word(s, WORDS_SYSTEM, word));
}

static uint32_t load_draw_parameter(struct stage *s, SpvBuiltIn builtin, enum system_word word,
                                    enum shader_use use)
{
    bool native = has_extension(s->t, "GL_ARB_shader_draw_parameters");
    uint32_t value = load_draw_word(s, word, use);
    /* GL's base vertex is 0 in a draw without indices, where Vulkan's is the first vertex. */
    if (builtin == SpvBuiltInBaseVertex || (builtin == SpvBuiltInBaseInstance && !native))
        value = add_draw_input(s, value, builtin == SpvBuiltInBaseInstance);
    return native ? ir_binary(&s->m, SpvOpIAdd, value, load_native(s, builtin, 0, 0)) : value;
}

static uint32_t load_vertex_index(struct stage *s)
{
    uint32_t index = load_native(s, SpvBuiltInVertexIndex, 0, 0);
    if (!QUIRK(s->t->request->limits, indirect_vertex_ids_lack_base))
        return index;
    s->t->interface.uses |= USES_VERTEX_ID_BIAS;
    if (QUIRK(s->t->request->limits, vertex_ids_add_the_first_index))
        index = ir_binary(&s->m, SpvOpIAdd, index,
                          load_draw_word(s, SYSTEM_VERTEX_ID_BIAS, USES_VERTEX_ID_BIAS));
    return add_draw_input(s, index, 0);
}

/* What the fragment stage reads back is zero unless the stage before wrote it. */
static uint32_t load_rasterized(struct stage *s, SpvBuiltIn builtin, uint32_t element)
{
    struct ir_module *m = &s->m;
    bool distance = builtin == SpvBuiltInClipDistance || builtin == SpvBuiltInCullDistance;
    uint32_t written = s->previous ? find_builtin(s->previous, builtin, SpvStorageClassOutput) : 0;
    uint32_t length = written ? 1 : 0;
    if (written && builtin == SpvBuiltInClipDistance)
        length = s->t->interface.clip_distances;
    else if (written && distance)
        length = ir_part_count(&s->previous->m, ir_pointee(&s->previous->m, written));
    if (element >= length)
        return ir_zero(m, distance ? m->float_type : m->int_type);
    return load_native(s, builtin, element, length);
}

static uint32_t workgroup_size(struct ir_module *m)
{
    const uint32_t *size = m->modes[SpvExecutionModeLocalSize].args;
    return ir_vector(m, IR_WORDS(ir_uint(m, size[0]), ir_uint(m, size[1]), ir_uint(m, size[2])));
}

uint32_t workgroup_invocations(const struct ir_module *m)
{
    const uint32_t *size = m->modes[SpvExecutionModeLocalSize].args;
    return size[0] * size[1] * size[2];
}

static uint32_t load_dispatched(struct stage *s, SpvBuiltIn builtin)
{
    struct ir_module *m = &s->m;
    uint32_t value = load_native(s, builtin, 0, 0);
    if (!s->t->request->options.dispatch_base)
        return value;

    uint32_t axes[3];
    for (uint32_t i = 0; i < 3; i++)
        axes[i] = load_word(s, WORDS_SYSTEM, SYSTEM_BASE_GROUP + i);
    uint32_t base = ir_vector(m, axes, 3);
    if (builtin == SpvBuiltInGlobalInvocationId)
        base = ir_binary(m, SpvOpIMul, base, workgroup_size(m));
    return ir_binary(m, SpvOpIAdd, value, base);
}

uint32_t load_native_helper(struct stage *s)
{
    struct ir_module *m = &s->m;
    if (s->t->request->limits->glsl_version >= 450)
        return load_native(s, SpvBuiltInHelperInvocation, 0, 0);
    return ir_compare(m, SpvOpIEqual, load_native(s, SpvBuiltInSampleMask, 0, 0), ir_int(m, 0));
}

static uint32_t load_float_value(struct stage *s, SpvBuiltIn builtin, uint32_t element)
{
    struct ir_module *m = &s->m;
    uint32_t value = load_native(s, builtin, element, 0);
    if (!QUIRK(s->t->request->limits, bare_ids_become_floats))
        return value;
    uint32_t type = ir_type_of(m, value);
    return IR_GLSL(m, FMin, type, value, ir_splat(m, ir_float(m, FLT_MAX), ir_width(m, type)));
}

uint32_t load_builtin(struct stage *s, SpvBuiltIn builtin, uint32_t element)
{
    struct ir_module *m = &s->m;
    const struct shader_request *request = s->t->request;
    switch (builtin) {
    case SpvBuiltInVertexIndex:
        return load_vertex_index(s);
    case SpvBuiltInBaseVertex:
        return load_draw_parameter(s, builtin, SYSTEM_BASE_VERTEX, USES_BASE_VERTEX);
    case SpvBuiltInBaseInstance:
        return load_draw_parameter(s, builtin, SYSTEM_BASE_INSTANCE, USES_BASE_INSTANCE);
    case SpvBuiltInDrawIndex:
        return load_draw_parameter(s, builtin, SYSTEM_DRAW_INDEX, USES_DRAW_INDEX);
    case SpvBuiltInInstanceIndex:
        return ir_binary(m, SpvOpIAdd, load_native(s, SpvBuiltInInstanceId, 0, 0),
                         load_builtin(s, SpvBuiltInBaseInstance, 0));
    case SpvBuiltInViewIndex:
        return request->options.multiview ? load_word(s, WORDS_SYSTEM, SYSTEM_VIEW_INDEX)
                                          : ir_uint(m, 0);
    case SpvBuiltInLayer:
    case SpvBuiltInViewportIndex:
    case SpvBuiltInClipDistance:
    case SpvBuiltInCullDistance:
        return load_rasterized(s, builtin, element);
    case SpvBuiltInHelperInvocation:
        return ir_emit(m, SpvOpIsHelperInvocationEXT, m->bool_type, NULL, 0);
    case SpvBuiltInWorkgroupId:
    case SpvBuiltInGlobalInvocationId:
        return load_dispatched(s, builtin);
    case SpvBuiltInNumWorkgroups:
    case SpvBuiltInLocalInvocationId:
        if (!QUIRK(request->limits, bare_ids_become_floats))
            return load_native(s, builtin, 0, 0);
        return IR_GLSL(m, UMin, ir_vector_type(m, m->uint_type, 3), load_native(s, builtin, 0, 0),
                       ir_splat(m, ir_uint(m, INT32_MAX), 3));
    case SpvBuiltInTessCoord:
    case SpvBuiltInTessLevelInner:
    case SpvBuiltInTessLevelOuter:
    case SpvBuiltInSamplePosition:
        return load_float_value(s, builtin, element);
    case SpvBuiltInWorkgroupSize:
        return workgroup_size(m);
    case SpvBuiltInDeviceIndex:
    case SpvBuiltInSubgroupLocalInvocationId:
        return ir_uint(m, 0);
    case SpvBuiltInSubgroupSize:
        return ir_uint(m, 1);
    case SpvBuiltInSubgroupEqMask:
    case SpvBuiltInSubgroupGeMask:
    case SpvBuiltInSubgroupLeMask:
        return subgroup_mask(m, ir_scalar(m, m->bool_type, true));
    case SpvBuiltInSubgroupGtMask:
    case SpvBuiltInSubgroupLtMask:
        return subgroup_mask(m, ir_scalar(m, m->bool_type, false));
    case SpvBuiltInNumSubgroups:
        return ir_uint(m, workgroup_invocations(m));
    case SpvBuiltInSubgroupId:
        return load_native(s, SpvBuiltInLocalInvocationIndex, 0, 0);
    default:
        return load_native(s, builtin, element, 0);
    }
}
