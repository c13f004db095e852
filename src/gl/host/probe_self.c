#include "gl/host/probe_self.h"

#include <epoxy/gl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "gl/host/connection.h"
#include "gl/host/gpus.h"
#include "gl/host/search.h"

#define SERVER_SECONDS 8

static struct probe_answer answer = {.size_bytes = sizeof(answer)};

/* The driver is waiting, and GL's own clean-up would only add to that. */
static _Noreturn void send_answer(void)
{
    _exit(write(PROBE_ANSWER_FD, &answer, sizeof(answer)) != (ssize_t)sizeof(answer));
}

static _Noreturn void fail(const char *cause, const char *detail)
{
    snprintf(answer.failure, sizeof(answer.failure), "%s%s", cause, detail);
    send_answer();
}

static void give_up_on_server(int number)
{
    static const char cause[] = "the X11 DISPLAY accepts a connection, and does not answer it";
    memcpy(answer.failure, cause, sizeof(cause));
    send_answer();
}

/* A silent server need not be given the time that a slow disk is. The connection stays open: an X
 * server resets when its last client leaves, and refuses the next one meanwhile. */
static void greet_x11_server(void)
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGALRM, give_up_on_server);
    alarm(SERVER_SECONDS);
    gl_connection_open(EGL_ON_XCB);
    alarm(0);
}

static void name_gpus(struct gpu_names *names)
{
    names->count = gl_egl_check_library() ? 0 : gl_gpus_list().count;
    for (int32_t gpu = 0; gpu < names->count; gpu++) {
        struct gl_egl egl;
        if (gl_search_open(&(struct gl_search){.gpu = gpu}, &egl, &(struct gl_egl_request){0}))
            continue;
        snprintf(names->renderers[gpu], sizeof(names->renderers[gpu]), "%s",
                 glGetString(GL_RENDERER));
        gl_egl_close(&egl);
    }
}

static int32_t read_chosen_gpu(void)
{
    char wanted[64] = "";
    const char *value = getenv(GPU_VARIABLE);
    if (!value || sscanf(value, " %63[^\n]", wanted) != 1)
        return ANY_GPU;
    for (size_t end = strlen(wanted); end && wanted[end - 1] == ' '; end--)
        wanted[end - 1] = '\0';

    name_gpus(&answer.gpus);
    const bool is_number = strlen(wanted) == 1 && strspn(wanted, "0123456789");
    for (int32_t gpu = 0; gpu < answer.gpus.count; gpu++) {
        const char *name = answer.gpus.renderers[gpu];
        if (*name && (is_number ? *wanted - '0' == gpu : strcasestr(name, wanted) != NULL))
            return gpu;
    }
    answer.ignored_gpu = true;
    return ANY_GPU;
}

void probe_this_process(uint32_t task)
{
    /* Its one shader runs twice, so a software GL need not optimise it. */
    setenv("GALLIVM_PERF", "nopt", false);
    if (task & PROBE_LIST_GPUS) {
        name_gpus(&answer.gpus);
        send_answer();
    }
    if (task & PLATFORM_X11)
        greet_x11_server();

    struct gl_search search = {.systems = task, .gpu = read_chosen_gpu()};
    struct gl_egl egl;
    const char *cause = gl_search_open(&search, &egl, &(struct gl_egl_request){0});
    if (cause)
        fail(cause, "");
    answer.is_provisional = search.missed_server;
    answer.caps.origin = search.found;
    const char *missing = gl_caps_read(&answer.caps);
    if (missing)
        fail("the GL driver lacks ", missing);
    send_answer();
}
