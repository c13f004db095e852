#version 450
// Moves a triangle down by half of the image.

layout(triangles) in;

void main()
{
    gl_Position = gl_TessCoord.x * gl_in[0].gl_Position + gl_TessCoord.y * gl_in[1].gl_Position +
                  gl_TessCoord.z * gl_in[2].gl_Position + vec4(0, 1, 0, 0);
}
