// wl_data_device_manager: the clipboard, and the start of a drag.
import { WlDataDeviceError, WlDataOfferError } from "../../../wayland/generated/enums.js";
import { type WlDataDevice, WlDataDeviceManager } from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import type { WaylandServer } from "../../../wayland/server.js";
import { Surface, type SurfaceRole } from "../surface.js";
import { introduceOffer } from "./drag-offer.js";
import { DragSource } from "./drag-source.js";
import type { SeatKeyboard } from "./keyboard.js";
import { Selection, type SelectionOffer } from "./selection.js";

const ICON_ROLE: SurfaceRole = { name: "drag icon" };

export interface DragRequest {
  /** With none, the drag stays inside its client. */
  readonly source: DragSource | undefined;
  readonly origin: Surface;
  readonly icon: Surface | undefined;
  readonly serial: number;
}

export function addDataDevice(
  server: WaylandServer,
  keyboard: SeatKeyboard,
  startDrag: (request: DragRequest) => void,
): Selection<WlDataDevice> {
  const clipboard = new Selection(keyboard, { devicesOf: (client) => client.dataDevices, announce });
  server.addGlobal(WlDataDeviceManager, (factory) =>
    factory.implement({
      createDataSource: (source) => source.implement(new DragSource(source)),
      getDataDevice(device) {
        clipboard.addDevice(device);
        device.implement({
          setSelection: (source) => clipboard.set(DragSource.of(source)?.useFor("selection")),
          startDrag(source, origin, iconResource, serial) {
            const icon = iconResource ? Surface.of(iconResource) : undefined;
            icon?.assignRole(ICON_ROLE, device, WlDataDeviceError.role);
            startDrag({
              source: DragSource.of(source)?.useFor("drag"),
              origin: Surface.of(origin),
              icon,
              serial,
            });
          },
        });
      },
    }),
  );
  return clipboard;
}

function announce(device: WlDataDevice, offer: SelectionOffer | undefined): void {
  const resource = offer ? introduceOffer(device, offer.mimeTypes) : null;
  resource?.implement({
    receive: (mimeType, fd) => offer?.receive(mimeType, fd),
    // This is feedback for a drag. Some toolkits send it before they paste too.
    accept() {},
    finish() {
      throw new ProtocolError(resource, WlDataOfferError.invalidFinish, "a selection cannot be finished");
    },
    setActions() {
      throw new ProtocolError(resource, WlDataOfferError.invalidOffer, "a selection has no actions");
    },
  });
  device.sendSelection(resource);
}
