/* Plain GL, with no vkongl: the faults of GL drivers that a quirk, a known failure, a skipped test
 * or a withheld feature is blamed on. Run it as `scripts/lane LANE
 * build/tests/gl_faults/gl-faults`. */
#include <epoxy/egl.h>
#include <math.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

#include "faults.h"

static bool start_gl(void)
{
    EGLDisplay display = eglGetPlatformDisplayEXT(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 3, EGL_NONE};
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API) ||
        !eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE,
                        eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, version))) {
        fprintf(stderr, "gl-faults: cannot make a GL 4.3 context\n");
        return false;
    }
    GLuint vertex_array;
    glCreateVertexArrays(1, &vertex_array);
    glBindVertexArray(vertex_array);
    return true;
}

static void show(const struct fault *fault)
{
    if (fault->extension && !epoxy_has_gl_extension(fault->extension)) {
        printf("cannot be tried without %s\n", fault->extension);
        return;
    }
    float seen = fault->run();
    const char *verdict = fabsf(seen - fault->expected) < 0.01f ? "right" : "WRONG";
    printf("gives %g: %s\n", seen, glGetError() ? "GL error" : verdict);
}

/* Each case has a process of its own, since the fault may be a crash. False if GL does not start.
 */
static bool show_all(const struct fault *faults)
{
    for (const struct fault *fault = faults; fault->what; fault++) {
        printf("%s should give %g, and ", fault->what, fault->expected);
        pid_t child = fork();
        if (child == 0) {
            if (!start_gl())
                _exit(1);
            show(fault);
            _exit(0);
        }
        int status;
        if (child < 0 || waitpid(child, &status, 0) < 0 || (WIFEXITED(status) && status))
            return false;
        if (WIFSIGNALED(status))
            printf("ends with signal %d: WRONG\n", WTERMSIG(status));
    }
    return true;
}

int main(void)
{
    setvbuf(stdout, NULL, _IONBF, 0);
    return show_all(image_faults) && show_all(shader_faults) ? 0 : 1;
}
