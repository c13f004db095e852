#include <string.h>

#include "shader/ir/build.h"
#include "shader/ir/capabilities.h"
#include "shader/ir/context.h"
#include "shader/ir/float_controls.h"
#include "shader/ir/fold.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/parse.h"
#include "shader/ir/path.h"
#include "shader/ir/types.h"
#include "shader/ir/verify.h"

#define HEADER_WORDS 5

/* An instruction in the caller's memory. */
struct raw {
    SpvOp op;
    const uint32_t *args;
    uint32_t count;
};

struct parser {
    struct ir_module *m;
    const struct shader_source *source;
    struct raw entry_point;
    uint32_t glsl_import;
    uint32_t workgroup_size; /* the constant with that built-in, which overrides the modes */
    struct ir_map non_semantic_imports;
    struct ir_function *function;
};

const char *ir_check_framing(const uint32_t *words, size_t word_count)
{
    if (word_count > IR_MAX_MODULE_BYTES / sizeof(*words))
        return "the module is larger than 16 MiB";
    if (word_count < HEADER_WORDS)
        return "the module is cut short";
    if (words[0] != SpvMagicNumber)
        return "the magic number is not that of SPIR-V";
    if (words[1] < 0x10000 || words[1] > 0x10600)
        return "the version is not one of SPIR-V 1.0 to 1.6";
    if (words[3] == 0 || words[3] > IR_MAX_IDS)
        return "the id bound is not between 1 and 4194304";

    for (size_t at = HEADER_WORDS; at < word_count; at += words[at] >> SpvWordCountShift) {
        uint32_t length = words[at] >> SpvWordCountShift;
        if (!length)
            return "an instruction has a length of zero";
        if (length > word_count - at)
            return "the module is cut short";
    }
    return NULL;
}

static uint32_t take(struct parser *p, struct raw *raw)
{
    if (!raw->count)
        ir_fail(p->m, "an instruction with opcode %u has too few operands", raw->op);
    raw->count--;
    return *raw->args++;
}

static uint32_t checked_id(struct parser *p, uint32_t id)
{
    if (!id || id >= p->m->parsed_bound)
        ir_fail(p->m, "id %u is out of bounds", id);
    return id;
}

static uint32_t take_id(struct parser *p, struct raw *raw)
{
    return checked_id(p, take(p, raw));
}

static const char *take_string(struct parser *p, struct raw *raw)
{
    const char *string = (const char *)raw->args;
    for (uint32_t word = UINT32_MAX; word >> 24;)
        word = take(p, raw);
    return string;
}

/* The id that stands for a type or a value which is defined by now. */
static uint32_t resolve(struct parser *p, uint32_t id, enum ir_operand kind)
{
    const struct ir_instr *def = ir_def(p->m, checked_id(p, id));
    bool is_value = def->type && def->op != SpvOpFunction;
    if (kind == OPERAND_TYPE ? !ir_is_type(def->op) : !is_value)
        ir_fail(p->m, "id %u is not a %s", id, kind == OPERAND_TYPE ? "type" : "value");
    if (def->function && def->function != p->function)
        ir_fail(p->m, "id %u belongs to another function", id);
    return def->id;
}

static void parse_import(struct parser *p, struct raw raw)
{
    static const char non_semantic[] = "NonSemantic.";
    uint32_t id = take_id(p, &raw);
    const char *name = take_string(p, &raw);
    if (!strcmp(name, "GLSL.std.450"))
        p->glsl_import = id;
    else if (!strncmp(name, non_semantic, strlen(non_semantic)))
        ir_map_set(p->m, &p->non_semantic_imports, &id, 1, p);
}

static void parse_entry_point(struct parser *p, struct raw raw)
{
    struct raw whole = raw;
    SpvExecutionModel model = take(p, &raw);
    take_id(p, &raw);
    if (!strcmp(take_string(p, &raw), p->source->entry_point) && model == p->m->model)
        p->entry_point = whole;
}

static void parse_mode(struct parser *p, struct raw raw)
{
    uint32_t function = take_id(p, &raw);
    uint32_t kind = take(p, &raw);
    if (!p->entry_point.args || function != p->entry_point.args[1])
        return;
    if (kind >= IR_MODE_COUNT) {
        ir_add_float_mode(p->m, kind, raw.args, raw.count);
        return;
    }

    struct ir_mode *mode = &p->m->modes[kind];
    mode->set = true;
    mode->count = MIN(raw.count, ARRAY_SIZE(mode->args));
    memcpy(mode->args, raw.args, mode->count * sizeof(*raw.args));
}

static void parse_decoration(struct parser *p, struct raw raw)
{
    uint32_t id = take_id(p, &raw);
    struct ir_decoration decoration = {0};
    decoration.member = raw.op == SpvOpMemberDecorate ? take(p, &raw) : IR_NO_MEMBER;
    decoration.kind = take(p, &raw);
    decoration.has_value = raw.count > 0;
    decoration.value = raw.count ? raw.args[0] : 0;
    ir_add_decoration(p->m, id, decoration);
}

static void parse_group_decoration(struct parser *p, struct raw raw)
{
    const struct ir_decoration *group = p->m->ids[take_id(p, &raw)].decorations;
    while (raw.count) {
        uint32_t id = take_id(p, &raw);
        uint32_t member = raw.op == SpvOpGroupMemberDecorate ? take(p, &raw) : IR_NO_MEMBER;
        for (const struct ir_decoration *each = group; each; each = each->next) {
            struct ir_decoration decoration = *each;
            decoration.member = member;
            ir_add_decoration(p->m, id, decoration);
        }
    }
}

static uint64_t specialized(struct parser *p, uint32_t id, uint64_t fallback)
{
    const VkSpecializationInfo *info = p->source->specialization;
    if (!info || !ir_has_decoration(p->m, id, IR_NO_MEMBER, SpvDecorationSpecId))
        return fallback;

    uint32_t constant_id = ir_decoration(p->m, id, IR_NO_MEMBER, SpvDecorationSpecId, 0);
    for (uint32_t i = 0; i < info->mapEntryCount; i++) {
        const VkSpecializationMapEntry *entry = &info->pMapEntries[i];
        ir_step(p->m);
        if (entry->constantID != constant_id)
            continue;
        if (entry->offset > info->dataSize || entry->size > info->dataSize - entry->offset)
            ir_fail(p->m, "specialization constant %u lies outside its data", constant_id);
        uint64_t bits = 0;
        memcpy(&bits, (const char *)info->pData + entry->offset, MIN(entry->size, sizeof(bits)));
        return bits;
    }
    return fallback;
}

static void add_variable(struct ir_module *m, uint32_t variable)
{
    struct ir_instr *def = ir_def(m, variable);
    def->unlowered = true;
    def->next = m->variables;
    m->variables = def;
}

/* Returns the id that takes the place of the instruction's own. */
static uint32_t make_global(struct parser *p, const struct ir_instr *parsed)
{
    struct ir_module *m = p->m;
    const uint32_t *args = parsed->args;
    switch (parsed->op) {
    case SpvOpTypeInt:
    case SpvOpTypeFloat:
        m->has_narrow_types |= args[0] < 32;
        return ir_intern(m, parsed->op, 0, args, parsed->count);
    case SpvOpTypePointer:
        /* Its stride sets it apart from other pointers to the type. */
        if (ir_has_decoration(m, parsed->id, IR_NO_MEMBER, SpvDecorationArrayStride))
            return ir_unique(m, parsed->op, 0, parsed->id, args, parsed->count);
        return ir_intern(m, parsed->op, 0, args, parsed->count);
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray:
    case SpvOpTypeStruct:
        return ir_unique(m, parsed->op, 0, parsed->id, args, parsed->count);
    case SpvOpVariable:
        add_variable(m, ir_unique(m, parsed->op, parsed->type, parsed->id, args, parsed->count));
        return parsed->id;
    case SpvOpUndef:
    case SpvOpConstantNull:
        if (!ir_is_pointer_value(m, parsed->type) &&
            (ir_op_of(m, parsed->type) == SpvOpTypePointer || ir_is_rooted(m, parsed->type)))
            return ir_intern(m, SpvOpUndef, parsed->type, NULL, 0);
        return ir_zero(m, parsed->type);
    case SpvOpSpecConstantTrue:
    case SpvOpSpecConstantFalse:
        return ir_scalar(m, m->bool_type,
                         specialized(p, parsed->id, parsed->op == SpvOpSpecConstantTrue));
    case SpvOpConstant:
    case SpvOpSpecConstant: {
        if (ir_width(m, parsed->type) != 1 || parsed->count != ir_word_count(m, parsed->type))
            ir_fail(m, "constant %u does not fit its type", parsed->id);
        uint64_t bits = args[0] | (parsed->count > 1 ? (uint64_t)args[1] << 32 : 0);
        return ir_scalar(m, parsed->type, specialized(p, parsed->id, bits));
    }
    case SpvOpSpecConstantComposite:
        return ir_intern(m, SpvOpConstantComposite, parsed->type, args, parsed->count);
    case SpvOpSpecConstantOp:
        return ir_fold(m, parsed->type, args[0], args + 1, parsed->count - 1);
    default:
        return ir_intern(m, parsed->op, parsed->type, args, parsed->count);
    }
}

static void add_global(struct parser *p, const struct ir_instr *parsed)
{
    struct ir_module *m = p->m;
    struct ir_instr *def = ir_def(m, make_global(p, parsed));
    m->ids[parsed->id].def = def;
    if (ir_decoration(m, parsed->id, IR_NO_MEMBER, SpvDecorationBuiltIn, 0) ==
            SpvBuiltInWorkgroupSize &&
        ir_is_constant(m, def->id))
        p->workgroup_size = def->id;
}

/* Types may refer to themselves through an address, so its type is made first and told what it
 * points at later. Nothing follows it while measuring or comparing types. */
static void parse_address_type(struct parser *p, struct raw raw)
{
    struct ir_module *m = p->m;
    uint32_t id = take_id(p, &raw);
    SpvStorageClass storage = take(p, &raw);
    if (storage != SpvStorageClassPhysicalStorageBuffer)
        ir_fail(m, "pointer type %u cannot be declared ahead", id);
    if (!m->ids[id].def)
        ir_unique(m, SpvOpTypePointer, 0, id, IR_WORDS(storage, m->void_type));
    m->has_addresses = true;

    struct ir_instr *type = ir_def(m, id);
    if (type->op != SpvOpTypePointer || type->args[0] != storage || type->args[1] != m->void_type)
        ir_fail(m, "id %u is defined twice", id);
    if (raw.op == SpvOpTypePointer)
        type->args[1] = resolve(p, take(p, &raw), OPERAND_TYPE);
}

static void add_local(struct parser *p, struct ir_instr *instr)
{
    struct ir_module *m = p->m;
    struct ir_instr *body = &p->function->body;
    instr->function = p->function;
    instr->prev = body->prev;
    instr->next = body;
    instr->prev->next = body->prev = instr;
    if (instr->op == SpvOpInBoundsAccessChain)
        instr->op = SpvOpAccessChain;
    if (instr->id) {
        m->ids[instr->id].def = instr;
        instr->nonuniform = ir_has_decoration(m, instr->id, IR_NO_MEMBER, SpvDecorationNonUniform);
        instr->precise = ir_has_decoration(m, instr->id, IR_NO_MEMBER, SpvDecorationNoContraction);
        instr->rounds_to_zero =
            ir_decoration(m, instr->id, IR_NO_MEMBER, SpvDecorationFPRoundingMode,
                          SpvFPRoundingModeRTE) == SpvFPRoundingModeRTZ;
        instr->strictness = ir_strictness_of(m, instr);
    }
}

/* A copy may have two sets of these, for its target and its source. What either asks holds for
 * both. */
static void read_memory_operands(struct ir_instr *access, const uint32_t *operands, uint32_t count)
{
    const uint32_t with_scope =
        SpvMemoryAccessMakePointerAvailableMask | SpvMemoryAccessMakePointerVisibleMask;
    const uint32_t shared = SpvMemoryAccessVolatileMask | SpvMemoryAccessNonPrivatePointerMask;
    for (uint32_t at = 0; at < count;) {
        uint32_t mask = operands[at++];
        if ((mask & SpvMemoryAccessAlignedMask) && at < count && access->op != SpvOpCopyMemory)
            access->alignment = (uint8_t)BIT(__builtin_ctz(operands[at] | 16));
        access->coherent |= (mask & (with_scope | shared)) != 0;
        access->is_volatile |= (mask & SpvMemoryAccessVolatileMask) != 0;
        at += bit_count(mask & (with_scope | SpvMemoryAccessAlignedMask));
    }
}

/* Operands that may be defined later are left to ir_verify_function(). */
static struct ir_instr *read_instr(struct parser *p, struct raw raw)
{
    struct ir_module *m = p->m;
    if (!ir_is_supported(raw.op))
        ir_fail(m, "opcode %u is not supported", raw.op);
    uint32_t type = ir_has_type(raw.op) ? resolve(p, take(p, &raw), OPERAND_TYPE) : 0;
    uint32_t id = ir_has_result(raw.op) ? take_id(p, &raw) : 0;
    if (id && m->ids[id].def)
        ir_fail(m, "id %u is defined twice", id);
    if (raw.count < ir_required_operands(raw.op))
        ir_fail(m, "an instruction with opcode %u has too few operands", raw.op);

    struct ir_instr *instr = ir_new_instr(m, raw.op, type, 0, raw.args, raw.count);
    instr->id = id;
    for (uint32_t i = 0; i < instr->count; i++) {
        enum ir_operand kind = ir_operand_kind(raw.op, i);
        if (kind == OPERAND_NONE)
            ir_fail(m, "an instruction with opcode %u has too many operands", raw.op);
        else if (kind == OPERAND_IGNORED)
            instr->count = i;
        else if (kind == OPERAND_TYPE || kind == OPERAND_VALUE)
            instr->args[i] = resolve(p, instr->args[i], kind);
        else if (kind != OPERAND_LITERAL)
            checked_id(p, instr->args[i]);
    }
    if (raw.op >= SpvOpLoad && raw.op <= SpvOpCopyMemory)
        read_memory_operands(instr, raw.args + instr->count, raw.count - instr->count);
    return instr;
}

/* GLSL switches on 32 bits only, so a narrower selector is extended, as its literals are, and a
 * wider one becomes the number of its case. */
static struct ir_instr *read_switch(struct parser *p, struct raw raw)
{
    struct ir_module *m = p->m;
    uint32_t selector = resolve(p, raw.args[0], OPERAND_VALUE);
    uint32_t type = ir_type_of(m, selector);
    m->cursor = p->function->body.prev;
    if (ir_scalar_bytes(m, type) == 4 || m->cursor->op != SpvOpSelectionMerge)
        return read_instr(p, raw);
    if (ir_is_narrow(m, type)) {
        struct ir_instr *instr = read_instr(p, raw);
        ir_to_words(m, ir_lanes(m, selector, 0, 1), &instr->args[0]);
        return instr;
    }

    uint32_t *args = memcpy(ir_alloc(m, raw.count, sizeof(*args)), raw.args, 2 * sizeof(*args));
    uint32_t count = 2;
    uint32_t chosen = ir_uint(m, 0);
    for (uint32_t i = 2; i + 2 < raw.count; i += 3) {
        uint32_t literal = ir_scalar(m, type, raw.args[i] | (uint64_t)raw.args[i + 1] << 32);
        chosen = ir_select(m, ir_compare(m, SpvOpIEqual, selector, literal), ir_uint(m, i), chosen);
        args[count++] = i;
        args[count++] = raw.args[i + 2];
    }
    struct ir_instr *instr = read_instr(p, (struct raw){SpvOpSwitch, args, count});
    instr->args[0] = chosen;
    return instr;
}

static void parse_definition(struct parser *p, struct raw raw)
{
    struct ir_module *m = p->m;
    if (raw.op == SpvOpExtInst && raw.count > 2 && raw.args[2] != p->glsl_import) {
        if (ir_map_find(m, &p->non_semantic_imports, &raw.args[2], 1))
            return;
        ir_fail(m, "an extended instruction set other than GLSL.std.450 is used");
    }

    bool is_switch = raw.op == SpvOpSwitch && raw.count >= 2 && p->function;
    struct ir_instr *instr = is_switch ? read_switch(p, raw) : read_instr(p, raw);
    SpvOp op = instr->op;
    if (op == SpvOpExtInst)
        instr->args[0] = m->glsl_set;

    if (op == SpvOpUndef || (op >= SpvOpTypeVoid && op <= SpvOpSpecConstantOp) ||
        (op == SpvOpVariable && !p->function)) {
        add_global(p, instr);
    } else if (!p->function != (op == SpvOpFunction)) {
        ir_fail(m, "an instruction with opcode %u is out of place", op);
    } else if (op == SpvOpFunction) {
        p->function = ir_new_function(m, instr->type, instr->id);
    } else if (op == SpvOpFunctionEnd) {
        p->function = NULL;
    } else if (op == SpvOpExpectKHR) {
        m->ids[instr->id].def = ir_def(m, instr->args[0]);
    } else {
        add_local(p, instr);
    }
}

static void parse_instr(struct parser *p, struct raw raw)
{
    switch (raw.op) {
    case SpvOpNop:
    case SpvOpSourceContinued:
    case SpvOpSource:
    case SpvOpSourceExtension:
    case SpvOpName:
    case SpvOpMemberName:
    case SpvOpString:
    case SpvOpLine:
    case SpvOpNoLine:
    case SpvOpModuleProcessed:
    case SpvOpExtension:
    case SpvOpMemoryModel:
    case SpvOpDecorationGroup:
    case SpvOpDecorateId:
    case SpvOpDecorateString:
    case SpvOpMemberDecorateString:
    case SpvOpAssumeTrueKHR:
        break;
    case SpvOpCapability:
        ir_add_capability(p->m, take(p, &raw));
        break;
    case SpvOpExtInstImport:
        parse_import(p, raw);
        break;
    case SpvOpEntryPoint:
        parse_entry_point(p, raw);
        break;
    case SpvOpExecutionMode:
    case SpvOpExecutionModeId:
        parse_mode(p, raw);
        break;
    case SpvOpDecorate:
    case SpvOpMemberDecorate:
        parse_decoration(p, raw);
        break;
    case SpvOpTypeForwardPointer:
        parse_address_type(p, raw);
        break;
    case SpvOpTypePointer:
        if (raw.count > 1 && raw.args[1] == SpvStorageClassPhysicalStorageBuffer)
            parse_address_type(p, raw);
        else
            parse_definition(p, raw);
        break;
    case SpvOpGroupDecorate:
    case SpvOpGroupMemberDecorate:
        parse_group_decoration(p, raw);
        break;
    default:
        parse_definition(p, raw);
    }
}

static void settle_workgroup_size(struct parser *p)
{
    struct ir_module *m = p->m;
    const struct ir_mode *by_id = &m->modes[SpvExecutionModeLocalSizeId];
    struct ir_mode *size = &m->modes[SpvExecutionModeLocalSize];
    if (!p->workgroup_size && !by_id->set)
        return;

    *size = (struct ir_mode){.set = true, .count = 3};
    for (uint32_t i = 0; i < 3; i++) {
        uint32_t constant =
            p->workgroup_size ? ir_constant_part(m, p->workgroup_size, i) : by_id->args[i];
        size->args[i] = (uint32_t)ir_constant_bits(m, constant);
    }
}

/* Inputs and outputs of other entry points may claim the same locations. */
static void drop_foreign_interface(struct parser *p)
{
    struct ir_module *m = p->m;
    struct raw raw = p->entry_point;
    struct ir_map listed = {0};
    take(p, &raw);
    take(p, &raw);
    take_string(p, &raw);
    while (raw.count)
        ir_map_set(m, &listed, IR_WORDS(take_id(p, &raw)), p);

    for (struct ir_instr **link = &m->variables; *link;) {
        SpvStorageClass storage = (*link)->args[0];
        bool interface = storage == SpvStorageClassInput || storage == SpvStorageClassOutput;
        if (interface && !ir_map_find(m, &listed, &(*link)->id, 1))
            *link = (*link)->next;
        else
            link = &(*link)->next;
    }
}

void ir_parse(struct ir_module *m, const struct shader_source *source, SpvExecutionModel model)
{
    const uint32_t *words = source->words;
    const char *fault = ir_check_framing(words, source->word_count);
    if (fault)
        ir_fail(m, "%s", fault);

    ir_module_init(m, words[3]);
    m->model = model;
    struct parser parser = {.m = m, .source = source};
    for (size_t at = HEADER_WORDS; at < source->word_count; at += words[at] >> SpvWordCountShift) {
        uint32_t count = (words[at] >> SpvWordCountShift) - 1;
        parse_instr(&parser, (struct raw){words[at] & SpvOpCodeMask, &words[at + 1], count});
    }
    if (parser.function)
        ir_fail(m, "the module is cut short");
    if (!parser.entry_point.args)
        ir_fail(m, "the module has no such entry point");

    const struct ir_instr *entry = ir_def(m, parser.entry_point.args[1]);
    if (entry->op != SpvOpFunction || entry->type != m->void_type || entry->next->op != SpvOpLabel)
        ir_fail(m, "the entry point is not a function without parameters and result");
    m->entry = entry->function;
    ir_verify_function(m, m->entry);
    ir_list_function(m, m->entry);
    settle_workgroup_size(&parser);
    drop_foreign_interface(&parser);
}
