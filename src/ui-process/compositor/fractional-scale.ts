import { WpFractionalScaleManagerV1Error } from "../../wayland/generated/enums.js";
import { type WlSurface, WpFractionalScaleManagerV1 } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Compositor } from "./compositor.js";
import { Surface } from "./surface.js";

const DENOMINATOR = 120;

export function addFractionalScale(compositor: Compositor): void {
  const withScale = new WeakSet<WlSurface>();
  compositor.server.addGlobal(WpFractionalScaleManagerV1, (manager) =>
    manager.implement({
      getFractionalScale(resource, surface) {
        if (withScale.has(surface)) {
          const code = WpFractionalScaleManagerV1Error.fractionalScaleExists;
          throw new ProtocolError(manager, code, "the surface already has a fractional scale object");
        }
        withScale.add(surface);
        let sent = 0;
        const sendScale = (exact: number): void => {
          const scale = Math.round(exact * DENOMINATOR);
          if (scale !== sent) resource.sendPreferredScale(scale);
          sent = scale;
        };
        resource.onDispose(compositor.outputsOf(resource.client).followScale(Surface.of(surface), sendScale));
        resource.onDispose(() => withScale.delete(surface));
      },
    }),
  );
}
