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

void specialize_calls(struct stage *s)
{
    struct ir_module *m = &s->m;
    FOR_EACH_INSTR (instr, m) {
        if (instr->op != SpvOpFunctionCall)
            continue;
        const struct ir_instr *callee = ir_def(m, instr->args[0]);
        if (passes_rooted(m, instr))
            specialize(m, instr, callee);
        else
            ir_list_function(m, callee->function);
    }
}
