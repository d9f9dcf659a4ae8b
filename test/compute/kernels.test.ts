import { readdirSync, readFileSync } from "node:fs";
import { UIProcess } from "mullion";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { mesaRelease } from "../../src/gpu/mesa-release.js";
import { coreOf } from "../support/cores.js";

const HEAD = "#version 310 es\nlayout(local_size_x = 4) in;\n#define I gl_GlobalInvocationID.x\n";
const DATA = "layout(std430, binding = 0) buffer Data { float data[]; };\n";
const AFFINE = `${HEAD}${DATA}uniform float gain, bias;\nvoid main() { data[I] = data[I] * gain + bias; }`;
const COPY = `${HEAD}layout(std430, binding = 0) readonly buffer From { float from[]; };
layout(std430, binding = 2) buffer To { float to[]; };
void main() { to[I] = from[I] + 1.0; }`;

const mappings = (pid) => readFileSync(`/proc/${pid}/maps`, "utf8").match(/mullion-compute/g)?.length ?? 0;
const failure = (code, message) => ({ code, message: expect.stringMatching(message) });

let ui;
beforeAll(async () => {
  ui = await UIProcess.start({ host: "headless", device: "software" });
});
afterAll(() => ui.close());

describe.each([
  ["imported", "direct", 2],
  ["copied", "readback", 1],
])("with %s memory", (_, transport, mappingsPerBuffer) => {
  let web;
  let affine;
  let copy;
  beforeAll(async () => {
    web = await ui.spawnWebProcess({ transport });
    [affine, copy] = await Promise.all([web.createKernel(AFFINE), web.createKernel(COPY)]);
  });
  const apply = (data, gain, bias) =>
    affine.dispatch({ workgroups: [1], buffers: [data], uniforms: { gain, bias } });

  test("a buffer is shared both ways, and closing it frees it everywhere", async () => {
    const data = await web.createBuffer(Float32Array, 4);
    const { array } = data;
    expect([array.byteOffset, array.buffer.byteLength]).toEqual([0, 16]);
    array.set([1, 2, 3, 4]);
    await apply(data, 2, 1);
    array[0] = 100;
    await apply(data, 1, 1);
    expect([...array]).toEqual([101, 6, 8, 10]);
    // The driver has a mapping of its own only where it works on the memory itself.
    expect(mappings(web.pid)).toBe(mappingsPerBuffer);
    data.close();
    expect(array.length).toBe(0);
    await expect(apply(data, 1, 1)).rejects.toMatchObject({ code: "ERR_CLOSED" });
    await expect.poll(() => mappings(web.pid)).toBe(0);
  });

  test("plain arrays are copied in and back, and only their own bytes", async () => {
    const whole = Float32Array.of(9, 1, 2, 3, 4, 9);
    await apply(whole.subarray(1, 5), 10, 0);
    expect([...whole]).toEqual([9, 10, 20, 30, 40, 9]);
    await expect.poll(() => mappings(web.pid)).toBe(0);
  });

  test("dispatches that are not awaited run in order", async () => {
    const [a, b] = [await web.createBuffer(Float32Array, 4), await web.createBuffer(Float32Array, 4)];
    const plain = new Float32Array(4);
    const move = (from, to) => copy.dispatch({ workgroups: 1, buffers: [from, null, to] });
    const chain = Array.from({ length: 300 }, () => apply(a, 1, 1));
    chain.push(
      move(a, b),
      apply(b, 2, 0),
      move(b, plain),
      apply(plain, 2, 0),
      move(plain, a),
      move(a, plain),
    );
    b.close();
    await Promise.all(chain);
    expect([...plain]).toEqual([1208, 1208, 1208, 1208]);
    a.close();
  });
});

describe("in one process", () => {
  let web;
  beforeAll(async () => {
    web = await ui.spawnWebProcess();
  });

  describe("uniforms", () => {
    const SOURCE = `#version 310 es
      layout(local_size_x = 1) in;
      ${DATA}
      #define TAPS 4
      struct Light { vec2 at; float power[2]; float spare; };
      uniform float f, unused; uniform int i; uniform uint u; uniform bool b;
      uniform vec2 v; uniform ivec3 iv; uniform uvec4 uv; uniform bvec2 bv;
      uniform mat2 m; uniform mat3x2 wide; uniform float taps[TAPS]; uniform int grid[2][2];
      uniform Light lights[3];
      layout(std140) uniform Loose { vec3 color; int steps[2]; layout(row_major) mat2x3 tall; };
      layout(std140) uniform Named { uint seed; bool on; } named;
      void main() {
        float all[] = float[](f, float(i), float(u >> 16), float(b), v.y, float(iv.z), float(uv.w), float(bv.y),
          m[1][0], wide[2][1], taps[1], float(grid[1][0]), lights[1].at.x, lights[0].power[1],
          color.z, float(steps[1]), tall[1][0], float(named.seed >> 16), float(named.on));
        for (int at = 0; at < all.length(); at++) data[at] = all[at];
      }`;
    const light = (n) => ({ at: [n, 0], power: [0, n + 1], spare: 0 });
    const VALUES = {
      ...{ f: 0.5, unused: 1, i: -2, u: 0xffff0000, b: true },
      ...{ v: [0, 3], iv: Int32Array.of(0, 0, -4), uv: [0, 0, 0, 5], bv: [false, true] },
      ...{
        m: [
          [0, 0],
          [6, 0],
        ],
        wide: [0, 0, 0, 0, 0, 7],
        taps: [0, 8, 0, 0],
        grid: [
          [0, 0],
          [9, 0],
        ],
      },
      lights: [light(10), light(20), light(30)],
      ...{
        color: [0, 0, 12],
        steps: [0, -13],
        tall: [0, 0, 0, 14, 0, 0],
        named: { seed: 0xf0000000, on: true },
      },
    };
    const data = new Float32Array(19);
    let kernel;
    beforeAll(async () => {
      kernel = await web.createKernel(SOURCE);
    });
    const run = (changes) =>
      kernel.dispatch({ workgroups: 1, buffers: [data], uniforms: { ...VALUES, ...changes } });

    test("of every type reach the kernel", async () => {
      await run({});
      expect([...data]).toEqual([0.5, -2, 65535, 1, 3, -4, 5, 1, 6, 7, 8, 9, 20, 11, 12, -13, 14, 61440, 1]);
    });

    test.each([
      [{ gian: 1 }, /no uniform gian\. It declares f, unused/],
      [{ f: undefined }, /No value for uniform f \(float\)/],
      [{ f: "1" }, /Uniform f .* got '1'/],
      [{ f: 1e39 }, /fit in 32 bits/],
      [{ i: 1.5 }, /whole numbers/],
      [{ u: -1 }, /from 0 to 4294967295; got -1/],
      [{ b: 2 }, /booleans/],
      [{ v: [1, 2, 3] }, /\(vec2\) takes 2 values; got 3/],
      [{ wide: [1, 2] }, /\(mat3x2\) takes 6 values/],
      [{ taps: [1, 2, 3, 4, 5] }, /\(float\[4\]\) takes 4 values; got 5/],
      [{ "taps[3]": 1 }, /Give uniform taps whole/],
      [{ lights: [1, 2, 3, 4].map(light) }, /no uniform lights\[3\]/],
      [{ lights: [{ ...light(1), powr: 1 }, light(2)] }, /no uniform lights\[0\]\.powr/],
      [{ named: 3 }, /an object for each struct/],
    ])("%j is refused", async (changes, message) => {
      await expect(run(changes)).rejects.toMatchObject(failure("ERR_INVALID_ARGUMENT", message));
    });
  });

  test("a dispatch that could only go wrong is refused", async () => {
    const copy = await web.createKernel(COPY);
    const four = new Float32Array(4);
    const refuses = (options, code, message) =>
      expect(copy.dispatch({ workgroups: 1, buffers: [four, null, four], ...options })).rejects.toMatchObject(
        failure(code, message),
      );
    await refuses({ workgroups: [1, 70_000] }, "ERR_LIMIT", /along y .* 65535/);
    for (const workgroups of [undefined, [], [0], [1.5], [1, 1, 1, 1], ["1"]]) {
      await refuses({ workgroups }, "ERR_INVALID_ARGUMENT", /workgroups must be/);
    }
    await refuses({ buffers: [four, four] }, "ERR_INVALID_ARGUMENT", /To \(binding 2\) is unbound/);
    await refuses({ buffers: [[1], null, four] }, "ERR_INVALID_ARGUMENT", /buffers\[0\] must be/);
    await refuses(
      { buffers: [new Float64Array(4), null, four] },
      "ERR_INVALID_ARGUMENT",
      /not a Float64Array/,
    );
    await refuses({ signal: AbortSignal.abort() }, "ERR_ABORTED", /dispatch/);
    expect([...four]).toEqual([0, 0, 0, 0]);
    copy.close();
    await refuses({}, "ERR_CLOSED", /kernel is closed/);
    await expect(web.createBuffer(Float32Array, 2 ** 40)).rejects.toMatchObject(
      failure("ERR_LIMIT", /BLOCK_SIZE/),
    );
    await expect(web.createBuffer(Array, 4)).rejects.toThrow("such as Float32Array");
    await expect(web.createBuffer(Float32Array, 0)).rejects.toThrow("length must be");
  });

  test("a buffer must fit its block", async () => {
    const kernel = await web.createKernel(`${HEAD}struct Body { vec3 at; float mass; vec2 spin; };
      layout(std430, binding = 0) buffer Total { uint total; };
      layout(std430, binding = 1) buffer Table { float scale; vec2 pairs[3]; };
      layout(std430, binding = 2) buffer Bodies { uint count; Body bodies[]; } scene;
      void main() { atomicAdd(total, uint(scene.bodies.length()) + uint(pairs[2].y)); }`);
    const total = new Uint32Array(1);
    const run = (table, bodies) => kernel.dispatch({ workgroups: 1, buffers: [total, table, bodies] });
    const bytes = (length) => new Uint8Array(length);
    await run(bytes(32), bytes(16 + 3 * 32));
    expect(total[0]).toBe(12);
    await expect(run(bytes(28), bytes(48))).rejects.toThrow("Table (binding 1) needs at least 32 bytes");
    await expect(run(bytes(32), bytes(64))).rejects.toThrow("32-byte elements from byte 16");
    const shared = bytes(64);
    await expect(run(shared.subarray(0, 32), shared.subarray(16))).rejects.toThrow("overlap");
  });

  test.each([
    [`\n// é\n${HEAD}void main() {\n  oops = 1;\n}`, /a b\.comp:7: error: .*oops.*\n {4}7 \| {3}oops = 1;/],
    ["\n\n#version 999 es\nvoid main() {}", /a b\.comp:3: error/],
    ["layout(local_size_x = 4096) in; void main() {}", /work.group.size \(1024\)/i],
    [`${HEAD}${DATA}shared float s[9999]; void main() { s[I] = 1.; data[0] = s[0]; }`, /shared memory/],
    [
      `${HEAD}${DATA}uniform highp sampler2D t; void main() { data[0] = texture(t, vec2(0)).x; }`,
      /t is a sampler/,
    ],
    [
      `${HEAD}${DATA}layout(std430) buffer B { float b[]; }; void main() { b[I] = data[I]; }`,
      /Give B a binding/,
    ],
    ["layout(local_size_x = 1) in;\nЯдро\nvoid main() {}", /a b\.comp:2: .*\n +2 \| Ядро/],
    ["layout(local_size_x = 1) in;\nvoid main() {}\n核", /a b\.comp:3: .*\n +3 \| 核/],
  ])("a kernel that cannot work is refused: %#", async (source, message) => {
    await expect(web.createKernel(source, { file: "a b.comp" })).rejects.toMatchObject(
      failure("ERR_SHADER", message),
    );
  });

  test("an array with no layout qualifier is packed, or else refused", async () => {
    const data = new Float32Array(4);
    const outcome = await web
      .createKernel(`${HEAD}buffer B { float b[]; }; void main() { b[I] = 1.0; }`)
      .then((kernel) => kernel.dispatch({ workgroups: 1, buffers: [data] }))
      .then(() => data.join(), String);
    expect(outcome).toMatch(/^1,1,1,1$|pads each element of b/);
  });

  test("loops give the right answer or an error", async () => {
    const kernel = await web.createKernel(`${HEAD}layout(std430, binding = 0) buffer B { uint counts[]; };
      uniform uint outer, inner;
      void main() {
        if (I != 2u) return;
        for (uint i = 0u; i < outer; i++) for (uint j = 0u; j < inner; j++) counts[0]++;
      }`);
    const count = async (outer, inner) => {
      const counts = new Uint32Array(1);
      await kernel.dispatch({ workgroups: 1, buffers: [counts], uniforms: { outer, inner } });
      return counts[0];
    };
    if (mesaRelease(web.driver) < 25) {
      expect(await coreOf(web).compute.probeLoopLimit()).toBe(65_535);
      await expect(count(1, 100_000)).rejects.toMatchObject(failure("ERR_LIMIT", /65535 loop iterations/));
      await expect(count(300, 300)).rejects.toMatchObject({ code: "ERR_LIMIT" });
    } else {
      expect(await coreOf(web).compute.probeLoopLimit()).toBeUndefined();
      expect([await count(1, 100_000), await count(300, 300)]).toEqual([100_000, 90_000]);
    }
    expect(await count(1, 65_000)).toBe(65_000);
  });

  test("a buffer can be used by another process, and outlives a crash", async () => {
    const descriptors = () => readdirSync("/proc/self/fd").length;
    const own = await web.createKernel(AFFINE);
    const before = descriptors();
    const doomed = await ui.spawnWebProcess();
    const kernel = await doomed.createKernel(AFFINE);
    const [lent, kept] = [
      await doomed.createBuffer(Float32Array, 4),
      await doomed.createBuffer(Float32Array, 4),
    ];
    const add = (by, data, more = {}) =>
      by.dispatch({ workgroups: 1, buffers: [data], uniforms: { gain: 1, bias: 1 }, ...more });
    await Promise.all([add(kernel, lent), add(kernel, kept)]);
    await add(own, lent);

    doomed.kill("SIGSTOP");
    const late = new Float32Array(4);
    await expect(add(kernel, late, { timeout: 10 })).rejects.toMatchObject(
      failure("ERR_TIMEOUT", /kernel: web process \d+/),
    );
    const pending = [add(kernel, kept), add(kernel, late), doomed.createKernel(AFFINE)];
    doomed.kill("SIGKILL");
    const outcomes = await Promise.allSettled(pending);
    expect(outcomes.map(({ reason }) => reason?.code)).toEqual(Array(3).fill("ERR_PROCESS_EXITED"));

    await add(own, lent);
    expect([lent.array[0], kept.array[0], late[0]]).toEqual([3, 1, 0]);
    lent.close();
    await expect.poll(descriptors).toBeLessThanOrEqual(before);
  });
});
