#version 460

layout(lines) in;
layout(line_strip, max_vertices = 4) out;
layout(location = 0) in vec2 before[];
layout(location = 0) out vec2 after;

void main()
{
    int i = 0;
    do {
        after = before[i % 2];
        gl_Position = gl_in[i % 2].gl_Position;
        gl_Layer = gl_ViewportIndex = i > 1 && after.x > 0 ? 1 : gl_PrimitiveIDIn;
        EmitVertex();
    } while (++i < 4);
    EndPrimitive();
}
