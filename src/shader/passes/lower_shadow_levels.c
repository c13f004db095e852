#include "shader/passes/lower_shadow_levels.h"

/* A cube's gradients must lie in the face, and count relative to the major axis. */
static void cube_gradients(struct ir_module *m, uint32_t step, uint32_t coordinate,
                           uint32_t gradients[2])
{
    uint32_t direction = ir_lanes(m, coordinate, 0, 3);
    uint32_t axes[3];
    ir_to_words(m, IR_GLSL(m, FAbs, ir_type_of(m, direction), direction), axes);
    uint32_t minor = IR_GLSL(m, FMax, m->float_type, axes[1], axes[2]);
    uint32_t major = IR_GLSL(m, FMax, m->float_type, axes[0], minor);
    uint32_t length = ir_binary(m, SpvOpFMul, step, ir_binary(m, SpvOpFAdd, major, major));

    uint32_t zero = ir_float(m, 0);
    uint32_t along_x = ir_vector(m, IR_WORDS(length, zero, zero));
    uint32_t along_y = ir_vector(m, IR_WORDS(zero, length, zero));
    uint32_t x_is_major = ir_compare(m, SpvOpFOrdGreaterThan, axes[0], minor);
    gradients[0] = gradients[1] = ir_select(m, x_is_major, along_y, along_x);
}

void gradients_for_level(struct ir_module *m, uint32_t level, uint32_t size,
                         uint32_t cube_coordinate, uint32_t gradients[2])
{
    uint32_t texels = IR_GLSL(m, Exp2, m->float_type, level);
    uint32_t steps[2];
    for (uint32_t i = 0; i < 2; i++) {
        uint32_t extent = IR_OP(m, ConvertSToF, m->float_type, ir_extract(m, size, i));
        steps[i] = ir_binary(m, SpvOpFDiv, texels, extent);
    }
    if (cube_coordinate) {
        cube_gradients(m, steps[0], cube_coordinate, gradients);
    } else {
        gradients[0] = ir_vector(m, IR_WORDS(steps[0], ir_float(m, 0)));
        gradients[1] = ir_vector(m, IR_WORDS(ir_float(m, 0), steps[1]));
    }
}

void gradients_for_bias(struct ir_module *m, uint32_t bias, uint32_t coordinate,
                        uint32_t gradients[2])
{
    uint32_t position = ir_lanes(m, coordinate, 0, 2);
    uint32_t type = ir_type_of(m, position);
    uint32_t scale = bias ? IR_GLSL(m, Exp2, m->float_type, bias) : ir_float(m, 1);
    gradients[0] = IR_OP(m, VectorTimesScalar, type, IR_OP(m, DPdx, type, position), scale);
    gradients[1] = IR_OP(m, VectorTimesScalar, type, IR_OP(m, DPdy, type, position), scale);
}
