CAMERA
CONSTANTS(mat4 model;)
layout(binding = 9, std140) uniform Skeleton { mat4 bones[128]; };
layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec2 in_uv;
layout(location = 3) in vec4 joints;
layout(location = 4) in vec4 weights;
layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec2 uv;

void main()
{
    mat4 skin = weights.x * bones[int(joints.x)] + weights.y * bones[int(joints.y)] +
                weights.z * bones[int(joints.z)] + weights.w * bones[int(joints.w)];
    vec4 world = constants.model * (skin * vec4(in_position, 1));
    position = world.xyz;
    normal = normalize(mat3(constants.model) * (mat3(skin) * in_normal));
    uv = in_uv;
    gl_Position = view_projection * world;
}
