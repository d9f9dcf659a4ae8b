// zwp_relative_pointer_v1. Pointer sends its events along with wl_pointer's.
import { ZwpRelativePointerManagerV1 } from "../../../wayland/generated/server.js";
import type { WaylandServer } from "../../../wayland/server.js";
import { SeatClient } from "./seat-client.js";

export function addRelativePointer(server: WaylandServer): void {
  server.addGlobal(ZwpRelativePointerManagerV1, (factory) =>
    factory.implement({
      getRelativePointer: (relative) => SeatClient.of(relative).relativePointers.add(relative),
    }),
  );
}
