// A seat probe that also copies, pastes, drags and takes drops.
import { writeSync } from "node:fs";
import { Listeners } from "../../../src/listeners.js";
import { receiveText } from "../../../src/ui-process/hosts/text-pipe.js";
import {
  WlDataDeviceManager,
  ZwpPrimarySelectionDeviceManagerV1,
} from "../../../src/wayland/generated/client.js";
import { probe } from "./seat-probe.js";

export const TEXT = "text/plain;charset=utf-8";

export async function dataProbe(view, { primary = false, version = undefined } = {}) {
  const seat = await probe(view);
  const { client, log } = seat;
  const factory = client.bind(primary ? ZwpPrimarySelectionDeviceManagerV1 : WlDataDeviceManager, version);
  const self = Object.assign(seat, {
    selection: undefined,
    dragged: undefined,
    onDragEnter: undefined,
    device: primary ? factory.getDevice(seat.seat) : factory.getDataDevice(seat.seat),
    source(text, types = [TEXT]) {
      const source = primary ? factory.createSource() : factory.createDataSource();
      for (const type of types) source.offer(type);
      return source.listen({
        send: (_type, fd) => writeSync(fd, text),
        cancelled: () => log("cancelled"),
        target: (type) => log("target", type),
        action: (action) => log("source action", action),
        dndDropPerformed: () => log("dropped"),
        dndFinished: () => log("finished"),
      });
    },
    async copy(text, types?) {
      const source = self.source(text, types);
      self.device.setSelection(source, 0);
      await client.roundtrip();
      return source;
    },
    async read(offer) {
      return `${await receiveText({ onEnd: new Listeners() }, (fd) => offer.receive(TEXT, fd))}`;
    },
    async paste() {
      await client.roundtrip();
      return self.selection && self.read(self.selection);
    },
  });
  self.device.listen({
    dataOffer(offer) {
      offer.types = [];
      offer.listen({ offer: (type) => offer.types.push(type), action: (action) => log("action", action) });
    },
    selection(offer) {
      self.selection = offer;
    },
    enter(_serial, _surface, x, y, offer) {
      self.dragged = offer;
      log("drag enter", x, y);
      self.onDragEnter?.(offer);
    },
    motion: (_time, x, y) => log("drag motion", x, y),
    leave: () => log("drag leave"),
    drop: () => log("drop"),
  });
  await self.events();
  return self;
}
