import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { Budget } from "../../src/budget.js";
import { Params } from "../../src/cli/control/params.js";
import { RpcServer } from "../../src/cli/control/rpc-server.js";
import { isWebMessage } from "../../src/control.js";
import { encodeMessage, MessageSplitter } from "../../src/control-framing.js";
import { MullionError } from "../../src/errors.js";
import { checkReply } from "../../src/ui-process/compute/reply.js";
import { UniformTable } from "../../src/ui-process/compute/uniform-values.js";
import { Hints } from "../../src/ui-process/content/programs/xwayland/hints.js";
import { CloneReader } from "../../src/ui-process/processes/clone/clone-reader.js";
import { target } from "./target.js";

const DATA = [
  new Map([[1n, new Set([-1.5])]]),
  Uint16Array.of(1, 2),
  new Date(0),
  /a/g,
  "é€",
  Object.assign([], { 9: null }),
  new ArrayBuffer(2),
  Object(true),
];
const MESSAGES = [
  { type: "message", page: 1, data: [...DATA, ...DATA] },
  { type: "resolved", id: 2, value: Object.assign(new RangeError("a", { cause: 1 }), { stack: "b" }) },
  { type: "console", level: "log", text: "a" },
].map(encodeMessage);

function readMessage(message) {
  const budget = new Budget();
  const reader = new CloneReader(message, budget);
  try {
    while (!reader.advance(Infinity));
    return reader.value;
  } finally {
    reader.close();
    assert.equal(budget.used.heapBytes, 0);
  }
}

/** Whatever a child's message throws, it is the child that is ended. */
const endsChild = (error) => error instanceof Error;

const LAYOUT = {
  workgroupSize: [1, 1, 1],
  blocks: [],
  images: [{ name: "i", binding: 0, format: "r32f", readonly: true }],
  uniforms: [{ name: "a[0].b", type: { scalar: "int", columns: 1, rows: 2 }, length: 1 }],
  declaredUniforms: [{ name: "a", length: 2 }, { name: "c" }],
  declaredMembers: [{ name: "b" }],
};
const isBadJson = (error) => error instanceof SyntaxError || error instanceof MullionError;

const METHODS = new Map([
  [
    "m",
    async (values, signal) => {
      const params = new Params(values, ["a", "b", "c"], signal);
      return [params.string("a"), params.boolean("b"), params.choice("c", ["d"])];
    },
  ],
]);

async function askSocket(bytes) {
  const server = new RpcServer(join(tmpdir(), `mullion-fuzz-${process.pid}`), METHODS);
  try {
    const socket = connect(server.path);
    await once(socket, "connect");
    const replies = (await text(socket.end(bytes)))
      .split("\n")
      .slice(0, -1)
      .map((line) => JSON.parse(line));
    for (const reply of replies)
      assert.ok("result" in reply || (reply.error.message && reply.error.code !== -32603));
    return replies.some((reply) => "result" in reply);
  } finally {
    await server.close();
  }
}

export const MESSAGE_TARGETS = {
  "control-stream": target([Buffer.concat(MESSAGES), ...MESSAGES], (bytes) => {
    const split = (size) => {
      const [splitter, found] = [new MessageSplitter(), []];
      for (let at = 0; at < bytes.length; at += size) {
        splitter.push(bytes.subarray(at, at + size));
        for (let next = splitter.next(); next; next = splitter.next()) found.push(next);
      }
      return found;
    };
    assert.deepEqual(split(1 + (bytes.length % 7)), split(bytes.length));
  }),

  "control-message": target(
    MESSAGES.map((message) => message.subarray(8, 8 + message.readUInt32LE(0))),
    (clone) => isWebMessage(readMessage({ clone, arrays: Buffer.alloc(4) })),
    endsChild,
  ),

  "kernel-layout": target(
    [
      [LAYOUT, { a: [{ b: [1, 2] }, {}], c: true }],
      [LAYOUT, { "a[0].b": [[1], [2]] }],
    ].map((value) => JSON.stringify(value)),
    (bytes) => {
      const [layout = LAYOUT, values] = [JSON.parse(String(bytes))].flat();
      const components = new UniformTable(checkReply({ layout }).layout).components(values);
      assert.equal(components.length, layout.uniforms.length);
    },
    isBadJson,
  ),

  "control-socket": target(
    [
      '{"jsonrpc": "2.0", "id": 1, "method": "m", "params": {"a": "é", "b": true, "c": "d", "timeout": 1}}\n{"jsonrpc": "2.0", "method": "m"}\n',
    ],
    askSocket,
  ),

  "x11-properties": target(
    ["a\0B\0", Buffer.from(Uint32Array.of(0x135, 1, 0, 0, 0, 9, 9, 99, 99).buffer)],
    (value) => {
      const getProperty = (_remove, _window, _name, _kind, _offset, words, reply) =>
        reply({ kind: value.length % 2 ? "UTF8_STRING" : "STRING", value: value.subarray(0, 4 * words) });
      const hints = new Hints({ atom: (name) => name, send: { getProperty } }, 1, () => {});
      for (const name of [hints.title, hints.appId])
        assert.ok(!name.includes("\0") && Buffer.byteLength(name) < 4000);
      for (const { width, height } of Object.values(hints.limits))
        assert.ok([width, height].every((side) => side >= 0 && side <= 16_384));
      assert.ok([hints.floats, hints.takesInput].every((flag) => typeof flag === "boolean"));
    },
  ),
};
