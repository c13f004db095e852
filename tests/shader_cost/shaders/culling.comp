layout(local_size_x = 64) in;
struct Object { vec4 sphere; uint first_index, index_count; };
struct Draw { uint index_count, instance_count, first_index; int vertex_offset; uint first_instance; };
layout(binding = 4, std430) readonly buffer Objects { Object objects[]; };
layout(binding = 5, std430) buffer Draws { uint draw_count; Draw draws[]; };
layout(binding = 8, std140) uniform Frustum { vec4 planes[6]; };

void main()
{
    uint me = gl_GlobalInvocationID.x;
    bool seen = me < objects.length();
    vec4 sphere = objects[me].sphere;
    for (int i = 0; i < 6; i++)
        seen = seen && dot(planes[i], vec4(sphere.xyz, 1)) > -sphere.w;
    if (seen)
        draws[atomicAdd(draw_count, 1)] = Draw(objects[me].index_count, 1, objects[me].first_index, 0, me);
}
