/* Running vkongl-probe from inside the program. */
#include "gl/host/probe.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gl/host/probe_cache.h"
#include "util/clock.h"
#include "util/log.h"

/* A probe that is reading a slow disk, or waiting for a busy processor, is given far longer than
 * one that shows no sign of life. */
#define IDLE_SECONDS 25
#define BUSY_SECONDS 180

static char own_folder[PATH_MAX];

void gl_caps_set_library(const char *path)
{
    if (realpath(path, own_folder))
        *strrchr(own_folder, '/') = '\0';
}

/* The loader may have opened us by a relative path, and the program may change directory later. */
__attribute__((constructor)) static void remember_own_folder(void)
{
    Dl_info self;
    if (dladdr(own_folder, &self))
        gl_caps_set_library(self.dli_fname);
}

static bool find_program(char *path, size_t path_bytes)
{
    static const char *const places[] = {"", "/vkongl"};
    for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
        int length = snprintf(path, path_bytes, "%s%s/" PROBE_PROGRAM, own_folder, places[i]);
        if ((size_t)length < path_bytes && !access(path, X_OK))
            return true;
    }
    return false;
}

static char **guarded_environment(void)
{
    size_t count = 0;
    while (environ && environ[count])
        count++;
    char **variables = (char **)calloc(count + 2, sizeof(char *));
    if (variables) {
        variables[0] = PROBE_GUARD_VARIABLE "=1";
        for (size_t i = 0; i < count; i++)
            variables[i + 1] = environ[i];
    }
    return variables;
}

/* Returns 0 or an errno value. */
static int spawn(char *program, uint32_t task, int answer_fd, pid_t *child)
{
    char **variables = guarded_environment();
    if (!variables)
        return ENOMEM;

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, answer_fd, PROBE_ANSWER_FD);
    /* What a failing GL driver prints would bury the one line that names the cause. */
    for (int fd = 0; fd < PROBE_ANSWER_FD; fd++)
        posix_spawn_file_actions_addopen(&actions, fd, "/dev/null", O_RDWR, 0);

    char number[16];
    snprintf(number, sizeof(number), "%u", task);
    char *arguments[] = {program, number, NULL};
    int error = posix_spawn(child, program, &actions, NULL, arguments, variables);
    posix_spawn_file_actions_destroy(&actions);
    free((void *)variables);
    return error;
}

enum outcome {
    ANSWERED,
    DIED,
    TIMED_OUT,
};

/* Whether the process is running or waiting for a disk, or has done so since it was last asked. */
static bool is_at_work(pid_t child, struct hash *last_seen)
{
    char path[32], status[1024] = "";
    snprintf(path, sizeof(path), "/proc/%d/stat", (int)child);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return false;
    const char *after_name = read(fd, status, sizeof(status) - 1) > 0 ? strrchr(status, ')') : NULL;
    close(fd);
    /* The line counts its page faults and its processor time. */
    const struct hash before = *last_seen;
    *last_seen = hash_of(status, sizeof(status));
    return after_name && (strspn(after_name + 2, "RD") || !hash_equal(before, *last_seen));
}

static enum outcome read_answer(pid_t child, int fd, struct probe_answer *answer)
{
    const uint64_t busy_deadline_ns = clock_deadline_ns(BUSY_SECONDS * NS_PER_SECOND);
    uint64_t idle_deadline_ns = clock_deadline_ns(IDLE_SECONDS * NS_PER_SECOND);
    struct hash last_seen = {0};
    for (size_t done = 0; done < sizeof(*answer);) {
        struct pollfd readable = {.fd = fd, .events = POLLIN};
        if (poll(&readable, 1, 1000) <= 0) {
            if (is_at_work(child, &last_seen))
                idle_deadline_ns = clock_deadline_ns(IDLE_SECONDS * NS_PER_SECOND);
            if (clock_now_ns() >= MIN(idle_deadline_ns, busy_deadline_ns))
                return TIMED_OUT;
            continue;
        }
        ssize_t count = read(fd, (char *)answer + done, sizeof(*answer) - done);
        if (count == 0 || (count < 0 && errno != EINTR))
            return DIED;
        done += (size_t)MAX(count, 0);
    }
    return ANSWERED;
}

/* The pipe tells how it went, not the exit status: the program may reap its children itself. */
static void run_program(char *program, uint32_t task, struct probe_answer *answer)
{
    int fds[2];
    pid_t child = 0;
    int error = pipe2(fds, O_CLOEXEC) ? errno : 0;
    if (!error) {
        error = spawn(program, task, fds[1], &child);
        close(fds[1]);
        if (error)
            close(fds[0]);
    }
    if (error) {
        snprintf(answer->failure, sizeof(answer->failure), "cannot start " PROBE_PROGRAM ": %s",
                 strerror(error));
        return;
    }

    enum outcome outcome = read_answer(child, fds[0], answer);
    close(fds[0]);
    if (outcome == TIMED_OUT)
        kill(child, SIGKILL);
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR) {
    }

    if (outcome == TIMED_OUT)
        snprintf(answer->failure, sizeof(answer->failure), "the GL driver hung at start-up");
    else if (answer->size_bytes && answer->size_bytes != sizeof(*answer))
        snprintf(answer->failure, sizeof(answer->failure), PROBE_PROGRAM " is from another build");
    else if (outcome == DIED)
        snprintf(answer->failure, sizeof(answer->failure), "the GL driver died at start-up");
}

bool gl_caps_probe(struct gl_caps *caps, enum gl_platform wanted)
{
    char program[PATH_MAX];
    if (!find_program(program, sizeof(program)))
        return FAIL(false, "no device: " PROBE_PROGRAM " is missing from %s", own_folder);
    const struct hash key = probe_cache_key(program, wanted);
    if (probe_cache_load(&key, caps))
        return true;

    struct probe_answer answer = {0};
    run_program(program, wanted, &answer);
    if (answer.failure[0])
        return FAIL(false, "no device: %.*s", (int)sizeof(answer.failure), answer.failure);
    *caps = answer.caps;
    if (answer.ignored_gpu)
        log_message(LOG_WARNING,
                    GPU_VARIABLE ": ignoring \"%.64s\"; vkongl-run --info lists the valid values",
                    getenv(GPU_VARIABLE));
    else if (!answer.is_provisional)
        probe_cache_store(&key, caps);
    return true;
}

struct gpu_names gl_caps_list_gpus(void)
{
    char program[PATH_MAX];
    struct probe_answer answer = {0};
    if (find_program(program, sizeof(program)))
        run_program(program, PROBE_LIST_GPUS, &answer);
    return answer.failure[0] ? (struct gpu_names){0} : answer.gpus;
}
