layout(local_size_x = 64) in;
struct Particle { vec4 position, velocity; };
layout(binding = 4, std430) buffer Particles { Particle particles[]; };
layout(binding = 8, std140) uniform World { vec4 attractors[4]; float seconds; uint count; };

void main()
{
    uint me = gl_GlobalInvocationID.x;
    if (me >= count)
        return;
    Particle p = particles[me];
    for (int i = 0; i < 4; i++) {
        vec3 d = attractors[i].xyz - p.position.xyz;
        p.velocity.xyz += seconds * attractors[i].w * d * inversesqrt(pow(dot(d, d) + 0.01, 3));
    }
    p.position += seconds * p.velocity;
    particles[me] = p;
}
