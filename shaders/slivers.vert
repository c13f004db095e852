#version 430

// Triangle n stands around the centre of pixel n, in a row of 8. Its base reaches 3/4 of 2^-(n+1) to
// each side, so it has an area only if vertices keep n+1 bits below the pixel.

void main()
{
    int pixel = gl_VertexID / 3, corner = gl_VertexID % 3;
    float x = float(pixel) + 0.5 + float(corner - 1) * 0.75 / float(2 << pixel);
    gl_Position = vec4(x / 4.0 - 1.0, corner == 1 ? 1.0 : -1.0, 0.0, 1.0);
}
