/* An EGL vendor for libglvnd with only Xlib and devices, as NVIDIA's 390 driver is. It has two
 * GPUs, and passes off Mesa's GL as theirs. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <dlfcn.h>
#include <glvnd/libeglabi.h>
#include <string.h>

#define MESA(type, name) ((type)mesa.getProcAddress(#name))

static __EGLapiImports mesa;
static const char gpus[][16] = {"Mock Alpha", "Mock Beta"};
static const char *gpu_in_use = gpus[0];
static __EGLvendorInfo *own_vendor;
static const __EGLapiExports *glvnd;

static int is_gpu(const void *device)
{
    return device == gpus[0] || device == gpus[1];
}

static EGLDisplay get_display(EGLenum platform, void *native, const EGLAttrib *attributes)
{
    if (platform == EGL_PLATFORM_X11_EXT) {
        gpu_in_use = gpus[0];
        return mesa.getPlatformDisplay(platform, native, attributes);
    }
    if (platform != EGL_PLATFORM_DEVICE_EXT || !is_gpu(native))
        return EGL_NO_DISPLAY;
    gpu_in_use = native;
    return mesa.getPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
}

static const char *get_platforms(int name)
{
    return "EGL_EXT_platform_x11 EGL_EXT_platform_device";
}

static EGLBoolean query_devices(EGLint most, EGLDeviceEXT *devices, EGLint *count)
{
    for (*count = 0; *count < 2 && (!devices || *count < most); ++*count) {
        if (devices)
            devices[*count] = (EGLDeviceEXT)gpus[*count];
    }
    return EGL_TRUE;
}

static const char *query_device_string(EGLDeviceEXT device, EGLint name)
{
    if (name == EGL_DRM_DEVICE_FILE_EXT)
        return device == gpus[0] ? "/dev/null" : "/dev/zero";
    return name == EGL_EXTENSIONS ? "EGL_EXT_device_drm" : NULL;
}

static EGLBoolean query_display(EGLDisplay display, EGLint name, EGLAttrib *value)
{
    *value = (EGLAttrib)gpu_in_use;
    return name == EGL_DEVICE_EXT &&
           glvnd->setVendorForDevice((EGLDeviceEXT)gpu_in_use, own_vendor);
}

static const GLubyte *get_string(GLenum name)
{
    return name == GL_RENDERER ? (const GLubyte *)gpu_in_use
                               : MESA(__typeof__(&glGetString), glGetString)(name);
}

static void *get_function(const char *name)
{
    static const struct {
        const char *name;
        void *function;
    } own[] = {
        {"eglQueryDevicesEXT", query_devices},
        {"eglQueryDeviceStringEXT", query_device_string},
        {"eglQueryDisplayAttribEXT", query_display},
        {"glGetString", get_string},
    };
    for (size_t i = 0; i < sizeof(own) / sizeof(own[0]); i++) {
        if (!strcmp(name, own[i].name))
            return own[i].function;
    }
    return mesa.getProcAddress(name);
}

__attribute__((visibility("default"))) EGLBoolean __egl_Main(uint32_t version,
                                                             const __EGLapiExports *exports,
                                                             __EGLvendorInfo *vendor,
                                                             __EGLapiImports *imports)
{
    void *library = dlopen("libEGL_mesa.so.0", RTLD_NOW);
    if (!library ||
        !((__PFNEGLMAINPROC)dlsym(library, __EGL_MAIN_PROTO_NAME))(version, exports, vendor, &mesa))
        return EGL_FALSE;
    own_vendor = vendor;
    glvnd = exports;
    *imports = mesa;
    imports->getPlatformDisplay = get_display;
    imports->getVendorString = get_platforms;
    imports->getProcAddress = get_function;
    return EGL_TRUE;
}
