import { setImmediate as endOfTask } from "node:timers/promises";
import { findReferences } from "../compute/buffer-reference.js";
import type { LoadRequest, Request, StartMessage, TransportName, UiMessage } from "../control.js";
import { ClosedError } from "../errors.js";
import type { ComputeService } from "./compute/index.js";
import type { Embedder } from "./embedder.js";
import { reportOf } from "./error-report.js";
import { PageInput } from "./input/page-input.js";
import { type PageEnvironment, WebPage } from "./page/page.js";
import { warmUpCompiler } from "./scenes/compiler.js";
import { receiveFile } from "./scenes/scene-files.js";
import type { Transport } from "./transports/transport.js";
import { sendToUi } from "./ui-channel.js";
import { warmUp } from "./warm-up.js";

/** Does what the UI process asks of a web process that has started. */
export class Service implements PageEnvironment {
  readonly input: PageInput;
  readonly #pages = new Map<number, WebPage>();
  /** Reviving a value takes a while, and must not let a later message overtake it. */
  #order: Promise<unknown> = Promise.resolve();
  #computeService: Promise<ComputeService> | undefined;

  constructor(
    readonly embedder: Embedder,
    readonly transport: Transport,
    private readonly transportName: TransportName,
    readonly reportsDraws: boolean,
    readonly wantsHostOrder: boolean,
    readonly deviceNode: string | undefined,
  ) {
    this.input = new PageInput(embedder.connection);
  }

  handle(message: Exclude<UiMessage, StartMessage>): void {
    switch (message.type) {
      case "request":
        this.#answer(message.id, message.request);
        break;
      case "message":
        this.#deliver(message.page, message.data);
        break;
      case "file":
        receiveFile(message.id, message.contents);
        break;
    }
  }

  forget(page: WebPage): void {
    this.#pages.delete(page.id);
  }

  async #answer(id: number, request: Request): Promise<void> {
    try {
      sendToUi({ type: "resolved", id, value: await this.#perform(request) });
    } catch (error) {
      sendToUi({ type: "rejected", id, error: reportOf(error) });
    }
  }

  async #perform(request: Request): Promise<unknown> {
    switch (request.kind) {
      case "load":
        return this.#load(request);
      case "call": {
        const args = await this.#receive(request.args);
        const page = this.#pages.get(request.page);
        if (!page) throw new ClosedError("The page is closed.");
        return page.call(request.method, Array.isArray(args) ? args : []);
      }
      case "compute":
        return (await this.#compute).handle(request.request);
      case "warm-up":
        await warmUp(this.transport);
        return request.compiler ? warmUpCompiler() : undefined;
      case "ping":
        await this.#order;
        return endOfTask();
    }
  }

  async #load(request: LoadRequest): Promise<void> {
    const page = new WebPage(this, request, await this.#receive(request.props));
    this.#pages.set(page.id, page);
    await page.load();
  }

  async #deliver(id: number, sent: unknown): Promise<void> {
    const data = await this.#receive(sent);
    this.#pages.get(id)?.receive(data);
  }

  /** Resolves in the order of the calls, and after the Wayland events that were sent before the value. */
  #receive(value: unknown): Promise<unknown> {
    const received = this.#order.then(async () => {
      const revived = await this.#revive(value);
      this.embedder.catchUp();
      return revived;
    });
    // A task of its own for each, as in a browser.
    this.#order = received.catch(() => {}).then(() => endOfTask());
    return received;
  }

  async #revive(value: unknown): Promise<unknown> {
    const holder = [value];
    const references = findReferences(holder);
    if (references.length > 0) await (await this.#compute).revive(references);
    return holder[0];
  }

  get #compute(): Promise<ComputeService> {
    this.#computeService ??= import("./compute/index.js").then(
      ({ ComputeService }) =>
        new ComputeService({
          device: this.transport.device,
          importMemory: this.transportName === "direct",
          takeMemory: (key) => this.embedder.takeMemory(key),
        }),
    );
    return this.#computeService;
  }
}
