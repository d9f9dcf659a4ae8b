import { ZxdgOutputManagerV1 } from "../../wayland/generated/server.js";
import type { Compositor } from "./compositor.js";
import { OUTPUT_DESCRIPTION, OUTPUT_NAME } from "./output.js";

/** From this version on, wl_output.done closes each batch of events. */
const SHARED_DONE_VERSION = 3;

export function addXdgOutput(compositor: Compositor): void {
  compositor.server.addGlobal(ZxdgOutputManagerV1, (manager) =>
    manager.implement({
      getXdgOutput(resource, wlOutput) {
        const output = compositor.outputOf(resource.client);
        const sendSize = (): void => {
          resource.sendLogicalPosition(0, 0);
          resource.sendLogicalSize(output.mode.width, output.mode.height);
          if (resource.version < SHARED_DONE_VERSION) resource.sendDone();
        };
        resource.sendName(OUTPUT_NAME);
        resource.sendDescription(OUTPUT_DESCRIPTION);
        sendSize();
        if (resource.version >= SHARED_DONE_VERSION) wlOutput.sendDone();
        resource.onDispose(output.onChange.add(sendSize));
      },
    }),
  );
}
