layout(local_size_x = 8, local_size_y = 8) in;
CONSTANTS(float exposure; float bloom_share;)
layout(binding = 0, rgba8) writeonly uniform image2D target;
layout(binding = 4, std430) buffer Histogram { uint bins[256]; };
layout(binding = 12) uniform sampler2D scene;
layout(binding = 13) uniform sampler2D bloom;

void main()
{
    ivec2 at = ivec2(gl_GlobalInvocationID.xy);
    vec2 uv = (vec2(at) + 0.5) / vec2(imageSize(target));
    vec3 c = mix(texelFetch(scene, at, 0).rgb, textureLod(bloom, uv, 0).rgb, constants.bloom_share);
    atomicAdd(bins[uint(clamp(log2(dot(c, vec3(0.21, 0.72, 0.07))) * 16 + 128, 0, 255))], 1);
    c *= constants.exposure;
    c = clamp(c * (2.51 * c + 0.03) / (c * (2.43 * c + 0.59) + 0.14), 0, 1);
    imageStore(target, at, vec4(pow(c, vec3(1 / 2.2)), 1));
}
