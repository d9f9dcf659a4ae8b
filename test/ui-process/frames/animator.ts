// A client that draws on every frame callback, and keeps the books on its buffers and callbacks.
import { expect, onTestFinished } from "vitest";
import { SharedMemory } from "../../../src/system/shared-memory.js";

const XRGB8888 = 1;
const PADDING = 3;
const LONGEST_WAIT_FOR_HOST_MS = 250;

export class Animator {
  commits = 0;
  times = [];
  buffers = [];
  /** What the protocol forbids the compositor to have done. */
  faults = [];
  /** Whether frames change the picture. They are committed either way. */
  changing = true;
  running = true;
  /** One must be free whenever it is told to draw. */
  mostBuffers = 2;
  beforeCommit = () => {};
  #seed = 1;
  #committedAt = Number.POSITIVE_INFINITY;

  /** Fills a view with a new surface of the client's. */
  static async in(view, client, scale = 1) {
    return new Animator(client, await client.surfaceIn(view), view.bounds, scale);
  }

  constructor(client, surface, { width, height }, scale) {
    Object.assign(this, { client, surface, scale, width: width * scale, height: height * scale });
    this.picture = new Uint32Array(this.width * this.height).fill(0x336699);
    surface.setBufferScale(scale);
    this.draw();
  }

  get held() {
    return this.buffers.filter(({ busy }) => busy).length;
  }

  /** Changes a few rectangles, and declares just those, half of them in the surface's own coordinates. */
  draw({ callback = true } = {}) {
    const { surface, scale } = this;
    for (let count = this.changing ? 1 + this.#random(3) : 0; count > 0; count--) {
      const x = this.#random(this.width / scale - 9);
      const y = this.#random(this.height / scale - 7);
      const color = this.#random(1 << 24);
      for (let row = y * scale; row < (y + 7) * scale; row++) {
        this.picture.fill(color, row * this.width + x * scale, row * this.width + (x + 9) * scale);
      }
      if (count % 2) surface.damage(x, y, 9, 7);
      else surface.damageBuffer(x * scale, y * scale, 9 * scale, 7 * scale);
    }
    surface.damageBuffer(-5, -5, 6, 6);
    this.current = this.buffers.find(({ busy }) => !busy) ?? this.#allocate();
    this.current.busy = true;
    for (let y = 0; y < this.height; y++) {
      const row = this.picture.subarray(y * this.width, (y + 1) * this.width);
      this.current.words.set(row, y * (this.width + PADDING));
    }
    surface.attach(this.current.proxy, 0, 0);
    if (callback) surface.frame().listen({ done: (time) => this.#answer(time) });
    this.beforeCommit();
    surface.commit();
    this.commits++;
    this.#committedAt = performance.now();
  }

  /** How many of its pixels differ from a screen's, where its top left corner is at x, y. */
  mismatches(screen, left = 0, top = 0) {
    return this.picture.filter((color, index) => {
      const [red, green, blue] = screen.pixel(
        left + (index % this.width),
        top + Math.floor(index / this.width),
      );
      return ((red << 16) | (green << 8) | blue) !== color;
    }).length;
  }

  async frames(count) {
    const goal = this.times.length + count;
    await expect.poll(() => this.times.length).toBeGreaterThanOrEqual(goal);
  }

  /** Takes its buffer away, and expects every one back, once each. */
  async expectBooksToBalance() {
    this.running = false;
    await this.client.roundtrip();
    this.surface.attach(null, 0, 0);
    this.surface.commit();
    await expect.poll(() => this.held).toBe(0);
    expect(await this.client.error()).toBeUndefined();
    expect(this.faults).toEqual([]);
  }

  #answer(time) {
    if (time < this.times.at(-1)) this.faults.push("time ran backwards");
    this.times.push(time);
    if (this.running) this.draw();
  }

  #allocate() {
    const stride = (this.width + PADDING) * 4;
    const offset = 64;
    const memory = new SharedMemory("animator", offset + stride * this.height);
    onTestFinished(() => {
      this.running = false;
      memory.close();
    });
    const pool = this.client.shm.createPool(memory.fd, memory.mapping.size);
    const proxy = pool.createBuffer(offset, this.width, this.height, stride, XRGB8888);
    pool.destroy();
    const buffer = { proxy, words: new Uint32Array(memory.mapping.bytes(), offset), busy: false };
    proxy.listen({
      release: () => {
        if (!buffer.busy) this.faults.push("a buffer was released twice");
        if (this.running && buffer === this.current) this.faults.push("the current buffer was released");
        buffer.busy = false;
        // Whoever still reads it shows this.
        if (this.running) buffer.words.fill(0xff00ff);
      },
    });
    this.buffers.push(buffer);
    // A host that stalls for longer than the compositor waits for it does cost one more.
    if (performance.now() - this.#committedAt >= LONGEST_WAIT_FOR_HOST_MS) this.mostBuffers++;
    if (this.buffers.length > this.mostBuffers) this.faults.push("buffers were kept from it");
    return buffer;
  }

  #random(limit) {
    this.#seed = (this.#seed * 48271) % 2147483647;
    return this.#seed % limit;
  }
}
