#include "wsi/server.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/test.h"

static pid_t start(const char *const *arguments, const char *runtime_folder)
{
    const char *environment[] = {text("PATH=%s", getenv("PATH")),
                                 text("XDG_RUNTIME_DIR=%s", runtime_folder), NULL};
    if (RUN_PROGRAM(NULL, "sh", "-c", "command -v \"$0\"", arguments[0]))
        SKIP("needs %s", arguments[0]);
    pid_t server = fork();
    EXPECT(server >= 0);
    if (server)
        return server;

    /* The server leaves the group that Check kills, so that it can remove its socket. */
    setsid();
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    int nowhere = open("/dev/null", O_WRONLY);
    EXPECT(nowhere >= 0);
    dup2(nowhere, STDOUT_FILENO);
    dup2(nowhere, STDERR_FILENO);
    execvpe(arguments[0], (char *const *)arguments, (char *const *)environment);
    _exit(127);
}

pid_t start_xvfb_with(struct xvfb_options options, const char **display)
{
    int ends[2];
    EXPECT(!pipe(ends));
    pid_t server =
        start((const char *[]){"Xvfb", "-displayfd", text("%d", ends[1]), "-screen", "0",
                               text("2200x2200x%d", options.depth ? options.depth : 24),
                               "-nolisten", "tcp", "-noreset", "-extension",
                               options.without ? options.without : "GLX", options.display, NULL},
              "");
    close(ends[1]);
    char number[16] = "";
    FILE *answer = fdopen(ends[0], "r");
    EXPECT_MSG(answer && fgets(number, sizeof(number), answer), "Xvfb did not start");
    fclose(answer);
    *display = text(":%ld", strtol(number, NULL, 10));
    return server;
}

pid_t start_xvfb(const char **display)
{
    return start_xvfb_with((struct xvfb_options){0}, display);
}

pid_t start_weston(const char **socket_path)
{
    /* A socket's path has to be short, which that of the build folder need not be. */
    const char *folder = getenv("XDG_RUNTIME_DIR") ? getenv("XDG_RUNTIME_DIR") : "/tmp";
    const char *name = text("vkongl-wayland-%d", getpid());
    pid_t server = start((const char *[]){"weston", "--no-config", "--backend=headless-backend.so",
                                          "--use-pixman", "--shell=kiosk-shell.so",
                                          text("--socket=%s", name), NULL},
                         folder);
    *socket_path = text("%s/%s", folder, name);
    while (access(*socket_path, F_OK)) {
        EXPECT_MSG(!waitpid(server, NULL, WNOHANG), "weston did not start");
        usleep(10000);
    }
    return server;
}

void stop_server(pid_t server)
{
    kill(server, SIGTERM);
    waitpid(server, NULL, 0);
}
