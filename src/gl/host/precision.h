/* Measures what GL does not tell: how finely it filters between texels and between levels, and how
 * finely it places vertices. */
#pragma once

#include "gl/host/caps.h"

/* Sets three of the limits from the current context. A GL that draws nothing raises none. */
void gl_measure_precision(struct gl_limits *limits);
