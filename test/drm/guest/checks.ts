// Runs inside the guest, where card0 is vgem and card1 virtio-gpu. test/drm/gpu.test.ts judges what it saw.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, chownSync, statSync } from "node:fs";
import { join } from "node:path";
import { splitModifier } from "../../../src/gpu/dmabuf.js";
import { describeGpus, probeGpu } from "../../../src/gpu/probe.js";
import { UIProcess } from "../../../src/index.js";
import { packageRoot } from "../../../src/system/addons.js";
import { ZwpLinuxDmabufV1 } from "../../../src/wayland/generated/client.js";
import { openDevice } from "../../../src/web-process/gl/device.js";
import { openDmabufTargets } from "../../../src/web-process/gl/dmabuf-target.js";
import { drawCheckPattern } from "../../../src/web-process/gl/target-check.js";
import { TestClient } from "../../support/client.js";
import { stageOf } from "../../support/cores.js";
import { check, dmabufsInKernel, heldBy, onTestFinished, SLOW, settled, tool } from "./check.js";

const VGEM = "/dev/dri/card0";
const VIRTIO = "/dev/dri/card1";
const RENDER_NODE = "/dev/dri/renderD128";
const SCENE = join(packageRoot, "test/drm/guest/corners.mjs");

const load = (view, options = {}) => view.load(SCENE, { props: {}, ...SLOW, ...options });
const faulty = (FAULT = "crash") => ({ LD_PRELOAD: tool("faulty-driver"), FAULT });

async function start({ width = 37, height = 23, background = "#000000", ...options }) {
  const ui = await UIProcess.start({ host: "headless", ...SLOW, ...options });
  onTestFinished(() => ui.close());
  const window = await ui.createWindow({ width, height, background });
  return { ui, window, view: window.createView() };
}

/** The picture's runs of equal pixels, row by row, with equal rows counted once. */
async function picture(window) {
  const image = await window.screenshot();
  const runs = (items) =>
    items.flatMap((item, index) => {
      if (item === items[index - 1]) return [];
      const end = items.findIndex((other, at) => at > index && other !== item);
      return `${(end < 0 ? items.length : end) - index}x(${item})`;
    });
  const row = (y) =>
    runs(Array.from({ length: image.width }, (_, x) => image.pixel(x, y).slice(0, 3).join())).join(" ");
  return runs(Array.from({ length: image.height }, (_, y) => row(y)));
}

async function showsPage(view, options) {
  const { process: web } = await load(view, options);
  return {
    transport: web.transport,
    passedOver: web.passedOver,
    node: web.driver.node,
    picture: await picture(view.window),
  };
}

await check("nodes", () => describeGpus(VGEM));

await check("permissions", async () => {
  const { gid, mode } = statSync(RENDER_NODE);
  chownSync(RENDER_NODE, 0, 44);
  chmodSync(RENDER_NODE, 0o660);
  process.seteuid(65534);
  try {
    return await probeGpu(RENDER_NODE, process.env);
  } finally {
    process.seteuid(0);
    chownSync(RENDER_NODE, 0, gid);
    chmodSync(RENDER_NODE, mode);
  }
});

await check("default device", async () => {
  const { ui, view } = await start({});
  return { renderer: ui.rendererName, ...(await showsPage(view, {})) };
});

await check("render node", async () => {
  const { view } = await start({ device: RENDER_NODE });
  const page = await showsPage(view, {});
  const web = view.page.process;
  const data = await web.createBuffer(Uint32Array, 128, SLOW);
  const kernel = await web.createKernel(
    `#version 310 es
    layout(local_size_x = 64) in;
    layout(std430, binding = 0) buffer Data { uint values[]; };
    void main() { uint i = gl_GlobalInvocationID.x; values[i] = i * i; }`,
    SLOW,
  );
  await kernel.dispatch({ workgroups: [2], buffers: [data], ...SLOW });
  const outside = await view.page.invoke("reachOutside", [], SLOW);
  return { ...page, outside, computed: [...data.array], nodesOpen: heldBy(web.pid).nodes };
});

for (const renderer of ["software", "gles"]) {
  await check(`pages on ${renderer}`, async () => {
    const before = { ...heldBy("self"), inKernel: dmabufsInKernel() };
    const { ui, window, view } = await start({ device: VGEM, renderer });
    const web = await ui.spawnWebProcess(SLOW);
    // The driver keeps the last buffer of the start-up check for as long as its context lives.
    const idle = dmabufsInKernel();
    const first = await showsPage(view, { process: web });
    const redraw = (cause) => Promise.all([view.nextFrame(SLOW), cause()]);
    await redraw(() => window.resize(70, 9));
    const resized = await picture(window);
    for (let green = 1; green <= 8; green++) await redraw(() => view.page.call("setGreen", green));
    const redrawn = await picture(window);
    const buffersInUse = dmabufsInKernel() - idle;
    const opaque = await showsPage(view, {
      process: web,
      props: { attributes: { alpha: false, antialias: false } },
    });

    await view.close();
    const afterView = {
      inWebProcess: await settled(() => heldBy(web.pid).dmabufs, 0),
      inUiProcess: await settled(() => heldBy("self").dmabufs, 0),
      inKernel: await settled(() => dmabufsInKernel() - idle, 0),
    };
    await load(window.createView(), { process: web });
    await ui.close();
    const after = { ...heldBy("self"), inKernel: dmabufsInKernel() };
    return { first, resized, redrawn, buffersInUse, opaque: opaque.picture, idle, afterView, before, after };
  });

  await check(`fence on ${renderer}`, async () => {
    const { ui, view } = await start({ device: VGEM, renderer, width: 19, height: 5 });
    const device = openDevice({ node: VGEM });
    const target = drawCheckPattern(device.context, false, openDmabufTargets(device));
    onTestFinished(() => [target.close(), device.close()]);
    const client = await TestClient.connect(ui);
    const surface = await client.surfaceIn(view);
    const { planes, modifier, width, height, fourcc } = target.layout;
    const params = client.bind(ZwpLinuxDmabufV1).createParams();
    params.add(planes[0].fd, 0, planes[0].offset, planes[0].stride, ...splitModifier(modifier));
    const buffer = params.createImmed(width, height, fourcc, 0);
    client.draw(surface, client.buffer(19, 5, 0xff010203));
    await client.roundtrip();
    const corner = async () => (await view.screenshot()).pixel(0, 0);
    // Compiling the renderer's shaders must not use up the ten seconds that the fence lasts.
    await corner();

    const gpu = spawn(tool("hold-fence"), [VGEM], { stdio: ["pipe", "pipe", "inherit", planes[0].fd] });
    await once(gpu.stdout, "data");
    client.draw(surface, buffer);
    await client.roundtrip();
    const whileDrawing = await corner();
    const shown = view.nextFrame(SLOW);
    gpu.stdin.end();
    const [[status]] = await Promise.all([once(gpu, "exit"), shown]);
    return { whileDrawing, finished: await corner(), status };
  });

  await check(`outside program on ${renderer}`, async () => {
    const { window, view } = await start({
      device: VIRTIO,
      renderer,
      width: 256,
      height: 256,
      background: "#ff00ff",
    });
    const app = await view.run("weston-simple-dmabuf-egl", ["-d", VIRTIO], SLOW);
    await app.firstFrame(SLOW);
    const image = await window.screenshot();
    await image.save(tool(`dmabuf-egl-${renderer}.png`));
    const words = new Uint32Array(image.data.buffer);
    // Its square moves with the time of day, over black.
    const isSquare = (word: number) => (word & 0xffffff) !== 0;
    return {
      colors: new Set(words).size,
      corner: image.pixel(1, 1),
      greens: [words.findIndex(isSquare), words.findLastIndex(isSquare)].map((at) => image.data[at * 4 + 1]),
      dmabufs: heldBy("self").dmabufs,
    };
  });
}

await check("steps down", async () => {
  const env = { ...process.env };
  const { view } = await start({ device: VGEM, env });
  const otherDevice = await showsPage(view, { device: VIRTIO });

  const { dmabuf } = stageOf(view.ui).renderer;
  dmabuf.import = () => {
    throw new Error("refused");
  };
  const importFails = await showsPage(view, {});
  delete dmabuf.import;

  Object.assign(env, faulty("small"));
  view.window.resize(70, 9);
  const tooLarge = await showsPage(view, {});
  view.window.resize(37, 23);
  Object.assign(env, faulty());
  return { otherDevice, importFails, tooLarge, crashInWebProcess: await showsPage(view, {}) };
});

await check("crash in the probe", async () => {
  const { ui, view } = await start({ device: VGEM, renderer: "gles", env: { ...process.env, ...faulty() } });
  return { advertised: stageOf(ui).renderer.dmabuf !== undefined, ...(await showsPage(view, {})) };
});
