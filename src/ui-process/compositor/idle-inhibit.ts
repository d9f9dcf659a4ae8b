// zwp_idle_inhibit_manager_v1: a video player keeps the screen on.

import { perObject } from "../../per-object.js";
import { ZwpIdleInhibitManagerV1, type ZwpIdleInhibitorV1 } from "../../wayland/generated/server.js";
import { type ProgramGlobals, viewLimit } from "./program-globals.js";
import { Surface } from "./surface.js";

export function addIdleInhibit(globals: ProgramGlobals): void {
  const count = viewLimit(64, "idle inhibitors");
  const inhibitorsOf = perObject(() => new Map<ZwpIdleInhibitorV1, Surface>());
  globals.add(ZwpIdleInhibitManagerV1, (factory, view) =>
    factory.implement({
      createInhibitor(inhibitor, surface) {
        count(view, inhibitor);
        const inhibitors = inhibitorsOf(view).set(inhibitor, Surface.of(surface));
        view.keepAwakeFor([...inhibitors.values()]);
        inhibitor.onDispose(() => {
          inhibitors.delete(inhibitor);
          view.keepAwakeFor([...inhibitors.values()]);
        });
      },
    }),
  );
}
