#include "world.hlsl"

cbuffer Draw : register(b0) { float4 parameter; };

Texture2D picture : register(t0);
Texture2D<float> shadows : register(t1);
TextureCube sky : register(t2);
Texture2D normals : register(t3);
Texture2D<float> depths : register(t4);
Buffer<float4> table : register(t5);
SamplerState smooth : register(s0);
SamplerComparisonState nearer : register(s1);

struct Flat {
    float4 position : SV_Position;
    float2 uv : TEXCOORD0;
};

Flat whole_screen(uint id : SV_VertexID)
{
    Flat o;
    o.uv = float2((id << 1) & 2, id & 2);
    o.position = float4(o.uv * float2(2, -2) + float2(-1, 1), 0, 1);
    return o;
}

float4 paint_sky(Flat i) : SV_Target { return sky_colour(i.uv, parameter.x); }
float4 show(Flat i) : SV_Target { return picture.Sample(smooth, i.uv); }
float4 tint(Flat i) : SV_Target { return parameter; }

// The world

struct Surface {
    float4 position : SV_Position;
    float3 world : TEXCOORD0;
    float3 normal : TEXCOORD1;
    float2 uv : TEXCOORD2;
    nointerpolation float4 colour : COLOR;
};

struct Targets {
    float4 colour : SV_Target0;
    float4 normal : SV_Target1;
};

float4 cast_shadow(Vertex v) : SV_Position { return in_sunlight(in_world(v)); }

Surface place(Vertex v)
{
    Surface o;
    o.world = in_world(v);
    o.position = on_screen(o.world);
    o.normal = turned(v.normal, v.place.w);
    o.uv = v.uv;
    o.colour = v.colour;
    return o;
}

Targets light(Surface i)
{
    float4 brick = picture.Sample(smooth, i.uv);
    if (brick.a < 0.5)
        discard;
    // These take derivatives beside discarded pixels.
    float3 normal = normalize(i.normal), at = shadow_coordinate(i.world);
    float3 reflected = sky.Sample(smooth, reflect(i.world - EYE, normal)).rgb;
    float3 facet = normalize(cross(ddx(i.world), ddy(i.world)));
    float sunlit = shadows.SampleCmpLevelZero(nearer, at.xy, at.z);

    Targets o;
    o.colour = float4(shade(brick.rgb * i.colour.rgb, normal, sunlit, reflected), 1);
    o.normal = float4(facet * 0.5 + 0.5, 1);
    return o;
}

float4 tone_map(Flat i) : SV_Target
{
    int3 texel = int3(i.position.xy, 0);
    float3 colour = picture.Load(texel).rgb;
    float3 glow = picture.Sample(smooth, i.uv, int2(3, 0)).rgb +
                  picture.Sample(smooth, i.uv, int2(-3, 2)).rgb;
    colour += 0.1 * glow + 0.2 * normals.Load(texel).rgb;
    float fog = pow(depths.Load(texel), 24);
    return float4(lerp(colour / (0.6 + colour), float3(0.1, 0.2, 0.4), fog), 1);
}

// Particles

struct Particle {
    float4 position : POSITION;
    float4 velocity : TEXCOORD0;
};

struct Sprite {
    float4 position : SV_Position;
    float4 colour : COLOR;
};

Particle emit(uint id : SV_VertexID)
{
    Particle o;
    float n = id;
    o.position = float4(0, 0, 0, 1);
    o.velocity = float4(sin(n * 2.4) * n / 200, 1 + frac(n * 0.37), cos(n * 2.4) * n / 200, n);
    return o;
}

Particle fly(Particle p)
{
    p.position.xyz += p.velocity.xyz;
    p.velocity.y -= 0.9;
    return p;
}

Sprite trail(Particle p)
{
    Sprite o;
    o.position = on_screen(p.position.xyz);
    o.colour = float4(0.6 + 0.4 * sin(p.velocity.w * float3(0.1, 0.23, 0.37)), 1);
    return o;
}

Sprite spark(Particle p, uint corner : SV_VertexID)
{
    Sprite o = trail(p);
    o.position.xy += float2(corner & 1, corner >> 1) * 0.2;
    return o;
}

float4 paint_sprite(Sprite i) : SV_Target { return i.colour; }
