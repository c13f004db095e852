/* Where GL has each of a program's vertex inputs. */
#pragma once

#include "shader/contract/program.h"
#include "util/macros.h"

#define GL_LEAST_VERTEX_INPUTS 16

/* DXVK gives Direct3D 9's blend weights and indices the locations 16 and 17, whatever the limit.
 * Such inputs move down, in order, to the locations that the program leaves free. */
static inline uint32_t gl_input_location(const struct shader_interface *interface,
                                         uint32_t location)
{
    if (LIKELY(location < GL_LEAST_VERTEX_INPUTS))
        return location;
    const uint32_t low = bit_range(0, GL_LEAST_VERTEX_INPUTS);
    uint32_t unused = low & ~interface->vertex_inputs;
    if (interface->draw_input != SHADER_NONE)
        unused &= ~BIT(interface->draw_input);
    for (uint32_t n = bit_count(interface->vertex_inputs & ~low & bit_range(0, location)); n; n--)
        unused &= unused - 1;
    return unused ? (uint32_t)__builtin_ctz(unused) : location;
}
