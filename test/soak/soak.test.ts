// Long runs that look for leaks. SOAK_CYCLES and SOAK_FRAMES shorten them.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { temporaryFolder } from "../support/folder.js";
import { READER } from "../support/scenes.js";
import { startUI } from "../support/ui.js";
import { startXvfb } from "../support/xvfb.js";
import { settledMegabytes } from "./settled-memory.mjs";

const MEASURED_READER = fileURLToPath(new URL("measured-reader.mjs", import.meta.url));
const CYCLES = Number(process.env.SOAK_CYCLES ?? 1000);
const FRAMES = Number(process.env.SOAK_FRAMES ?? 100_000);
const DIALOGS = Math.ceil(CYCLES / 5);
const CHAINS = Math.ceil(CYCLES / 10);
const X11_RUNS = Math.ceil(CYCLES / 2);
const NO_TIMEOUT = { timeout: 0 };

const SCENE = `export default function (page) {
  const gl = page.canvas.getContext("webgl2", { antialias: false });
  let frame = 0;
  page.requestAnimationFrame(function draw() {
    gl.clearColor((frame++ % 256) / 255, 1, 0, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    page.requestAnimationFrame(draw);
  });
}`;

const proc = (pid, file) => readFileSync(`/proc/${pid}/${file}`, "utf8");

function held(pid = process.pid) {
  return {
    descriptors: readdirSync(`/proc/${pid}/fd`).length,
    mappings: proc(pid, "maps").match(/memfd:/g)?.length ?? 0,
    children: proc(pid, `task/${pid}/children`).split(" ").length - 1,
  };
}

/** Of a process, or of a page that can measure its own. */
function megabytes(pid) {
  if (pid === process.pid) return settledMegabytes();
  if (pid.call) return pid.call("settledMegabytes");
  return Math.round(Number(/VmRSS:\s+(\d+)/.exec(proc(pid, "status"))[1]) / 1024);
}

/** Does the work in ten parts, and fails if any process grows during the last five. */
async function expectLevelMemory(name, pids, total, work) {
  const samples = [];
  for (let part = 1; part <= 10; part++) {
    await work(Math.ceil(total / 10));
    samples.push(await Promise.all(pids.map(megabytes)));
    process.stderr.write(
      `${name}: ${part * Math.ceil(total / 10)} done, ${samples.at(-1).join(" and ")} MB resident\n`,
    );
  }
  for (const index of pids.keys()) {
    const sizes = samples.map((sample) => sample[index]);
    expect(sizes[9]).toBeLessThanOrEqual(Math.max(...sizes.slice(0, 5)) + 8);
  }
}

async function start(options) {
  const xvfb = await startXvfb();
  onTestFinished(() => xvfb.stop());
  const ui = await startUI({ host: "x11", env: { ...process.env, ...xvfb.env }, ...options });
  return { ui, scene: join(temporaryFolder({ "scene.mjs": SCENE }), "scene.mjs") };
}

test(
  `${CYCLES} cycles of load, resize, turn, move, kill and close leave nothing behind`,
  NO_TIMEOUT,
  async () => {
    const { ui, scene } = await start();
    let count = 0;
    const cycle = async () => {
      const index = count++;
      const windows = [
        await ui.createWindow({ width: 160, height: 120 }),
        await ui.createWindow({ width: 96, height: 64 }),
      ];
      const view = windows[0].createView();
      const page = await view.load(scene, { transport: index % 2 ? "readback" : "direct" });
      view.setBounds({ width: 20 + (index % 70), height: 20 + (index % 40) });
      await view.nextFrame();
      const group = windows[0].createGroup([view], { opacity: 0.9, cornerRadius: 9 });
      const look = {
        transform: { rotate: index, scale: 0.3 },
        cornerRadius: 5,
        shadow: { blur: 1 + (index % 9) },
      };
      void group.animate({ transform: { rotateY: 40, perspective: 200 } }, { duration: 1e6 });
      await view.animate(look, { duration: 20 });
      Object.assign(view, { transform: { rotate: 1 }, cornerRadius: 2 });
      // It is still on its way when its window closes.
      void view.animate({ transform: { rotate: 2 } }, { duration: 1e6 });
      view.moveTo(windows[1]);
      await view.nextFrame();
      expect((await windows[1].screenshot()).pixel(5, 5)[1]).toBe(255);
      page.process.kill("SIGKILL");
      await once(view, "crash");
      await Promise.all(windows.map((window) => window.close()));
    };
    // The first cycle loads libraries and fonts, which stay.
    await cycle();
    const before = held();
    await expectLevelMemory("cycles", [process.pid], CYCLES, async (cycles) => {
      const end = count + cycles;
      const worker = async () => {
        while (count < end) await cycle();
      };
      await Promise.all([worker(), worker()]);
    });
    await expect.poll(held).toEqual(before);
  },
);

test(`${FRAMES} frames leave nothing behind`, NO_TIMEOUT, async () => {
  const { ui, scene } = await start({ clock: "manual" });
  const view = (await ui.createWindow({ width: 64, height: 64 })).createView();
  const { process: web } = await view.load(scene);
  await ui.clock.step(256);
  const before = [held(), held(web.pid)];
  await expectLevelMemory("frames", [process.pid, web.pid], FRAMES, (frames) => ui.clock.step(frames));
  expect((await view.screenshot()).pixel(5, 5)).toEqual([(Math.ceil(FRAMES / 10) * 10) % 256, 255, 0, 255]);
  expect([held(), held(web.pid)]).toEqual(before);
});

test(`${DIALOGS} dialogs that are filled in through locators leave nothing behind`, NO_TIMEOUT, async () => {
  const { ui } = await start();
  const view = (await ui.createWindow({ width: 320, height: 240 })).createView();
  let count = 0;
  const cycle = async () => {
    const text = `name ${count++}`;
    const options = { accessibility: true, strict: true, history: true, seed: count % 2 ? count : undefined };
    const app = await view.run("zenity", ["--entry"], options);
    await app.waitForWindow();
    await app.getByRole("textbox").fill(text);
    await expect(app.getByRole("textbox")).toHaveValue(text);
    // Vitest's `rejects` would keep each error until the test ends, and through its stack the program.
    const missing = app.getByRole("slider").click({ timeout: 20 });
    expect(await missing.catch(({ message }) => message)).toContain("Timed out");
    expect(await app.accessibilityTree()).toContain(text);
    if (count % 3 === 0) app.kill("SIGKILL");
    else await app.getByRole("button", { name: "OK" }).press("Enter");
    await app.exited;
  };
  await cycle();
  const before = held();
  await expectLevelMemory("dialogs", [process.pid], DIALOGS, async (cycles) => {
    for (let done = 0; done < cycles; done++) await cycle();
  });
  await expect.poll(held).toEqual(before);
});

test(
  `${CHAINS} live textures whose ends are resized, killed and closed leave nothing behind`,
  NO_TIMEOUT,
  async () => {
    const { ui, scene } = await start();
    const lasting = await ui.spawnWebProcess();
    const video = join(temporaryFolder(), "run.mp4");
    let count = 0;
    const cycle = async () => {
      const index = count++;
      const window = await ui.createWindow({ width: 64, height: 64 });
      const [source, reader] = [window.createView({ x: 0, visible: false }), window.createView()];
      const mirror = window.createView({ width: 20, height: 20, visible: false });
      mirror.mirror(source);
      // One of the two ends is in a process that outlives the cycle.
      const [drawing, reading] = index % 2 ? [lasting, undefined] : [undefined, lasting];
      const pages = [
        await source.load(scene, { process: drawing }),
        await reader.load(READER, { sources: { screen: source, mirror, self: reader }, process: reading }),
      ];
      const [frames, recording] = [reader.frames(), await reader.record(video)];
      source.setBounds({ width: 20 + (index % 70) });
      await reader.nextFrame();
      expect((await frames.next()).value.pixel(5, 5)[1]).toBe(255);
      pages[index % 2].process.kill("SIGKILL");
      await once(pages[index % 2].view, "crash");
      for (const view of index % 4 < 2 ? [source, mirror, reader] : [reader, mirror, source])
        await view.close();
      await recording.finished;
      await window.close();
    };
    const both = () => [held(), held(lasting.pid)];
    for (let warmUp = 0; warmUp < 4; warmUp++) await cycle();
    await expect.poll(() => both().map(({ mappings }) => mappings)).toEqual([0, 0]);
    const before = both();
    await expectLevelMemory("live textures", [process.pid, lasting.pid], CHAINS, async (cycles) => {
      for (let done = 0; done < cycles; done++) await cycle();
    });
    await expect.poll(both).toEqual(before);
  },
);

test(`${FRAMES / 5} frames through a live texture leave nothing behind`, NO_TIMEOUT, async () => {
  const { ui, scene } = await start({ clock: "manual" });
  const window = await ui.createWindow({ width: 64, height: 64 });
  const [screen, view] = [window.createView({ x: 0, visible: false }), window.createView()];
  const pages = [await screen.load(scene), await view.load(MEASURED_READER, { sources: { screen } })];
  const pids = [process.pid, ...pages.map((page) => page.process.pid)];
  await ui.clock.step(256);
  const before = pids.map((pid) => held(pid));
  await expectLevelMemory("read frames", pids.with(2, pages[1]), FRAMES / 5, (frames) =>
    ui.clock.step(frames),
  );
  expect((await view.screenshot()).pixel(5, 5)).toEqual((await screen.screenshot()).pixel(5, 5));
  expect(pids.map((pid) => held(pid))).toEqual(before);
});

test(`${X11_RUNS} X11 programs, on outputs that come and go, leave nothing behind`, NO_TIMEOUT, async () => {
  const { ui } = await start();
  const view = (await ui.createWindow({ width: 320, height: 120 })).createView();
  const threads = () => readdirSync("/proc/self/task").length;
  let count = 0;
  const cycle = async () => {
    const title = `run${count++}`;
    const script = 'read line; printf "\\033]2;%s\\007" "$line"; read line';
    const outputs = [{ width: 160, height: 120 }];
    const app = await view.run("xterm", ["-e", "sh", "-c", script], { x11: true, outputs });
    await app.firstFrame();
    await view.keyboard.type(`${title}\n`);
    const window = await app.waitForWindow({ title });
    await window.moveToOutput(app.addOutput({ width: 160, height: 100, scale: 2 }));
    app.removeOutput(1);
    if (count % 3 === 0) process.kill((await ui.inspect()).clients[0].pid, "SIGKILL");
    else if (count % 3 === 1) app.kill("SIGKILL");
    else app.closeWindows();
    await app.exited;
  };
  await cycle();
  const before = [held(), threads()];
  await expectLevelMemory("X11 programs", [process.pid], X11_RUNS, async (cycles) => {
    for (let done = 0; done < cycles; done++) await cycle();
  });
  await expect.poll(() => [held(), threads()]).toEqual(before);
});

test.for(["software", "gles"])(
  `${FRAMES / 5} frames of turning and shrinking with the %s renderer leave nothing behind`,
  NO_TIMEOUT,
  async (renderer) => {
    const { ui, scene } = await start({ clock: "manual", renderer });
    const window = await ui.createWindow({ width: 128, height: 128 });
    const view = window.createView({ cornerRadius: 8, shadow: { blur: 8 } });
    const mirror = window.createView({ x: 0, y: 0, width: 12, height: 12 });
    mirror.mirror(view);
    const group = window.createGroup([view, mirror]);
    await view.load(scene);
    // Each flight passes through several sizes of the averaged picture.
    const fly = async (frames) => {
      for (let done = 0; done < frames; done += 20) {
        const away = view.transform === null;
        const transform = away ? { scale: 0.05, rotate: 200, rotateX: 50, perspective: 90 } : null;
        void view.animate({ transform });
        void group.animate({ opacity: away ? 0.5 : 1 });
        await ui.clock.step(20);
      }
    };
    await fly(240);
    const before = held();
    await expectLevelMemory(`${renderer} flights`, [process.pid], FRAMES / 5, fly);
    expect((await window.screenshot()).pixel(64, 64)[1]).toBeGreaterThan(120);
    expect(held()).toEqual(before);
  },
);
