// An X11 client inside the test's own process, whose windows are plain colours.
import { expect, onTestFinished } from "vitest";
import { WM_ATOMS } from "../../../src/ui-process/content/programs/xwayland/atoms.js";
import { findCookie } from "../../../src/ui-process/hosts/x11/authority.js";
import { X11Connection } from "../../../src/ui-process/hosts/x11/connection.js";
import { stageOf } from "../../support/cores.js";
import { startView } from "../../support/ui.js";

const [BACKGROUND, OVERRIDE_REDIRECT, EVENTS] = [1 << 1, 1 << 9, 1 << 11];
const KEYS_BUTTONS_AND_STRUCTURE = 1 | 4 | (1 << 17);
const TO_THE_WINDOW_MANAGER = (1 << 19) | (1 << 20);

export const eventually = (look) => expect.poll(look, { timeout: 30_000, interval: 20 });

/** A view that runs an idle command with an X11 display, and a client of that display. */
export async function startX11({ layout, ...options } = {}) {
  const started = await startView({ width: 200, height: 100, ...options });
  const app = await started.view.run("sleep", ["infinity"], { x11: true, layout });
  const client = await X11Client.of(app);
  const xwaylandPid = [...stageOf(started.ui).compositor.server.clients][0].pid;
  return { ...started, app, client, xwaylandPid };
}

export class X11Client {
  static async of({ x11: { DISPLAY, XAUTHORITY } }, cookie = findCookie(DISPLAY, XAUTHORITY)) {
    const x = await X11Connection.open({ name: DISPLAY, cookie }, new AbortController().signal, {
      atoms: WM_ATOMS,
    });
    onTestFinished(() => x.close());
    const client = Object.assign(new X11Client(), { x });
    await client.roundTrip();
    return client;
  }

  roundTrip() {
    return new Promise((resolve) => this.x.roundTrip(resolve));
  }

  /** Maps a window. `properties` are [name, type, text or numbers]. */
  window(color, { x = 0, y = 0, width = 40, height = 20, override = false, properties = [] } = {}) {
    const connection = this.x;
    const { send, server } = connection;
    const id = connection.newId();
    const values = Uint32Array.of(color, Number(override), KEYS_BUTTONS_AND_STRUCTURE);
    send.createWindow(
      0,
      id,
      server.root,
      x,
      y,
      width,
      height,
      0,
      1,
      0,
      BACKGROUND | OVERRIDE_REDIRECT | EVENTS,
      values,
    );
    const events = [];
    connection.listen(id, (event) => events.push(event));
    const set = (name, kind, value) => {
      const data = typeof value === "string" ? Buffer.from(value) : Uint32Array.from(value);
      connection.setProperty(id, connection.atom(name), connection.atom(kind), data);
    };
    const ask = (kind, ...words) => {
      const event = new Uint32Array(8);
      event.set([33 | (32 << 8), id, connection.atom(kind), ...words]);
      connection.send.sendEvent(0, server.root, TO_THE_WINDOW_MANAGER, event);
    };
    for (const property of properties) set(...property);
    send.mapWindow(id);
    return { id, set, ask, got: (type) => events.filter((event) => event.type === type) };
  }
}
