#version 450

// As long as a game's material shader. Each variant is new to every cache.

layout(binding = 0) uniform Material { vec4 color; };
layout(binding = 1) uniform sampler2D picture;
layout(push_constant) uniform Constants { float blue; };
layout(constant_id = 0) const int variant = 0;

layout(location = 0) out vec4 result;

#define LIGHT(n)                                                                    \
    direction = normalize(sum.xyz + vec3(n, blue, variant));                        \
    texel = texture(picture, direction.xy + gl_FragCoord.xy);                       \
    if (texel.a > blue)                                                             \
        sum += texel * pow(max(dot(direction, color.xyz), 0.0), float(n) + blue);   \
    sum = mix(sum, sum.yzwx * color, smoothstep(0.0, 1.0, texel.r));
#define FOUR(n) LIGHT(n) LIGHT(n + 1) LIGHT(n + 2) LIGHT(n + 3)
#define SIXTEEN(n) FOUR(n) FOUR(n + 4) FOUR(n + 8) FOUR(n + 12)

void main()
{
    vec4 sum = color, texel;
    vec3 direction;
    SIXTEEN(0) SIXTEEN(16) SIXTEEN(32) SIXTEEN(48)
    result = sum;
}
