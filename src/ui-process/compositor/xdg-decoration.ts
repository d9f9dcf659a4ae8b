// xdg-decoration. The answer is always "server side", and we then draw nothing, so a program fills its view.
import { ZxdgToplevelDecorationV1Error as DecorationError } from "../../wayland/generated/enums.js";
import { ZxdgDecorationManagerV1, type ZxdgToplevelDecorationV1 } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { Compositor } from "./compositor.js";
import { Toplevel } from "./xdg-toplevel.js";

export function addXdgDecoration({ server }: Compositor): void {
  server.addGlobal(ZxdgDecorationManagerV1, (global) =>
    global.implement({
      getToplevelDecoration(id, { handlers }) {
        if (handlers instanceof Toplevel) decorate(handlers, id);
      },
    }),
  );
}

function decorate(toplevel: Toplevel, resource: ZxdgToplevelDecorationV1): void {
  if (toplevel.decoration) {
    throw new ProtocolError(resource, DecorationError.alreadyConstructed, "the toplevel already has one");
  }
  if (toplevel.shell.surface.pending.hasBuffer) {
    throw new ProtocolError(
      resource,
      DecorationError.unconfiguredBuffer,
      "the toplevel already has a buffer",
    );
  }
  const answer = (): void => toplevel.configureDecoration();
  toplevel.decoration = resource.implement({ setMode: answer, unsetMode: answer });
  resource.onDispose(() => {
    toplevel.decoration = undefined;
  });
  answer();
}
