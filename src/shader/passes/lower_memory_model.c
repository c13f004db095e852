#include "shader/passes/lower_memory_model.h"
#include "shader/passes/lower_images.h"

#define BOTH_WAYS                                                                                  \
    (SpvMemorySemanticsAcquireReleaseMask | SpvMemorySemanticsSequentiallyConsistentMask)
#define STORAGE_CLASSES                                                                            \
    (SpvMemorySemanticsUniformMemoryMask | SpvMemorySemanticsWorkgroupMemoryMask |                 \
     SpvMemorySemanticsImageMemoryMask)
#define SHARED_TEXELS                                                                              \
    (SpvImageOperandsMakeTexelAvailableMask | SpvImageOperandsMakeTexelVisibleMask |               \
     SpvImageOperandsNonPrivateTexelMask | SpvImageOperandsVolatileTexelMask)

/* The value is a pointer, an image or a pointer to a texel. */
static void make_coherent(struct ir_module *m, uint32_t value)
{
    const struct ir_instr *def = ir_def(m, value);
    while (ir_is_step(def) || def->op == SpvOpLoad || def->op == SpvOpImageTexelPointer)
        def = ir_def(m, def->args[0]);
    if (def->unlowered)
        ir_add_decoration(
            m, def->id,
            (struct ir_decoration){.member = IR_NO_MEMBER, .kind = SpvDecorationCoherent});
}

static void add_barrier(struct stage *s, struct ir_instr *before, uint64_t scope,
                        uint64_t semantics)
{
    struct ir_module *m = &s->m;
    uint32_t classes = semantics & STORAGE_CLASSES;
    /* GLSL knows workgroups in compute shaders only. */
    if (s->kind != STAGE_COMPUTE)
        classes &= ~(uint32_t)SpvMemorySemanticsWorkgroupMemoryMask;
    if (s->kind != STAGE_COMPUTE || scope != SpvScopeWorkgroup)
        scope = SpvScopeDevice;

    m->cursor = before;
    if (classes)
        IR_OP(m, MemoryBarrier, 0, ir_uint(m, (uint32_t)scope),
              ir_uint(m, classes | SpvMemorySemanticsAcquireReleaseMask));
}

/* A subgroup has one invocation, which sees its own accesses in order. */
static void order_atomic(struct stage *s, struct ir_instr *atomic)
{
    struct ir_module *m = &s->m;
    uint64_t scope = ir_constant_bits(m, atomic->args[1]);
    uint64_t semantics = ir_constant_bits(m, atomic->args[2]);
    if (scope == SpvScopeSubgroup || scope == SpvScopeInvocation)
        return;
    if (semantics & (SpvMemorySemanticsReleaseMask | BOTH_WAYS))
        add_barrier(s, atomic, scope, semantics);
    if (semantics & (SpvMemorySemanticsAcquireMask | BOTH_WAYS))
        add_barrier(s, atomic->next, scope, semantics);
}

void lower_memory_model(struct stage *s)
{
    struct ir_module *m = &s->m;
    FOR_EACH_INSTR (instr, m) {
        bool moves_texel = instr->op == SpvOpImageRead || instr->op == SpvOpImageWrite;
        if (instr->coherent || (moves_texel && (image_operand_mask(instr) & SHARED_TEXELS)))
            make_coherent(m, instr->args[0]);
        if (ir_is_atomic(instr->op))
            order_atomic(s, instr);
    }
}
