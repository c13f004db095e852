#include "shader/passes/pin_loads.h"

/* Whether, in the load's block, such a store follows it and something else follows that. */
static bool may_sink(struct ir_module *m, const struct use *load)
{
    const struct use *use = load->next;
    for (const struct ir_instr *instr = load->instr; !ir_is_terminator(instr->op);
         instr = instr->next) {
        ir_step(m);
        bool stores = instr->op == SpvOpFunctionCall;
        if (use && use->instr == instr) {
            stores = instr->op == SpvOpStore && use->declaration != load->declaration;
            use = use->next;
        }
        if (stores)
            return instr->next->op != SpvOpReturn && instr->next->op != SpvOpBranch;
    }
    return false;
}

/* GL's compiler moves no load into a loop, and removes this one later. */
static void pin(struct ir_module *m, struct use *use)
{
    struct ir_instr *load = m->cursor = use->instr;
    use->instr = ir_clone(m, load);
    struct ir_closure closure = ir_begin_closure(m, load->type);
    struct ir_loop loop = ir_begin_loop(m);
    ir_return(m, use->instr->id);
    ir_end_loop(m, loop);
    ir_replace(m, load, ir_end_closure(m, closure));
}

void pin_loads(struct stage *s)
{
    if (!QUIRK(s->t->request->limits, loads_sink_past_stores))
        return;
    for (struct use *use = s->uses; use; use = use->next) {
        if (use->instr->op == SpvOpLoad && use->declaration && use->declaration->sees_stores &&
            may_sink(&s->m, use))
            pin(&s->m, use);
    }
}
