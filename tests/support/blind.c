#include <pthread.h>

#include "support/test.h"

static atomic_bool has_submitted;
static PFN_vkQueueSubmit queue_submit;
static PFN_vkQueueSubmit2 queue_submit2;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char skipped_places[160];

bool lane_is_blind(void)
{
    return getenv("VKONGL_TEST_BLIND");
}

static VkResult note_submit(VkQueue queue, uint32_t count, const VkSubmitInfo *infos, VkFence fence)
{
    has_submitted = true;
    return queue_submit(queue, count, infos, fence);
}

static VkResult note_submit2(VkQueue queue, uint32_t count, const VkSubmitInfo2 *infos,
                             VkFence fence)
{
    has_submitted = true;
    return queue_submit2(queue, count, infos, fence);
}

void watch_submissions(void)
{
    if (!lane_is_blind())
        return;
    queue_submit = vkQueueSubmit;
    queue_submit2 = vkQueueSubmit2KHR;
    vkQueueSubmit = note_submit;
    vkQueueSubmit2KHR = note_submit2;
    vkQueueSubmit2 = vkQueueSubmit2 ? note_submit2 : NULL;
}

bool skip_check(const char *file, int line)
{
    /* The fixture's own checks are about the test's inputs, but for its one of a working device. */
    if (!has_submitted || (strstr(file, "/support/") && !strstr(file, "/pipelines.c")))
        return false;
    const char *slash = strrchr(file, '/');
    char place[64];
    snprintf(place, sizeof(place), " %s:%d", slash ? slash + 1 : file, line);
    pthread_mutex_lock(&lock);
    const size_t used = strlen(skipped_places);
    if (!strstr(skipped_places, place))
        snprintf(skipped_places + used, sizeof(skipped_places) - used, "%s", place);
    pthread_mutex_unlock(&lock);
    return true;
}

void report_skipped_checks(void)
{
    if (*skipped_places)
        SKIP("ran with no error, but nothing is drawn for the checks at%s", skipped_places);
}
