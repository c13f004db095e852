#include "shader/passes/describe_use.h"
#include "shader/passes/block_layout.h"
#include "shader/passes/fit_limits.h"
#include "shader/passes/image_operation.h"
#include "shader/passes/lower_builtins.h"
#include "shader/passes/retype_atomics.h"
#include "shader/passes/split_wide_variables.h"
#include "shader/passes/word_access.h"

/* What holds for all the uses of a variable. */
struct facts {
    uint32_t binding; /* SHADER_NONE for push constants */
    uint32_t type;    /* of one descriptor */
    bool coherent, aliased, exclusive;
    /* For a block: */
    bool storage;
    bool standard; /* GLSL would lay it out the same way */
    uint32_t size_bytes;
};

static uint32_t lookup_binding(struct stage *s, uint32_t variable)
{
    struct ir_module *m = &s->m;
    const struct shader_request *request = s->t->request;
    uint32_t set = ir_decoration(m, variable, IR_NO_MEMBER, SpvDecorationDescriptorSet, 0);
    uint32_t number = ir_decoration(m, variable, IR_NO_MEMBER, SpvDecorationBinding, 0);
    uint32_t found = SHADER_NONE;
    for (uint32_t i = 0; i < request->binding_count; i++) {
        const struct shader_binding *binding = &request->bindings[i];
        ir_step(m);
        if (binding->set != set || binding->number != number || !binding->count)
            continue;
        if (binding->stages & BIT(s->kind))
            return i;
        found = i;
    }
    return found;
}

static uint32_t find_binding(struct stage *s, uint32_t variable)
{
    struct ir_module *m = &s->m;
    uint32_t binding = lookup_binding(s, variable);
    if (binding != SHADER_NONE)
        return binding;
    /* Programs leave out what their specialization constants turn off. */
    try_narrowing(s);
    ir_fail(m, "set %u, binding %u is not in the pipeline layout",
            ir_decoration(m, variable, IR_NO_MEMBER, SpvDecorationDescriptorSet, 0),
            ir_decoration(m, variable, IR_NO_MEMBER, SpvDecorationBinding, 0));
}

static bool is_inline(const struct stage *s, uint32_t binding)
{
    return s->t->request->bindings[binding].type == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
}

/* The id's own, and those of its members. */
static uint32_t count_decorations(struct ir_module *m, uint32_t id, SpvDecoration kind)
{
    uint32_t count = 0;
    for (const struct ir_decoration *each = m->ids[id].decorations; each; each = each->next) {
        ir_step(m);
        count += each->kind == kind;
    }
    return count;
}

static bool every_part_has(struct ir_module *m, uint32_t variable, uint32_t type,
                           SpvDecoration kind)
{
    return count_decorations(m, variable, kind) ||
           (ir_op_of(m, type) == SpvOpTypeStruct &&
            count_decorations(m, type, kind) == ir_part_count(m, type));
}

static const struct facts *facts_of(struct stage *s, uint32_t variable)
{
    struct ir_module *m = &s->m;
    struct facts *facts = ir_map_find(m, &s->facts, &variable, 1);
    if (facts)
        return facts;

    SpvStorageClass storage = ir_storage(m, variable);
    uint32_t type = ir_pointee(m, variable);
    facts = ir_alloc(m, 1, sizeof(*facts));
    facts->binding =
        storage == SpvStorageClassPushConstant ? SHADER_NONE : find_binding(s, variable);
    facts->type = type = ir_is_array(m, type) ? ir_part_type(m, type, 0) : type;
    facts->coherent = ir_is_coherent(m, variable) || ir_is_coherent(m, type);
    facts->aliased = count_decorations(m, variable, SpvDecorationAliased) ||
                     count_decorations(m, type, SpvDecorationAliased);
    facts->exclusive = every_part_has(m, variable, type, SpvDecorationNonWritable) ||
                       every_part_has(m, variable, type, SpvDecorationRestrict);
    if (storage != SpvStorageClassUniformConstant) {
        if (ir_op_of(m, type) != SpvOpTypeStruct)
            ir_fail(m, "variable %u is not a block", variable);
        facts->storage = facts->binding != SHADER_NONE && !is_inline(s, facts->binding) &&
                         (storage == SpvStorageClassStorageBuffer ||
                          ir_has_decoration(m, type, IR_NO_MEMBER, SpvDecorationBufferBlock));
        facts->standard = layout_is_standard(m, type, !facts->storage) &&
                          !(QUIRK(s->t->request->limits, wide_numbers_crash_in_memory) &&
                            holds_wide_numbers(m, type));
        facts->size_bytes = layout_size(m, (struct layout){.type = type});
    }
    ir_map_set(m, &s->facts, &variable, 1, facts);
    return facts;
}

uint32_t inline_binding_of(struct stage *s, uint32_t variable)
{
    /* The variable may be used only in dead code, and then need not be in the layout. */
    uint32_t binding = lookup_binding(s, variable);
    return binding != SHADER_NONE && is_inline(s, binding) ? binding : SHADER_NONE;
}

static struct reference refer(struct stage *s, const struct ir_path *path, bool nonuniform)
{
    struct ir_module *m = &s->m;
    struct reference reference = {.variable = path->variable};
    reference.span = (struct span){.binding = facts_of(s, path->variable)->binding, .count = 1};
    uint32_t type = ir_pointee(m, path->variable);
    if (!ir_is_array(m, type) || is_inline(s, reference.span.binding))
        return reference;
    if (!path->count)
        ir_fail(m, "an array of descriptors is used as a whole");

    uint32_t count = s->t->request->bindings[reference.span.binding].count;
    if (ir_op_of(m, type) == SpvOpTypeArray)
        count = MIN(count, ir_part_count(m, type));
    const struct ir_instr *index = ir_def(m, path->indices[0]);
    const uint32_t *selector =
        ir_map_find(m, &s->t->fitting.selectors, IR_WORDS(s->kind, index->id));
    if (selector) {
        reference.span.selector = *selector;
    } else if (ir_is_constant(m, index->id)) {
        reference.span.first = (uint32_t)MIN(ir_constant_bits(m, index->id), count - 1);
    } else if (count > 1) {
        reference.span.count = count;
        reference.index = index->id;
        reference.nonuniform = nonuniform || path->nonuniform || index->nonuniform;
    }
    return reference;
}

/* The value is an image, a sampler, both, or a pointer to one. */
static struct reference trace_opaque(struct stage *s, uint32_t value, uint32_t *sampler)
{
    struct ir_module *m = &s->m;
    bool nonuniform = false;
    const struct ir_instr *def = ir_def(m, value);
    while (def->op == SpvOpSampledImage || def->op == SpvOpImage || def->op == SpvOpCopyObject ||
           def->op == SpvOpLoad) {
        nonuniform |= def->nonuniform;
        if (def->op == SpvOpSampledImage)
            *sampler = def->args[1];
        def = ir_def(m, def->args[0]);
    }

    struct ir_path path;
    if (!ir_trace(m, def->id, &path) || path.storage != SpvStorageClassUniformConstant)
        ir_fail(m, "id %u does not come from a descriptor", value);
    return refer(s, &path, nonuniform);
}

struct ir_instr *image_operation(struct ir_module *m, struct ir_instr *instr)
{
    if (instr->op >= SpvOpImageSampleImplicitLod && instr->op <= SpvOpImageQuerySamples)
        return instr->op == SpvOpImage ? NULL : instr;
    if (!ir_is_atomic(instr->op))
        return NULL;
    struct ir_instr *pointer = ir_def(m, instr->args[0]);
    while (pointer->op == SpvOpCopyObject)
        pointer = ir_def(m, pointer->args[0]);
    return pointer->op == SpvOpImageTexelPointer ? pointer : NULL;
}

static enum slot_dim dim_of(struct ir_module *m, const uint32_t *image)
{
    bool arrayed = image[IMAGE_ARRAYED] || image[IMAGE_DIM] == SpvDimSubpassData;
    switch (image[IMAGE_DIM]) {
    case SpvDim1D:
        return arrayed ? DIM_1D_ARRAY : DIM_1D;
    case SpvDim2D:
    case SpvDimSubpassData:
        if (image[IMAGE_MULTISAMPLED])
            return arrayed ? DIM_2D_MULTISAMPLE_ARRAY : DIM_2D_MULTISAMPLE;
        return arrayed ? DIM_2D_ARRAY : DIM_2D;
    case SpvDim3D:
        return DIM_3D;
    case SpvDimCube:
        return arrayed ? DIM_CUBE_ARRAY : DIM_CUBE;
    case SpvDimBuffer:
        return DIM_BUFFER;
    default:
        ir_fail(m, "image dimension %u is not supported", image[IMAGE_DIM]);
    }
}

/* GLSL wants an image's type to agree with its format, where SPIR-V lets the signs differ. */
static enum number_kind texel_kind(struct ir_module *m, const struct ir_instr *operation,
                                   const uint32_t *image)
{
    if (image[IMAGE_SAMPLED] == 2 && image[IMAGE_FORMAT] >= SpvImageFormatRgba32i)
        return image[IMAGE_FORMAT] >= SpvImageFormatRgba32ui ? KIND_UINT : KIND_INT;
    uint32_t mask = image_operand_mask(operation);
    if (mask & (SpvImageOperandsSignExtendMask | SpvImageOperandsZeroExtendMask))
        return mask & SpvImageOperandsSignExtendMask ? KIND_INT : KIND_UINT;
    return kind_of(m, image[IMAGE_SAMPLED_TYPE]);
}

static enum shadow shadow_of(SpvOp op)
{
    if (op >= SpvOpImageQuerySizeLod && op <= SpvOpImageQuerySamples)
        return SHADOW_EITHER;
    bool compares = op == SpvOpImageSampleDrefImplicitLod || op == SpvOpImageDrefGather ||
                    op == SpvOpImageSampleDrefExplicitLod ||
                    op == SpvOpImageSampleProjDrefImplicitLod ||
                    op == SpvOpImageSampleProjDrefExplicitLod;
    return compares ? SHADOW_YES : SHADOW_NO;
}

static bool takes_sampler(SpvOp op)
{
    return (op >= SpvOpImageSampleImplicitLod && op <= SpvOpImageDrefGather &&
            op != SpvOpImageFetch) ||
           op == SpvOpImageQueryLod;
}

static void describe_image_use(struct stage *s, struct use *use, const struct ir_instr *operation)
{
    struct ir_module *m = &s->m;
    struct declaration *needs = &use->needs;
    uint32_t sampler = 0;
    use->resource = trace_opaque(s, operation->args[0], &sampler);
    if (takes_sampler(operation->op) && sampler) {
        use->sampler = trace_opaque(s, sampler, &sampler);
        use->sampler.nonuniform |= use->sampler.index && ir_def(m, operation->args[0])->nonuniform;
    } else {
        needs->combined = takes_sampler(operation->op);
    }

    const struct ir_instr *type = ir_def(m, facts_of(s, use->resource.variable)->type);
    if (type->op == SpvOpTypeSampledImage)
        type = ir_def(m, type->args[0]);
    if (type->op != SpvOpTypeImage)
        ir_fail(m, "variable %u is not an image", use->resource.variable);

    const uint32_t *image = type->args;
    bool attachment = image[IMAGE_DIM] == SpvDimSubpassData;
    bool storage = image[IMAGE_SAMPLED] == 2 && !attachment;
    needs->slot_class = storage ? SLOT_IMAGE : SLOT_TEXTURE;
    needs->dim = dim_of(m, image);
    needs->source = needs->dim == DIM_BUFFER ? SOURCE_BUFFER_VIEW : SOURCE_IMAGE_VIEW;
    if (attachment)
        needs->source = SOURCE_INPUT_ATTACHMENT;
    needs->kind = texel_kind(m, operation, image);
    needs->shadow = shadow_of(operation->op);
    const uint32_t *plane = ir_map_find(m, &s->t->fitting.planes, IR_WORDS(s->kind, operation->id));
    needs->plane = plane ? *plane : 0;
    needs->format = storage ? image[IMAGE_FORMAT] : SpvImageFormatUnknown;
    needs->written = operation->op == SpvOpImageWrite || operation != use->instr;
    needs->read = operation->op == SpvOpImageRead || operation != use->instr;
    if (may_be_padded(s, needs) && takes_sampler(operation->op) && needs->shadow != SHADOW_YES)
        use->applied_sampler = needs->combined ? use->resource : use->sampler;
}

/* Blocks that GLSL can declare as they are stay so, since GL compilers do best with those. */
static bool can_stay(struct stage *s, const struct use *use, const struct ir_path *path)
{
    struct ir_module *m = &s->m;
    const struct shader_request *request = s->t->request;
    const struct facts *facts = facts_of(s, path->variable);
    if (needs_range_check(s, use) || use->needs.source == SOURCE_INLINE_BLOCK)
        return false;
    /* GLSL cannot take a block as a value. */
    if (use->instr->op != SpvOpArrayLength && ir_pointee(m, use->instr->args[0]) == facts->type)
        return false;
    if (ir_is_atomic(use->instr->op) && !atomic_fits_type(m, use->instr))
        return false;
    return facts->standard &&
           (facts->storage || facts->size_bytes <= request->limits->uniform_block_bytes);
}

static void describe_buffer_use(struct stage *s, struct use *use, const struct ir_path *path)
{
    const struct facts *facts = facts_of(s, path->variable);
    struct declaration *needs = &use->needs;
    needs->written = use->instr->op != SpvOpLoad && use->instr->op != SpvOpArrayLength;
    needs->read = use->instr->op != SpvOpStore;
    if (needs->written && !facts->storage)
        ir_fail(&s->m, "variable %u cannot be written", path->variable);

    use->resource.variable = path->variable;
    if (facts->binding != SHADER_NONE) {
        use->resource = refer(s, path, use->instr->nonuniform);
        needs->source = is_inline(s, facts->binding) ? SOURCE_INLINE_BLOCK : SOURCE_BUFFER;
    }
    needs->slot_class = facts->storage ? SLOT_STORAGE_BLOCK : SLOT_UNIFORM_BLOCK;
    needs->dim = DIM_BUFFER;
    needs->kind = KIND_UINT;
    needs->size_bytes = facts->size_bytes;
    needs->block = can_stay(s, use, path) ? path->variable : 0;
}

bool describe_use(struct stage *s, struct use *use)
{
    struct ir_module *m = &s->m;
    use->resource.span = use->sampler.span = NO_SPAN;
    const struct ir_instr *operation = image_operation(m, use->instr);
    uint32_t pointer = ir_accessed_pointer(use->instr);
    struct ir_path path;
    if (operation)
        describe_image_use(s, use, operation);
    else if (pointer && ir_trace(m, pointer, &path) &&
             (path.storage == SpvStorageClassUniform ||
              path.storage == SpvStorageClassStorageBuffer ||
              path.storage == SpvStorageClassPushConstant))
        describe_buffer_use(s, use, &path);
    else
        return false;

    use->needs.resource = use->resource.span;
    use->needs.sampler = use->sampler.span;
    use->needs.nonuniform = use->resource.nonuniform || use->sampler.nonuniform;
    const struct facts *facts = facts_of(s, use->resource.variable);
    use->needs.coherent = facts->coherent;
    use->needs.aliased = facts->aliased;
    use->needs.exclusive = facts->exclusive;
    return true;
}
