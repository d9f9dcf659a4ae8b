// zwlr_foreign_toplevel_manager_v1: a task bar's list of the windows in its own view.
import { isDeepStrictEqual } from "node:util";
import {
  ZwlrForeignToplevelHandleV1Error as HandleError,
  ZwlrForeignToplevelHandleV1State as State,
} from "../../wayland/generated/enums.js";
import {
  type WlOutput,
  ZwlrForeignToplevelHandleV1,
  type ZwlrForeignToplevelHandleV1Requests,
  type ZwlrForeignToplevelManagerV1,
} from "../../wayland/generated/server.js";
import { ProtocolError } from "../../wayland/resource.js";
import type { ClientOutputs } from "./client-outputs.js";
import type { Desktop } from "./desktop.js";
import { Output } from "./output.js";
import type { ShellWindow } from "./shell-window.js";

/** Every change of a window is sent to each of them. */
const MOST_TASK_LISTS = 16;
const FULLSCREEN_VERSION = 2;

/** What a client has been told of a window. */
interface Listed {
  readonly handle: ZwlrForeignToplevelHandleV1;
  title?: string;
  appId?: string;
  states?: readonly number[];
  parent: ZwlrForeignToplevelHandleV1 | null;
  outputs: readonly WlOutput[];
}

/** A client that has fallen behind is told only how things stand when it has caught up. */
export class TaskList {
  readonly #listed = new Map<ShellWindow, Listed>();
  readonly #outdated = new Set<ShellWindow>();

  constructor(
    private readonly resource: ZwlrForeignToplevelManagerV1,
    private readonly desktop: Desktop,
    private readonly outputs: ClientOutputs,
  ) {
    if (desktop.taskLists >= MOST_TASK_LISTS) {
      throw ProtocolError.exhausted(`a view may have at most ${MOST_TASK_LISTS} lists of its windows`);
    }
    const noteAll = (): void => {
      for (const window of desktop.windows) this.#note(window);
    };
    const stops = [
      outputs.onBind.add(noteAll),
      desktop.onWindow.add((window) => this.#note(window)),
      resource.client.server.onHandled.add(this.#update),
    ];
    desktop.taskLists++;
    resource.onDispose(() => {
      for (const stop of stops) stop();
      // Nothing could bring a minimized window back now.
      if (--desktop.taskLists > 0) return;
      for (const window of desktop.windows) if (window.minimized) desktop.activate(window);
    });
    resource.implement({
      stop() {
        resource.sendFinished();
        resource.dispose();
      },
    });
    noteAll();
  }

  #note(window: ShellWindow): void {
    if (this.#outdated.size === 0) queueMicrotask(this.#update);
    if (this.desktop.windows.has(window) || this.#listed.has(window)) this.#outdated.add(window);
    else this.#outdated.delete(window);
  }

  readonly #update = (): void => {
    const { client } = this.resource;
    for (const window of this.#outdated) {
      if (!this.resource.alive || !client.connected) return;
      if (client.congested) {
        client.whenDrained(this.#update);
        return;
      }
      this.#outdated.delete(window);
      if (this.desktop.windows.has(window)) this.#describe(window);
      else {
        this.#listed.get(window)?.handle.implement(undefined).sendClosed();
        this.#listed.delete(window);
      }
    }
  };

  #describe(window: ShellWindow): Listed {
    const { title, appId } = window;
    const parentHandle =
      window.parent && (this.#listed.get(window.parent) ?? this.#describe(window.parent)).handle;
    const parent = parentHandle?.alive ? parentHandle : null;
    const told = this.#listed.get(window) ?? this.#introduce(window);
    const { handle } = told;
    const states = [
      ...(window.wantsMaximized ? [State.maximized] : []),
      ...(window.minimized ? [State.minimized] : []),
      ...(window === this.desktop.active ? [State.activated] : []),
      ...(window.wantsFullscreen && handle.version >= FULLSCREEN_VERSION ? [State.fullscreen] : []),
    ];
    const outputs = this.outputs.bindingsOf(this.desktop.outputOf(window));
    const left = told.outputs.filter(
      (output) => output.alive && Output.of(output) && !outputs.includes(output),
    );
    const entered = outputs.filter((output) => !told.outputs.includes(output));
    const news = [
      title !== told.title && (() => handle.sendTitle(title)),
      appId !== told.appId && (() => handle.sendAppId(appId)),
      !isDeepStrictEqual(states, told.states) && (() => handle.sendState(Uint32Array.from(states))),
      parent !== told.parent && (() => handle.sendParent(parent)),
      ...left.map((output) => () => handle.sendOutputLeave(output)),
      ...entered.map((output) => () => handle.sendOutputEnter(output)),
    ].filter((send) => send !== false);
    for (const send of news) send();
    if (news.length > 0) handle.sendDone();
    return Object.assign(told, { title, appId, states, parent, outputs });
  }

  #introduce(window: ShellWindow): Listed {
    const { client, version } = this.resource;
    const handle = client.createResource(ZwlrForeignToplevelHandleV1, version);
    const listed = { handle: handle.implement(requestsFor(window, handle)), parent: null, outputs: [] };
    this.#listed.set(window, listed);
    this.resource.sendToplevel(handle);
    return listed;
  }
}

function requestsFor(
  window: ShellWindow,
  handle: ZwlrForeignToplevelHandleV1,
): ZwlrForeignToplevelHandleV1Requests {
  const { desktop } = window;
  const restore = (): void => {
    if (window.minimized) desktop.activate(window);
  };
  const want = (wish: "wantsMaximized" | "wantsFullscreen", wanted: boolean) => (): void => {
    if (!window.mapped) return;
    if (wanted) restore();
    window.want(wish, wanted);
  };
  return {
    setMaximized: want("wantsMaximized", true),
    unsetMaximized: want("wantsMaximized", false),
    setFullscreen(resource) {
      const output = Output.of(resource);
      if (output && window.mapped) desktop.sendTo(window, output);
      want("wantsFullscreen", true)();
    },
    unsetFullscreen: want("wantsFullscreen", false),
    setMinimized: () => desktop.minimize(window),
    unsetMinimized: restore,
    activate: () => desktop.activate(window),
    close: () => window.askToClose(),
    // It says where an animation of minimizing should end, and there is none.
    setRectangle(_surface, _x, _y, width, height) {
      if (width >= 0 && height >= 0) return;
      throw new ProtocolError(
        handle,
        HandleError.invalidRectangle,
        `a rectangle cannot be ${width}x${height}`,
      );
    },
  };
}
