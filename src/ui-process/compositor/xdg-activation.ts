// xdg_activation_v1. A token is good once, in the view where it was issued. It needs no serial: a client could
// take that view's focus just as well by opening a window.

import { perObject } from "../../per-object.js";
import { XdgActivationTokenV1Error } from "../../wayland/generated/enums.js";
import { type XdgActivationTokenV1, XdgActivationV1 } from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { ProgramGlobals } from "./program-globals.js";
import { Surface } from "./surface.js";

/** Tokens outlive their objects, so the oldest are forgotten. */
const REMEMBERED_TOKENS = 64;

export function addXdgActivation(globals: ProgramGlobals): void {
  const tokensOf = perObject(() => new Set<string>());
  globals.add(XdgActivationV1, (activation, view) =>
    activation.implement({
      getActivationToken: (request) => implementRequest(request, tokensOf(view)),
      activate(token, surface) {
        if (tokensOf(view).delete(token)) view.activate(Surface.of(surface));
      },
    }),
  );
}

function implementRequest(request: XdgActivationTokenV1, tokens: Set<string>): void {
  let committed = false;
  const checkUnused = (): void => {
    if (committed)
      throw new ProtocolError(request, XdgActivationTokenV1Error.alreadyUsed, "it was committed");
  };
  request.implement({
    setSerial: checkUnused,
    setAppId: checkUnused,
    setSurface: checkUnused,
    commit() {
      checkUnused();
      committed = true;
      const token = `mullion-${request.client.server.nextSerial()}`;
      const [oldest = token] = tokens.add(token);
      if (tokens.size > REMEMBERED_TOKENS) tokens.delete(oldest);
      request.sendDone(token);
    },
  });
}
