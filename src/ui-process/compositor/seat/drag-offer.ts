import { WlDataDeviceManagerDndAction, WlDataOfferError } from "../../../wayland/generated/enums.js";
import {
  type WlDataDevice,
  WlDataOffer,
  type WlDataOfferRequests,
} from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import { ACTIONS_VERSION, ALL_ACTIONS, type DragSource } from "./drag-source.js";

const { none, copy, move, ask } = WlDataDeviceManagerDndAction;
const ACTIONS: readonly number[] = [copy, move, ask];

/** Makes a wl_data_offer and tells the device of it. */
export function introduceOffer(device: WlDataDevice, mimeTypes: Iterable<string>): WlDataOffer {
  const offer = device.client.createResource(WlDataOffer, device.version);
  device.sendDataOffer(offer);
  for (const mimeType of mimeTypes) offer.sendOffer(mimeType);
  return offer;
}

/** What one visit of a drag to a surface offers, and what the client answers. */
export class DragOffer implements WlDataOfferRequests {
  readonly resource: WlDataOffer;
  #stage: "hovering" | "left" | "dropped" | "finished" = "hovering";
  #accepted: string | null = null;
  #action: number = none;

  constructor(
    device: WlDataDevice,
    private readonly source: DragSource,
  ) {
    this.resource = introduceOffer(device, source.mimeTypes).implement(this);
    this.resource.sendSourceActions(source.actions);
    if (this.#isOld) this.#choose(copy, copy);
    this.resource.onDispose(() => {
      if (this.#stage === "dropped") source.report(this.#isOld ? "finished" : "failed");
      else this.leave();
    });
  }

  /** Whether a drop would be taken now. */
  get wanted(): boolean {
    return this.#stage === "hovering" && this.#action !== none && (this.#isOld || this.#accepted !== null);
  }

  leave(): void {
    if (this.#stage !== "hovering") return;
    this.#stage = "left";
    this.source.respond({ mimeType: null, action: none });
  }

  drop(): void {
    this.#stage = "dropped";
    this.#respond();
    this.source.report("dropped");
  }

  accept(_serial: number, mimeType: string | null): void {
    this.#assertUnfinished();
    this.#accepted = mimeType;
    this.#respond();
  }

  receive(mimeType: string, fd: number): void {
    this.#assertUnfinished();
    if (this.#stage !== "left") this.source.send(mimeType, fd);
  }

  setActions(actions: number, preferred: number): void {
    this.#assertUnfinished();
    if (actions & ~ALL_ACTIONS) throw this.#error("invalidActionMask", `invalid actions ${actions}`);
    if (preferred !== none && !(ACTIONS.includes(preferred) && preferred & actions)) {
      throw this.#error("invalidAction", `the preferred action ${preferred} is not one of ${actions}`);
    }
    // After the drop only an "ask" is still open.
    if (this.#stage === "hovering" || this.#action === ask) this.#choose(actions, preferred);
  }

  finish(): void {
    if (
      this.#stage !== "dropped" ||
      this.#accepted === null ||
      this.#action === none ||
      this.#action === ask
    ) {
      throw this.#error("invalidFinish", "finish needs a drop, an accepted type and a copy or a move");
    }
    this.#stage = "finished";
    this.source.report("finished");
  }

  get #isOld(): boolean {
    return this.resource.version < ACTIONS_VERSION;
  }

  #choose(actions: number, preferred: number): void {
    const action = [preferred, ...ACTIONS].find((one) => one & actions & this.source.actions) ?? none;
    if (action === this.#action) return;
    this.#action = action;
    if (this.#stage === "hovering") this.resource.sendAction(action);
    this.#respond();
  }

  #respond(): void {
    if (this.#stage !== "left") this.source.respond({ mimeType: this.#accepted, action: this.#action });
  }

  #assertUnfinished(): void {
    if (this.#stage === "finished") throw this.#error("invalidOffer", "the offer is finished");
  }

  #error(code: keyof typeof WlDataOfferError, message: string): ProtocolError {
    return new ProtocolError(this.resource, WlDataOfferError[code], message);
  }
}
