/* Preloaded, this gives any GL three faults, by way of libepoxy's function pointers. */
#include <epoxy/gl.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void crash(GLintptr offset)
{
    fputs("assertion failed in /home/someone/mesa.c\n", stderr);
    abort();
}

static void clear_nothing(GLuint texture, GLint level, GLint x, GLint y, GLint z, GLsizei width,
                          GLsizei height, GLsizei depth, GLenum format, GLenum type,
                          const void *data)
{
}

static const char *marker;

static void hang(GLenum target, GLuint query)
{
    close(open(marker, O_CREAT | O_WRONLY, 0600));
    for (;;)
        pause();
}

/* Only the first worker to get there hangs. */
static void add_faults(void)
{
    epoxy_glDispatchComputeIndirect = crash;
    epoxy_glClearTexSubImage = clear_nothing;
    marker = getenv("FAULTY_GL_HAS_HUNG");
    if (marker && access(marker, F_OK))
        epoxy_glBeginQuery = hang;
}

__attribute__((constructor)) static void add_faults_to_each_worker(void)
{
    pthread_atfork(NULL, NULL, add_faults);
}
