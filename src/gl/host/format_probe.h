/* Asks GL about each format, by making a texture of it and attaching that. */
#pragma once

#include "gl/host/caps.h"

/* Fills caps->formats from the current context. The rest of the caps is filled before. */
void gl_format_probe(struct gl_caps *caps);

void gl_format_withhold_samples(struct gl_format_caps *formats, VkSampleCountFlags samples);
