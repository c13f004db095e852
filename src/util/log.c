#include "util/log.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>

static pthread_mutex_t listeners_lock = PTHREAD_MUTEX_INITIALIZER;
static struct log_listener *listeners;

void log_add_listener(struct log_listener *listener)
{
    pthread_mutex_lock(&listeners_lock);
    listener->next = listeners;
    listeners = listener;
    pthread_mutex_unlock(&listeners_lock);
}

void log_remove_listeners(const void *listener_or_owner)
{
    pthread_mutex_lock(&listeners_lock);
    for (struct log_listener **link = &listeners; *link;) {
        if (*link == listener_or_owner || (*link)->owner == listener_or_owner)
            *link = (*link)->next;
        else
            link = &(*link)->next;
    }
    pthread_mutex_unlock(&listeners_lock);
}

void log_message(enum log_level level, const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof(line), format, arguments);
    va_end(arguments);

    /* Text from GL and from shaders may hold line breaks and terminal escapes. */
    for (char *character = line; *character; character++) {
        if ((unsigned char)*character < ' ')
            *character = ' ';
    }
    if (level != LOG_PERFORMANCE)
        fprintf(stderr, "vkongl: %s\n", line);

    pthread_mutex_lock(&listeners_lock);
    for (struct log_listener *listener = listeners; listener; listener = listener->next)
        listener->receive(listener, level, line);
    pthread_mutex_unlock(&listeners_lock);
}
