// A test client with xdg-shell, for tests of windows and popups.
import { XdgWmBase } from "../../src/wayland/generated/client.js";
import { XdgToplevelState } from "../../src/wayland/generated/enums.js";
import { TestClient } from "./client.js";
import { startView } from "./ui.js";

const STATE_NAMES = new Map(Object.entries(XdgToplevelState).map(([name, value]) => [value, name]));

/** A view that runs an idle command, and a client on that command's display. */
export async function startShell({ layout, keepLastFrame, version, ...options } = {}) {
  const started = await startView({ width: 200, height: 100, ...options });
  const app = await started.view.run("sleep", ["infinity"], { layout, keepLastFrame });
  return { ...started, app, client: await ShellClient.at(app.socket, version) };
}

export class ShellClient extends TestClient {
  static async at(socket, version) {
    const client = new ShellClient((await TestClient.over(socket)).connection);
    client.base = client.bind(XdgWmBase, version).listen({ ping: (serial) => client.base.pong(serial) });
    return client;
  }

  /** A surface with an xdg_surface, and no role yet. `configures` gets each whole configure sequence. */
  xdgSurface() {
    const surface = this.compositor.createSurface();
    const window = {
      surface,
      xdg: this.base.getXdgSurface(surface),
      configures: [],
      last: () => window.configures.at(-1),
      /** Answers the last configure. The size is the configured one by default. */
      draw: async (fill, width = window.last().width, height = window.last().height) => {
        if (window.acknowledged !== window.last()) window.xdg.ackConfigure(window.last().serial);
        window.acknowledged = window.last();
        this.draw(surface, this.buffer(width, height, fill));
        await this.roundtrip();
      },
      commit: async () => {
        surface.commit();
        await this.roundtrip();
        return window;
      },
    };
    window.xdg.listen({ configure: (serial) => window.configures.push({ ...window.pending, serial }) });
    return window;
  }

  /** A toplevel, before its initial commit. */
  toplevel() {
    const window = this.xdgSurface();
    window.role = window.xdg.getToplevel().listen({
      configure(width, height, bytes) {
        const states = [...new Uint32Array(Uint8Array.from(bytes).buffer)].map((each) =>
          STATE_NAMES.get(each),
        );
        window.pending = { width, height, states };
      },
      close: () => Object.assign(window, { closed: true }),
    });
    return window;
  }

  /** A mapped toplevel. `prepare` gets it before its initial commit. */
  async window(fill, { width, height, prepare } = {}) {
    const window = this.toplevel();
    prepare?.(window);
    await window.commit();
    await window.draw(fill, width, height);
    return window;
  }

  /** Puts a 40x30 popup's top left corner at a point of its parent. */
  positioner(x, y) {
    const positioner = this.base.createPositioner();
    positioner.setSize(40, 30);
    positioner.setAnchorRect(x, y, 0, 0);
    positioner.setGravity(8);
    return positioner;
  }

  /** A popup, before its initial commit. */
  popup(parent, positioner = this.positioner(10, 10)) {
    const popup = this.xdgSurface();
    popup.role = popup.xdg.getPopup(parent?.xdg ?? null, positioner).listen({
      configure: (x, y, width, height) => Object.assign(popup, { pending: { x, y, width, height } }),
      repositioned: (token) => Object.assign(popup, { token }),
      popupDone: () => {
        popup.done = true;
        this.dismissed = [...(this.dismissed ?? []), popup];
      },
    });
    return popup;
  }
}
