/* 16-bit floats on the host, for constants. */
#pragma once

#include <stdint.h>

float half_to_float(uint16_t half);
uint16_t half_from_double(double value); /* the nearest, and the even one of two */
