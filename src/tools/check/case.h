/* Declaring a case of the check, and ending one. */
#pragma once

#include "util/macros.h"
#include "util/quirks.h"

#define MAX_CASES 128
#define DETAIL_BYTES 200

struct check_case {
    const char *name;
    uint32_t topics; /* quirk_topic bits: the quirks that are worth trying if it fails */
    void (*run)(void);
};

/* A case ends with a device that has nothing recorded. What it made lasts as long as its process.
 */
#define CASE(group, name, topics)                                                                  \
    static void run_##group##_##name(void);                                                        \
    __attribute__((constructor)) static void register_##group##_##name(void)                       \
    {                                                                                              \
        case_register((struct check_case){#group "." #name, topics, run_##group##_##name});        \
    }                                                                                              \
    static void run_##group##_##name(void)

extern struct check_case cases[MAX_CASES];
extern uint32_t case_count;

void case_register(struct check_case added);

enum verdict {
    NOT_RUN,
    PASSED,
    SKIPPED,
    WRONG,
    FAILED, /* a call did, so the device is of no more use */
    CRASHED,
    HUNG,
};

struct outcome {
    enum verdict verdict;
    char detail[DETAIL_BYTES];
};

static inline bool outcome_is_fault(const struct outcome *outcome)
{
    return outcome->verdict >= WRONG;
}

/* Gives PASSED unless the function calls case_end(). */
void case_run(void (*function)(void), struct outcome *outcome);
_Noreturn void case_end(enum verdict verdict, const char *format, ...) PRINTF_LIKE(2);
