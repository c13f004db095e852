#include "shader/passes/reach_windows.h"
#include "shader/passes/word_arrays.h"

static const struct view_binding window_binding = {SHADER_ADDRESS_SET, 0, WINDOW_COUNT};

/* Far from any offset in a window, whatever is added to it. */
#define NOWHERE 0x80000000u

static uint32_t take_param_words(struct translation *t, uint32_t count)
{
    t->param_words += count;
    t->interface.vec4_count[WORDS_PARAMS] = (uint32_t)div_round_up(t->param_words, 4);
    return t->param_words - count;
}

static uint32_t find_pushed(const struct shader_windows *windows, uint32_t push_word)
{
    uint32_t i = 0;
    while (i < windows->pushed_count && windows->pushed[i].push_word != push_word)
        i++;
    return i;
}

bool reserve_pushed_window(struct translation *t, uint32_t push_word)
{
    struct shader_windows *windows = &t->interface.windows;
    uint32_t i = find_pushed(windows, push_word);
    if (i == windows->pushed_count && i < MAX_PUSHED_WINDOWS) {
        windows->pushed[i].push_word = push_word;
        windows->pushed[i].param = take_param_words(t, 1);
        windows->pushed_count++;
    }
    return i < MAX_PUSHED_WINDOWS;
}

static uint32_t access_window(struct stage *s, const struct pointer_access *access, uint32_t window,
                              uint32_t param)
{
    struct ir_module *m = &s->m;
    uint32_t start = ir_binary(m, SpvOpISub, access->low, load_word(s, WORDS_PARAMS, param));
    return access_view(m, access, window_binding, ir_uint(m, window), start)->id;
}

uint32_t access_pushed_window(struct stage *s, const struct pointer_access *access,
                              uint32_t push_word)
{
    const struct shader_windows *windows = &s->t->interface.windows;
    uint32_t i = find_pushed(windows, push_word);
    return access_window(s, access, FIRST_PUSHED_WINDOW + i, windows->pushed[i].param);
}

static uint32_t load_table_entry(struct ir_module *m, uint32_t number)
{
    uint32_t type = ir_vector_type(m, m->uint_type, WINDOW_WORD_COUNT);
    struct ir_instr load = {.op = SpvOpLoad, .type = type, .args = &number, .count = 1};
    struct pointer_access entry = {&load, .layout.type = type};
    uint32_t start = ir_multiply(m, number, WINDOW_WORD_COUNT * sizeof(uint32_t));
    return access_view(m, &entry, window_binding, ir_uint(m, GATHERED_WINDOW), start)->id;
}

static uint32_t access_gathered(struct stage *s, const struct pointer_access *access)
{
    struct ir_module *m = &s->m;
    uint32_t params = s->t->interface.windows.roaming_params + GATHERED_WINDOW * WINDOW_WORD_COUNT;
    uint32_t number =
        IR_GLSL(m, UMin, m->uint_type, access->high, load_word(s, WORDS_PARAMS, params));
    uint32_t entry = load_table_entry(m, number);
    uint32_t start = ir_binary(m, SpvOpISub, access->low, ir_extract(m, entry, WINDOW_START));
    uint32_t within =
        ir_compare(m, SpvOpSLessThanEqual, start, ir_extract(m, entry, WINDOW_NUMBER));
    start = ir_select(m, within, start, ir_uint(m, NOWHERE));
    return access_view(m, access, window_binding, ir_uint(m, GATHERED_WINDOW), start)->id;
}

uint32_t access_any_window(struct stage *s, const struct pointer_access *access)
{
    struct ir_module *m = &s->m;
    struct shader_windows *windows = &s->t->interface.windows;
    if (!windows->roams)
        windows->roaming_params = take_param_words(s->t, ROAMING_WINDOWS * WINDOW_WORD_COUNT + 1);
    windows->roams = true;

    struct ir_closure closure = ir_begin_closure(m, access->instr->type);
    for (uint32_t window = 0; window < ROAMING_WINDOWS; window++) {
        uint32_t params = windows->roaming_params + window * WINDOW_WORD_COUNT;
        uint32_t number = load_word(s, WORDS_PARAMS, params + WINDOW_NUMBER);
        uint32_t merge = ir_begin_if(m, ir_compare(m, SpvOpIEqual, access->high, number));
        ir_return(m, access_window(s, access, window, params + WINDOW_START));
        ir_end_if(m, merge);
    }
    ir_return(m, access_gathered(s, access));
    return ir_end_closure(m, closure);
}
