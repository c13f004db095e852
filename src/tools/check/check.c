#include "tools/check/check.h"

#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/utsname.h>

#include "tools/check/cure.h"
#include "tools/info.h"
#include "util/clock.h"

/* The promise is 30 seconds, with the report. */
#define BUDGET_NS (28 * NS_PER_SECOND)
#define PATIENCE_NS (6 * NS_PER_SECOND)
#define MAX_LISTED_FAULTS 12

static const char *const verdict_names[] = {
    [NOT_RUN] = "not run", [PASSED] = "ok",       [SKIPPED] = "skipped", [WRONG] = "WRONG",
    [FAILED] = "FAILED",   [CRASHED] = "CRASHED", [HUNG] = "HUNG",
};

static void print_outcome(const char *name, const struct outcome *outcome, const char *note)
{
    printf("%s: %s%s%s%s\n", name, verdict_names[outcome->verdict], *outcome->detail ? ": " : "",
           outcome->detail, note);
}

static void print_progress(uint32_t index, const struct outcome *outcome)
{
    printf("[%2u/%u] ", index + 1, case_count);
    print_outcome(cases[index].name, outcome, "");
    fflush(stdout);
}

struct tally {
    uint32_t passed, failed, skipped, not_run;
};

static struct tally count_outcomes(const struct round *round)
{
    struct tally tally = {0};
    for (const struct outcome *each = round->outcomes; each < round->outcomes + case_count;
         each++) {
        tally.passed += each->verdict == PASSED;
        tally.failed += outcome_is_fault(each);
        tally.skipped += each->verdict == SKIPPED;
        tally.not_run += each->verdict == NOT_RUN;
    }
    return tally;
}

static void print_faults(const struct round *round, const struct cure *cure)
{
    static const char *const notes[] = {
        [FINE] = "", [UNCURED] = "", [UNSTEADY] = " (not on a second try)", [CURED] = " (cured)"};
    uint32_t listed = 0, cured = 0;
    for (uint32_t i = 0; i < case_count; i++) {
        if (outcome_is_fault(&round->outcomes[i]) && listed++ < MAX_LISTED_FAULTS)
            print_outcome(cases[i].name, &round->outcomes[i], notes[cure->states[i]]);
        cured += cure->states[i] == CURED;
    }
    if (listed > MAX_LISTED_FAULTS)
        printf("and %u more\n", listed - MAX_LISTED_FAULTS);
    if (cured)
        printf("This setting cures %u of %u:\nVKONGL_QUIRKS=%s\n", cured, listed, cure->quirks);
    else if (listed)
        puts(cure->is_complete ? "No quirk cures that." : "No cure was found in the time.");
}

static void print_report(const struct round *round, struct tally tally, const struct cure *cure)
{
    struct utsname system = {0};
    uname(&system);
    printf("\n---- vkongl " VKONGL_VERSION " on %s: paste from here into a bug report ----\n",
           system.machine);
    if (round->finding->has_device)
        info_print_summary(&round->finding->physical, &round->finding->settings);
    if (outcome_is_fault(&round->start_up))
        print_outcome("start-up", &round->start_up, "");
    print_faults(round, cure);
    printf("%u passed, %u failed, %u skipped", tally.passed, tally.failed, tally.skipped);
    if (tally.not_run)
        printf(", %u not run", tally.not_run);
    putchar('\n');
}

bool check_run(const char *manifest)
{
    static struct round round;
    round = (struct round){
        .manifest = manifest,
        .quirks = "",
        .deadline_ns = clock_deadline_ns(BUDGET_NS),
        .patience_ns = PATIENCE_NS,
        .finding = mmap(NULL, sizeof(struct finding), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS, -1, 0),
        .progress = print_progress,
    };
    if (round.finding == MAP_FAILED) {
        perror("vkongl-run");
        return false;
    }
    signal(SIGCHLD, SIG_DFL); /* or a worker's status would be lost */
    for (uint32_t i = 0; i < case_count; i++)
        round.chosen[i] = true;
    puts("Checking vkongl on this machine's OpenGL, for 30 seconds at most.");
    round_run(&round);

    const struct tally tally = count_outcomes(&round);
    struct cure cure = {0};
    if (tally.failed) {
        puts("Trying quirks on what failed.");
        cure_find(&round, &cure);
    }
    print_report(&round, tally, &cure);
    return !tally.failed && !tally.not_run;
}
