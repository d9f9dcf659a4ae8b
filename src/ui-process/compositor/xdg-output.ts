import { ZxdgOutputManagerV1 } from "../../wayland/generated/server.js";
import type { Compositor } from "./compositor.js";
import { OUTPUT_DESCRIPTION, Output } from "./output.js";

/** From this version on, wl_output.done closes each batch of events. */
const SHARED_DONE_VERSION = 3;

export function addXdgOutput(compositor: Compositor): void {
  compositor.server.addGlobal(ZxdgOutputManagerV1, (manager) =>
    manager.implement({
      getXdgOutput(resource, wlOutput) {
        const output = Output.of(wlOutput);
        if (!output) return;
        const sendArea = (): void => {
          const { x, y, width, height } = output.area;
          resource.sendLogicalPosition(x, y);
          resource.sendLogicalSize(width, height);
          if (resource.version < SHARED_DONE_VERSION) resource.sendDone();
        };
        resource.sendName(output.name);
        resource.sendDescription(OUTPUT_DESCRIPTION);
        sendArea();
        if (resource.version >= SHARED_DONE_VERSION) wlOutput.sendDone();
        const { onAnnounce } = compositor.outputsOf(resource.client);
        resource.onDispose(onAnnounce.add((changed) => changed === output && sendArea()));
      },
    }),
  );
}
