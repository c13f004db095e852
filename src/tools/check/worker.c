#include "tools/check/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tools/check/fixture/gpu.h"
#include "util/clock.h"

#define MIN_CASE_NS NS_PER_SECOND

struct worker {
    pid_t pid;
    int outcomes; /* a pipe: that of the start-up, then one for each case */
    int output;   /* a file of what it has printed since its case began */
};

static const struct round *own_round;

static void start_up(void)
{
    struct finding *finding = own_round->finding;
    if (finding && !finding->has_device) {
        finding->settings = settings_read();
        if (!physical_device_init(&finding->physical, &finding->settings, PLATFORM_HEADLESS))
            case_end(FAILED, "the probe failed");
        finding->has_device = true;
    }
    gpu_open(own_round->manifest);
}

static void run_and_tell(void (*function)(void), const struct worker *self)
{
    struct outcome outcome = {0};
    if (ftruncate(self->output, 0))
        _exit(EXIT_FAILURE);
    case_run(function, &outcome);
    if (write(self->outcomes, &outcome, sizeof(outcome)) < 0 || outcome.verdict == FAILED)
        _exit(EXIT_FAILURE);
}

static _Noreturn void work(const struct round *round, uint32_t first, const struct worker *self)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0});
    dup2(self->output, STDOUT_FILENO);
    dup2(self->output, STDERR_FILENO);
    const char *users = getenv("VKONGL_QUIRKS");
    char *quirks;
    if (asprintf(&quirks, "%s,%s", users ? users : "", round->quirks) >= 0)
        setenv("VKONGL_QUIRKS", quirks, true);

    own_round = round;
    run_and_tell(start_up, self);
    for (uint32_t i = first; i < case_count; i++) {
        if (round->chosen[i])
            run_and_tell(cases[i].run, self);
    }
    _exit(EXIT_SUCCESS);
}

static bool start_worker(struct worker *worker, const struct round *round, uint32_t first)
{
    int ends[2];
    worker->output = memfd_create("output", MFD_CLOEXEC);
    if (worker->output < 0 || fcntl(worker->output, F_SETFL, O_APPEND) || pipe2(ends, O_CLOEXEC))
        return false;
    fflush(NULL);
    worker->outcomes = ends[1];
    worker->pid = fork();
    if (!worker->pid)
        work(round, first, worker);
    close(ends[1]);
    worker->outcomes = ends[0];
    return worker->pid > 0;
}

/* A process that is stuck in the kernel's GPU driver may never end, so it is not waited for. */
static void stop_worker(const struct worker *worker)
{
    if (worker->pid)
        kill(worker->pid, SIGKILL);
    close(worker->outcomes);
    close(worker->output);
}

/* Adds the last line that the worker printed, less its paths, which may hold the user's name. */
static void add_last_words(const struct worker *worker, struct outcome *outcome)
{
    char tail[512] = "";
    const off_t end = lseek(worker->output, 0, SEEK_END);
    ssize_t length =
        pread(worker->output, tail, sizeof(tail) - 1, MAX(end - (off_t)sizeof(tail) + 1, 0));
    while (length > 0 && tail[length - 1] == '\n')
        tail[--length] = '\0';
    char *line = strrchr(tail, '\n');
    line = line ? line + 1 : tail;
    const size_t kept = strcspn(line, "/"), used = strlen(outcome->detail);
    if (*line)
        snprintf(outcome->detail + used, sizeof(outcome->detail) - used, ", after \"%.*s%s\"",
                 (int)kept, line, line[kept] ? "..." : "");
}

static void describe_end(struct worker *worker, struct outcome *outcome)
{
    int status = 0;
    waitpid(worker->pid, &status, 0);
    worker->pid = 0;
    outcome->verdict = CRASHED;
    if (WIFSIGNALED(status))
        snprintf(outcome->detail, sizeof(outcome->detail), "%s", strsignal(WTERMSIG(status)));
    else
        snprintf(outcome->detail, sizeof(outcome->detail), "exit status %d", WEXITSTATUS(status));
}

/* Returns whether the worker goes on. */
static bool await_outcome(struct worker *worker, uint64_t limit_ns, struct outcome *outcome)
{
    struct pollfd readable = {.fd = worker->outcomes, .events = POLLIN};
    const struct timespec limit = clock_timespec(limit_ns);
    if (ppoll(&readable, 1, &limit, NULL) <= 0) {
        outcome->verdict = HUNG;
        snprintf(outcome->detail, sizeof(outcome->detail), "no result in %.1f seconds",
                 (double)limit_ns / NS_PER_SECOND);
    } else if (read(worker->outcomes, outcome, sizeof(*outcome)) != (ssize_t)sizeof(*outcome)) {
        describe_end(worker, outcome);
    }
    if (outcome->verdict >= FAILED)
        add_last_words(worker, outcome);
    return outcome->verdict < FAILED;
}

/* Returns 0 once there is too little of it to judge a case by. */
static uint64_t time_left_ns(const struct round *round)
{
    const uint64_t now_ns = clock_now_ns();
    return now_ns + MIN_CASE_NS < round->deadline_ns ? round->deadline_ns - now_ns : 0;
}

/* Returns the case that the next worker starts from. */
static uint32_t follow_cases(struct worker *worker, struct round *round, uint32_t next)
{
    for (bool goes_on = true; goes_on && next < case_count && time_left_ns(round); next++) {
        if (!round->chosen[next])
            continue;
        /* Each hang leaves most of the time to the rest. */
        const uint64_t limit_ns =
            MAX(MIN(time_left_ns(round) / 4, round->patience_ns), MIN_CASE_NS);
        goes_on = await_outcome(worker, limit_ns, &round->outcomes[next]);
        if (round->progress)
            round->progress(next, &round->outcomes[next]);
    }
    return next;
}

void round_run(struct round *round)
{
    for (uint32_t next = 0; next < case_count && time_left_ns(round);) {
        if (!round->chosen[next]) {
            next++;
            continue;
        }
        struct worker worker;
        if (!start_worker(&worker, round, next)) {
            round->start_up.verdict = FAILED;
            snprintf(round->start_up.detail, DETAIL_BYTES, "no process: %s", strerror(errno));
            return;
        }
        const bool has_started = await_outcome(&worker, time_left_ns(round), &round->start_up);
        next = has_started ? follow_cases(&worker, round, next) : case_count;
        stop_worker(&worker);
    }
}
