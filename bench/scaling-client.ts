// A program that shows many surfaces and takes them down again, for each line "JOB COUNT" that it reads.
import { join } from "node:path";
import { createInterface } from "node:readline";
import { ClientConnection } from "../src/wayland/client-connection.js";
import * as wl from "../src/wayland/generated/client.js";
import type { WaylandProxy, WaylandProxyClass } from "../src/wayland/proxy.js";

const connection = new ClientConnection(join(String(process.env.XDG_RUNTIME_DIR), "wayland-0"), {
  paced: true,
});
await connection.roundtrip();

function need<Instance extends WaylandProxy>(type: WaylandProxyClass<Instance>): Instance {
  const global = connection.bind(type);
  if (!global) throw new Error(`The compositor lacks ${type.name}.`);
  return global;
}

const [compositor, subcompositor, base] = [
  need(wl.WlCompositor),
  need(wl.WlSubcompositor),
  need(wl.XdgWmBase),
];
const pixel = need(wl.WpSinglePixelBufferManagerV1).createU32RgbaBuffer(0, 0, 2 ** 32 - 1, 2 ** 32 - 1);

function draw(surface: wl.WlSurface): void {
  surface.attach(pixel, 0, 0);
  surface.commit();
}

function shown(surface: wl.WlSurface): Promise<unknown> {
  return new Promise((done) => {
    surface.frame().listen({ done });
    draw(surface);
  });
}

async function openWindows(count: number): Promise<{ surface: wl.WlSurface; close(): void }[]> {
  const windows = Array.from({ length: count }, () => {
    const surface = compositor.createSurface();
    const shell: wl.XdgSurface = base.getXdgSurface(surface);
    const toplevel = shell.listen({ configure: (serial) => shell.ackConfigure(serial) }).getToplevel();
    surface.commit();
    return { surface, close: () => [toplevel, shell, surface].map((object) => object.destroy()) };
  });
  await connection.roundtrip();
  await Promise.all(windows.map(({ surface }) => shown(surface)));
  return windows;
}

async function showSubsurfaces(parent: wl.WlSurface, count: number): Promise<void> {
  const children = Array.from({ length: count }, (_, index) => {
    const surface = compositor.createSurface();
    const subsurface = subcompositor.getSubsurface(surface, parent);
    subsurface.setPosition(index % 32, index >> 5);
    subsurface.placeAbove(parent);
    draw(surface);
    return [subsurface, surface];
  });
  await shown(parent);
  for (const object of children.flat()) object.destroy();
}

for await (const line of createInterface({ input: process.stdin })) {
  const [job, count] = line.split(" ");
  const windows = await openWindows(job === "windows" ? Number(count) : 1);
  for (const { surface, close } of windows) {
    if (job === "subsurfaces") await showSubsurfaces(surface, Number(count));
    close();
  }
  await connection.roundtrip();
  console.log("done");
}
connection.close();
