/* Preloaded into a program that animates by the time of day, so that it stands still. */
#include <sys/time.h>

__attribute__((visibility("default"))) int gettimeofday(struct timeval *restrict time,
                                                        void *restrict zone)
{
    *time = (struct timeval){.tv_sec = 1};
    return 0;
}
