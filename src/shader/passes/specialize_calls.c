#include "shader/passes/specialize_calls.h"

static bool passes_rooted(struct ir_module *m, const struct ir_instr *call)
{
    for (uint32_t i = 1; i < call->count; i++) {
        if (ir_is_rooted(m, ir_type_of(m, call->args[i])))
            return true;
    }
    return false;
}

static void rename_operands(struct ir_module *m, const struct ir_map *copies,
                            struct ir_instr *instr)
{
    for (uint32_t i = 0; i < instr->count; i++) {
        if (ir_operand_kind(instr->op, i) == OPERAND_LITERAL)
            continue;
        const struct ir_instr *copy = ir_map_find(m, copies, &instr->args[i], 1);
        if (copy)
            instr->args[i] = copy->id;
    }
}

static void specialize(struct ir_module *m, struct ir_instr *call, const struct ir_instr *callee)
{
    m->cursor = call;
    struct ir_closure closure = ir_begin_closure(m, call->type);
    struct ir_map copies = {0};

    const struct ir_instr *instr = callee->next;
    for (uint32_t i = 1; i < call->count; i++, instr = instr->next) {
        struct ir_instr *argument = ir_def(m, ir_rederive(m, call->args[i], 0, 0));
        ir_map_set(m, &copies, &instr->id, 1, argument);
    }

    /* The callee's first block goes on in the closure's. */
    struct ir_instr *last_before = m->cursor->prev;
    ir_map_set(m, &copies, &instr->id, 1, m->cursor->next);
    for (instr = instr->next; instr != callee; instr = instr->next) {
        struct ir_instr *copy = ir_clone(m, instr);
        if (instr->id)
            ir_map_set(m, &copies, &instr->id, 1, copy);
    }
    for (struct ir_instr *copy = last_before->next; copy != m->cursor; copy = copy->next)
        rename_operands(m, &copies, copy);

    ir_replace(m, call, ir_end_closure(m, closure));
}

static bool is_descriptor(struct ir_module *m, uint32_t pointer)
{
    const struct ir_instr *def = ir_def(m, pointer);
    if (def->op != SpvOpVariable)
        return false;
    return def->args[0] == SpvStorageClassUniformConstant ||
           def->args[0] == SpvStorageClassUniform || def->args[0] == SpvStorageClassStorageBuffer;
}

/* The map has each function that was looked at: itself if so, and the module if not. */
static bool reaches_descriptor(struct ir_module *m, struct ir_map *known, struct ir_instr *body)
{
    const void *answer = ir_map_find(m, known, &body->id, 1);
    if (answer)
        return answer == body;
    bool found = false;
    for (const struct ir_instr *instr = body->next; !found && instr != body; instr = instr->next) {
        if (instr->op == SpvOpLoad || instr->op == SpvOpAccessChain)
            found = is_descriptor(m, instr->args[0]);
        else if (instr->op == SpvOpFunctionCall)
            found = reaches_descriptor(m, known, ir_def(m, instr->args[0]));
    }
    ir_map_set(m, known, &body->id, 1, found ? (void *)body : m);
    return found;
}

/* With a copy for each call, an index has only that call's arguments to come from. */
static bool may_pass_index(struct ir_module *m, struct ir_map *known, const struct ir_instr *call)
{
    return call->count > 1 && (ir_op_of(m, call->type) == SpvOpTypeInt ||
                               reaches_descriptor(m, known, ir_def(m, call->args[0])));
}

void specialize_calls(struct stage *s)
{
    struct ir_module *m = &s->m;
    struct ir_map known = {0};
    FOR_EACH_INSTR (instr, m) {
        if (instr->op != SpvOpFunctionCall)
            continue;
        const struct ir_instr *callee = ir_def(m, instr->args[0]);
        if (passes_rooted(m, instr) || (s->t->fitting.narrows && may_pass_index(m, &known, instr)))
            specialize(m, instr, callee);
        else
            ir_list_function(m, callee->function);
    }
}
