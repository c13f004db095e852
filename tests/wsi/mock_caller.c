/* A library that calls back, as ANGLE's libEGL.so calls Vulkan. With IS_VENDOR it looks like a GL.
 */
#define EXPORT __attribute__((visibility("default")))

EXPORT int eglInitialize(void (*function)(void));

int eglInitialize(void (*function)(void))
{
    function();
    return 1;
}

#ifdef IS_VENDOR
EXPORT const int __egl_Main = 0; /* NOLINT(bugprone-reserved-identifier) */
#endif
