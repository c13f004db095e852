/* The two ways from an image to the screen: an EGL window surface, or the host's memory.
 * Both take images with four 8-bit channels. */
#pragma once

#include "gl/resource/image.h"

struct gl_window;

struct gl_window_info {
    int server_socket; /* of the program's X11 connection */
    uint32_t id;
    uint32_t visual;
    bool has_alpha; /* the visual has */
    bool opaque;    /* the image's alpha is to be ignored */
    bool vsync;
};

/* Returns NULL where EGL cannot draw into that window. A window takes one of these at a time. */
struct gl_window *gl_window_create(struct gl_context *context, const struct gl_window_info *info);
void gl_window_destroy(struct gl_device *device, struct gl_window *window);

/* Returns false if the window has gone. */
bool gl_window_show(struct gl_context *context, struct gl_window *window, struct gl_image *image);

/* Writes tight rows of blue, green, red and alpha bytes, top row first. */
void gl_window_read_back(struct gl_context *context, struct gl_image *image, void *pixels);
