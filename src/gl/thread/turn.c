#include "gl/thread/turn.h"

#include <pthread.h>

static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;

bool gl_threads_take_turns(const struct gl_caps *caps)
{
    return QUIRK(caps, contexts_share_a_socket);
}

void gl_thread_take_turn(const struct gl_caps *caps)
{
    if (gl_threads_take_turns(caps))
        pthread_mutex_lock(&turn);
}

void gl_thread_end_turn(const struct gl_caps *caps)
{
    if (gl_threads_take_turns(caps))
        pthread_mutex_unlock(&turn);
}
