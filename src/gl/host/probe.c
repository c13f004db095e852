/* Running vkongl-probe from inside the program. */
#include "gl/host/probe.h"
#include "gl/host/probe_cache.h"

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

#include "util/clock.h"
#include "util/log.h"

#define TIMEOUT_SECONDS 8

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
    char **variables = calloc(count + 2, sizeof(char *));
    if (variables) {
        variables[0] = PROBE_GUARD_VARIABLE "=1";
        for (size_t i = 0; i < count; i++)
            variables[i + 1] = environ[i];
    }
    return variables;
}

/* Returns 0 or an errno value. */
static int spawn(char *program, enum gl_platform wanted, int answer_fd, pid_t *child)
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

    char *arguments[] = {program, wanted == PLATFORM_X11 ? PROBE_X11_ARGUMENT : NULL, NULL};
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

static enum outcome read_answer(int fd, struct probe_answer *answer)
{
    uint64_t deadline_ns = clock_deadline_ns(TIMEOUT_SECONDS * NS_PER_SECOND);
    for (size_t done = 0; done < sizeof(*answer);) {
        uint64_t now_ns = clock_now_ns();
        if (now_ns >= deadline_ns)
            return TIMED_OUT;
        struct pollfd readable = {.fd = fd, .events = POLLIN};
        if (poll(&readable, 1, (int)((deadline_ns - now_ns) / 1000000) + 1) <= 0)
            continue;
        ssize_t count = read(fd, (char *)answer + done, sizeof(*answer) - done);
        if (count == 0 || (count < 0 && errno != EINTR))
            return DIED;
        done += (size_t)MAX(count, 0);
    }
    return ANSWERED;
}

/* The pipe tells how it went, not the exit status: the program may reap its children itself. */
static void run_program(char *program, enum gl_platform wanted, struct probe_answer *answer)
{
    int fds[2];
    pid_t child = 0;
    int error = pipe2(fds, O_CLOEXEC) ? errno : 0;
    if (!error) {
        error = spawn(program, wanted, fds[1], &child);
        close(fds[1]);
        if (error)
            close(fds[0]);
    }
    if (error) {
        snprintf(answer->failure, sizeof(answer->failure), "cannot start " PROBE_PROGRAM ": %s",
                 strerror(error));
        return;
    }

    enum outcome outcome = read_answer(fds[0], answer);
    close(fds[0]);
    if (outcome == TIMED_OUT)
        kill(child, SIGKILL);
    while (waitpid(child, NULL, 0) < 0 && errno == EINTR) {
    }

    if (outcome == TIMED_OUT)
        snprintf(answer->failure, sizeof(answer->failure), "%s did not answer within %d seconds",
                 wanted == PLATFORM_X11 ? "the GL driver or the X11 DISPLAY" : "the GL driver",
                 TIMEOUT_SECONDS);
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
    if (probe_cache_load(program, wanted, caps))
        return true;

    struct probe_answer answer = {0};
    run_program(program, wanted, &answer);
    if (answer.failure[0])
        return FAIL(false, "no device: %.*s", (int)sizeof(answer.failure), answer.failure);
    *caps = answer.caps;
    probe_cache_store(program, wanted, caps);
    return true;
}
