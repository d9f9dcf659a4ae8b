/** The callbacks of requestAnimationFrame. */
export class AnimationFrames {
  readonly #callbacks = new Map<number, FrameRequestCallback>();
  #lastId = 0;

  get wanted(): boolean {
    return this.#callbacks.size > 0;
  }

  request(callback: FrameRequestCallback): number {
    if (typeof callback !== "function") throw new TypeError("requestAnimationFrame takes a function.");
    this.#callbacks.set(++this.#lastId, callback);
    return this.#lastId;
  }

  cancel(id: number): void {
    this.#callbacks.delete(id);
  }

  /** Runs those that were requested before now. One that throws does not stop the others. */
  run(time: number, onError: (error: unknown) => void): void {
    const last = this.#lastId;
    for (const [id, callback] of this.#callbacks) {
      if (id > last) break;
      this.#callbacks.delete(id);
      try {
        callback(time);
      } catch (error) {
        onError(error);
      }
    }
  }
}
