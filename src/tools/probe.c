/* vkongl-probe: starts GL, and tells the driver what it can do. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>

#include "gl/host/probe_self.h"

int main(int argc, char **argv)
{
    if (argc != 2 || fcntl(PROBE_ANSWER_FD, F_GETFD) < 0) {
        fputs(PROBE_PROGRAM " is a part of the vkongl driver. Try vkongl-run --info.\n", stderr);
        return 2;
    }
    /* A probe that hangs must not outlive the program. */
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    probe_this_process((uint32_t)strtoul(argv[1], NULL, 10));
}
