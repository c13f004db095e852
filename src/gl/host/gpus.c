#include "gl/host/gpus.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#ifndef EGL_DRM_RENDER_NODE_FILE_EXT
#define EGL_DRM_RENDER_NODE_FILE_EXT 0x3377
#endif

/* libepoxy looks for a client extension among the current display's, and aborts if it is not there.
 */
#define CLIENT_FUNCTION(name) ((__typeof__(name))eglGetProcAddress(#name))

bool gl_has_client_extension(const char *name)
{
    return epoxy_has_egl_extension(EGL_NO_DISPLAY, name);
}

struct gl_gpus gl_gpus_list(void)
{
    struct gl_gpus gpus = {0};
    if (gl_has_client_extension("EGL_EXT_platform_device"))
        CLIENT_FUNCTION(eglQueryDevicesEXT)(MAX_GPUS, gpus.devices, &gpus.count);
    return gpus;
}

static const char *device_string(const struct gl_gpus *gpus, int32_t gpu, EGLint name)
{
    const char *value = CLIENT_FUNCTION(eglQueryDeviceStringEXT)(gpus->devices[gpu], name);
    return value ? value : "";
}

bool gl_gpu_is_software(const struct gl_gpus *gpus, int32_t gpu)
{
    return strstr(device_string(gpus, gpu, EGL_EXTENSIONS), "EGL_MESA_device_software");
}

bool gl_gpu_has_kernel_driver(const struct gl_gpus *gpus, int32_t gpu)
{
    return *device_string(gpus, gpu, EGL_DRM_DEVICE_FILE_EXT);
}

int32_t gl_gpu_of_display(const struct gl_gpus *gpus, EGLDisplay display)
{
    EGLAttrib device = 0;
    if (gpus->count)
        CLIENT_FUNCTION(eglQueryDisplayAttribEXT)(display, EGL_DEVICE_EXT, &device);
    for (int32_t gpu = 0; gpu < gpus->count; gpu++) {
        if (gpus->devices[gpu] == (EGLDeviceEXT)device)
            return gpu;
    }
    return ANY_GPU;
}

/* Whether the kernel's description of the GPU has that line. */
static bool is_described_by(const struct gl_gpus *gpus, int32_t gpu, const char *line)
{
    const char *node = device_string(gpus, gpu, EGL_DRM_RENDER_NODE_FILE_EXT);
    struct stat status;
    if (stat(*node ? node : device_string(gpus, gpu, EGL_DRM_DEVICE_FILE_EXT), &status))
        return false;
    char path[64], description[1024] = "";
    snprintf(path, sizeof(path), "/sys/dev/char/%u:%u/device/uevent", major(status.st_rdev),
             minor(status.st_rdev));
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    const bool has_text = fread(description, 1, sizeof(description) - 1, file) > 0;
    fclose(file);
    return has_text && strcasestr(description, line);
}

static bool read_hexadecimals(const char *text, char separator, unsigned long *numbers,
                              size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char *end;
        numbers[i] = strtoul(text, &end, 16);
        if (end == text || (i + 1 < count && *end != separator))
            return false;
        text = end + 1;
    }
    return true;
}

/* Mesa's three forms: a count of GPUs past the usual one, a PCI address, and a PCI id. */
int32_t gl_gpu_of_dri_prime(const struct gl_gpus *gpus)
{
    const char *value = getenv("DRI_PRIME");
    if (!value)
        return ANY_GPU;
    char line[96] = "";
    unsigned long parts[4];
    long count = strtol(value, NULL, 10);
    if (!strncmp(value, "pci-", strlen("pci-")) &&
        read_hexadecimals(value + strlen("pci-"), '_', parts, 4))
        snprintf(line, sizeof(line), "PCI_SLOT_NAME=%04lx:%02lx:%02lx.%lx\n", parts[0], parts[1],
                 parts[2], parts[3]);
    else if (read_hexadecimals(value, ':', parts, 2))
        snprintf(line, sizeof(line), "PCI_ID=%04lx:%04lx\n", parts[0], parts[1]);
    else if (count <= 0)
        return ANY_GPU;

    for (int32_t gpu = 0; gpu < gpus->count; gpu++) {
        if (!gl_gpu_is_software(gpus, gpu) && (*line ? is_described_by(gpus, gpu, line) : !count--))
            return gpu;
    }
    return ANY_GPU;
}
