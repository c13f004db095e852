/* Preloaded ahead of Mesa's stand-in for the radeon kernel driver, which does not answer whether a
 * buffer is busy. No fence would ever signal. */
#include <dlfcn.h>
#include <stdarg.h>
#include <sys/ioctl.h>

#define DRM_IOCTL_TYPE 'd'
#define RADEON_GEM_BUSY 0x6a

__attribute__((visibility("default"))) int ioctl(int fd, unsigned long request, ...)
{
    static int (*_Atomic next)(int, unsigned long, ...);
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (_IOC_TYPE(request) == DRM_IOCTL_TYPE && _IOC_NR(request) == RADEON_GEM_BUSY)
        return 0;
    if (!next)
        next = (int (*)(int, unsigned long, ...))dlsym(RTLD_NEXT, "ioctl");
    return next(fd, request, argument);
}
