#include "shader/passes/fill_control_position.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/lower_builtins.h"

/* The position of one vertex in gl_in or gl_out. */
static uint32_t position_of(struct ir_module *m, SpvStorageClass storage, uint32_t vertices,
                            uint32_t vertex)
{
    uint32_t type = ir_array_type(m, ir_vector_type(m, m->float_type, 4), vertices);
    uint32_t variable = ir_variable(m, storage, type, NULL);
    ir_decorate_with(m, variable, SpvDecorationBuiltIn, SpvBuiltInPosition);
    return ir_chain(m, variable, &vertex, 1);
}

/* Four values that differ and that the compiler cannot foresee. None is negative. */
static void write_decoy(struct stage *control)
{
    struct ir_module *m = &control->m;
    m->cursor = m->entry->body.next->next;
    uint32_t invocation = load_builtin(control, SpvBuiltInInvocationId, 0);
    uint32_t lanes[4];
    for (uint32_t i = 0; i < ARRAY_SIZE(lanes); i++)
        lanes[i] = IR_OP(m, ConvertUToF, m->float_type, ir_add(m, ir_to_uint(m, invocation), i));
    uint32_t vertices = m->modes[SpvExecutionModeOutputVertices].args[0];
    ir_store(m, position_of(m, SpvStorageClassOutput, vertices, invocation),
             ir_vector(m, lanes, ARRAY_SIZE(lanes)));
}

/* The program's own code becomes a function that runs unless the decoy is negative. */
static void read_decoy(struct ir_module *m)
{
    struct ir_function *program = m->entry;
    m->entry = ir_new_function(m, m->void_type, ir_new_id(m));
    m->entry->next = program;
    m->entry->listed = true;
    m->cursor = &m->entry->body;
    ir_emit(m, SpvOpLabel, 0, NULL, 0);

    uint32_t decoy =
        ir_load(m, position_of(m, SpvStorageClassInput, MAX_PATCH_VERTICES, ir_uint(m, 0)));
    uint32_t signs =
        ir_compare(m, SpvOpFOrdGreaterThanEqual, decoy, ir_zero(m, ir_type_of(m, decoy)));
    uint32_t merge = ir_begin_if(m, IR_OP(m, All, m->bool_type, signs));
    IR_OP(m, FunctionCall, m->void_type, program->body.id);
    ir_end_if(m, merge);
    ir_return(m, 0);
}

void fill_control_position(struct stage *control)
{
    if (control->kind != STAGE_TESS_CONTROL)
        return;
    /* The extension adds a member to gl_PerVertex, which must match on both sides. */
    control->required_extensions |= control->next->required_extensions & BIT(GLSL_CULL_DISTANCE);
    write_decoy(control);
    read_decoy(&control->next->m);
}
