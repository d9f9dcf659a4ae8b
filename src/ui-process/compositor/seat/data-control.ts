// zwlr_data_control_manager_v1: the selections, for tools that have no window. A view may read what its own
// clients copied, and anything else only while it has the keyboard.
import {
  ZwlrDataControlDeviceV1Error,
  ZwlrDataControlSourceV1Error,
} from "../../../wayland/generated/enums.js";
import {
  type ZwlrDataControlDeviceV1,
  ZwlrDataControlManagerV1,
  ZwlrDataControlOfferV1,
  type ZwlrDataControlSourceV1,
} from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import { type ProgramGlobals, type ProgramView, viewLimit } from "../program-globals.js";
import { ClientSource, type DataSource } from "./data-source.js";
import type { Seat } from "./seat.js";
import { MOST_DEVICES, SeatClient } from "./seat-client.js";
import type { Selection } from "./selection.js";

type Followed = Pick<Selection, "source" | "onChange">;

class ControlSource extends ClientSource<ZwlrDataControlSourceV1> {
  used = false;

  constructor(
    resource: ZwlrDataControlSourceV1,
    private readonly view: ProgramView,
  ) {
    super(resource);
  }

  get inFocusedView(): boolean {
    return this.view.focused;
  }

  override offer(mimeType: string): void {
    if (this.used)
      throw new ProtocolError(
        this.resource,
        ZwlrDataControlSourceV1Error.invalidOffer,
        "it is in use already",
      );
    super.offer(mimeType);
  }
}

export function addDataControl(globals: ProgramGlobals, { clipboard, primarySelection }: Seat): void {
  const count = viewLimit(MOST_DEVICES, "data control devices");
  globals.add(ZwlrDataControlManagerV1, (factory, view) =>
    factory.implement({
      createDataSource: (source) => source.implement(new ControlSource(source, view)),
      getDataDevice(device) {
        count(view, device);
        device.implement({
          setSelection: (source) => clipboard.set(use(device, source)),
          setPrimarySelection: (source) => primarySelection.set(use(device, source)),
        });
        follow(device, view, clipboard, (offer) => device.sendSelection(offer));
        if (device.version < 2) return;
        follow(device, view, primarySelection, (offer) => device.sendPrimarySelection(offer));
      },
    }),
  );
}

function use(
  device: ZwlrDataControlDeviceV1,
  resource: ZwlrDataControlSourceV1 | null,
): DataSource | undefined {
  const source = resource?.handlers;
  if (!(source instanceof ControlSource)) return undefined;
  if (source.used)
    throw new ProtocolError(device, ZwlrDataControlDeviceV1Error.usedSource, "the source was used before");
  source.used = true;
  return source;
}

function follow(
  device: ZwlrDataControlDeviceV1,
  view: ProgramView,
  selection: Followed,
  announce: (offer: ZwlrDataControlOfferV1 | null) => void,
): void {
  const readable = (): DataSource | undefined => {
    const { source } = selection;
    return view.focused || (source?.client && view.has(source.client)) ? source : undefined;
  };
  let told: DataSource | undefined;
  const tell = (): void => {
    const source = readable();
    told = source;
    const offer = source ? device.client.createResource(ZwlrDataControlOfferV1, 1) : null;
    if (offer) device.sendDataOffer(offer);
    for (const mimeType of source?.mimeTypes ?? []) offer?.sendOffer(mimeType);
    offer?.implement({
      receive(mimeType, fd) {
        if (source === readable()) source?.send(mimeType, fd);
      },
    });
    announce(offer);
  };
  // Losing the keyboard withdraws nothing, or a watcher would see the same text again at each return.
  const isOutdated = (): boolean => device.alive && told !== selection.source && told !== readable();
  const update = (): void => {
    if (isOutdated()) SeatClient.of(device).outbox.postUpdate(update, () => isOutdated() && tell());
  };
  for (const event of [selection.onChange, view.onFocus]) device.onDispose(event.add(update));
  tell();
}
