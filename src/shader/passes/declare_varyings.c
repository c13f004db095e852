#include "shader/passes/declare_varyings.h"
#include "shader/contract/vertex_inputs.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/word_arrays.h"

static const char stage_letters[STAGE_COUNT] = "vcegfk";

static bool is_output(const struct port *port)
{
    return port->storage == SpvStorageClassOutput;
}

static bool is_color(const struct stage *s, const struct port *port)
{
    return s->kind == STAGE_FRAGMENT && is_output(port);
}

static bool is_attribute(const struct stage *s, const struct port *port)
{
    return s->kind == STAGE_VERTEX && !is_output(port);
}

static uint32_t attachment_of(const struct stage *s, const struct port *port)
{
    const uint8_t *indices = s->t->request->options.color_indices;
    bool mapped = port->location < SHADER_MAX_COLOR_OUTPUTS &&
                  indices[port->location] < SHADER_MAX_COLOR_OUTPUTS;
    return mapped ? indices[port->location] : NO_ATTACHMENT;
}

static bool is_swapped(const struct stage *s, const struct port *port)
{
    uint32_t attachment = attachment_of(s, port);
    return is_color(s, port) && attachment != NO_ATTACHMENT &&
           (s->t->request->options.swapped_outputs & BIT(attachment));
}

/* The port that holds one word of another, with a component below 4. */
static struct port word_of(struct stage *s, const struct port *port, uint32_t word)
{
    struct port part = *port;
    part.location += (port->component + word) / 4;
    part.component = (port->component + word) % 4;

    uint32_t limit = port->location < MAX_LOCATIONS ? MAX_LOCATIONS : LOCATION_COUNT;
    if (is_attribute(s, port) || is_color(s, port))
        limit = SHADER_MAX_VERTEX_INPUTS;
    if (part.location >= limit)
        ir_fail(&s->m, "location %u is past the last, %u", part.location, limit - 1);

    if (part.component % 2 == 0 && is_swapped(s, &part))
        part.component ^= 2;
    return part;
}

static struct varying *varying_at(struct stage *s, const struct port *port)
{
    return &(is_output(port) ? s->outputs : s->inputs)[port->bank][port->location];
}

void declare_port(struct stage *s, const struct port *port)
{
    for (uint32_t i = 0; i < ir_word_count(&s->m, port->type); i++) {
        struct port word = word_of(s, port, i);
        struct varying *varying = varying_at(s, &word);
        uint32_t width = is_attribute(s, port) || is_color(s, port) ? 4 : word.component + 1;
        if (!varying->width)
            varying->kind = kind_of(&s->m, port->type);
        varying->width = (uint8_t)MAX(varying->width, width);
    }
}

static uint32_t vertex_count(const struct stage *s, const struct port *port)
{
    static const uint8_t primitives[][2] = {
        {SpvExecutionModeInputPoints, 1},
        {SpvExecutionModeInputLines, 2},
        {SpvExecutionModeTriangles, 3},
        {SpvExecutionModeInputLinesAdjacency, 4},
        {SpvExecutionModeInputTrianglesAdjacency, 6},
    };
    if (is_output(port))
        return s->m.modes[SpvExecutionModeOutputVertices].args[0];
    for (size_t i = 0; s->kind == STAGE_GEOMETRY && i < ARRAY_SIZE(primitives); i++) {
        if (s->m.modes[primitives[i][0]].set)
            return primitives[i][1];
    }
    return MAX_PATCH_VERTICES;
}

static const char *varying_name(struct stage *s, const struct port *port)
{
    const char *bank = port->bank ? "b" : "";
    if (is_attribute(s, port) || is_color(s, port))
        return ir_format(&s->m, "%s%u%s", is_output(port) ? "color" : "attribute", port->location,
                         bank);
    const struct stage *writer = is_output(port) ? s : s->previous;
    return ir_format(&s->m, "%c_out%u%s", stage_letters[writer->kind], port->location, bank);
}

/* GLSL 4.30 wants the fragment stage's qualifiers on the other side too. */
static void qualify_interpolation(struct stage *s, const struct port *port,
                                  const struct varying *varying)
{
    uint32_t qualifiers = port->qualifiers & ~BIT(SpvDecorationInvariant);
    if (varying->kind != KIND_FLOAT || (qualifiers & BIT(SpvDecorationFlat)))
        qualifiers = BIT(SpvDecorationFlat) | (qualifiers & BIT(SpvDecorationSample));

    uint32_t output = s->previous->outputs[port->bank][port->location].variable;
    FOR_EACH_BIT (decoration, qualifiers) {
        ir_decorate(&s->m, varying->variable, decoration);
        ir_decorate(&s->previous->m, output, decoration);
    }
}

static void qualify(struct stage *s, const struct port *port, const struct varying *varying)
{
    struct ir_module *m = &s->m;
    if (is_attribute(s, port)) {
        s->t->interface.vertex_inputs |= BIT(port->location % SHADER_MAX_VERTEX_INPUTS);
    } else if (is_color(s, port)) {
        uint32_t location = attachment_of(s, port);
        if (location == NO_ATTACHMENT)
            return;
        s->t->interface.color_outputs |= BIT(location);
        ir_decorate_with(m, varying->variable, SpvDecorationLocation, location);
        if (port->bank)
            ir_decorate_with(m, varying->variable, SpvDecorationIndex, port->bank);
    } else if (s->kind == STAGE_FRAGMENT) {
        qualify_interpolation(s, port, varying);
    } else if (port->bank) {
        ir_decorate(m, varying->variable, SpvDecorationPatch);
    } else if (is_output(port) && (port->qualifiers & BIT(SpvDecorationInvariant))) {
        ir_decorate(m, varying->variable, SpvDecorationInvariant);
    }
}

void place_attributes(struct stage *s)
{
    const struct shader_interface *interface = &s->t->interface;
    FOR_EACH_BIT (location, s->kind == STAGE_VERTEX ? interface->vertex_inputs : 0)
        ir_decorate_with(&s->m, s->inputs[0][location].variable, SpvDecorationLocation,
                         gl_input_location(interface, location));
}

/* NULL for an input that the stage before never writes. */
static const struct varying *open_varying(struct stage *s, const struct port *port)
{
    struct ir_module *m = &s->m;
    struct varying *varying = varying_at(s, port);
    if (varying->variable)
        return varying;

    if (!is_output(port) && !is_attribute(s, port)) {
        if (!s->previous || !s->previous->outputs[port->bank][port->location].variable)
            return NULL;
        *varying = s->previous->outputs[port->bank][port->location];
    }
    if (!varying->width)
        ir_fail(m, "location %u is not in the entry point's interface", port->location);

    uint32_t type = ir_vector_type(m, kind_type(m, varying->kind), varying->width);
    if (port->vertex)
        type = ir_array_type(m, type, vertex_count(s, port));
    bool unused = is_color(s, port) && attachment_of(s, port) == NO_ATTACHMENT;
    varying->variable = ir_variable(m, unused ? SpvStorageClassPrivate : port->storage, type,
                                    varying_name(s, port));
    qualify(s, port, varying);
    return varying;
}

static uint32_t attribute_in_bounds(struct stage *s, uint32_t location)
{
    struct ir_module *m = &s->m;
    const struct shader_options *options = &s->t->request->options;
    s->t->interface.uses |=
        USES_VERTEX_BOUNDS | (options->bounds_by_binding ? BOUNDS_BY_BINDING : 0);
    const uint32_t bound =
        options->bounds_by_binding ? options->input_bindings[location] : location;
    uint32_t count = load_word(s, WORDS_SYSTEM, SYSTEM_VERTEX_BOUNDS + 2 * bound);
    uint32_t vertex = ir_to_uint(m, load_builtin(s, SpvBuiltInVertexIndex, 0));
    if (!(options->instanced_inputs & BIT(location)))
        return ir_compare(m, SpvOpULessThan, vertex, count);

    uint32_t instance = ir_to_uint(m, load_builtin(s, SpvBuiltInInstanceId, 0));
    uint32_t base = ir_to_uint(m, load_builtin(s, SpvBuiltInBaseInstance, 0));
    if (!(options->divided_inputs & BIT(location)))
        return ir_compare(m, SpvOpULessThan, ir_binary(m, SpvOpIAdd, base, instance), count);

    uint32_t divisor = load_word(s, WORDS_SYSTEM, SYSTEM_VERTEX_BOUNDS + 2 * bound + 1);
    uint32_t step = IR_GLSL(m, UMax, m->uint_type, divisor, ir_uint(m, 1));
    instance = ir_binary(m, SpvOpIAdd, base, ir_binary(m, SpvOpUDiv, instance, step));
    uint32_t per_vertex = ir_compare(m, SpvOpIEqual, divisor, ir_uint(m, 0));
    return ir_compare(m, SpvOpULessThan, ir_select(m, per_vertex, vertex, instance), count);
}

/* What zero bytes would give: a format with no alpha has an alpha of one. */
static uint32_t blank_attribute(struct stage *s, const struct varying *varying, uint32_t location)
{
    struct ir_module *m = &s->m;
    uint32_t scalar = kind_type(m, varying->kind);
    uint32_t zero = ir_zero(m, scalar), alpha = zero;
    if (s->t->request->options.robust_buffers == ROBUST_EXACT) {
        uint32_t opaque = load_word(s, WORDS_SYSTEM, SYSTEM_OPAQUE_INPUTS);
        uint32_t one = varying->kind == KIND_FLOAT ? ir_float(m, 1) : ir_scalar(m, scalar, 1);
        alpha = ir_or_zero(m, ir_test_bits(m, opaque, BIT(location)), one);
    }
    return ir_vector(m, IR_WORDS(zero, zero, zero, alpha));
}

/* The whole location, or 0 if nothing writes it. */
static uint32_t load_location(struct stage *s, const struct port *port,
                              const struct ir_instr *access)
{
    struct ir_module *m = &s->m;
    const struct varying *varying = open_varying(s, port);
    if (!varying)
        return 0;

    uint32_t pointer = ir_chain(m, varying->variable, &port->vertex, port->vertex ? 1 : 0);
    if (access->op == SpvOpExtInst &&
        !ir_has_decoration(m, varying->variable, IR_NO_MEMBER, SpvDecorationFlat)) {
        struct ir_instr *interpolation = ir_clone(m, access);
        interpolation->type = ir_pointee(m, pointer);
        interpolation->args[2] = pointer;
        return interpolation->id;
    }

    uint32_t value = ir_load(m, pointer);
    if (is_attribute(s, port) && s->t->request->options.robust_buffers)
        return ir_select(m, attribute_in_bounds(s, port->location), value,
                         blank_attribute(s, varying, port->location));
    return value;
}

/* Whether the port is a run of components in one location, in their own order. */
static bool is_plain(struct stage *s, const struct port *port)
{
    return ir_scalar_bytes(&s->m, port->type) == 4 &&
           port->component + ir_width(&s->m, port->type) <= 4 &&
           word_of(s, port, 0).location == port->location && !is_swapped(s, port);
}

uint32_t load_port(struct stage *s, const struct port *port, const struct ir_instr *access)
{
    struct ir_module *m = &s->m;
    uint32_t count = ir_word_count(m, port->type);
    uint32_t words[IR_MAX_VECTOR_WORDS];
    uint32_t whole = 0, location = UINT32_MAX;
    for (uint32_t i = 0; i < count; i++) {
        struct port word = word_of(s, port, i);
        if (word.location != location)
            whole = load_location(s, &word, access);
        location = word.location;

        uint32_t width = whole ? ir_width(m, ir_type_of(m, whole)) : 0;
        if (is_plain(s, port) && port->component + count <= width)
            return ir_bitcast(m, port->type, ir_lanes(m, whole, port->component, count));
        words[i] = word.component < width ? ir_lanes(m, whole, word.component, 1) : ir_uint(m, 0);
    }
    return ir_from_words(m, port->type, words);
}

/* Stores a whole location, or one component of it. */
static void store_location(struct stage *s, const struct port *port, uint32_t value)
{
    struct ir_module *m = &s->m;
    const struct varying *varying = open_varying(s, port);
    uint32_t pointer = varying->variable;
    /* GLSL takes no other spelling of the one vertex that an invocation may write. */
    if (port->vertex)
        pointer = ir_chain(m, pointer, IR_WORDS(load_builtin(s, SpvBuiltInInvocationId, 0)));
    if (ir_width(m, ir_type_of(m, value)) < varying->width)
        pointer = ir_chain(m, pointer, IR_WORDS(ir_uint(m, port->component)));
    ir_store(m, pointer, ir_bitcast(m, ir_pointee(m, pointer), value));
}

void store_port(struct stage *s, const struct port *port, uint32_t value)
{
    struct ir_module *m = &s->m;
    uint32_t count = ir_word_count(m, port->type);
    if (is_plain(s, port) && varying_at(s, port)->width == count) {
        store_location(s, port, value);
        return;
    }

    uint32_t words[IR_MAX_VECTOR_WORDS];
    ir_to_words(m, value, words);
    for (uint32_t i = 0; i < count; i++) {
        struct port word = word_of(s, port, i);
        store_location(s, &word, words[i]);
    }
}
