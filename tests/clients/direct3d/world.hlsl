// The camera, the sun and the sky of every scene.

static const float3 EYE = float3(0, 4.2, -5.6);
static const float3 SUN = float3(0.48, 0.8, -0.36);

struct Vertex {
    float3 position : POSITION;
    float3 normal : NORMAL;
    float2 uv : TEXCOORD0;
    float4 place : TEXCOORD1; // of the instance
    float4 colour : COLOR;
};

float3 turned(float3 v, float angle)
{
    float s = sin(angle), c = cos(angle);
    return float3(c * v.x - s * v.y, s * v.x + c * v.y, v.z);
}

float3 in_world(Vertex v)
{
    return turned(v.position, v.place.w) + v.place.xyz;
}

float3 seen_from(float3 eye, float3 world)
{
    float3 ahead = normalize(-eye), right = normalize(cross(float3(0, 1, 0), ahead));
    return mul(float3x3(right, cross(ahead, right), ahead), world - eye);
}

float4 on_screen(float3 world)
{
    float3 v = seen_from(EYE, world);
    return float4(v.x * 1.35, v.y * 1.8, (v.z - 1) * 20 / 19, v.z);
}

float4 in_sunlight(float3 world)
{
    return float4(seen_from(SUN * 8, world) / float3(5, 5, 16), 1);
}

float3 shadow_coordinate(float3 world)
{
    return in_sunlight(world).xyz * float3(0.5, -0.5, 1) + float3(0.5, 0.5, 0);
}

float4 sky_colour(float2 uv, float face)
{
    return float4(0.5 + 0.5 * sin(face * float3(1, 2, 3) + uv.xyx * 5), 1);
}

float3 shade(float3 albedo, float3 normal, float sunlit, float3 reflected)
{
    return albedo * (0.25 + 1.2 * sunlit * saturate(dot(normal, SUN))) + 0.25 * reflected;
}
