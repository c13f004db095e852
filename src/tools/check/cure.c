#include "tools/check/cure.h"

#include <stdio.h>
#include <string.h>

#include "util/clock.h"

#define TRIAL_PATIENCE_NS (2 * NS_PER_SECOND)

static void add_quirk(char list[CURE_BYTES], uint32_t quirk, bool on)
{
    const size_t used = strlen(list);
    snprintf(list + used, CURE_BYTES - used, "%s%s%s", used ? "," : "", on ? "" : "-",
             quirk_table[quirk].name);
}

static void list_forced(char list[CURE_BYTES], uint64_t on, uint64_t off)
{
    list[0] = '\0';
    for (uint32_t quirk = 0; quirk < QUIRK_COUNT; quirk++) {
        if ((on | off) >> quirk & 1)
            add_quirk(list, quirk, on >> quirk & 1);
    }
}

/* What the user forces, with some quirks turned over. */
static void list_turned(char list[CURE_BYTES], const struct finding *finding, uint64_t turned)
{
    const uint64_t in_force = finding->physical.caps.quirks;
    list_forced(list, (finding->settings.quirks_on & ~turned) | (turned & ~in_force),
                (finding->settings.quirks_off & ~turned) | (turned & in_force));
}

/* A quirk may also cure a case by withholding the feature that it needs. */
static bool is_sound(const struct outcome *outcome)
{
    return outcome->verdict == PASSED || outcome->verdict == SKIPPED;
}

/* Runs the cured cases again, and the uncured ones of those topics. Returns NULL if there are none
 * of the latter. */
static const struct round *run_trial(const struct round *failed, const char *list, uint32_t topics,
                                     struct cure *cure)
{
    static struct round trial;
    trial = (struct round){.manifest = failed->manifest,
                           .quirks = list,
                           .deadline_ns = failed->deadline_ns,
                           .patience_ns = TRIAL_PATIENCE_NS};
    bool bears = false;
    for (uint32_t i = 0; i < case_count; i++) {
        const bool is_open =
            cure->states[i] == UNCURED && ((cases[i].topics | TOPIC_PROCESS) & topics);
        trial.chosen[i] = is_open || cure->states[i] == CURED;
        bears |= is_open;
    }
    if (!bears)
        return NULL;
    round_run(&trial);
    for (uint32_t i = 0; i < case_count && !outcome_is_fault(&trial.start_up); i++)
        cure->is_complete &= !trial.chosen[i] || trial.outcomes[i].verdict != NOT_RUN;
    return &trial;
}

/* Gives the state to the cases that the trial mends, unless it undoes an earlier cure. Returns
 * whether there are any. */
static bool accept_trial(const struct round *trial, enum cure_state state, struct cure *cure)
{
    bool helps = false;
    for (uint32_t i = 0; trial && i < case_count; i++) {
        if (cure->states[i] == CURED && !is_sound(&trial->outcomes[i]))
            return false;
        helps |= cure->states[i] == UNCURED && is_sound(&trial->outcomes[i]);
    }
    for (uint32_t i = 0; helps && i < case_count; i++) {
        if (is_sound(&trial->outcomes[i]))
            cure->states[i] = state;
    }
    return helps;
}

void cure_find(const struct round *failed, struct cure *cure)
{
    *cure = (struct cure){.is_complete = true};
    for (uint32_t i = 0; i < case_count; i++)
        cure->states[i] = outcome_is_fault(&failed->outcomes[i]) ? UNCURED : FINE;
    /* Whichever quirk came first would get the credit for a fault that does not repeat. */
    accept_trial(run_trial(failed, "", UINT32_MAX, cure), UNSTEADY, cure);

    const struct settings *settings = &failed->finding->settings;
    const uint64_t forced = settings->quirks_on | settings->quirks_off;
    const uint64_t in_force = failed->finding->physical.caps.quirks;
    /* Time may run out, so the likeliest cures come first. */
    const uint64_t groups[] = {forced, ~forced & ~in_force, ~forced & in_force};

    uint64_t turned = 0;
    for (size_t group = 0; group < ARRAY_SIZE(groups); group++) {
        for (uint32_t quirk = 0; quirk < QUIRK_COUNT; quirk++) {
            const uint64_t bit = UINT64_C(1) << quirk & groups[group];
            char list[CURE_BYTES];
            list_turned(list, failed->finding, turned | bit);
            if (bit &&
                accept_trial(run_trial(failed, list, quirk_table[quirk].topics, cure), CURED, cure))
                turned |= bit;
        }
    }
    if (turned)
        list_turned(cure->quirks, failed->finding, turned);
}
