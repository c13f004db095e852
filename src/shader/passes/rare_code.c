#include "shader/passes/rare_code.h"
#include "shader/passes/declare_images.h"

uint32_t load_rare_param(const struct operation *o, uint32_t mask)
{
    struct stage *s = o->s;
    struct ir_module *m = &s->m;
    uint32_t bits = ir_binary(m, SpvOpBitwiseAnd, load_image_param(s, o->use), ir_uint(m, mask));
    /* Replay does not look through a table's entries at each draw. */
    if (o->use->declaration->table)
        return bits;

    if (!s->has_rare_code) {
        s->has_rare_code = ir_unique(m, SpvOpSpecConstantFalse, m->bool_type, 0, NULL, 0);
        m->ids[s->has_rare_code].name = "vkongl_has_rare_code";
        ir_decorate_with(m, s->has_rare_code, SpvDecorationSpecId, 0);
    }
    s->t->interface.rare_params |= mask;
    return ir_or_zero(m, s->has_rare_code, bits);
}

uint32_t test_rare_param(const struct operation *o, uint32_t mask)
{
    struct ir_module *m = &o->s->m;
    return ir_compare(m, SpvOpINotEqual, load_rare_param(o, mask), ir_uint(m, 0));
}
