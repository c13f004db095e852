#include "tools/check/case.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

struct check_case cases[MAX_CASES];
uint32_t case_count;

static jmp_buf end_of_case;
static struct outcome *running;

void case_register(struct check_case added)
{
    if (case_count == MAX_CASES)
        abort();
    cases[case_count++] = added;
}

void case_run(void (*function)(void), struct outcome *outcome)
{
    running = outcome;
    if (!setjmp(end_of_case)) {
        function();
        running->verdict = PASSED;
    }
}

void case_end(enum verdict verdict, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(running->detail, sizeof(running->detail), format, arguments);
    va_end(arguments);
    running->verdict = verdict;
    longjmp(end_of_case, 1);
}
