enable f16;

struct Wave { pace: vec2h, phase: f16, mixing: mat3x3h }

@group(0) @binding(0) var<storage, read_write> new_waves: array<Wave, 4>;
@group(0) @binding(1) var<uniform> wave: Wave;

@compute @workgroup_size(4)
fn plan(@builtin(local_invocation_index) id: u32) {
    let n = f16(id + 1);
    new_waves[id] = Wave(vec2(3, 2) * n, n / 4, mat3x3h(n, 0, 0.25, 0, 0.5, 0.5, 0.25, 0, 0.75));
}

struct Flat { @builtin(position) position: vec4f, @location(0) uv: vec2h }

@vertex
fn whole_screen(@builtin(vertex_index) id: u32) -> Flat {
    let uv = vec2h(vec2(id & 1, id >> 1) * 2);
    return Flat(vec4(vec2f(uv) * 2 - 1, 0, 1), uv);
}

@fragment
fn paint(i: Flat) -> @location(0) vec4f {
    let angles = vec3(i.uv * wave.pace, dot(i.uv, wave.pace)) + wave.phase;
    return vec4(vec3f(wave.mixing * (0.5 + 0.4 * sin(angles))), 1);
}
