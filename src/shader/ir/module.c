#include <string.h>

#include "shader/ir/context.h"
#include "shader/ir/module.h"
#include "shader/ir/types.h"

/* Enough for what the passes add to most shaders. */
#define SPARE_IDS 256

void ir_module_init(struct ir_module *m, uint32_t bound)
{
    m->bound = m->parsed_bound = bound;
    m->capacity = bound + SPARE_IDS;
    m->ids = ir_alloc(m, m->capacity, sizeof(*m->ids));
    m->glsl_set = ir_new_id(m);
    m->void_type = ir_intern(m, SpvOpTypeVoid, 0, NULL, 0);
    m->bool_type = ir_intern(m, SpvOpTypeBool, 0, NULL, 0);
    m->int_type = ir_intern(m, SpvOpTypeInt, 0, IR_WORDS(32, 1));
    m->uint_type = ir_intern(m, SpvOpTypeInt, 0, IR_WORDS(32, 0));
    m->float_type = ir_intern(m, SpvOpTypeFloat, 0, IR_WORDS(32));
}

uint32_t ir_new_id(struct ir_module *m)
{
    if (m->bound == m->capacity)
        m->ids = ir_grow(m, m->ids, &m->capacity, sizeof(*m->ids));
    return m->bound++;
}

struct ir_instr *ir_new_instr(struct ir_module *m, SpvOp op, uint32_t type, uint32_t id,
                              const uint32_t *args, size_t count)
{
    if (count > UINT16_MAX - 3)
        ir_fail(m, "an instruction would need %zu operands", count);

    struct ir_instr *instr = ir_alloc(m, 1, sizeof(*instr) + count * sizeof(*args));
    instr->op = op;
    instr->type = type;
    instr->id = id;
    instr->args = (uint32_t *)(instr + 1);
    instr->count = (uint32_t)count;
    if (count)
        memcpy(instr->args, args, count * sizeof(*args));
    if (id)
        m->ids[id].def = instr;
    return instr;
}

/* An id that was replaced leads to the instruction that took its place. */
struct ir_instr *ir_def(struct ir_module *m, uint32_t id)
{
    for (;;) {
        ir_step(m);
        struct ir_instr *def = id < m->bound ? m->ids[id].def : NULL;
        if (!def)
            ir_fail(m, "id %u is not defined where it is used", id);
        if (def->id == id)
            return def;
        id = def->id;
    }
}

uint32_t ir_arg(struct ir_module *m, const struct ir_instr *instr, uint32_t index)
{
    if (index >= instr->count)
        ir_fail(m, "an instruction with opcode %u lacks operand %u", instr->op, index);
    return instr->args[index];
}

struct ir_instr *ir_next(const struct ir_instr *instr)
{
    struct ir_instr *next = instr->next;
    while (next->op == SpvOpFunction) {
        if (!next->function->next)
            return NULL;
        next = next->function->next->body.next;
    }
    return next;
}

void ir_remove(struct ir_instr *instr)
{
    instr->prev->next = instr->next;
    instr->next->prev = instr->prev;
}

void ir_replace(struct ir_module *m, struct ir_instr *instr, uint32_t value)
{
    if (instr->id && value)
        m->ids[instr->id].def = ir_def(m, value);
    ir_remove(instr);
}

struct ir_function *ir_new_function(struct ir_module *m, uint32_t return_type, uint32_t id)
{
    struct ir_function *function = ir_alloc(m, 1, sizeof(*function));
    struct ir_instr *body = &function->body;
    *body = (struct ir_instr){.op = SpvOpFunction, .type = return_type, .id = id};
    body->prev = body->next = body;
    body->function = function;
    m->ids[id].def = body;
    return function;
}

void ir_list_function(struct ir_module *m, struct ir_function *function)
{
    if (function->listed)
        return;
    function->listed = true;
    if (m->last_function)
        m->last_function->next = function;
    m->last_function = function;
}

static struct ir_decoration *find_decoration(struct ir_module *m, uint32_t id, uint32_t member,
                                             SpvDecoration kind)
{
    if (!m->ids[id].decorations)
        return NULL;
    return ir_map_find(m, &m->decorations, IR_WORDS(id, member, kind));
}

void ir_add_decoration(struct ir_module *m, uint32_t id, struct ir_decoration decoration)
{
    ir_step(m);
    if (find_decoration(m, id, decoration.member, decoration.kind))
        return;

    struct ir_decoration *added = ir_alloc(m, 1, sizeof(*added));
    *added = decoration;
    added->next = m->ids[id].decorations;
    m->ids[id].decorations = added;
    ir_map_set(m, &m->decorations, IR_WORDS(id, decoration.member, decoration.kind), added);
}

void ir_decorate(struct ir_module *m, uint32_t id, SpvDecoration kind)
{
    struct ir_decoration decoration = {.member = IR_NO_MEMBER, .kind = kind, .written = true};
    ir_add_decoration(m, id, decoration);
}

void ir_decorate_with(struct ir_module *m, uint32_t id, SpvDecoration kind, uint32_t value)
{
    struct ir_decoration decoration = {
        .member = IR_NO_MEMBER, .kind = kind, .value = value, .has_value = true, .written = true};
    ir_add_decoration(m, id, decoration);
}

bool ir_has_decoration(struct ir_module *m, uint32_t id, uint32_t member, SpvDecoration kind)
{
    return find_decoration(m, id, member, kind) != NULL;
}

static bool has_any(struct ir_module *m, uint32_t id, SpvDecoration kind)
{
    for (const struct ir_decoration *each = m->ids[id].decorations; each; each = each->next) {
        ir_step(m);
        if (each->kind == kind)
            return true;
    }
    return false;
}

bool ir_is_volatile(struct ir_module *m, uint32_t id)
{
    return has_any(m, id, SpvDecorationVolatile);
}

bool ir_is_coherent(struct ir_module *m, uint32_t id)
{
    return has_any(m, id, SpvDecorationCoherent) || ir_is_volatile(m, id);
}

uint32_t ir_decoration(struct ir_module *m, uint32_t id, uint32_t member, SpvDecoration kind,
                       uint32_t fallback)
{
    const struct ir_decoration *decoration = find_decoration(m, id, member, kind);
    return decoration ? decoration->value : fallback;
}
