/* The order of the passes, and the one place where a failure ends up. */
#include <stdlib.h>
#include <string.h>

#include "shader/ir/parse.h"
#include "shader/passes/assign_slots.h"
#include "shader/passes/capture_outputs.h"
#include "shader/passes/collect_resources.h"
#include "shader/passes/declare_varyings.h"
#include "shader/passes/emit_glsl.h"
#include "shader/passes/fill_control_position.h"
#include "shader/passes/fit_limits.h"
#include "shader/passes/keep_special_floats.h"
#include "shader/passes/limit_nesting.h"
#include "shader/passes/lower_demote.h"
#include "shader/passes/lower_instructions.h"
#include "shader/passes/lower_interface.h"
#include "shader/passes/lower_memory_model.h"
#include "shader/passes/lower_pointers.h"
#include "shader/passes/pool_constants.h"
#include "shader/passes/roll_accesses.h"
#include "shader/passes/specialize_calls.h"
#include "shader/passes/split_wide_variables.h"
#include "shader/passes/widen_types.h"
#include "shader/passes/word_arrays.h"
#include "shader/passes/wrap_entry_point.h"
#include "shader/shader.h"
#include "util/log.h"

VkResult shader_check_module(const uint32_t *words, size_t size_bytes)
{
    const char *fault = size_bytes % sizeof(*words)
                            ? "the size is not a multiple of 4"
                            : ir_check_framing(words, size_bytes / sizeof(*words));
    return fault ? FAIL(VK_ERROR_UNKNOWN, "invalid SPIR-V: %s", fault) : VK_SUCCESS;
}

static void chain_stages(struct translation *t)
{
    struct stage *previous = NULL;
    for (enum shader_stage kind = 0; kind < STAGE_COUNT; kind++) {
        if (!t->request->stages[kind].words)
            continue;
        struct stage *s = &t->stages[kind];
        s->m.context = &t->context;
        s->t = t;
        s->kind = kind;
        s->previous = previous;
        s->feeds_rasterizer = kind < STAGE_FRAGMENT;
        if (previous)
            previous->feeds_rasterizer &= !s->feeds_rasterizer;
        *(previous ? &previous->next : &t->first) = s;
        previous = s;
    }
}

static void add_fragment_shader(struct translation *t, struct shader_program *program)
{
    const struct shader_capture *capture = &t->interface.capture;
    bool has_other_streams = false;
    for (uint32_t i = 0; i < capture->binding_count; i++)
        has_other_streams |= capture->bindings[i].stream != 0;
    if (!has_other_streams || program->glsl[STAGE_FRAGMENT])
        return;
    program->glsl[STAGE_FRAGMENT] = strdup("#version 430\nvoid main() {}\n");
    if (!program->glsl[STAGE_FRAGMENT])
        ir_out_of_memory(&t->current->m);
}

static void run_passes(struct translation *t, struct shader_program *program)
{
    /* The execution models are numbered like the stages. */
    FOR_EACH_STAGE (s, t)
        ir_parse(&s->m, &t->request->stages[s->kind], (SpvExecutionModel)s->kind);

    FOR_EACH_STAGE (s, t) {
        settle_modes(s);
        specialize_calls(s);
        keep_special_floats(s);
        lower_instructions(s);
        spell_special_doubles(s);
        lower_pointers(s);
        lower_memory_model(s);
        lower_initializers(s);
        capture_outputs(s);
        lower_interface(s);
        add_epilogue(s);
        collect_resources(s);
    }
    fit_limits(t);
    assign_slots(t);
    FOR_EACH_STAGE (s, t)
        lower_resources(s);

    FOR_EACH_STAGE (s, t) {
        if (QUIRK(t->request->limits, block_loads_compile_slowly))
            roll_accesses(s);
        place_attributes(s);
        lower_demote(s);
        widen_types(&s->m);
        if (QUIRK(t->request->limits, control_positions_cannot_be_read))
            fill_control_position(s);
        if (QUIRK(t->request->limits, wide_numbers_crash_in_memory))
            split_wide_variables(&s->m);
        if (QUIRK(t->request->limits, constants_run_out))
            pool_constants(s);
        if (QUIRK(t->request->limits, deep_branches_crash))
            limit_nesting(&s->m);
        size_word_arrays(s);
        program->glsl[s->kind] = emit_glsl(s);
    }

    if (QUIRK(t->request->limits, streams_need_a_fragment_shader))
        add_fragment_shader(t, program);
    export_slots(t, program);
}

static bool try_passes(struct translation *t, struct shader_program *program)
{
    if (setjmp(t->context.unwind))
        return false;
    run_passes(t, program);
    return true;
}

/* Returns VK_INCOMPLETE if the descriptors do not fit as they are written. */
static VkResult translate(const struct shader_request *request, bool narrows,
                          struct shader_program *program)
{
    *program = (struct shader_program){0};
    struct translation *t = calloc(1, sizeof(*t));
    if (!t)
        return OUT_OF_HOST_MEMORY();
    t->request = request;
    t->interface.draw_input = t->interface.push_block = SHADER_NONE;
    t->fitting.narrows = narrows;
    t->context.result = VK_ERROR_UNKNOWN;
    chain_stages(t);

    VkResult result = VK_SUCCESS;
    if (!t->first) {
        result = FAIL(t->context.result, "a pipeline has no shader");
    } else if (!try_passes(t, program)) {
        enum shader_stage stage = t->current->kind;
        result = t->fitting.wants_second_try
                     ? VK_INCOMPLETE
                     : FAIL(t->context.result, "cannot translate the %s shader \"%s\": %s",
                            shader_stage_name(stage), request->stages[stage].entry_point,
                            t->context.cause);
        shader_program_finish(program);
    }

    finish_glsl(t);
    ir_context_finish(&t->context);
    free(t);
    return result;
}

VkResult shader_translate(const struct shader_request *request, struct shader_program *program)
{
    VkResult result = translate(request, false, program);
    return result == VK_INCOMPLETE ? translate(request, true, program) : result;
}
