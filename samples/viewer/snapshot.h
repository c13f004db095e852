/* Rendering off screen. The device must be idle. */
#pragma once

#include "viewer/renderer.h"

/* Draws one frame and waits for it. Writes it as a PNG file unless `path` is null. */
void snapshot(const struct renderer *renderer, const struct scene *scene, const char *path);
