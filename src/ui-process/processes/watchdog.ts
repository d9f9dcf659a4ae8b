import { Listeners } from "../../listeners.js";

/** How long after a process is given work it is asked whether it is still there. */
const CHECK_DELAY_MS = 1000;

/** Notices a process that has stopped answering. It sets no timer while the process has nothing to do. */
export class Watchdog {
  readonly onChange = new Listeners<[responsive: boolean]>();
  /** It is asking, so any work from now on needs another `poke`. */
  readonly onAsk = new Listeners();
  responsive = true;
  #timer: NodeJS.Timeout | undefined;
  #pokedSincePing = false;
  #stopped = false;

  constructor(
    private readonly patience: number,
    private readonly ping: () => Promise<unknown>,
  ) {}

  /** The process has been given work. */
  poke(): void {
    this.#pokedSincePing = true;
    if (this.#timer || this.#stopped || this.patience === Number.POSITIVE_INFINITY) return;
    this.#timer = setTimeout(() => this.#check(), Math.min(CHECK_DELAY_MS, this.patience / 4)).unref();
  }

  stop(): void {
    this.#stopped = true;
    clearTimeout(this.#timer);
  }

  #check(): void {
    let answered = false;
    this.#pokedSincePing = false;
    this.onAsk.emit();
    // If it was this process that stalled, the answer is waiting to be read: the immediate comes after that.
    const expire = (): void => void setImmediate(() => answered || this.#set(false));
    this.#timer = setTimeout(expire, this.patience).unref();
    const onAnswer = (): void => {
      answered = true;
      clearTimeout(this.#timer);
      this.#timer = undefined;
      if (this.#pokedSincePing) this.poke();
      this.#set(true);
    };
    this.ping().then(onAnswer, () => {});
  }

  #set(responsive: boolean): void {
    if (responsive === this.responsive || this.#stopped) return;
    this.responsive = responsive;
    this.onChange.emit(responsive);
  }
}
