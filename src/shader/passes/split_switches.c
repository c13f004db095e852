#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "shader/passes/split_switches.h"

#define LONG_SWITCH_CASES 64
#define CASES_IN_A_PART 32
#define INDENT 4

void steady_selector(struct ir_module *m, struct ir_instr *branch)
{
    if (branch->count / 2 - 1 <= LONG_SWITCH_CASES)
        return;
    m->cursor = branch->prev;
    uint32_t variable =
        ir_variable(m, SpvStorageClassPrivate, ir_type_of(m, branch->args[0]), NULL);
    ir_store(m, variable, branch->args[0]);
    branch->args[0] = ir_load(m, variable);
}

static const char *next_line(const char *line)
{
    const char *end = strchrnul(line, '\n');
    return *end ? end + 1 : end;
}

static bool line_is(const char *line, size_t indent, const char *start)
{
    return strspn(line, " ") == indent && !strncmp(line + indent, start, strlen(start));
}

static void put_line(FILE *out, const char *line)
{
    fwrite(line, 1, (size_t)(next_line(line) - line), out);
}

/* Walks the lines between a switch's braces. */
struct walk {
    const char *line;
    size_t indent; /* of the switch */
    uint32_t part, cases, cases_in_part;
    bool has_left; /* the last statement seen leaves the case, so nothing falls through */
};

static struct walk start_walk(const char *head)
{
    return (struct walk){.line = next_line(next_line(head)), .indent = strspn(head, " ")};
}

static bool is_inside(const struct walk *walk)
{
    return *walk->line && !line_is(walk->line, walk->indent, "}");
}

static bool at_label(const struct walk *walk, const char *label)
{
    return line_is(walk->line, walk->indent + INDENT, label);
}

static void step(struct walk *walk)
{
    static const char *const exits[] = {"break;", "continue;", "discard;", "return;", "return "};
    walk->cases += at_label(walk, "case ");
    walk->cases_in_part += at_label(walk, "case ");
    if (at_label(walk, "}") && walk->has_left && walk->cases_in_part >= CASES_IN_A_PART) {
        walk->part++;
        walk->cases_in_part = 0;
    }
    walk->has_left = false;
    for (size_t i = 0; i < ARRAY_SIZE(exits); i++)
        walk->has_left |= line_is(walk->line, walk->indent + INDENT + INDENT, exits[i]);
    walk->line = next_line(walk->line);
}

/* The part that has the default must do nothing for the values of the other parts. */
static void open_part(FILE *out, const char *head, uint32_t part, uint32_t default_part)
{
    put_line(out, head);
    put_line(out, next_line(head));
    if (part != default_part)
        return;
    bool any = false;
    for (struct walk walk = start_walk(head); is_inside(&walk); step(&walk)) {
        if (walk.part != part && at_label(&walk, "case ")) {
            fprintf(out, "%.*s ", (int)strcspn(walk.line, "\n"), walk.line);
            any = true;
        }
    }
    fputs(any ? "break;\n" : "", out);
}

/* Returns the line to go on with. A long switch inside a long one stays whole. */
static const char *put_switch(FILE *out, const char *head)
{
    uint32_t default_part = UINT32_MAX;
    struct walk walk = start_walk(head);
    for (; is_inside(&walk); step(&walk))
        default_part = at_label(&walk, "default:") ? walk.part : default_part;
    if (walk.cases <= LONG_SWITCH_CASES) {
        put_line(out, head);
        return next_line(head);
    }

    uint32_t part = 0;
    open_part(out, head, part, default_part);
    for (walk = start_walk(head); is_inside(&walk); step(&walk)) {
        if (walk.part != part) {
            fputs("}\n", out);
            open_part(out, head, part = walk.part, default_part);
        }
        put_line(out, walk.line);
    }
    return walk.line;
}

char *split_long_switches(const char *glsl)
{
    char *text = NULL;
    size_t size_bytes;
    FILE *out = open_memstream(&text, &size_bytes);
    if (!out)
        return NULL;
    for (const char *line = glsl; *line;) {
        if (line_is(line, strspn(line, " "), "switch (")) {
            line = put_switch(out, line);
        } else {
            put_line(out, line);
            line = next_line(line);
        }
    }
    bool failed = ferror(out);
    if (fclose(out) || failed) {
        free(text);
        return NULL;
    }
    return text;
}
