#include <string.h>

#include "shader/ir/context.h"
#include "shader/ir/module.h"
#include "shader/ir/opcodes.h"
#include "shader/ir/path.h"
#include "shader/ir/types.h"
#include "shader/ir/write.h"

#define OUTPUT_VERSION 0x10300
/* SPIRV-Cross spells out a null constant scalar by scalar. */
#define MAX_NULL_SCALARS (1u << 16)

struct words {
    uint32_t *data;
    uint32_t count, capacity;
};

struct writer {
    struct ir_module *m;
    struct words pending; /* live instructions whose operands are not marked yet */
    struct words interface, names, decorations, globals, code;
    uint32_t *numbers; /* the dense id that each id is written as */
    uint32_t bound;
};

static void put(struct writer *w, struct words *out, uint32_t word)
{
    if (out->count == out->capacity)
        out->data = ir_grow(w->m, out->data, &out->capacity, sizeof(word));
    out->data[out->count++] = word;
}

static void put_all(struct writer *w, struct words *out, const uint32_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        put(w, out, words[i]);
}

static void put_string(struct writer *w, struct words *out, const char *string)
{
    size_t size_bytes = strlen(string) + 1;
    for (size_t at = 0; at < size_bytes; at += 4) {
        uint32_t word = 0;
        memcpy(&word, string + at, MIN(size_bytes - at, 4));
        put(w, out, word);
    }
}

/* Starts an instruction, for end() to give it its length. */
static uint32_t begin(struct writer *w, struct words *out, SpvOp op, const uint32_t *args,
                      size_t count)
{
    uint32_t start = out->count;
    put(w, out, op);
    put_all(w, out, args, count);
    return start;
}

static void end(struct words *out, uint32_t start)
{
    out->data[start] |= (out->count - start) << SpvWordCountShift;
}

static void put_instr(struct writer *w, struct words *out, SpvOp op, const uint32_t *args,
                      size_t count)
{
    end(out, begin(w, out, op, args, count));
}

static uint32_t number(struct writer *w, uint32_t id)
{
    if (id != w->m->glsl_set)
        id = ir_def(w->m, id)->id;
    if (!w->numbers[id])
        w->numbers[id] = w->bound++;
    return w->numbers[id];
}

static bool is_layout(SpvDecoration kind)
{
    return kind == SpvDecorationOffset || kind == SpvDecorationArrayStride ||
           kind == SpvDecorationMatrixStride || kind == SpvDecorationRowMajor ||
           kind == SpvDecorationColMajor;
}

static bool is_written(const struct ir_instr *instr, const struct ir_decoration *decoration)
{
    if (decoration->written)
        return true;
    if (!is_layout(decoration->kind))
        return false;
    if (instr->op == SpvOpTypeStruct)
        return decoration->member < instr->count;
    return ir_is_type(instr->op) && decoration->member == IR_NO_MEMBER;
}

static void write_annotations(struct writer *w, const struct ir_instr *instr)
{
    const struct ir_id *entry = &w->m->ids[instr->id];
    uint32_t id = number(w, instr->id);
    if (entry->name) {
        uint32_t start = begin(w, &w->names, SpvOpName, &id, 1);
        put_string(w, &w->names, entry->name);
        end(&w->names, start);
    }

    struct words *out = &w->decorations;
    if (instr->precise)
        put_instr(w, out, SpvOpDecorate, IR_WORDS(id, SpvDecorationNoContraction));
    for (const struct ir_decoration *each = entry->decorations; each; each = each->next) {
        if (!is_written(instr, each))
            continue;
        uint32_t start = each->member == IR_NO_MEMBER
                             ? begin(w, out, SpvOpDecorate, &id, 1)
                             : begin(w, out, SpvOpMemberDecorate, IR_WORDS(id, each->member));
        put(w, out, each->kind);
        if (each->has_value)
            put(w, out, each->value);
        end(out, start);
    }
}

static bool is_id(const struct ir_instr *instr, uint32_t index)
{
    return ir_operand_kind(instr->op, index) != OPERAND_LITERAL;
}

static void write_instr(struct writer *w, struct words *out, const struct ir_instr *instr)
{
    uint32_t start = begin(w, out, instr->op, NULL, 0);
    if (instr->type)
        put(w, out, number(w, instr->type));
    if (instr->id) {
        put(w, out, number(w, instr->id));
        write_annotations(w, instr);
    }
    for (uint32_t i = 0; i < instr->count; i++) {
        bool is_set = instr->op == SpvOpExtInst && i == 0;
        put(w, out, is_id(instr, i) || is_set ? number(w, instr->args[i]) : instr->args[i]);
    }
    end(out, start);
}

static void mark_operands(struct writer *w, const struct ir_instr *instr);

/* Globals are written when they are first marked, which puts each after what it is made of. */
static void mark(struct writer *w, struct ir_instr *instr)
{
    struct ir_module *m = w->m;
    if (instr->live || instr->op == SpvOpFunction)
        return;
    instr->live = true;
    if (instr->function) {
        put(w, &w->pending, instr->id);
        return;
    }

    if (instr->op == SpvOpConstantNull && ir_def(m, instr->type)->scalars > MAX_NULL_SCALARS)
        ir_fail(m, "a null constant holds more than %u scalars", MAX_NULL_SCALARS);
    if (instr->op == SpvOpUndef)
        ir_fail(m, "an undefined pointer or image is used");
    if (instr->op == SpvOpVariable) {
        SpvStorageClass storage = instr->args[0];
        if (instr->unlowered && storage != SpvStorageClassPrivate &&
            storage != SpvStorageClassWorkgroup)
            ir_fail(m, "variable %u is used in a way that is not supported", instr->id);
        if (storage == SpvStorageClassInput || storage == SpvStorageClassOutput)
            put(w, &w->interface, number(w, instr->id));
    }
    mark_operands(w, instr);
    write_instr(w, &w->globals, instr);
}

static void mark_operands(struct writer *w, const struct ir_instr *instr)
{
    if (instr->type)
        mark(w, ir_def(w->m, instr->type));
    for (uint32_t i = 0; i < instr->count; i++) {
        if (is_id(instr, i))
            mark(w, ir_def(w->m, instr->args[i]));
    }
}

static bool has_effect(const struct ir_instr *instr)
{
    return !instr->type || instr->op == SpvOpFunctionCall || instr->op == SpvOpFunctionParameter ||
           ir_is_atomic(instr->op);
}

static void write_function(struct writer *w, const struct ir_instr *body)
{
    mark_operands(w, body);
    for (struct ir_instr *instr = body->next; instr != body; instr = instr->next) {
        if (has_effect(instr)) {
            instr->live = true;
            mark_operands(w, instr);
        }
    }
    while (w->pending.count)
        mark_operands(w, ir_def(w->m, w->pending.data[--w->pending.count]));

    write_instr(w, &w->code, body);
    for (const struct ir_instr *instr = body->next; instr != body; instr = instr->next) {
        if (instr->live)
            write_instr(w, &w->code, instr);
    }
    put_instr(w, &w->code, SpvOpFunctionEnd, NULL, 0);
}

static void give_function_type(struct writer *w, struct ir_instr *body)
{
    struct words *types = &w->pending;
    put(w, types, body->type);
    for (struct ir_instr *instr = body->next; instr->op != SpvOpLabel; instr = instr->next)
        put(w, types, instr->type);

    body->count = 2;
    body->args = ir_alloc(w->m, body->count, sizeof(uint32_t));
    body->args[1] = ir_intern(w->m, SpvOpTypeFunction, 0, types->data, types->count);
    types->count = 0;
}

static void write_preamble(struct writer *w, struct words *out, uint32_t entry)
{
    struct ir_module *m = w->m;
    uint32_t glsl_set = number(w, m->glsl_set);
    put_all(w, out, IR_WORDS(SpvMagicNumber, OUTPUT_VERSION, 0, w->bound, 0));
    put_instr(w, out, SpvOpCapability, IR_WORDS(SpvCapabilityShader));

    uint32_t start = begin(w, out, SpvOpExtInstImport, &glsl_set, 1);
    put_string(w, out, "GLSL.std.450");
    end(out, start);
    put_instr(w, out, SpvOpMemoryModel, IR_WORDS(SpvAddressingModelLogical, SpvMemoryModelGLSL450));

    start = begin(w, out, SpvOpEntryPoint, IR_WORDS(m->model, entry));
    put_string(w, out, "main");
    put_all(w, out, w->interface.data, w->interface.count);
    end(out, start);

    for (uint32_t kind = 0; kind < IR_MODE_COUNT; kind++) {
        if (!m->modes[kind].set)
            continue;
        start = begin(w, out, SpvOpExecutionMode, IR_WORDS(entry, kind));
        put_all(w, out, m->modes[kind].args, m->modes[kind].count);
        end(out, start);
    }
}

const uint32_t *ir_write(struct ir_module *m, size_t *word_count)
{
    struct writer w = {.m = m, .bound = 1};
    uint32_t entry = m->entry->body.id;
    for (struct ir_function *function = m->entry; function; function = function->next)
        give_function_type(&w, &function->body);
    w.numbers = ir_alloc(m, m->bound, sizeof(*w.numbers));
    for (struct ir_function *function = m->entry; function; function = function->next)
        write_function(&w, &function->body);

    struct words out = {0};
    write_preamble(&w, &out, number(&w, entry));
    const struct words *sections[] = {&w.names, &w.decorations, &w.globals, &w.code};
    for (size_t i = 0; i < ARRAY_SIZE(sections); i++)
        put_all(&w, &out, sections[i]->data, sections[i]->count);
    *word_count = out.count;
    return out.data;
}
