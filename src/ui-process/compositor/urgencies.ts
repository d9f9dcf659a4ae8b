import {
  WlCompositor,
  WlRegion,
  WlSubsurface,
  WlSurface,
  WpViewport,
  XdgSurface,
  XdgToplevel,
} from "../../wayland/generated/server.js";
import type { WaylandServer } from "../../wayland/server.js";

/**
 * Names the requests that toolkits repeat with every frame. A setting's handler must also compare by value, since
 * it does see a repeat that follows an urgent request.
 */
export function setUrgencies(server: WaylandServer): void {
  server.setUrgency(
    WlSurface,
    ["setOpaqueRegion", "setInputRegion", "setBufferTransform", "setBufferScale"],
    "setting",
  );
  server.setUrgency(WlSubsurface, ["setPosition"], "setting");
  server.setUrgency(WpViewport, ["setSource", "setDestination"], "setting");
  server.setUrgency(XdgSurface, ["setWindowGeometry"], "setting");
  server.setUrgency(XdgToplevel, ["setMinSize", "setMaxSize"], "setting");
  // A region has no effect until a setting or an urgent request names it.
  server.setUrgency(WlCompositor, ["createRegion"], "patient");
  server.setUrgency(WlRegion, ["add", "subtract", "destroy"], "patient");
}
