#include "shader/passes/reach_windows.h"
#include "shader/passes/word_arrays.h"
#include "util/quirks.h"

static const struct view_binding all_windows = {SHADER_ADDRESS_SET, 0, WINDOW_COUNT};
static const struct view_binding searched_windows = {SHADER_ADDRESS_SET, 0, FIRST_PUSHED_WINDOW};

/* Far from any offset in a window, whatever is added to it. */
#define NOWHERE 0x80000000u

static uint32_t take_param_words(struct translation *t, uint32_t count)
{
    t->param_words += count;
    t->interface.vec4_count[WORDS_PARAMS] = (uint32_t)div_round_up(t->param_words, 4);
    return t->param_words - count;
}

uint32_t reserve_pushed_window(struct translation *t, uint32_t push_word, bool is_pinned)
{
    struct shader_windows *windows = &t->interface.windows;
    for (uint32_t i = 0; i < windows->pushed_count; i++) {
        if (windows->pushed[i].push_word == push_word && windows->pushed[i].is_pinned == is_pinned)
            return i;
    }
    if (windows->pushed_count == MAX_PUSHED_WINDOWS)
        return SHADER_NONE;
    windows->pushed[windows->pushed_count] =
        (struct pushed_window){push_word, take_param_words(t, 1), is_pinned};
    return windows->pushed_count++;
}

uint32_t access_pushed_window(struct stage *s, const struct pointer_access *access, uint32_t index)
{
    struct ir_module *m = &s->m;
    const struct pushed_window *window = &s->t->interface.windows.pushed[index];
    uint32_t start = window->is_pinned ? ir_uint(m, 0)
                                       : ir_binary(m, SpvOpISub, access->low,
                                                   load_word(s, WORDS_PARAMS, window->param));
    return access_view(m, access, all_windows, ir_uint(m, FIRST_PUSHED_WINDOW + index), start)->id;
}

static uint32_t load_table_entry(struct ir_module *m, uint32_t number)
{
    uint32_t type = ir_vector_type(m, m->uint_type, WINDOW_WORD_COUNT);
    struct ir_instr load = {.op = SpvOpLoad, .type = type, .args = &number, .count = 1};
    struct pointer_access entry = {&load, .layout.type = type};
    uint32_t start = ir_multiply(m, number, WINDOW_WORD_COUNT * sizeof(uint32_t));
    return access_view(m, &entry, searched_windows, ir_uint(m, GATHERED_WINDOW), start)->id;
}

static uint32_t gathered_offset(struct stage *s, const struct pointer_access *access,
                                uint32_t param)
{
    struct ir_module *m = &s->m;
    uint32_t last_entry = load_word(s, WORDS_PARAMS, param);
    uint32_t entry = load_table_entry(m, IR_GLSL(m, UMin, m->uint_type, access->high, last_entry));
    uint32_t start = ir_binary(m, SpvOpISub, access->low, ir_extract(m, entry, WINDOW_START));
    uint32_t within =
        ir_compare(m, SpvOpSLessThanEqual, start, ir_extract(m, entry, WINDOW_NUMBER));
    return ir_select(m, within, start, ir_uint(m, NOWHERE));
}

uint32_t search_windows(struct stage *s, const struct pointer_access *access)
{
    struct ir_module *m = &s->m;
    struct shader_windows *windows = &s->t->interface.windows;
    if (!windows->roams)
        windows->roaming_params = take_param_words(s->t, ROAMING_WINDOWS * WINDOW_WORD_COUNT + 1);
    windows->roams = true;

    uint32_t params = windows->roaming_params;
    uint32_t found = ir_vector(m, IR_WORDS(ir_uint(m, GATHERED_WINDOW), ir_uint(m, 0)));
    for (uint32_t window = 0; window < ROAMING_WINDOWS; window++, params += WINDOW_WORD_COUNT) {
        uint32_t number = load_word(s, WORDS_PARAMS, params + WINDOW_NUMBER);
        uint32_t start = load_word(s, WORDS_PARAMS, params + WINDOW_START);
        uint32_t here =
            ir_vector(m, IR_WORDS(ir_uint(m, window), ir_binary(m, SpvOpISub, access->low, start)));
        found = ir_select(m, ir_compare(m, SpvOpIEqual, access->high, number), here, found);
    }

    uint32_t gathered = ir_uint(m, GATHERED_WINDOW);
    struct ir_closure closure = ir_begin_closure(m, ir_type_of(m, found));
    uint32_t merge = ir_begin_if(m, ir_compare(m, SpvOpIEqual, ir_extract(m, found, 0), gathered));
    ir_return(m, ir_vector(m, IR_WORDS(gathered, gathered_offset(s, access, params))));
    ir_end_if(m, merge);
    ir_return(m, found);
    return ir_end_closure(m, closure);
}

uint32_t access_found_window(struct stage *s, const struct pointer_access *access, uint32_t found)
{
    struct ir_module *m = &s->m;
    const struct shader_limits *limits = s->t->request->limits;
    uint32_t window = ir_extract(m, found, 0);
    ir_def(m, window)->nonuniform = !QUIRK(limits, block_loads_compile_slowly) ||
                                    !limits->per_stage[s->kind][SLOT_STORAGE_BLOCK];
    return access_view(m, access, searched_windows, window, ir_extract(m, found, 1))->id;
}
