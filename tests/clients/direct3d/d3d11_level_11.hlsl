#include "d3d11.hlsl"

// Terrain. Wine's compiler has no InputPatch or OutputPatch, so a patch is known by its number.

struct Patch {
    float edges[4] : SV_TessFactor;
    float inside[2] : SV_InsideTessFactor;
    float4 lift : TEXCOORD0;
};

float4 control_point() : POSITION { return 0; }

Patch plan_patch(uint id : SV_PrimitiveID)
{
    Patch o;
    o.edges[0] = o.edges[1] = o.edges[2] = o.edges[3] = parameter.x;
    o.inside[0] = o.inside[1] = parameter.y + id;
    o.lift = id / 4.0;
    return o;
}

[domain("quad")]
[partitioning("integer")]
[outputtopology("triangle_cw")]
[outputcontrolpoints(4)]
[patchconstantfunc("plan_patch")]
float4 hull() : POSITION { return 0; }

[domain("quad")]
Sprite raise(Patch patch, float2 uv : SV_DomainLocation, uint id : SV_PrimitiveID)
{
    float2 at = (float2(id & 1, id >> 1) + uv) * 3 - 3;
    float3 colour = sky.SampleLevel(smooth, float3(at.x, 3.5, at.y), 0).rgb;
    Sprite o;
    o.position = on_screen(float3(at.x, colour.g * sin(at.x * 2) + patch.lift.x, at.y));
    o.colour = float4(colour, 1);
    return o;
}

// Compute

RWTexture2D<float4> edges : register(u0);
RWBuffer<uint> arguments : register(u1);
RWBuffer<float4> marks : register(u2);

[numthreads(8, 8, 1)]
void find_edges(uint3 id : SV_DispatchThreadID)
{
    float3 here = picture.Load(int3(id.xy, 0)).rgb, sum = 0;
    for (int y = -1; y <= 1; y++)
        for (int x = -1; x <= 1; x++) // reads outside the texture, which give 0
            sum += abs(picture.Load(int3(id.xy + int2(x, y), 0)).rgb - here);
    edges[id.xy] = float4(0.2 * sum + 0.3 * here, 1);
}

[numthreads(16, 1, 1)]
void plan_marks(uint3 id : SV_DispatchThreadID)
{
    marks[id.x] = float4(id.x / 8.0 - 1, 0.7 * sin(id.x), id.x / 16.0, 1);
    if (id.x < 4)
        arguments[id.x] = id.x == 0 ? 4 : id.x == 1 ? 17 : 0; // one more than there are marks
}

Sprite place_mark(uint corner : SV_VertexID, uint id : SV_InstanceID)
{
    float4 mark = table.Load(id);
    Sprite o;
    o.position = float4(mark.xy + float2(corner & 1, corner >> 1) * 0.12, 0, 1);
    o.colour = float4(mark.z, 1 - mark.w, 1 - corner / 4.0, 1);
    return o;
}
