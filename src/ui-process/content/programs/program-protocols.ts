import { addImageCopyCapture } from "../../compositor/capture/image-copy-capture.js";
import { addScreencopy } from "../../compositor/capture/screencopy.js";
import type { Compositor } from "../../compositor/compositor.js";
import { addIdleInhibit } from "../../compositor/idle-inhibit.js";
import { ProgramGlobals } from "../../compositor/program-globals.js";
import { addCursorShape } from "../../compositor/seat/cursor-shape.js";
import { addDataControl } from "../../compositor/seat/data-control.js";
import { addInputMethod } from "../../compositor/seat/input-method.js";
import type { Seat } from "../../compositor/seat/seat.js";
import { addTextInput } from "../../compositor/seat/text-input.js";
import { addVirtualKeyboard } from "../../compositor/seat/virtual-keyboard.js";
import { addVirtualPointer } from "../../compositor/seat/virtual-pointer.js";
import { addXdgActivation } from "../../compositor/xdg-activation.js";
import { addXdgForeign } from "../../compositor/xdg-foreign.js";

const added = new WeakMap<Compositor, ProgramGlobals>();

/** They are added at the first call, so a UI process that runs no program never pays for them. */
export function programGlobalsOf(compositor: Compositor, seat: Seat): ProgramGlobals {
  const known = added.get(compositor);
  if (known) return known;
  const globals = new ProgramGlobals(compositor.server);
  added.set(compositor, globals);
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
  return globals;
}
