// Carries out, on a real UI process, the calls that the integration module passes on.

import { system } from "../../src/system/system.js";
import { UIProcess } from "../../src/ui-process/api/ui-process.js";
import { AppDisplay } from "../../src/ui-process/content/programs/app-display.js";
import { coreOf, inputOf } from "../support/cores.js";

const NO_PROCESSES = { explain: (trouble) => `WLCS ${trouble}`, stop: async () => {} };

/** Each test gets a UI process of its own, with one view. WLCS places windows itself, so they float. */
export class Driver {
  #listener;
  #socketPath;
  #test;

  constructor(socketPath) {
    this.#socketPath = socketPath;
    this.#listener = system().listen(socketPath);
  }

  async create() {
    const ui = await UIProcess.start({ host: "headless", renderer: "software" });
    const window = await ui.createWindow({ width: 1920, height: 1200 });
    const view = window.createView();
    const display = new AppDisplay(coreOf(view), coreOf(ui).input, NO_PROCESSES, {
      layout: "floating",
      keepLastFrame: false,
    });
    coreOf(view).show(display);
    this.#test = { ui, display, input: inputOf(window), clients: new Map() };
  }

  async destroy() {
    await this.#test?.ui.close();
    this.#test = undefined;
  }

  async close() {
    await this.destroy();
    system().close(this.#listener);
  }

  socket() {
    return this.#socketPath;
  }

  connected(key) {
    this.#test.clients.set(key, this.#test.display.connect(system().accept(this.#listener)));
  }

  position(key, surfaceId, x, y) {
    const { clients, display } = this.#test;
    const window = [...display.desktop.windows, ...display.desktop.panels].find(
      ({ surface }) => surface.client === clients.get(key) && surface.resource.id === surfaceId,
    );
    if (window) display.desktop.move(window, { x, y });
  }

  moveTo(x, y) {
    this.#test.input.pointerMotion(x, y);
  }

  moveBy(dx, dy) {
    this.#test.input.pointerRelativeMotion(dx, dy);
  }

  buttonDown(button) {
    this.#test.input.pointerButton(button, true);
  }

  buttonUp(button) {
    this.#test.input.pointerButton(button, false);
  }

  touchDown(id, x, y) {
    this.#test.input.touchDown(id, x, y);
  }

  touchMove(id, x, y) {
    this.#test.input.touchMotion(id, x, y);
  }

  touchUp(id) {
    this.#test.input.touchUp(id);
  }
}
