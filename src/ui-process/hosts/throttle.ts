/**
 * Sends the host the latest of a changing value, one update for each round trip. A client that changes its
 * cursor or title in a loop then cannot fill the connection to the host.
 */
export class Throttle {
  readonly #roundTrip: (done: () => void) => void;
  readonly #send: () => void;
  #state: "idle" | "waiting" | "outdated" | "closed" = "idle";

  constructor(host: { roundTrip(done: () => void): void }, send: () => void) {
    this.#roundTrip = (done) => host.roundTrip(done);
    this.#send = send;
  }

  /** The value changed. */
  update(): void {
    if (this.#state === "waiting") this.#state = "outdated";
    if (this.#state !== "idle") return;
    this.#state = "waiting";
    this.#send();
    this.#roundTrip(() => {
      if (this.#state === "closed") return;
      const outdated = this.#state === "outdated";
      this.#state = "idle";
      if (outdated) this.update();
    });
  }

  close(): void {
    this.#state = "closed";
  }
}
