// zwp_primary_selection_v1: the text that was last selected, which the middle button pastes.
import {
  ZwpPrimarySelectionDeviceManagerV1,
  type ZwpPrimarySelectionDeviceV1,
  ZwpPrimarySelectionOfferV1,
} from "../../../wayland/generated/server.js";
import type { WaylandServer } from "../../../wayland/server.js";
import { ClientSource } from "./data-source.js";
import type { SeatKeyboard } from "./keyboard.js";
import { Selection, type SelectionOffer } from "./selection.js";

export function addPrimarySelection(
  server: WaylandServer,
  keyboard: SeatKeyboard,
): Selection<ZwpPrimarySelectionDeviceV1> {
  const selection = new Selection(keyboard, { devicesOf: (client) => client.primaryDevices, announce });
  server.addGlobal(ZwpPrimarySelectionDeviceManagerV1, (factory) =>
    factory.implement({
      createSource: (source) => source.implement(new ClientSource(source)),
      getDevice(device) {
        selection.addDevice(device);
        device.implement({
          setSelection: (source) =>
            selection.set(source?.handlers instanceof ClientSource ? source.handlers : undefined),
        });
      },
    }),
  );
  return selection;
}

function announce(device: ZwpPrimarySelectionDeviceV1, offer: SelectionOffer | undefined): void {
  if (!offer) {
    device.sendSelection(null);
    return;
  }
  const resource = device.client.createResource(ZwpPrimarySelectionOfferV1, device.version).implement(offer);
  device.sendDataOffer(resource);
  for (const mimeType of offer.mimeTypes) resource.sendOffer(mimeType);
  device.sendSelection(resource);
}
