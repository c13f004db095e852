/* Measures what GL does not tell: how finely it filters between texels and between levels. */
#pragma once

#include "gl/host/caps.h"

/* Fills two of the limits from the current context. They stay 0 on a GL that draws nothing. */
void gl_measure_precision(struct gl_limits *limits);
