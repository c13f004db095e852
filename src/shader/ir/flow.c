#include "shader/ir/flow.h"
#include "shader/ir/build.h"
#include "shader/ir/context.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/types.h"

struct captures {
    struct ir_map parameters; /* by the id outside */
    uint32_t *call;           /* the function, then the ids outside */
    uint32_t count, capacity;
};

static void place_label(struct ir_module *m, uint32_t id)
{
    ir_emit(m, SpvOpLabel, 0, NULL, 0);
    m->cursor->prev->id = id;
    m->ids[id].def = m->cursor->prev;
}

static bool block_is_open(const struct ir_module *m)
{
    return !ir_is_terminator(m->cursor->prev->op);
}

static void continue_at(struct ir_module *m, uint32_t label)
{
    if (block_is_open(m))
        IR_OP(m, Branch, 0, label);
    place_label(m, label);
}

struct ir_closure ir_begin_closure(struct ir_module *m, uint32_t return_type)
{
    struct ir_closure closure = {
        .function = ir_new_function(m, return_type ? return_type : m->void_type, ir_new_id(m)),
        .call_site = m->cursor,
    };
    m->cursor = &closure.function->body;
    ir_emit(m, SpvOpLabel, 0, NULL, 0);
    return closure;
}

static void add_to_call(struct ir_module *m, struct captures *captures, uint32_t id)
{
    if (captures->count == captures->capacity)
        captures->call = ir_grow(m, captures->call, &captures->capacity, sizeof(uint32_t));
    captures->call[captures->count++] = id;
}

/* The cursor is where the parameters go. */
static uint32_t capture(struct ir_module *m, struct captures *captures, uint32_t value)
{
    const struct ir_instr *def = ir_def(m, value);
    if (!def->function || def->function == m->cursor->function)
        return value;

    struct ir_instr *parameter = ir_map_find(m, &captures->parameters, &def->id, 1);
    if (!parameter) {
        parameter = ir_def(m, ir_emit(m, SpvOpFunctionParameter, def->type, NULL, 0));
        parameter->nonuniform = def->nonuniform;
        ir_map_set(m, &captures->parameters, &def->id, 1, parameter);
        add_to_call(m, captures, def->id);
    }
    return parameter->id;
}

uint32_t ir_end_closure(struct ir_module *m, struct ir_closure closure)
{
    struct ir_instr *body = &closure.function->body;
    if (block_is_open(m))
        ir_return(m, body->type == m->void_type ? 0 : ir_zero(m, body->type));

    struct captures captures = {0};
    add_to_call(m, &captures, body->id);
    m->cursor = body->next;
    for (struct ir_instr *instr = m->cursor; instr != body; instr = instr->next) {
        for (uint32_t i = 0; i < instr->count; i++) {
            enum ir_operand kind = ir_operand_kind(instr->op, i);
            if (kind == OPERAND_VALUE || kind == OPERAND_LATER_VALUE)
                instr->args[i] = capture(m, &captures, instr->args[i]);
        }
    }

    ir_list_function(m, closure.function);
    m->cursor = closure.call_site;
    return ir_emit(m, SpvOpFunctionCall, body->type, captures.call, captures.count);
}

uint32_t ir_begin_if(struct ir_module *m, uint32_t condition)
{
    uint32_t then = ir_new_id(m);
    uint32_t merge = ir_new_id(m);
    IR_OP(m, SelectionMerge, 0, merge, SpvSelectionControlMaskNone);
    IR_OP(m, BranchConditional, 0, condition, then, merge);
    place_label(m, then);
    return merge;
}

void ir_end_if(struct ir_module *m, uint32_t merge)
{
    continue_at(m, merge);
}

struct ir_loop ir_begin_loop(struct ir_module *m)
{
    struct ir_loop loop = {ir_new_id(m), ir_new_id(m), ir_new_id(m)};
    continue_at(m, loop.header);
    IR_OP(m, LoopMerge, 0, loop.merge, loop.next, SpvLoopControlMaskNone);
    continue_at(m, ir_new_id(m));
    return loop;
}

void ir_end_loop(struct ir_module *m, struct ir_loop loop)
{
    continue_at(m, loop.next);
    IR_OP(m, Branch, 0, loop.header);
    place_label(m, loop.merge);
}

void ir_return(struct ir_module *m, uint32_t value)
{
    ir_emit(m, value ? SpvOpReturnValue : SpvOpReturn, 0, &value, value ? 1 : 0);
}

static uint32_t zeroed_variable(struct ir_module *m, uint32_t type)
{
    uint32_t pointer = ir_pointer_type(m, SpvStorageClassFunction, type);
    return IR_OP(m, Variable, pointer, SpvStorageClassFunction, ir_zero(m, type));
}

struct ir_sum_loop ir_begin_sum(struct ir_module *m, uint32_t type, uint32_t count)
{
    struct ir_sum_loop loop = {.closure = ir_begin_closure(m, type)};
    loop.sum = zeroed_variable(m, type);
    loop.counter = zeroed_variable(m, m->uint_type);
    loop.loop = ir_begin_loop(m);
    loop.number = ir_load(m, loop.counter);
    uint32_t merge = ir_begin_if(m, ir_compare(m, SpvOpUGreaterThanEqual, loop.number, count));
    ir_return(m, ir_load(m, loop.sum));
    ir_end_if(m, merge);
    return loop;
}

uint32_t ir_end_sum(struct ir_module *m, struct ir_sum_loop loop, uint32_t term)
{
    ir_store(m, loop.sum, ir_binary(m, SpvOpFAdd, ir_load(m, loop.sum), term));
    ir_store(m, loop.counter, ir_add(m, loop.number, 1));
    ir_end_loop(m, loop.loop);
    return ir_end_closure(m, loop.closure);
}
