import { intersect, type Rect } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import type { WlOutput } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Client } from "../../wayland/server-client.js";
import { LIMITS } from "./limits.js";
import type { Output } from "./output.js";
import type { Surface } from "./surface.js";

/** What one client has been told of its outputs, and of which of them its surfaces are on. */
export class ClientOutputs {
  /** It is being told of a change to an output, and wl_output.done is about to be sent. */
  readonly onAnnounce = new Listeners<[Output]>();
  readonly onBind = new Listeners();
  readonly #bindings = new Map<Output, Set<WlOutput>>();
  readonly #entered = new Map<Surface, readonly Output[]>();
  readonly #followers = new Map<Surface, (scale: number) => void>();
  readonly #outdated = new Set<Output>();
  #list: readonly [Output, ...Output[]];

  constructor(
    private readonly client: Client,
    list: readonly [Output, ...Output[]],
  ) {
    this.#list = list;
  }

  bindingsOf(output: Output): WlOutput[] {
    return [...(this.#bindings.get(output) ?? [])];
  }

  /** Calls back now and later with the greatest scale of the surface's outputs. Returns a function that stops. */
  followScale(surface: Surface, listener: (scale: number) => void): () => void {
    this.#followers.set(surface, listener);
    this.#tellScale(surface);
    return () => this.#followers.delete(surface);
  }

  /** The surface is shown there in the view. One that touches no output stays on those that it was on. */
  place(surface: Surface, rect: Rect): void {
    const touched = this.#list.filter(({ area }) => intersect(area, rect));
    const former = this.#entered.get(surface);
    this.#move(surface, touched.length > 0 ? touched : former?.length ? former : [this.#list[0]]);
  }

  /** It is no longer shown. */
  withdraw(surface: Surface): void {
    this.#move(surface, []);
    this.#entered.delete(surface);
  }

  bind(resource: WlOutput, output: Output): void {
    const bindings = this.#bindings.get(output) ?? new Set();
    if (bindings.size >= LIMITS.outputBindings) {
      throw ProtocolError.exhausted(`a client may bind wl_output at most ${LIMITS.outputBindings} times`);
    }
    this.#bindings.set(output, bindings.add(resource));
    resource.onDispose(() => bindings.delete(resource));
    output.introduceTo(resource);
    for (const [surface, outputs] of this.#entered) {
      if (!outputs.includes(output)) continue;
      surface.outputs = this.bindingsOf(outputs[0] ?? output);
      surface.resource.sendEnter(resource);
    }
    this.onBind.emit();
  }

  /** A client that has fallen behind gets only the latest modes, once it has caught up. */
  update(list: readonly [Output, ...Output[]], changed: readonly Output[]): void {
    const gone = this.#list.filter(({ removed }) => removed);
    this.#list = list;
    for (const output of changed) this.#outdated.add(output);
    for (const output of gone) {
      for (const [surface, outputs] of this.#entered)
        this.#move(
          surface,
          outputs.filter((other) => other !== output),
        );
      this.#bindings.delete(output);
      this.#outdated.delete(output);
    }
    if (this.client.congested) this.client.whenDrained(this.#announce);
    else this.#announce();
  }

  readonly #announce = (): void => {
    const outdated = [...this.#outdated];
    this.#outdated.clear();
    for (const output of outdated) {
      for (const resource of this.bindingsOf(output)) output.sendMode(resource);
      this.onAnnounce.emit(output);
    }
    for (const surface of this.#followers.keys()) this.#tellScale(surface);
    for (const output of outdated) for (const resource of this.bindingsOf(output)) resource.sendDone();
  };

  /** It enters first, so that it is never on no output while it moves. */
  #move(surface: Surface, outputs: readonly Output[]): void {
    const former = this.#entered.get(surface) ?? [];
    const bindingsOnlyIn = (these: readonly Output[], others: readonly Output[]): WlOutput[] =>
      these.flatMap((output) => (others.includes(output) ? [] : this.bindingsOf(output)));
    if (outputs.length === former.length && outputs.every((output) => former.includes(output))) return;
    this.#entered.set(surface, outputs);
    if (outputs[0]) surface.outputs = this.bindingsOf(outputs[0]);
    for (const resource of bindingsOnlyIn(outputs, former)) surface.resource.sendEnter(resource);
    for (const resource of bindingsOnlyIn(former, outputs)) surface.resource.sendLeave(resource);
    if (outputs.length > 0) this.#tellScale(surface);
  }

  #tellScale(surface: Surface): void {
    const entered = this.#entered.get(surface) ?? this.#entered.get(surface.root);
    const outputs = entered?.length ? entered : [this.#list[0]];
    this.#followers.get(surface)?.(Math.max(...outputs.map(({ area }) => area.scale)));
  }
}
