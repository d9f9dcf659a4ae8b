// Runs inside the guest. Hands a dma-buf to a Wayland host, which is another UI process.
import { UIProcess } from "../../../src/index.js";
import { SharedMemory } from "../../../src/system/shared-memory.js";
import { PixelBuffer } from "../../../src/ui-process/buffers/pixel-buffer.js";
import { openHost } from "../../../src/ui-process/hosts/index.js";
import { openDevice } from "../../../src/web-process/gl/device.js";
import { openDmabufTargets } from "../../../src/web-process/gl/dmabuf-target.js";
import { drawCheckPattern } from "../../../src/web-process/gl/target-check.js";
import { DrivenSink } from "../../support/seams.js";
import { check, onTestFinished, SLOW, settled } from "./check.js";

const VGEM = "/dev/dri/card0";
const SIZE = { width: 80, height: 64 };

await check("plane", async () => {
  const outer = await UIProcess.start({ host: "headless", renderer: "software", device: VGEM, ...SLOW });
  onTestFinished(() => outer.close());
  const view = (await outer.createWindow({ width: 100, height: 90 })).createView();
  const app = await view.run("sleep", ["infinity"], SLOW);
  const host = await openHost("wayland", { WAYLAND_DISPLAY: app.socket });
  onTestFinished(() => host.close());
  const ignore = () => {};
  const listener = { input: {}, resized: ignore, exposed: ignore };
  const output = new DrivenSink(await host.createWindow({ title: "", ...SIZE, scale: 1 }, listener));

  const device = openDevice({ node: VGEM });
  const create = openDmabufTargets(device);
  const target = drawCheckPattern(device.context, false, (context, request) =>
    create(context, { ...request, ...SIZE }),
  );
  onTestFinished(() => [target.close(), device.close()]);
  const { modifier, planes } = target.layout;
  const bufferWith = (changes = {}) =>
    new PixelBuffer(SIZE, { kind: "dmabuf", format: "xrgb8888", modifier, planes, ...changes });
  const memory = new SharedMemory("not-a-dmabuf", 1 << 20);
  const bad = [
    bufferWith({ modifier: 12345n }),
    bufferWith({ planes: [{ ...planes[0], offset: 1 << 30 }] }),
    bufferWith({ planes: [{ ...planes[0], fd: memory.fd }] }),
  ];
  const position = { x: 7, y: 9 };
  const accepts = (buffer: PixelBuffer) => output.acceptsPlane(buffer, position);
  const buffer = bufferWith();
  const atOnce = [...bad, buffer].map(accepts);
  await settled(() => Number(accepts(buffer)), 1);

  const damage = [{ x: 0, y: 0, ...SIZE }];
  output.present({ buffer: output.acquire(), damage }, [{ key: {}, buffer, position, damage }]);
  await app.firstFrame(SLOW);
  const image = await view.screenshot();
  // The pattern's mark begins five rows from the bottom.
  const markY = position.y + SIZE.height - 5;
  const pixels = [image.pixel(6, markY), image.pixel(7, markY), image.pixel(7, markY - 1)];
  const whileShown = buffer.locks;
  output.present(undefined, []);
  const locks = [whileShown, await settled(() => buffer.locks, 0)];
  return { device: host.device, atOnce, later: bad.map(accepts), pixels, locks };
});
