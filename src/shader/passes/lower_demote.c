#include "shader/passes/lower_demote.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/wrap_entry_point.h"

static bool needs_neighbours(const struct ir_instr *instr)
{
    SpvOp op = instr->op;
    return (op >= SpvOpDPdx && op <= SpvOpFwidthCoarse) || op == SpvOpImageQueryLod ||
           op == SpvOpImageSampleImplicitLod || op == SpvOpImageSampleDrefImplicitLod ||
           op == SpvOpImageSampleProjImplicitLod || op == SpvOpImageSampleProjDrefImplicitLod ||
           (op == SpvOpExtInst && ir_accessed_pointer(instr));
}

/* `follows` says by id whether a derivative can follow the start of a block, or the return from a
 * function. */
struct sweep {
    struct ir_module *m;
    bool *follows;
    bool changed;
};

static void note(struct sweep *sweep, uint32_t id, bool follows)
{
    sweep->changed |= follows && !sweep->follows[id];
    sweep->follows[id] |= follows;
}

static bool follows_block(const struct sweep *sweep, const struct ir_instr *terminator)
{
    if (terminator->op == SpvOpReturn || terminator->op == SpvOpReturnValue)
        return sweep->follows[terminator->function->body.id];
    bool follows = false;
    for (uint32_t i = 0; i < terminator->count; i++) {
        if (ir_operand_kind(terminator->op, i) == OPERAND_BLOCK)
            follows |= sweep->follows[ir_def(sweep->m, terminator->args[i])->id];
    }
    return follows;
}

static uint32_t first_label(const struct ir_instr *function)
{
    while (function->op != SpvOpLabel)
        function = function->next;
    return function->id;
}

/* Leaves in each demotion's `block` whether a derivative can follow it. */
static void sweep_back(struct sweep *sweep, const struct ir_instr *body)
{
    bool follows = false;
    for (struct ir_instr *instr = body->prev; instr != body; instr = instr->prev) {
        ir_step(sweep->m);
        if (ir_is_terminator(instr->op)) {
            follows = follows_block(sweep, instr);
        } else if (instr->op == SpvOpLabel) {
            note(sweep, instr->id, follows);
        } else if (instr->op == SpvOpFunctionCall) {
            const struct ir_instr *callee = ir_def(sweep->m, instr->args[0]);
            note(sweep, callee->id, follows);
            follows |= sweep->follows[first_label(callee)];
        } else if (instr->op == SpvOpDemoteToHelperInvocation) {
            instr->block = follows;
        } else {
            follows |= needs_neighbours(instr);
        }
    }
}

static const bool *find_derivatives(struct ir_module *m)
{
    struct sweep sweep = {m, ir_alloc(m, m->bound, sizeof(bool)), true};
    while (sweep.changed) {
        sweep.changed = false;
        for (const struct ir_function *function = m->entry; function; function = function->next)
            sweep_back(&sweep, &function->body);
    }
    return sweep.follows;
}

static bool writes_memory(struct ir_module *m, const struct ir_instr *instr)
{
    if (instr->op == SpvOpImageWrite)
        return true;
    if (instr->op != SpvOpStore && (!ir_is_atomic(instr->op) || instr->op == SpvOpAtomicLoad))
        return false;
    SpvStorageClass storage = ir_storage(m, instr->args[0]);
    return storage == SpvStorageClassUniform || storage == SpvStorageClassStorageBuffer ||
           storage == SpvStorageClassImage;
}

/* A skipped exchange looks as if it had succeeded, so that a loop around it ends. */
static void guard_write(struct ir_module *m, struct ir_instr *instr, uint32_t alive)
{
    struct ir_closure closure = ir_begin_closure(m, instr->type);
    uint32_t merge = ir_begin_if(m, ir_load(m, alive));
    uint32_t target = ir_rederive(m, instr->args[0], 0, 0);
    struct ir_instr *clone = ir_clone(m, instr);
    clone->args[0] = target;
    ir_return(m, clone->id);
    ir_end_if(m, merge);
    if (instr->op == SpvOpAtomicCompareExchange)
        ir_return(m, instr->args[instr->count - 1]);
    ir_replace(m, instr, ir_end_closure(m, closure));
}

static bool is_idle_loop(const struct ir_instr *instr, const bool *follows)
{
    if (instr->op != SpvOpLoopMerge)
        return false;
    while (instr->op != SpvOpLabel)
        instr = instr->prev;
    return !follows[instr->id];
}

/* Returns the variable that is false in a demoted invocation, or 0 if each is simply discarded. */
static uint32_t replace_demotions(struct ir_module *m)
{
    uint32_t alive = 0, no = ir_scalar(m, m->bool_type, false);
    FOR_EACH_INSTR (instr, m) {
        if (instr->op != SpvOpDemoteToHelperInvocation)
            continue;
        m->cursor = instr;
        if (instr->block) {
            alive = alive ? alive : ir_variable(m, SpvStorageClassPrivate, m->bool_type, NULL);
            ir_store(m, alive, no);
        } else {
            discard_unless(m, no);
        }
        ir_remove(instr);
    }
    if (alive) {
        m->cursor = m->entry->body.next->next;
        ir_store(m, alive, ir_scalar(m, m->bool_type, true));
    }
    return alive;
}

static bool demotes(struct ir_module *m)
{
    FOR_EACH_INSTR (instr, m) {
        if (instr->op == SpvOpDemoteToHelperInvocation)
            return true;
    }
    return false;
}

void lower_demote(struct stage *s)
{
    struct ir_module *m = &s->m;
    const bool *follows = demotes(m) ? find_derivatives(m) : NULL;
    uint32_t first_new_id = m->bound;
    uint32_t alive = follows ? replace_demotions(m) : 0;
    FOR_EACH_INSTR (instr, m) {
        if (instr->function->body.id >= first_new_id)
            break;
        m->cursor = instr;
        if (instr->op == SpvOpIsHelperInvocationEXT) {
            uint32_t born_helper = load_native_helper(s);
            uint32_t yes = ir_scalar(m, m->bool_type, true);
            ir_replace(m, instr,
                       alive ? ir_select(m, ir_load(m, alive), born_helper, yes) : born_helper);
        } else if (alive && writes_memory(m, instr)) {
            guard_write(m, instr, alive);
        } else if (alive && (is_idle_loop(instr, follows) ||
                             (instr->op == SpvOpReturn && instr->function == m->entry))) {
            discard_unless(m, ir_load(m, alive));
        }
    }
}
