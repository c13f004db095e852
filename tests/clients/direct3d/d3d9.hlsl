#include "world.hlsl"

float4 parameter : register(c0);

sampler2D picture : register(s0);
sampler2D shadows : register(s1);
samplerCUBE sky : register(s2);

struct Flat {
    float4 position : POSITION;
    float2 uv : TEXCOORD0;
};

Flat pass_on(Flat v) { return v; }
float4 paint_sky(float2 uv : TEXCOORD0) : COLOR { return sky_colour(uv, parameter.x); }

float4 tone_map(float2 uv : TEXCOORD0) : COLOR
{
    float3 colour = tex2D(picture, uv).rgb + 0.2 * tex2D(picture, uv + 0.01).rgb;
    return float4(colour / (0.6 + colour), 1);
}

struct Surface {
    float3 world : TEXCOORD0;
    float3 normal : TEXCOORD1;
    float2 uv : TEXCOORD2;
    float4 colour : COLOR;
};

float4 cast_shadow(Vertex v) : POSITION { return in_sunlight(in_world(v)); }
float4 nothing() : COLOR { return 0; }

Surface place(Vertex v, out float4 position : POSITION)
{
    Surface o;
    o.world = in_world(v);
    o.normal = turned(v.normal, v.place.w);
    o.uv = v.uv;
    o.colour = v.colour;
    position = on_screen(o.world);
    return o;
}

float4 light(Surface i) : COLOR
{
    float4 brick = tex2D(picture, i.uv);
    clip(brick.a - 0.5);
    float3 normal = normalize(i.normal);
    float3 reflected = texCUBE(sky, reflect(i.world - EYE, normal)).rgb;
    float sunlit = tex2Dproj(shadows, float4(shadow_coordinate(i.world), 1)).r;
    return float4(shade(brick.rgb * i.colour.rgb, normal, sunlit, reflected), 1);
}
