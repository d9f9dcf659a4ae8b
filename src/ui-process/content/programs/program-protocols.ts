import { perObject } from "../../../per-object.js";
import { ZwlrForeignToplevelManagerV1, ZwlrLayerShellV1 } from "../../../wayland/generated/server.js";
import type { Client } from "../../../wayland/server-client.js";
import { addImageCopyCapture } from "../../compositor/capture/image-copy-capture.js";
import { addScreencopy } from "../../compositor/capture/screencopy.js";
import type { Compositor } from "../../compositor/compositor.js";
import { TaskList } from "../../compositor/foreign-toplevel.js";
import { addIdleInhibit } from "../../compositor/idle-inhibit.js";
import { implementLayerShell } from "../../compositor/layer-shell.js";
import type { ProgramView } from "../../compositor/program-globals.js";
import { ProgramGlobals } from "../../compositor/program-globals.js";
import { addCursorShape } from "../../compositor/seat/cursor-shape.js";
import { addDataControl } from "../../compositor/seat/data-control.js";
import { addInputMethod } from "../../compositor/seat/input-method.js";
import type { Seat } from "../../compositor/seat/seat.js";
import { addTextInput } from "../../compositor/seat/text-input.js";
import { addVirtualKeyboard } from "../../compositor/seat/virtual-keyboard.js";
import { addVirtualPointer } from "../../compositor/seat/virtual-pointer.js";
import { addXdgActivation } from "../../compositor/xdg-activation.js";
import { addXdgDecoration } from "../../compositor/xdg-decoration.js";
import { addXdgForeign } from "../../compositor/xdg-foreign.js";
import { addXdgShell, type ShellClient } from "../../compositor/xdg-shell.js";

/**
 * Gives a function that shows a client what programs see. That is added at the first call, so a UI process that
 * runs no program never pays for it.
 */
export const programProtocolsOf = perObject((compositor: Compositor, seat: Seat) => {
  const admitToShell = addXdgShell(compositor);
  addXdgDecoration(compositor);
  const globals = new ProgramGlobals(compositor.server);
  globals.add(ZwlrLayerShellV1, (shell, { desktop }) => implementLayerShell(shell, desktop));
  globals.add(ZwlrForeignToplevelManagerV1, (list, { desktop }) => {
    new TaskList(list, desktop, compositor.outputsOf(list.client));
  });
  addCursorShape(globals);
  addDataControl(globals, seat);
  addIdleInhibit(globals);
  addImageCopyCapture(globals);
  addInputMethod(globals, seat);
  addScreencopy(globals);
  addTextInput(globals, seat);
  addVirtualKeyboard(globals, seat.keyboard);
  addVirtualPointer(globals, seat);
  addXdgActivation(globals);
  addXdgForeign(globals);
  return (client: Client, view: ProgramView): ShellClient => {
    globals.admit(client, view);
    return admitToShell(client, view.desktop);
  };
});
