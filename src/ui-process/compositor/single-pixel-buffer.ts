import { WpSinglePixelBufferManagerV1 } from "../../wayland/generated/server.js";
import { PixelBuffer } from "../buffers/pixel-buffer.js";
import { implementBuffer } from "./buffer.js";
import type { Compositor } from "./compositor.js";

const toByte = (channel: number): number => Math.round((channel / 0xffffffff) * 255);

export function addSinglePixelBuffer({ server }: Compositor): void {
  server.addGlobal(WpSinglePixelBufferManagerV1, (manager) =>
    manager.implement({
      createU32RgbaBuffer(id, red, green, blue, alpha) {
        const color = [toByte(red), toByte(green), toByte(blue), toByte(alpha)] as const;
        implementBuffer(id, new PixelBuffer({ width: 1, height: 1 }, { kind: "solid", color }));
      },
    }),
  );
}
