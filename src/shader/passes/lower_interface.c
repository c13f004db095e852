#include "shader/passes/lower_interface.h"
#include "shader/passes/declare_varyings.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/lower_cull_distances.h"

#define NO_BUILTIN SpvBuiltInMax

/* A part of an input or output variable. */
struct place {
    struct port port;
    bool needs_vertex; /* the type is still the array over the vertices */
    SpvBuiltIn builtin;
    uint32_t element, length; /* within the built-in */
};

static const SpvDecoration qualifiers[] = {
    SpvDecorationNoPerspective, SpvDecorationFlat,      SpvDecorationCentroid,
    SpvDecorationSample,        SpvDecorationInvariant,
};

/* Where a member of gl_PerVertex goes between two stages, or 0 for any other built-in. */
static uint32_t per_vertex_location(SpvBuiltIn builtin)
{
    static const uint8_t locations[] = {
        [SpvBuiltInPosition] = LOCATION_POSITION,
        [SpvBuiltInPointSize] = LOCATION_POINT_SIZE,
        [SpvBuiltInClipDistance] = LOCATION_CLIP,
        [SpvBuiltInCullDistance] = LOCATION_CULL,
    };
    return (uint32_t)builtin < ARRAY_SIZE(locations) ? locations[builtin] : 0;
}

static bool is_patch(struct ir_module *m, uint32_t variable)
{
    uint32_t type = ir_pointee(m, variable);
    while (ir_is_array(m, type))
        type = ir_part_type(m, type, 0);
    return ir_has_decoration(m, variable, IR_NO_MEMBER, SpvDecorationPatch) ||
           ir_has_decoration(m, type, 0, SpvDecorationPatch);
}

bool is_arrayed(struct stage *s, uint32_t variable)
{
    struct ir_module *m = &s->m;
    bool input = ir_storage(m, variable) == SpvStorageClassInput;
    bool has_vertices = s->kind == STAGE_TESS_CONTROL ||
                        (input && (s->kind == STAGE_TESS_EVALUATION || s->kind == STAGE_GEOMETRY));
    SpvBuiltIn builtin = ir_decoration(m, variable, IR_NO_MEMBER, SpvDecorationBuiltIn, NO_BUILTIN);
    return has_vertices && !is_patch(m, variable) &&
           (builtin == NO_BUILTIN || per_vertex_location(builtin));
}

static uint32_t clamp_location(uint64_t location)
{
    return (uint32_t)MIN(location, UINT16_MAX);
}

static uint32_t location_count(struct ir_module *m, uint32_t type)
{
    if (!ir_is_aggregate(m, type))
        return (uint32_t)div_round_up(ir_word_count(m, type), 4);
    uint64_t parts = ir_part_count(m, type);
    if (ir_op_of(m, type) != SpvOpTypeStruct)
        return clamp_location(parts * location_count(m, ir_part_type(m, type, 0)));

    uint64_t sum = 0;
    for (uint32_t i = 0; i < parts; i++)
        sum += location_count(m, ir_part_type(m, type, i));
    return clamp_location(sum);
}

static void apply_decorations(struct ir_module *m, struct place *place, uint32_t id,
                              uint32_t member)
{
    struct port *port = &place->port;
    port->component = ir_decoration(m, id, member, SpvDecorationComponent, port->component) % 4;
    place->builtin = ir_decoration(m, id, member, SpvDecorationBuiltIn, place->builtin);
    for (size_t i = 0; i < ARRAY_SIZE(qualifiers); i++) {
        if (ir_has_decoration(m, id, member, qualifiers[i]))
            port->qualifiers |= BIT(qualifiers[i]);
    }
}

static struct place place_of(struct stage *s, uint32_t variable)
{
    struct ir_module *m = &s->m;
    struct place place = {.needs_vertex = is_arrayed(s, variable), .builtin = NO_BUILTIN};
    place.port.storage = ir_storage(m, variable);
    place.port.type = ir_pointee(m, variable);
    place.port.bank =
        is_patch(m, variable) || ir_decoration(m, variable, IR_NO_MEMBER, SpvDecorationIndex, 0);
    place.port.location =
        clamp_location(ir_decoration(m, variable, IR_NO_MEMBER, SpvDecorationLocation, 0));
    apply_decorations(m, &place, variable, IR_NO_MEMBER);
    return place;
}

/* A member follows the one before unless it has a location of its own. */
static uint32_t member_location(struct ir_module *m, const struct port *port, uint32_t member)
{
    uint64_t distance = 0;
    while (member && !ir_has_decoration(m, port->type, member, SpvDecorationLocation))
        distance += location_count(m, ir_part_type(m, port->type, --member));
    return clamp_location(
        distance + ir_decoration(m, port->type, member, SpvDecorationLocation, port->location));
}

static struct place vertex_of(struct ir_module *m, struct place place, uint32_t index)
{
    place.needs_vertex = false;
    place.port.vertex = index;
    place.port.type = ir_part_type(m, place.port.type, 0);
    return place;
}

static struct place part_of(struct ir_module *m, const struct place *whole, uint32_t index)
{
    if (whole->needs_vertex)
        return vertex_of(m, *whole, ir_uint(m, index));

    uint32_t type = whole->port.type;
    struct place part = *whole;
    part.port.type = ir_part_type(m, type, index);
    /* An index past the end is undefined only if it is reached, so it must not fail. */
    index = MIN(index, ir_part_count(m, type) - 1);
    if (ir_op_of(m, type) == SpvOpTypeStruct) {
        part.port.location = member_location(m, &whole->port, index);
        apply_decorations(m, &part, type, index);
    } else if (whole->builtin != NO_BUILTIN) {
        part.element = index;
        part.length = ir_part_count(m, type);
    } else if (ir_op_of(m, type) == SpvOpTypeVector) {
        part.port.component += index * ir_word_count(m, part.port.type);
    } else {
        uint64_t distance = (uint64_t)index * location_count(m, part.port.type);
        part.port.location = clamp_location(part.port.location + distance);
    }
    return part;
}

/* False for a built-in that GL itself reads or writes. */
static bool find_port(struct stage *s, const struct place *place, struct port *port)
{
    *port = place->port;
    if (place->builtin == NO_BUILTIN) {
        if (port->location >= MAX_LOCATIONS)
            ir_fail(&s->m, "location %u is past the last, %u", port->location, MAX_LOCATIONS - 1);
        return true;
    }
    if (place->length > MAX_DISTANCES)
        ir_fail(&s->m, "built-in %u has more than %u elements", place->builtin, MAX_DISTANCES);

    port->location = per_vertex_location(place->builtin);
    port->component = place->element;
    if (place->builtin == SpvBuiltInCullDistance && culls_by_clipping(s->t))
        return true;
    bool output = port->storage == SpvStorageClassOutput;
    return port->location && s->kind != STAGE_FRAGMENT && !(output && s->feeds_rasterizer);
}

static void declare(struct stage *s, const struct place *place)
{
    struct ir_module *m = &s->m;
    uint32_t type = place->port.type;
    struct port port;
    if (ir_is_aggregate(m, type)) {
        for (uint32_t i = 0; i < (place->needs_vertex ? 1 : ir_part_count(m, type)); i++) {
            struct place part = part_of(m, place, i);
            declare(s, &part);
        }
    } else if (find_port(s, place, &port)) {
        declare_port(s, &port);
    }
}

static uint32_t builtin_output(struct stage *s, const struct place *place)
{
    struct ir_module *m = &s->m;
    uint32_t variable = builtin_variable(s, place->builtin, SpvStorageClassOutput, place->length);
    if (place->builtin == SpvBuiltInPosition &&
        (place->port.qualifiers & BIT(SpvDecorationInvariant))) {
        struct ir_decoration note = {.member = IR_NO_MEMBER, .kind = SpvDecorationInvariant};
        ir_add_decoration(m, variable, note);
    }
    return place->length ? ir_chain(m, variable, IR_WORDS(ir_uint(m, place->element))) : variable;
}

static uint32_t load(struct stage *s, const struct place *place, const struct ir_instr *access)
{
    struct ir_module *m = &s->m;
    uint32_t type = place->port.type;
    if (ir_is_aggregate(m, type)) {
        uint32_t count = ir_part_count(m, type);
        uint32_t *parts = ir_alloc(m, count, sizeof(*parts));
        for (uint32_t i = 0; i < count; i++) {
            struct place part = part_of(m, place, i);
            parts[i] = load(s, &part, access);
        }
        return ir_emit(m, SpvOpCompositeConstruct, type, parts, count);
    }

    struct port port;
    if (find_port(s, place, &port))
        return load_port(s, &port, access);
    if (port.storage == SpvStorageClassOutput)
        return ir_bitcast(m, type, ir_load(m, builtin_output(s, place)));

    uint32_t value = load_builtin(s, place->builtin, place->element);
    if (place->length && ir_width(m, ir_type_of(m, value)) > 1)
        value = ir_extract(m, value, place->element);
    return ir_bitcast(m, type, value);
}

static void store(struct stage *s, const struct place *place, uint32_t value)
{
    struct ir_module *m = &s->m;
    uint32_t type = place->port.type;
    struct port port;
    if (ir_is_aggregate(m, type)) {
        for (uint32_t i = 0; i < ir_part_count(m, type); i++) {
            struct place part = part_of(m, place, i);
            store(s, &part, ir_extract(m, value, i));
        }
    } else if (find_port(s, place, &port)) {
        store_port(s, &port, value);
    } else {
        uint32_t pointer = builtin_output(s, place);
        ir_store(m, pointer, ir_bitcast(m, ir_pointee(m, pointer), value));
    }
}

static void lower_access(struct stage *s, struct ir_instr *instr, const struct ir_path *path)
{
    struct ir_module *m = &s->m;
    struct place place = place_of(s, path->variable);
    for (uint32_t i = 0; i < path->count; i++) {
        uint32_t index = path->indices[i];
        if (place.needs_vertex) {
            place = vertex_of(m, place, index);
        } else if (ir_is_constant(m, index)) {
            place = part_of(m, &place, (uint32_t)ir_constant_bits(m, index));
        } else {
            ir_expand_index(m, instr, index, ir_part_count(m, place.port.type));
            return;
        }
    }

    m->cursor = instr;
    if (instr->op == SpvOpLoad || instr->op == SpvOpExtInst) {
        ir_replace(m, instr, load(s, &place, instr));
    } else if (instr->op == SpvOpStore && path->storage == SpvStorageClassOutput &&
               ir_type_of(m, instr->args[1]) == place.port.type) {
        store(s, &place, instr->args[1]);
        ir_remove(instr);
    } else {
        ir_fail(m, "opcode %u cannot access variable %u", instr->op, path->variable);
    }
}

/* GL forgets such an input if its value goes unused, and Vulkan does not. */
static bool forces_sample_shading(struct stage *s, uint32_t variable)
{
    struct place place = place_of(s, variable);
    return place.builtin == SpvBuiltInSampleId || place.builtin == SpvBuiltInSamplePosition ||
           (place.port.qualifiers & BIT(SpvDecorationSample));
}

void lower_interface(struct stage *s)
{
    struct ir_module *m = &s->m;
    for (const struct ir_instr *variable = m->variables; variable; variable = variable->next) {
        SpvStorageClass storage = variable->args[0];
        if (storage == SpvStorageClassOutput ||
            (storage == SpvStorageClassInput && s->kind == STAGE_VERTEX)) {
            struct place place = place_of(s, variable->id);
            declare(s, &place);
        } else if (storage == SpvStorageClassInput && s->kind == STAGE_FRAGMENT &&
                   forces_sample_shading(s, variable->id)) {
            s->t->interface.uses |= FORCES_SAMPLE_SHADING;
        }
    }

    FOR_EACH_INSTR (instr, m) {
        struct ir_path path;
        uint32_t pointer = ir_accessed_pointer(instr);
        if (pointer && ir_trace(m, pointer, &path) &&
            (path.storage == SpvStorageClassInput || path.storage == SpvStorageClassOutput))
            lower_access(s, instr, &path);
    }
}
