const SUN = vec3(0.48, 0.8, -0.36);
const EYE = vec3(0, 4.2, -5.6);
const BOXES = 24u;

struct Box { place: vec4f, colour: vec4f }
struct Draw { vertices: u32, instances: atomic<u32>, first_vertex: u32, first_instance: u32 }

@group(0) @binding(0) var<storage, read_write> new_boxes: array<Box>;
@group(0) @binding(1) var<storage, read_write> draw: Draw;
@group(0) @binding(2) var new_sky: texture_storage_2d_array<rgba8unorm, write>;
@group(0) @binding(3) var<storage> boxes: array<Box>;
@group(0) @binding(4) var sky: texture_cube<f32>;
@group(0) @binding(5) var shadows: texture_depth_2d;
@group(0) @binding(6) var filtering: sampler;
@group(0) @binding(7) var nearer: sampler_comparison;
@group(0) @binding(8) var colours: texture_2d<f32>;
@group(0) @binding(9) var depths: texture_depth_multisampled_2d;
@group(0) @binding(10) var<uniform> exposure: vec4f;

var<workgroup> heights: array<f32, BOXES>;

@compute @workgroup_size(BOXES)
fn plan(@builtin(local_invocation_index) id: u32) {
    let n = f32(id);
    heights[id] = 0.5 + fract(n * 0.37);
    workgroupBarrier();
    if id % 4 != 3 {
        let place = vec3(cos(n * 0.9), 0, sin(n * 0.9)) * (0.8 + n / 12);
        new_boxes[atomicAdd(&draw.instances, 1)] = Box(
            vec4(place.x, heights[(id + 5) % BOXES], place.z, 0.3),
            unpack4x8unorm(0xff404040 | (id * 0x3517a9)));
    }
}

@compute @workgroup_size(8, 8)
fn paint_sky(@builtin(global_invocation_id) id: vec3u) {
    let colour = 0.5 + 0.5 * sin(f32(id.z) * vec3(1, 2, 3) + vec3f(id.xyx) / 4);
    textureStore(new_sky, id.xy, id.z, vec4(colour, 1));
}

fn seen_from(eye: vec3f, world: vec3f) -> vec3f {
    let ahead = normalize(-eye);
    let right = normalize(cross(vec3(0, 1, 0), ahead));
    return (world - eye) * mat3x3(right, cross(ahead, right), ahead);
}

fn in_sunlight(world: vec3f) -> vec3f {
    return seen_from(SUN * 8, world) / vec3(5, 5, 16);
}

// Box 0 is the floor.
fn in_world(corner: vec3f, id: u32) -> vec3f {
    return boxes[id].place.xyz + corner * boxes[id].place.w;
}

@vertex
fn cast_shadow(@location(0) corner: vec4f, @builtin(instance_index) id: u32)
    -> @builtin(position) vec4f {
    return vec4(in_sunlight(in_world(corner.xyz, id)), 1);
}

struct Surface {
    @builtin(position) position: vec4f,
    @location(0) world: vec3f,
    @location(1) @interpolate(flat) colour: vec4f,
}

@vertex
fn place(@location(0) corner: vec4f, @builtin(instance_index) id: u32) -> Surface {
    let world = in_world(corner.xyz, id);
    let v = seen_from(EYE, world);
    return Surface(vec4(v.x * 1.35, v.y * 1.8, (v.z - 1) * 20 / 19, v.z), world, boxes[id].colour);
}

@fragment
fn light(i: Surface) -> @location(0) vec4f {
    if length(fract(i.world.xz) - 0.5) < 0.15 {
        discard;
    }
    // These take derivatives beside discarded pixels.
    let normal = normalize(cross(dpdx(i.world), dpdy(i.world)));
    let reflected = textureSample(sky, filtering, reflect(i.world - EYE, normal)).rgb;
    let at = in_sunlight(i.world) * vec3(0.5, -0.5, 1) + vec3(0.5, 0.5, 0);
    let sunlit = textureSampleCompare(shadows, nearer, at.xy, at.z);
    return vec4(i.colour.rgb * (0.25 + sunlit * saturate(dot(normal, SUN))) + 0.2 * reflected, 1);
}

@vertex
fn whole_screen(@builtin(vertex_index) id: u32) -> @builtin(position) vec4f {
    return vec4(f32(id & 1) * 4 - 1, f32(id >> 1) * 4 - 1, 0, 1);
}

@fragment
fn tone_map(@builtin(position) at: vec4f) -> @location(0) vec4f {
    let colour = textureLoad(colours, vec2u(at.xy), 0).rgb * exposure.x;
    let fog = pow(textureLoad(depths, vec2u(at.xy), 2), 24);
    return vec4(mix(colour / (0.6 + colour), vec3(0.02, 0.05, 0.2), fog), 1);
}
