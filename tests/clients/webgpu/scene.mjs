// Draws on Deno's WebGPU, or in Node on the Dawn whose path is the argument.
// Writes each picture to NAME.ppm, and each count to stdout as "count NAME VALUE".
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";

const WIDTH = 320, HEIGHT = 240, BOXES = 24;

async function findGpu() {
  if (globalThis.Deno) return navigator.gpu;
  const dawn = await import(process.argv[2]);
  Object.assign(globalThis, dawn.globals);
  return dawn.create(["backend=vulkan"]);
}

const gpu = await findGpu();
const adapter = await gpu.requestAdapter();
if (!adapter) throw new Error("no adapter");
const hasHalves = adapter.features.has("shader-f16");
const device = await adapter.requestDevice({ requiredFeatures: hasHalves ? ["shader-f16"] : [] });
const { STORAGE, UNIFORM, INDIRECT, VERTEX, INDEX, COPY_SRC, COPY_DST, MAP_READ, QUERY_RESOLVE } =
  GPUBufferUsage;

function load(name) {
  return device.createShaderModule({ code: readFileSync(new URL(name, import.meta.url), "utf8") });
}

function buffer(usage, size, contents) {
  const made = device.createBuffer({ size, usage: usage | COPY_DST });
  if (contents) device.queue.writeBuffer(made, 0, contents);
  return made;
}

function target(format, more = {}) {
  const { RENDER_ATTACHMENT, TEXTURE_BINDING, COPY_SRC } = GPUTextureUsage;
  const usage = RENDER_ATTACHMENT | TEXTURE_BINDING | COPY_SRC;
  return device.createTexture({ size: [WIDTH, HEIGHT], format, usage, ...more });
}

function bind(pass, pipeline, resources) {
  const entries = Object.entries(resources).map(([binding, resource]) => ({
    binding: Number(binding),
    resource: resource instanceof GPUBuffer ? { buffer: resource } : resource,
  }));
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
}

function submit(record) {
  const encoder = device.createCommandEncoder();
  record(encoder);
  device.queue.submit([encoder.finish()]);
}

function compute(module, entryPoint, resources, ...groups) {
  submit((encoder) => {
    const pass = encoder.beginComputePass();
    bind(pass, device.createComputePipeline({ layout: "auto", compute: { module, entryPoint } }),
      resources);
    pass.dispatchWorkgroups(...groups);
    pass.end();
  });
}

function render(attachments, pipeline, resources, draw) {
  submit((encoder) => {
    const pass = encoder.beginRenderPass({ colorAttachments: [], ...attachments });
    bind(pass, device.createRenderPipeline({ layout: "auto", ...pipeline }), resources);
    draw(pass);
    pass.end();
  });
}

function cleared(texture, more = {}) {
  return [{ view: texture.createView(), loadOp: "clear", storeOp: "store", ...more }];
}

function clearedDepth(texture) {
  const view = texture.createView();
  return { view, depthClearValue: 1, depthLoadOp: "clear", depthStoreOp: "store" };
}

async function read(size, copy) {
  const staging = buffer(MAP_READ, size);
  submit((encoder) => copy(encoder, staging));
  await staging.mapAsync(GPUMapMode.READ);
  return staging.getMappedRange();
}

async function reportCount(name, source, offset) {
  const word = await read(4, (encoder, to) => encoder.copyBufferToBuffer(source, offset, to, 0, 4));
  console.log(`count ${name} ${new Uint32Array(word)[0]}`);
}

async function paintAndSave(name, format, module, entryPoint, resources) {
  const texture = target(format);
  render({ colorAttachments: cleared(texture) }, {
    vertex: { module, entryPoint: "whole_screen" },
    fragment: { module, entryPoint, targets: [{ format }] },
  }, resources, (pass) => pass.draw(3));
  const rgba = await read(WIDTH * HEIGHT * 4, (encoder, buffer) =>
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: WIDTH * 4 }, [WIDTH, HEIGHT]));
  writeFileSync(`${name}.ppm`, `P6 ${WIDTH} ${HEIGHT} 255\n`);
  writeFileSync(`${name}.ppm`, new Uint8Array(rgba).filter((_, i) => i % 4 < 3), { flag: "a" });
}

async function drawWorld() {
  const module = load("scene.wgsl");
  const floor = new Float32Array([0, -3.5, 0, 3.5, 0.7, 0.7, 0.7, 1]);
  const boxes = buffer(STORAGE, (BOXES + 1) * 32, floor);
  const plan = buffer(STORAGE | INDIRECT | COPY_SRC, 20, new Uint32Array([14, 1, 0, 0, 0]));
  const sky = target("rgba8unorm", {
    size: [16, 16, 6],
    usage: GPUTextureUsage.STORAGE_BINDING | GPUTextureUsage.TEXTURE_BINDING,
  });
  compute(module, "plan", { 0: boxes, 1: plan }, 1);
  compute(module, "paint_sky", { 2: sky.createView() }, 2, 2, 6);

  const corners = buffer(VERTEX, 32,
    new Int8Array(32).map((_, i) => ((i >> 2) >> (i & 3)) & 1 ? 127 : -127));
  const strip = buffer(INDEX, 28, new Uint16Array([6, 7, 4, 5, 1, 7, 3, 6, 2, 4, 0, 1, 2, 3]));
  const buffers = [
    { arrayStride: 4, attributes: [{ shaderLocation: 0, offset: 0, format: "snorm8x4" }] }];
  const primitive = { topology: "triangle-strip", stripIndexFormat: "uint16" };
  const tested = { depthWriteEnabled: true, depthCompare: "less" };
  const drawBoxes = (pass) => {
    pass.setVertexBuffer(0, corners);
    pass.setIndexBuffer(strip, "uint16");
    pass.drawIndexedIndirect(plan, 0);
  };

  const shadows = target("depth32float", { size: [256, 256] });
  render({ depthStencilAttachment: clearedDepth(shadows) }, {
    vertex: { module, entryPoint: "cast_shadow", buffers },
    primitive,
    depthStencil: { format: shadows.format, ...tested, depthBias: 40000, depthBiasSlopeScale: 2 },
  }, { 3: boxes }, drawBoxes);

  const colours = target("rgba16float");
  const depths = target("depth24plus", { sampleCount: 4 });
  const occlusionQuerySet = device.createQuerySet({ type: "occlusion", count: 1 });
  render({
    colorAttachments: cleared(target(colours.format, { sampleCount: 4 }),
      { resolveTarget: colours.createView() }),
    depthStencilAttachment: clearedDepth(depths),
    occlusionQuerySet,
  }, {
    vertex: { module, entryPoint: "place", buffers },
    fragment: { module, entryPoint: "light", targets: [{ format: colours.format }] },
    primitive,
    depthStencil: { format: depths.format, ...tested },
    multisample: { count: 4 },
  }, {
    3: boxes,
    4: sky.createView({ dimension: "cube" }),
    5: shadows.createView(),
    6: device.createSampler({ magFilter: "linear", minFilter: "linear" }),
    7: device.createSampler({ magFilter: "linear", minFilter: "linear", compare: "less" }),
  }, (pass) => {
    pass.beginOcclusionQuery(0);
    drawBoxes(pass);
    pass.endOcclusionQuery();
  });

  const exposure = buffer(UNIFORM, 16, new Float32Array([0.8]));
  await paintAndSave("world", "rgba8unorm-srgb", module, "tone_map",
    { 8: colours.createView(), 9: depths.createView(), 10: exposure });
  await reportCount("boxes", plan, 4);

  // WebGPU tells only 0 from more.
  const samples = buffer(QUERY_RESOLVE | COPY_SRC, 8);
  const visible = await read(8, (encoder, to) => {
    encoder.resolveQuerySet(occlusionQuerySet, 0, 1, samples, 0);
    encoder.copyBufferToBuffer(samples, 0, to, 0, 8);
  });
  console.log(`count visible ${Number(new BigUint64Array(visible)[0] > 0)}`);
}

async function drawWithHalves() {
  const module = load("half.wgsl");
  const waves = buffer(STORAGE | UNIFORM, 128);
  compute(module, "plan", { 0: waves }, 1);
  await paintAndSave("halves", "rgba8unorm", module, "paint", { 1: waves });
}

device.pushErrorScope("validation");
await drawWorld();
if (hasHalves) await drawWithHalves();
const error = await device.popErrorScope();
if (error) throw new Error(error.message);
device.destroy();
process.exit(0);
