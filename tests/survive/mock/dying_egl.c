/* A libEGL.so.1 that takes its process down as soon as it is loaded. */
#include <signal.h>

__attribute__((constructor)) static void die(void)
{
    raise(SIGKILL);
}
