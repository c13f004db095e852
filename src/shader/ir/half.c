#include "shader/ir/half.h"

#include <math.h>

#define SIGN 0x8000
#define INFINITE 0x7c00
#define QUIET_NAN 0x7e00
#define FRACTION_BITS 10
#define ONE_UNIT (1 << FRACTION_BITS)
#define LEAST_EXPONENT (-24) /* of the last bit of a denormal */

float half_to_float(uint16_t half)
{
    int magnitude = half & ~SIGN;
    int steps = magnitude < ONE_UNIT ? 0 : magnitude / ONE_UNIT - 1;
    float value = ldexpf((float)(magnitude - steps * ONE_UNIT), steps + LEAST_EXPONENT);
    if (magnitude >= INFINITE)
        value = magnitude == INFINITE ? INFINITY : NAN;
    return half & SIGN ? -value : value;
}

uint16_t half_from_double(double value)
{
    int sign = signbit(value) ? SIGN : 0;
    if (isnan(value))
        return QUIET_NAN;
    if (fabs(value) >= 0x1p16)
        return (uint16_t)(sign | INFINITE);

    int steps = fabs(value) < 0x1p-14 ? 0 : ilogb(value) - FRACTION_BITS - LEAST_EXPONENT;
    double units = ldexp(fabs(value), -steps - LEAST_EXPONENT);
    /* Unlike rint(), this does not depend on the program's rounding mode. */
    int nearest = (int)(units - remainder(units, 1));
    return (uint16_t)(sign | (steps * ONE_UNIT + nearest));
}
