#version 460
#extension GL_EXT_multiview : require

layout(location = 0) in mat2x4 transform;
layout(location = 2, component = 2) in ivec2 pair;
layout(location = 0) out Block { vec3 v[2]; flat dvec3 d; } block;
invariant gl_Position;

void main()
{
    block.v[gl_ViewIndex][pair.x] = gl_InstanceIndex + gl_BaseVertex + gl_DrawID;
    block.d = dvec3(gl_VertexIndex);
    gl_Position = transform[pair.y];
    gl_ClipDistance[1] = gl_PointSize = block.v[0].x;
}
