import { UIProcess } from "mullion";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";

let ui;
let web;
let window;
beforeAll(async () => {
  ui = await UIProcess.start({ host: "headless", clock: "manual" });
  web = await ui.spawnWebProcess();
  window = await ui.createWindow({ width: 160, height: 128, background: "#000000" });
});
afterAll(() => ui.close());

/** Loads a scene, and fails the test if it logs or throws anything. */
async function show(name, props = {}) {
  const view = window.createView({ x: 0, y: 0, width: 160, height: 128 });
  const complaints = [];
  view.on("console", (message) => complaints.push(message));
  view.on("pageerror", (error) => complaints.push(error));
  onTestFinished(async () => {
    await view.close();
    expect(complaints).toEqual([]);
  });
  const page = await view.load(new URL(name, import.meta.url), { process: web, props });
  return { view, page };
}

async function after(frames, view) {
  await ui.clock.step(frames);
  return view.screenshot();
}

function share(image, matches) {
  let count = 0;
  for (let at = 0; at < image.data.length; at += 4)
    count += Number(matches(image.data.subarray(at, at + 4), at));
  return count / (image.width * image.height);
}

const changed = (a, b) => share(a, ([, green], at) => Math.abs(green - b.data[at + 1]) > 24);

test.each(["cube.ts", "aurora.frag", "particles.ts", "three.ts"])(
  "%s is lit at once, and moves",
  async (name) => {
    const { view } = await show(name);
    const first = await view.screenshot();
    expect(share(first, ([, , , alpha]) => alpha === 255)).toBe(1);
    expect(share(first, ([red, green]) => green > 110 && green > red + 40)).toBeGreaterThan(0.003);
    expect(share(first, ([, green]) => green < 40)).toBeGreaterThan(0.1);
    expect(changed(first, await after(30, view))).toBeGreaterThan(0.005);
  },
);

test("curves.ts moves, and has a colour for each seed", async () => {
  const { view } = await show("curves.ts");
  const first = await view.screenshot();
  expect(changed(first, await after(30, view))).toBeGreaterThan(0.02);
  const other = await (await show("curves.ts", { seed: 1 })).view.screenshot();
  expect(other.pixel(0, 0)).not.toEqual(first.pixel(0, 0));
});

test("glass.ts lets what is behind it through", async () => {
  const image = await (await show("glass.ts")).view.screenshot();
  expect(image.pixel(0, 0)[3]).toBe(0);
  expect(share(image, ([, , , alpha]) => alpha > 20 && alpha < 200)).toBeGreaterThan(0.15);
});

test("the cube turns at its speed", async () => {
  const { view, page } = await show("cube.ts", { speed: 0 });
  const still = await view.screenshot();
  expect(changed(still, await after(5, view))).toBe(0);
  await page.call("setSpeed", 8);
  expect(changed(still, await after(5, view))).toBeGreaterThan(0.05);
});

test.each(["particles.ts", "three.ts"])("%s follows a drag", async (name) => {
  const [untouched, dragged] = [(await show(name)).view, (await show(name)).view];
  await dragged.mouse.move(100, 60);
  await dragged.mouse.down();
  await dragged.mouse.move(120, 30);
  const image = await after(20, dragged);
  await dragged.mouse.up();
  expect(changed(image, await untouched.screenshot())).toBeGreaterThan(0.03);
});
