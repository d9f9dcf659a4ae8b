import { pixelsAddon } from "../../../src/system/pixels-addon.js";
import { subtract } from "../../../src/ui-process/render/damage.js";
import { DrawList } from "../../../src/ui-process/render/draw-list.js";
import { EglPresenter } from "../../../src/ui-process/render/gles/egl-presenter.js";
import { rect } from "./frames.js";
import type { RecordingOutput } from "./recording-output.js";

/** The EGL presenter on a window whose buffers have ages, which llvmpipe's lack. It draws in software. */
export function eglPresenterOn(output: RecordingOutput) {
  const list = new DrawList();
  const sources = [];
  let painted;
  const gles = {
    openWindow: () => 1,
    closeWindow() {},
    beginFrame: () => output.acquire().age,
    finishFrame(_window, numbers, damage) {
      painted = { buffer: output.acquire(), damage };
      pixelsAddon().compose(numbers, sources.splice(0), painted.buffer.pixels, 0, []);
    },
  };
  const eglOutput = {
    acceptsPlane: (buffer) => output.acceptsPlane(buffer),
    present(swapBuffers, planes) {
      // A driver waits for a free buffer.
      output.full = false;
      painted = undefined;
      swapBuffers?.();
      // As on Wayland, planes hide whatever is swapped below them.
      const holes = planes.map(({ position: { x, y }, buffer }) => rect(x, y, buffer.width, buffer.height));
      output.present(painted && { ...painted, damage: subtract(painted.damage, holes) }, planes);
    },
  };
  const encode = (frame, layers, damage) =>
    list.encode(frame, layers, damage, ({ layer }) => sources.push(layer.buffer.pixels) - 1);
  return new EglPresenter(gles, eglOutput, encode, true);
}
