import { WlDataDeviceManagerDndAction, WlDataSourceError } from "../../../wayland/generated/enums.js";
import type { WlDataSource, WlDataSourceRequests } from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import { ClientSource } from "./data-source.js";
import { SeatClient } from "./seat-client.js";

const { none, copy, move, ask } = WlDataDeviceManagerDndAction;
export const ALL_ACTIONS = copy | move | ask;
/** Before this version every drag was a copy, and a source never heard how it ended. */
export const ACTIONS_VERSION = 3;

interface Response {
  readonly mimeType: string | null;
  readonly action: number;
}

/** A wl_data_source. The clipboard uses these too, but only a drag has actions and progress. */
export class DragSource extends ClientSource<WlDataSource> implements WlDataSourceRequests {
  #actions: number | undefined;
  #use: "selection" | "drag" | undefined;
  #response: Response = { mimeType: null, action: none };
  #told = this.#response;

  static of(resource: WlDataSource | null): DragSource | undefined {
    return resource?.handlers instanceof DragSource ? resource.handlers : undefined;
  }

  get actions(): number {
    return this.#actions ?? (this.resource.version < ACTIONS_VERSION ? copy : none);
  }

  setActions(actions: number): void {
    if (actions & ~ALL_ACTIONS) {
      throw new ProtocolError(
        this.resource,
        WlDataSourceError.invalidActionMask,
        `invalid actions ${actions}`,
      );
    }
    if (this.#use || this.#actions !== undefined)
      throw this.#misuse("set_actions comes once, before start_drag");
    this.#actions = actions;
  }

  useFor(use: "selection" | "drag"): this {
    if (use === "selection" && (this.#actions !== undefined || this.#use === "drag")) {
      throw this.#misuse("a source for drag and drop cannot be the selection");
    }
    if (use === "drag" && this.#use) throw this.#misuse("a drag needs a source that has not been used");
    this.#use = use;
    return this;
  }

  /** Passes on what the surface under the drag would do with it. */
  respond(response: Response): void {
    this.#response = response;
    SeatClient.of(this).outbox.postUpdate(this, () => {
      const { mimeType, action } = this.#response;
      if (mimeType !== this.#told.mimeType) this.resource.sendTarget(mimeType);
      if (action !== this.#told.action) this.resource.sendAction(action);
      this.#told = this.#response;
    });
  }

  report(progress: "dropped" | "finished" | "failed"): void {
    const { resource } = this;
    if (resource.version < ACTIONS_VERSION) return;
    if (progress === "failed") this.cancel();
    else if (progress === "dropped") SeatClient.of(this).outbox.post(() => resource.sendDndDropPerformed());
    else SeatClient.of(this).outbox.post(() => resource.sendDndFinished());
  }

  #misuse(message: string): ProtocolError {
    return new ProtocolError(this.resource, WlDataSourceError.invalidSource, message);
  }
}
