import { isDeepStrictEqual } from "node:util";
import type { Rect, Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import { Audience } from "../../wayland/audience.js";
import { WlOutput } from "../../wayland/generated/server.js";
import type { WaylandServer } from "../../wayland/server.js";
import type { Client } from "../../wayland/server-client.js";
import { ClientOutputs } from "./client-outputs.js";
import { Output, type OutputMode } from "./output.js";

/** What is left out follows the view. */
export interface OutputWish extends Partial<Size> {
  readonly scale?: number | undefined;
}

/** The outputs of one view, side by side from its top left corner. Only the clients that it admits see them. */
export class OutputLayout {
  /** An output came, went or changed. It gives the area that each had before. */
  readonly onChange = new Listeners<[former: ReadonlyMap<Output, Rect>]>();
  readonly #audience = new Audience();
  readonly #entries = new Map<Output, { wish: OutputWish; readonly withdraw: () => void }>();
  readonly #clients = new Map<Client, ClientOutputs>();
  #list: readonly [Output, ...Output[]];
  #lastNumber = 0;
  #view: OutputMode;

  constructor(
    private readonly server: WaylandServer,
    view: OutputMode,
    [first = {}, ...more]: readonly OutputWish[] = [],
  ) {
    this.#view = view;
    this.#list = [this.#create(first), ...more.map((wish) => this.#create(wish))];
    this.#layOut();
  }

  /** From left to right. */
  get list(): readonly [Output, ...Output[]] {
    return this.#list;
  }

  /** Call it before the client's first request is handled. */
  admit(client: Client): ClientOutputs {
    const outputs = new ClientOutputs(client, this.#list);
    this.#audience.admit(client);
    this.#clients.set(client, outputs);
    client.onDisconnect.add(() => this.#clients.delete(client));
    return outputs;
  }

  follow(view: OutputMode): void {
    this.#view = view;
    this.#layOut();
  }

  /** An output that had the size of the view keeps the size that it has now, so that the view can grow. */
  add(wish: OutputWish): Output {
    for (const [{ area }, entry] of this.#entries)
      entry.wish = { ...entry.wish, width: area.width, height: area.height };
    const output = this.#create(wish);
    this.#layOut([...this.#list, output]);
    return output;
  }

  change(output: Output, wish: OutputWish): void {
    const entry = this.#entries.get(output);
    if (entry) entry.wish = { ...entry.wish, ...wish };
    this.#layOut();
  }

  /** The last one stays. */
  remove(output: Output): void {
    const [first, ...more] = this.#list.filter((other) => other !== output);
    const entry = this.#entries.get(output);
    if (!first || !entry) return;
    output.removed = true;
    this.#entries.delete(output);
    this.#layOut([first, ...more]);
    output.onChange.emit();
    entry.withdraw();
  }

  close(): void {
    for (const { withdraw } of this.#entries.values()) withdraw();
  }

  #create(wish: OutputWish): Output {
    const output = new Output(`MULLION-${++this.#lastNumber}`);
    const bind = (resource: WlOutput): void => this.#clients.get(resource.client)?.bind(resource, output);
    this.#entries.set(output, { wish, withdraw: this.server.addGlobal(WlOutput, bind, this.#audience) });
    return output;
  }

  #layOut(list = this.#list): void {
    const former = new Map(this.#list.map((output) => [output, output.area]));
    const view = this.#view;
    const changed: Output[] = [];
    let x = 0;
    for (const [output, { wish }] of this.#entries) {
      const { width = view.width, height = view.height, scale = view.scale } = wish;
      const area = { x, y: 0, width, height, scale };
      x += width;
      if (isDeepStrictEqual(area, output.area) && view.refreshInterval === output.refreshInterval) continue;
      output.area = area;
      output.refreshInterval = view.refreshInterval;
      changed.push(output);
    }
    if (changed.length === 0 && list === this.#list) return;
    this.#list = list;
    for (const client of this.#clients.values()) client.update(list, changed);
    for (const output of changed) output.onChange.emit();
    this.onChange.emit(former);
  }
}
