/**
 * Sends the host the latest of a changing value, one update for each round trip. A client that changes its
 * cursor or title in a loop then cannot fill the connection to the host.
 */
export class Throttle {
  #unanswered = 0;
  #outdated = false;
  #closed = false;

  /** @param mostAhead How many updates may be on their way at once. */
  constructor(
    private readonly host: { roundTrip(done: () => void): void },
    private readonly send: () => void,
    private readonly mostAhead = 1,
  ) {}

  /** The value changed. */
  update(): void {
    if (this.#closed) return;
    this.#outdated = this.#unanswered >= this.mostAhead;
    if (this.#outdated) return;
    this.#unanswered++;
    this.send();
    this.host.roundTrip(() => {
      this.#unanswered--;
      if (this.#outdated) this.update();
    });
  }

  close(): void {
    this.#closed = true;
  }
}
