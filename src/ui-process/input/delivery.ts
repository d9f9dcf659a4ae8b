// Finds out when what a view shows has handled the input that it was sent.
import { setTimeout as delay } from "node:timers/promises";
import { perObject } from "../../per-object.js";
import { SeatClient } from "../compositor/seat/seat-client.js";
import type { StageView } from "../stage/stage-view.js";
import type { ViewContent } from "../stage/view-content.js";

/** How long a plain move waits for a process that may be paused. */
const PATIENCE_MS = 2000;

const deliveryOf = perObject((content: ViewContent, view: StageView) => new Delivery(view, content));

/** Resolves when the view's processes have handled their input. */
export async function handled(view: StageView): Promise<void> {
  await deliveryTo(view)?.handled();
}

/** The same, unless they are slow to answer. While an answer is overdue it does not wait at all. */
export async function handledOrStalled(view: StageView): Promise<void> {
  await deliveryTo(view)?.handledOrStalled();
}

/** The same as `handled`, and a frame's time more for a program: toolkits act on motion once a frame. */
export async function handledAndPaced(view: StageView): Promise<void> {
  await handled(view);
  if (view.content?.awaitReading) await delay(view.settings.refreshInterval);
}

function deliveryTo(view: StageView): Delivery | undefined {
  return view.content && view.ownsSurfaces ? deliveryOf(view.content, view) : undefined;
}

interface Round {
  readonly answered: Promise<void>;
  readonly answeredOrOverdue: Promise<void>;
}

/** Asks one question at a time, since questions too would fill the socket of a paused process. */
class Delivery {
  #running: Round | undefined;
  /** For those who came after the running question was asked. */
  #next: Promise<Round> | undefined;
  #overdue = false;

  constructor(
    private readonly view: StageView,
    private readonly content: ViewContent,
  ) {}

  async handled(): Promise<void> {
    await (await this.#round()).answered;
  }

  async handledOrStalled(): Promise<void> {
    const [running, round] = [this.#running, this.#round()];
    await running?.answeredOrOverdue;
    if (!this.#overdue) await (await round).answeredOrOverdue;
  }

  #round(): Promise<Round> {
    if (!this.#running && !this.#next) return Promise.resolve(this.#start());
    const start = (): Round => this.#start();
    this.#next ??= Promise.resolve(this.#running?.answered).then(start, start);
    return this.#next;
  }

  #start(): Round {
    this.#next = undefined;
    let timer: NodeJS.Timeout | undefined;
    const overdue = new Promise<void>((resolve) => {
      timer = setTimeout(() => {
        this.#overdue = true;
        resolve();
      }, PATIENCE_MS).unref();
    });
    const answered = this.#ask().finally(() => {
      clearTimeout(timer);
      this.#running = undefined;
      this.#overdue = false;
    });
    this.#running = { answered, answeredOrOverdue: Promise.race([answered.catch(() => {}), overdue]) };
    return this.#running;
  }

  async #ask(): Promise<void> {
    const { view, content } = this;
    if (view.content !== content) return;
    // The question must not overtake input that is still waiting here.
    for (const client of new Set(view.nodes.surfaces.map(SeatClient.of))) await client.outbox.emptied();
    await (content.awaitReading ?? content.settle)?.call(content, new AbortController().signal);
    await content.awaitMessages?.();
    // A client that cannot be pinged may have left patient requests, such as the commit of a text field.
    view.stage.compositor.server.flush();
  }
}
