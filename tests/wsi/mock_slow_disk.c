/* Preloaded, this makes the probe as slow to start as it is on a cold, old disk. */
#include <unistd.h>

__attribute__((constructor)) static void wait_for_disk(void)
{
    sleep(10);
}
