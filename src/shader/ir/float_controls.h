/* What a module asks of its floating-point arithmetic, gathered on each instruction. */
#pragma once

#include "shader/ir/ir.h"

/* SPV_KHR_float_controls2 is newer than SPIRV-Cross's copy of spirv.h. */
#define CAPABILITY_FLOAT_CONTROLS_2 ((SpvCapability)6029)
#define MODE_FAST_MATH_DEFAULT 6028

/* The bits of FPFastMathMode, each named for what holds where it is absent. */
enum ir_strictness {
    STRICT_NAN = 1 << 0,
    STRICT_INFINITY = 1 << 1,
    STRICT_ZERO_SIGN = 1 << 2,
    STRICT_DIVISION = 1 << 3,
    STRICT_UNFUSED = 1 << 16,
    STRICT_ORDER = 1 << 17,
    STRICT_FORM = 1 << 18,
    STRICT_SPECIALS = STRICT_NAN | STRICT_INFINITY | STRICT_ZERO_SIGN,
    STRICT_ALL = STRICT_SPECIALS | STRICT_DIVISION | STRICT_UNFUSED | STRICT_ORDER | STRICT_FORM,
};

/* Keeps an execution mode of the entry point if it is one of the float controls. */
void ir_add_float_mode(struct ir_module *m, uint32_t kind, const uint32_t *args, uint32_t count);
/* Whether DenormPreserve, RoundingModeRTZ or one of their kind is set for floats of so many bits.
 */
bool ir_has_float_mode(const struct ir_module *m, SpvExecutionMode kind, uint32_t bits);
/* What the decorations and the modes ask of a parsed instruction, as ir_strictness bits. */
uint32_t ir_strictness_of(struct ir_module *m, const struct ir_instr *instr);
