// wl_output. Each client sees one output, which stands for its view: that is all the screen it can have.
import { isDeepStrictEqual } from "node:util";
import type { Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import { WlOutputMode, WlOutputSubpixel, WlOutputTransform } from "../../wayland/generated/enums.js";
import { WlOutput } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Client } from "../../wayland/server-client.js";
import type { Compositor } from "./compositor.js";
import { LIMITS } from "./limits.js";
import type { Surface } from "./surface.js";

export const OUTPUT_NAME = "MULLION-1";
export const OUTPUT_DESCRIPTION = "Mullion view";
const MILLIMETRES_PER_INCH = 25.4;
const MILLIMETRES_PER_PIXEL = MILLIMETRES_PER_INCH / 96;

/** The size is logical. */
export interface OutputMode extends Size {
  readonly scale: number;
  readonly refreshInterval: number;
}

/** One client's output. */
export class Output {
  /** The mode changed, and wl_output.done is about to be sent. */
  readonly onChange = new Listeners();
  readonly resources = new Set<WlOutput>();
  readonly #entered = new Set<Surface>();
  #mode: OutputMode = { width: 800, height: 600, scale: 1, refreshInterval: 1000 / 60 };

  constructor(private readonly client: Client) {}

  get mode(): OutputMode {
    return this.#mode;
  }

  /** A client that has fallen behind gets only the latest mode, once it has caught up. */
  setMode({ width, height, scale, refreshInterval }: OutputMode): void {
    const mode = { width, height, scale, refreshInterval };
    if (isDeepStrictEqual(mode, this.#mode)) return;
    this.#mode = mode;
    if (this.client.congested) this.client.whenDrained(this.#announce);
    else this.#announce();
  }

  enter(surface: Surface): void {
    this.#entered.add(surface);
    surface.outputs = this.resources;
    for (const resource of this.resources) surface.resource.sendEnter(resource);
  }

  leave(surface: Surface): void {
    this.#entered.delete(surface);
    for (const resource of this.resources) surface.resource.sendLeave(resource);
  }

  bind(resource: WlOutput): void {
    if (this.resources.size >= LIMITS.outputBindings) {
      throw ProtocolError.exhausted(`a client may bind wl_output at most ${LIMITS.outputBindings} times`);
    }
    this.resources.add(resource);
    resource.onDispose(() => this.resources.delete(resource));
    this.#sendMode(resource);
    resource.sendName(OUTPUT_NAME);
    resource.sendDescription(OUTPUT_DESCRIPTION);
    resource.sendDone();
    for (const surface of this.#entered) {
      surface.outputs = this.resources;
      surface.resource.sendEnter(resource);
    }
  }

  readonly #announce = (): void => {
    for (const resource of this.resources) this.#sendMode(resource);
    this.onChange.emit();
    for (const resource of this.resources) resource.sendDone();
  };

  #sendMode(resource: WlOutput): void {
    const { width, height, scale, refreshInterval } = this.#mode;
    const [across, down] = millimetres(this.#mode);
    resource.sendGeometry(
      0,
      0,
      across,
      down,
      WlOutputSubpixel.unknown,
      "Mullion",
      "View",
      WlOutputTransform.normal,
    );
    const flags = WlOutputMode.current | WlOutputMode.preferred;
    resource.sendMode(
      flags,
      Math.round(width * scale),
      Math.round(height * scale),
      Math.round(1e6 / refreshInterval),
    );
    resource.sendScale(Math.ceil(scale));
  }
}

/** No screen is under an inch, and foot divides by whole inches. Zero is the protocol's word for no size. */
function millimetres({ width, height }: Size): [across: number, down: number] {
  const across = Math.round(width * MILLIMETRES_PER_PIXEL);
  const down = Math.round(height * MILLIMETRES_PER_PIXEL);
  return Math.min(across, down) > MILLIMETRES_PER_INCH ? [across, down] : [0, 0];
}

export function addOutput(compositor: Compositor): void {
  compositor.server.addGlobal(WlOutput, (resource) => compositor.outputOf(resource.client).bind(resource));
}
