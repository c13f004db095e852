/* vkongl-probe: starts GL, and tells the driver what it can do. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "gl/host/probe_self.h"

int main(int argc, char **argv)
{
    struct probe_answer answer;
    memset(&answer, 0, sizeof(answer));
    answer.size_bytes = sizeof(answer);
    bool x11 = argc > 1 && !strcmp(argv[1], PROBE_X11_ARGUMENT);
    probe_this_process(x11 ? PLATFORM_X11 : PLATFORM_HEADLESS, &answer);

    if (write(PROBE_ANSWER_FD, &answer, sizeof(answer)) != (ssize_t)sizeof(answer)) {
        fputs(PROBE_PROGRAM " is a part of the vkongl driver. Try vkongl-run --info.\n", stderr);
        _exit(2);
    }
    /* The driver is waiting, and GL's own clean-up would only add to that. */
    _exit(0);
}
