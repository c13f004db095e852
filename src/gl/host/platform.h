/* Where a GL context comes from. */
#pragma once

enum gl_platform {
    PLATFORM_HEADLESS, /* an EGL device, or surfaceless */
    PLATFORM_X11,
};
