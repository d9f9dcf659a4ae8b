// Each public object has a private core. This is how the classes of api/ find one another's.
import type { PageCore } from "../content/pages/page-core.js";
import type { Runtime } from "../content/runtime.js";
import type { WebProcessCore } from "../processes/web-process-core.js";
import type { StageGroup } from "../stage/stage-group.js";
import type { StageView } from "../stage/stage-view.js";
import type { StageWindow } from "../stage/stage-window.js";
import type { Group } from "./group.js";
import type { Page } from "./page.js";
import type { UIProcess } from "./ui-process.js";
import type { View } from "./view.js";
import type { WebProcess } from "./web-process.js";
import type { Window } from "./window.js";

class Pairs<Facade extends object, Core extends object> {
  readonly #cores = new WeakMap<Facade, Core>();
  readonly #facades = new WeakMap<Core, Facade>();

  add(facade: Facade, core: Core): void {
    this.#cores.set(facade, core);
    this.#facades.set(core, facade);
  }

  /** Whether a user's argument is such an object. */
  has(facade: Facade): boolean {
    return this.#cores.has(facade);
  }

  coreOf(facade: Facade): Core {
    return paired(this.#cores.get(facade));
  }

  facadeOf(core: Core): Facade {
    return paired(this.#facades.get(core));
  }
}

function paired<Other>(other: Other | undefined): Other {
  if (other) return other;
  throw new TypeError("The object was not made by Mullion.");
}

export const uiProcesses = new Pairs<UIProcess, Runtime>();
export const windows = new Pairs<Window, StageWindow>();
export const views = new Pairs<View, StageView>();
export const groups = new Pairs<Group, StageGroup>();
export const pages = new Pairs<Page, PageCore>();
export const webProcesses = new Pairs<WebProcess, WebProcessCore>();
