CAMERA
CONSTANTS(mat4 model;)
layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec2 in_uv;
layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec2 uv;

void main()
{
    vec4 world = constants.model * vec4(in_position, 1);
    position = world.xyz;
    normal = normalize(mat3(constants.model) * in_normal);
    uv = in_uv;
    gl_Position = view_projection * world;
}
