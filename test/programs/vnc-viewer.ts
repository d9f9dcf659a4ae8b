// Just enough of RFB 3.8 to see a server's raw pixels, click and type.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect } from "node:net";
import { expect, onTestFinished } from "vitest";

export async function vncViewer(path) {
  await expect.poll(() => existsSync(path)).toBe(true);
  const socket = connect(path).on("error", () => {});
  onTestFinished(() => void socket.destroy());
  let received = Buffer.alloc(0);
  socket.on("data", (data) => (received = Buffer.concat([received, data])));
  const read = async (length) => {
    while (received.length < length) await once(socket, "data");
    const bytes = received.subarray(0, length);
    received = received.subarray(length);
    return bytes;
  };
  const send = (...bytes) => socket.write(Uint8Array.from(bytes.flat()));
  const short = (value) => [value >> 8, value & 255];

  socket.write(await read(12));
  await read((await read(1))[0]);
  send(1);
  await read(4);
  send(1);
  const init = await read(24);
  await read(init.readUInt32BE(20));
  const [width, height] = [init.readUInt16BE(0), init.readUInt16BE(2)];
  // Red, green and blue in the first three bytes of four, and no encoding but raw.
  send(0, 0, 0, 0, 32, 24, 0, 1, short(255), short(255), short(255), 0, 8, 16, 0, 0, 0);
  send(2, 0, short(1), 0, 0, 0, 0);

  const data = Buffer.alloc(4 * width * height);
  const follow = async () => {
    for (let incremental = 0; ; incremental = 1) {
      send(3, incremental, 0, 0, 0, 0, short(width), short(height));
      for (let count = (await read(4)).readUInt16BE(2); count > 0; count--) {
        const head = await read(12);
        const [x, y, across, down] = [0, 2, 4, 6].map((at) => head.readUInt16BE(at));
        for (let row = y; row < y + down; row++) (await read(4 * across)).copy(data, 4 * (row * width + x));
      }
    }
  };
  // It ends with the connection.
  follow().catch(() => {});
  return {
    width,
    height,
    data,
    pointer: (x, y, buttons = 0) => send(5, buttons, short(x), short(y)),
    press: (keysym) => [1, 0].map((down) => send(4, down, 0, 0, 0, 0, short(keysym))),
  };
}
