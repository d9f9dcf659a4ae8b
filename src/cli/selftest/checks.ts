// The checks of one renderer with one transport. Each throws if it fails.
import { once } from "node:events";
import { join } from "node:path";
import type { Page, Size, UIProcess, View, WebProcess, Window } from "../../index.js";
import { packageRoot } from "../../system/addons.js";
import { differenceOf, formatColor } from "../../testing/difference.js";
import { waitFor } from "../../wait.js";
import { BACKGROUND, type Pattern, patternImage } from "./pattern.js";

/** A UI process on the manual clock, and a web process that uses the transport. */
export interface Bench {
  readonly ui: UIProcess;
  readonly web: WebProcess;
}

interface Setting extends Size, Pattern {
  readonly scale?: number;
}

interface Shown {
  readonly window: Window;
  readonly view: View;
  readonly page: Page;
}

const SCENE = join(packageRoot, "examples/scenes/test-pattern.ts");
/** Odd sides give padded rows. */
const ODD: Size = { width: 333, height: 211 };
const ELEMENTS = 2 ** 16;
const KERNEL = `#version 310 es
layout(local_size_x = 64) in;
layout(std430, binding = 0) buffer Values { highp uint values[]; };
void main() {
  uint index = gl_GlobalInvocationID.x;
  values[index] = values[index] * 2654435761u + index;
}`;

export const CHECKS: Readonly<Record<string, (bench: Bench) => Promise<unknown>>> = {
  "size 1x1": (bench) => show(bench, { width: 1, height: 1 }),
  "size 333x211": (bench) => show(bench, ODD),
  "size 1280x720": (bench) => show(bench, { width: 1280, height: 720 }),
  "scale 1.5": (bench) => show(bench, { width: 150, height: 94, scale: 1.5 }),
  "scale 2": (bench) => show(bench, { width: 101, height: 67, scale: 2 }),
  alpha: (bench) => show(bench, { ...ODD, translucent: true }),
  opacity: (bench) => show(bench, { ...ODD, translucent: true, opacity: 0.4 }),
  "buffer reuse": reuseBuffers,
  resize,
  crash,
  compute,
};

async function show({ ui, web }: Bench, setting: Setting): Promise<Shown> {
  const { width, height, scale, translucent, opacity } = setting;
  const window = await ui.createWindow({ width, height, scale, background: BACKGROUND });
  const view = window.createView({ opacity });
  const page = await view.load(SCENE, { process: web, props: { translucent } });
  await verify(window, setting);
  return { window, view, page };
}

async function verify(window: Window, pattern: Pattern): Promise<void> {
  await window.ui.clock.step();
  const actual = await window.screenshot();
  const size = { width: window.width * window.scale, height: window.height * window.scale };
  if (actual.width !== size.width || actual.height !== size.height) {
    throw new Error(
      `the picture is ${actual.width}x${actual.height} instead of ${size.width}x${size.height}`,
    );
  }
  const expected = patternImage(size, pattern);
  // A renderer may round each of the two products of a faded pixel either way.
  const { count, first } = differenceOf(actual, expected, pattern.opacity === undefined ? 0 : 1);
  if (!first) return;
  const [found, wanted] = [actual, expected].map((image) => formatColor(image.pixel(first.x, first.y)));
  throw new Error(
    `${count} of ${size.width * size.height} pixels are wrong; (${first.x}, ${first.y}) is ${found} instead of ${wanted}`,
  );
}

async function reuseBuffers(bench: Bench): Promise<void> {
  const checker = await bench.ui.checkSharing();
  try {
    const { window, page } = await show(bench, { width: 97, height: 61 });
    for (let seed = 1; seed <= 20; seed++) {
      await page.call("setSeed", seed);
      await verify(window, { seed });
    }
    const [problem] = checker.problems();
    if (problem) throw new Error(problem.message);
  } finally {
    checker.close();
  }
}

async function resize(bench: Bench): Promise<void> {
  const { window } = await show(bench, { width: 64, height: 64 });
  for (const { width, height } of [ODD, { width: 17, height: 300 }]) {
    window.resize(width, height);
    await verify(window, {});
  }
  window.scale = 2;
  await verify(window, {});
}

/** A page in another process must go on, and the one that crashed must come back. */
async function crash(bench: Bench): Promise<void> {
  const { ui, web } = bench;
  const size = { width: 64, height: 48 };
  const survivor = await show(bench, size);
  const window = await ui.createWindow({ ...size, background: BACKGROUND });
  const view = window.createView();
  const page = await view.load(SCENE, { transport: web.transport });
  const crashed = waitFor("the crash to be reported", {}, (signal) => once(view, "crash", { signal }));
  page.process.kill("SIGKILL");
  await crashed;
  await survivor.page.call("setSeed", 1);
  await verify(survivor.window, { seed: 1 });
  await view.reload();
  await verify(window, {});
}

async function compute({ web }: Bench): Promise<void> {
  const buffer = await web.createBuffer(Uint32Array, ELEMENTS);
  const inputs = Uint32Array.from({ length: ELEMENTS }, (_, index) => 3 * index + 1);
  buffer.array.set(inputs);
  const kernel = await web.createKernel(KERNEL);
  await kernel.dispatch({ workgroups: [ELEMENTS / 64], buffers: [buffer] });
  const expected = inputs.map((value, index) => Math.imul(value, 2654435761) + index);
  const wrong = expected.findIndex((value, index) => buffer.array[index] !== value);
  if (wrong >= 0) throw new Error(`element ${wrong} is ${buffer.array[wrong]} instead of ${expected[wrong]}`);
}
