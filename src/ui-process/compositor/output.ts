// wl_output. A program's outputs are parts of its view: that is all the screen it can have.
import type { Rect, Size } from "../../geometry.js";
import { Listeners } from "../../listeners.js";
import { WlOutputMode, WlOutputSubpixel, WlOutputTransform } from "../../wayland/generated/enums.js";
import type { WlOutput } from "../../wayland/generated/server.js";

export const OUTPUT_DESCRIPTION = "Mullion view";
const MILLIMETRES_PER_INCH = 25.4;
const MILLIMETRES_PER_PIXEL = MILLIMETRES_PER_INCH / 96;

/** The size is logical. */
export interface OutputMode extends Size {
  readonly scale: number;
  readonly refreshInterval: number;
}

const bindings = new WeakMap<WlOutput, Output>();

/** A monitor. Only its OutputLayout changes it. */
export class Output {
  /** Its area or its refresh interval changed, or it was removed. */
  readonly onChange = new Listeners();
  /** The part of the view that it shows. */
  area: Rect & { readonly scale: number } = { x: 0, y: 0, width: 0, height: 0, scale: 1 };
  refreshInterval = 0;
  removed = false;

  constructor(readonly name: string) {}

  /** The output that a binding stands for, unless that has been removed. */
  static of(resource: WlOutput | null): Output | undefined {
    const output = resource ? bindings.get(resource) : undefined;
    return output?.removed ? undefined : output;
  }

  introduceTo(resource: WlOutput): void {
    bindings.set(resource, this);
    this.sendMode(resource);
    resource.sendName(this.name);
    resource.sendDescription(OUTPUT_DESCRIPTION);
    resource.sendDone();
  }

  sendMode(resource: WlOutput): void {
    const { x, y, width, height, scale } = this.area;
    const [across, down] = millimetres(this.area);
    resource.sendGeometry(
      x,
      y,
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
      Math.round(1e6 / this.refreshInterval),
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
