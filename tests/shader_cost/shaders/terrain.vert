CAMERA
CONSTANTS(vec4 origin; uint side;)
layout(binding = 15) uniform sampler2D heights;
layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec2 uv;

void main()
{
    uv = vec2(uint(VERTEX) % constants.side, uint(VERTEX) / constants.side) / float(constants.side);
    vec4 h = textureGather(heights, uv);
    position = constants.origin.xyz + vec3(uv.x, h.w, uv.y) * constants.origin.w;
    normal = normalize(vec3(h.w - h.z, 1.0 / float(constants.side), h.w - h.x));
    gl_Position = view_projection * vec4(position, 1);
}
