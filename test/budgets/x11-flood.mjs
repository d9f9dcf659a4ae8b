// An X11 program that sends one kind of request 60,000 times. Then it shows a green window.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";

const COUNT = Number(process.argv[3] ?? 60_000);
const socket = connect(`/tmp/.X11-unix/X${process.env.DISPLAY.slice(1)}`);
const method = Buffer.from("MIT-MAGIC-COOKIE-1\0\0");
const cookie = readFileSync(process.env.XAUTHORITY).subarray(-16);
socket.write(Buffer.concat([Buffer.from([108, 0, 11, 0, 0, 0, 18, 0, 16, 0, 0, 0]), method, cookie]));
let setup = Buffer.alloc(0);
socket.on("data", (bytes) => {
  setup = Buffer.concat([setup, bytes]);
});
while (setup.length < 8 || setup.length < 8 + setup.readUInt16LE(6) * 4) await once(socket, "data");
const root = setup.readUInt32LE(40 + ((setup.readUInt16LE(24) + 3) & ~3) + setup[29] * 8);
let lastId = setup.readUInt32LE(12);

const send = (opcode, ...words) =>
  socket.write(new Uint8Array(Uint32Array.of(opcode | ((words.length + 1) << 16), ...words).buffer));
const [CREATE, DESTROY, MAP, CONFIGURE, SET_PROPERTY, WM_NAME, STRING] = [1, 4, 8, 12, 18, 39, 31];

function open(color = 0) {
  send(CREATE, ++lastId, root, 0, 0x80008, 0x10000, 0, 2, color);
  send(MAP, lastId);
  return lastId;
}

const windows = Array.from({ length: 100 }, () => open());
const flood = {
  "new windows": () => send(DESTROY, open()),
  sizes: (index) => send(CONFIGURE, windows[index % 100], 0b1100, 1 + (index % 50), 9),
  titles: (index) =>
    send(SET_PROPERTY, windows[index % 100], WM_NAME, STRING, 8, 4, 0x41414100 + (index % 64)),
}[process.argv[2]];
for (let index = 0; index < COUNT; index += 1000) {
  socket.cork();
  for (let more = 0; more < 1000; more++) flood(index + more);
  socket.uncork();
  if (socket.writableNeedDrain) await once(socket, "drain");
}
for (const window of windows) send(DESTROY, window);
open(0x00ff00);
