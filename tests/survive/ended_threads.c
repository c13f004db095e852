/* Wine ends a program's other threads, wherever they are, before it calls exit(). */
#include <pthread.h>
#include <unistd.h>

#include "support/test.h"

static void *wait_for_ever(void *semaphore)
{
    vkWaitSemaphores(t.device,
                     INFO(SemaphoreWaitInfo, .semaphoreCount = 1,
                          .pSemaphores = (VkSemaphore *)semaphore, .pValues = &(uint64_t){1}),
                     UINT64_MAX);
    return NULL;
}

TEST(process, a_thread_that_is_ended_in_a_wait_leaves_the_device_working, .vkongl_only = true,
     .unvalidated = true)
{
    VkSemaphore never = make_timeline(0);
    pthread_t waiter;
    EXPECT(!pthread_create(&waiter, NULL, wait_for_ever, (void *)&never));
    usleep(20000);
    EXPECT(!pthread_cancel(waiter) && !pthread_join(waiter, NULL));
    expect_working_device();
}
