#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_buffer_reference : enable
#extension GL_EXT_buffer_reference_uvec2 : enable
#extension GL_EXT_shader_explicit_arithmetic_types : enable
// Each of four invocations works on its word, with one part of the language.
#include "constants.glsl"

layout(local_size_x = 4) in;
layout(binding = 0) buffer Words { uint words[]; };

#if defined(SHARED_MEMORY)
shared uint passed[4];

void work(uint i)
{
    passed[i] = words[i];
    barrier();
    words[i] = passed[3 - i];
}
#elif defined(INT64)
void work(uint i)
{
    uint64_t square = uint64_t(words[i]) * words[i];
    words[i] = uint(square >> 32) + uint(square % (words[i] - 1));
}
#elif defined(FLOAT64)
void work(uint i)
{
    words[i] = uint(roundEven(double(words[i]) / 2));
}
#elif defined(NARROW_TYPES)
layout(binding = 1) buffer Bytes { uint8_t bytes[]; };

void work(uint i)
{
    bytes[i] = uint8_t(uint16_t(words[i]) >> 4);
}
#elif defined(ADDRESS)
layout(buffer_reference) buffer Target { uint words[]; };

void work(uint i)
{
    Target(constants.address).words[i] = words[i];
}
#endif

void main()
{
    work(gl_LocalInvocationIndex);
}
