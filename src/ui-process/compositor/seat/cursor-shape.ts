// wp_cursor_shape_manager_v1: a client names its cursor, and the host's theme draws it.
import { CURSOR_NAMES } from "../../../cursor-names.js";
import { WlDisplayError, WpCursorShapeDeviceV1Error } from "../../../wayland/generated/enums.js";
import { WpCursorShapeManagerV1 } from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import type { ProgramGlobals } from "../program-globals.js";
import { SeatClient } from "./seat-client.js";

export function addCursorShape(globals: ProgramGlobals): void {
  globals.add(WpCursorShapeManagerV1, (factory) =>
    factory.implement({
      getPointer: (device, pointer) =>
        device.implement({
          setShape(serial, shape) {
            const name = CURSOR_NAMES[shape - 1];
            if (!name)
              throw new ProtocolError(
                device,
                WpCursorShapeDeviceV1Error.invalidShape,
                `no shape is ${shape}`,
              );
            const client = SeatClient.of(device);
            if (pointer.alive) client.lastPointer?.requestCursor(client, serial, () => name);
          },
        }),
      getTabletToolV2() {
        throw new ProtocolError(undefined, WlDisplayError.invalidObject, "the seat has no tablet tools");
      },
    }),
  );
}
