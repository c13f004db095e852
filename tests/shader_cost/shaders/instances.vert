CAMERA
struct Instance { mat4 model; vec4 atlas; };
layout(binding = 4, std430) readonly buffer Instances { Instance instances[]; };
layout(location = 0) in vec3 in_position;
layout(location = 1) in vec3 in_normal;
layout(location = 2) in vec2 in_uv;
layout(location = 0) out vec3 position;
layout(location = 1) out vec3 normal;
layout(location = 2) out vec2 uv;

void main()
{
    mat4 model = instances[INSTANCE].model;
    vec4 atlas = instances[INSTANCE].atlas;
    vec4 world = model * vec4(in_position, 1);
    position = world.xyz;
    normal = normalize(mat3(model) * in_normal);
    uv = atlas.xy + in_uv * atlas.zw;
    gl_Position = view_projection * world;
}
