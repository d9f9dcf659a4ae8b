// A real libwayland client inside the test's own process, for tests that speak the protocol themselves.

import { onTestFinished } from "vitest";
import { Listeners } from "../../src/listeners.js";
import { PIXEL_FORMATS } from "../../src/pixel-format.js";
import { SharedMemory } from "../../src/system/shared-memory.js";
import { system } from "../../src/system/system.js";
import { OutputLayout } from "../../src/ui-process/compositor/output-layout.js";
import { ClientConnection } from "../../src/wayland/client-connection.js";
import { WlCompositor, WlShm } from "../../src/wayland/generated/client.js";
import { coreOf, stageOf } from "./cores.js";

export class TestClient {
  /** Connects to a socket path or takes a descriptor. It is closed when the test ends. */
  static async over(socket) {
    const connection = new ClientConnection(socket);
    onTestFinished(() => connection.close());
    await connection.roundtrip();
    return new TestClient(connection);
  }

  /** Connects straight to the compositor. `peer` is the compositor's side of it. */
  static async connect(ui) {
    const [ours, theirs] = system().socketPair();
    const { compositor } = stageOf(ui);
    const outputs = new OutputLayout(compositor.server, {
      width: 800,
      height: 600,
      scale: 1,
      refreshInterval: 1000 / 60,
    });
    const peer = compositor.addClient(ours, undefined, outputs);
    return Object.assign(await TestClient.over(theirs), { ui, peer, outputs });
  }

  constructor(connection) {
    this.connection = connection;
    this.compositor = connection.bind(WlCompositor);
    this.shm = connection.bind(WlShm);
  }

  bind(type, version) {
    return this.connection.bind(type, version);
  }

  roundtrip() {
    return this.connection.roundtrip();
  }

  /** The protocol error that the requests so far have earned, or undefined. */
  error() {
    return this.roundtrip().then(
      () => undefined,
      (error) => ({ interface: error.interface, code: error.code, message: error.message }),
    );
  }

  /** A buffer filled with a 32-bit word, or with what a function of x and y gives. It counts its `releases`. */
  buffer(width, height, fill, { format = "argb8888", stride = width * 4, offset = 0 } = {}) {
    const size = offset + stride * height;
    const memory = new SharedMemory("test-buffer", size);
    const words = new Uint32Array(memory.mapping.bytes(), offset);
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++)
        words[(y * stride) / 4 + x] = typeof fill === "function" ? fill(x, y) : fill;
    }
    const pool = this.shm.createPool(memory.fd, size);
    const buffer = pool.createBuffer(offset, width, height, stride, PIXEL_FORMATS[format].shm);
    pool.destroy();
    memory.close();
    buffer.releases = 0;
    return buffer.listen({ release: () => buffer.releases++ });
  }

  /** Attaches a buffer, damages all of it and commits. */
  draw(surface, buffer) {
    surface.attach(buffer, 0, 0);
    surface.damage(0, 0, 0x7fffffff, 0x7fffffff);
    surface.commit();
  }

  /** Makes a surface and puts it at the top left of a view, with no shell. Needs `connect`. */
  async surfaceIn(view) {
    let served;
    const stop = stageOf(this.ui).compositor.onSurface.add((created) => {
      if (created.client === this.peer) served = created;
    });
    const surface = this.compositor.createSurface();
    await this.roundtrip();
    stop();
    served.assignRole({ name: "test" });
    const onChange = new Listeners();
    served.onTreeChange.add(() => onChange.emit());
    coreOf(view).show({
      kind: "program",
      onChange,
      keyboardTarget: served,
      placements: () => [{ drawable: served, x: 0, y: 0 }],
      configure: (state) => this.outputs.follow(state),
      settle: () => this.error().then(() => this.error()),
      explain: () => "it holds a test surface",
      close: async () => {},
    });
    return Object.assign(surface, { served });
  }
}
