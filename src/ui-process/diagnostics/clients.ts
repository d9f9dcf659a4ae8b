// Finds the processes, surfaces and buffers behind the compositor's connections.
import { WlSurface } from "../../wayland/generated/server.js";
import type { Client } from "../../wayland/server-client.js";
import type { UIProcess } from "../api/ui-process.js";
import type { View } from "../api/view.js";
import { Surface } from "../compositor/surface.js";

export function pidOf(ui: UIProcess, client: Client): number {
  return ui.probes.webProcesses.get(client)?.pid ?? client.pid;
}

export function surfacesOf(client: Client): Surface[] {
  return [...client.resources].filter((resource) => resource instanceof WlSurface).map(Surface.of);
}

/** Those of its own content. A mirror has none. */
export function surfacesIn({ pane }: View): readonly Surface[] {
  return pane.content?.passive ? [] : pane.scene.surfaces;
}

export function viewsOf(ui: UIProcess): View[] {
  return ui.windows.flatMap((window) => window.views);
}

export function viewOf(ui: UIProcess, surface: Surface): View | undefined {
  return viewsOf(ui).find((view) => surfacesIn(view).includes(surface));
}

/** Calls `follow` for every surface, present and to come, until the function that it returns is called. */
export function followSurfaces(ui: UIProcess, follow: (surface: Surface) => () => void): () => void {
  const following = new Set([ui.relays.suspend()]);
  const start = (surface: Surface): void => {
    const stopFollowing = follow(surface);
    const stop = (): void => {
      following.delete(stop);
      stopListening();
      stopFollowing();
    };
    const stopListening = surface.resource.onDispose(stop);
    following.add(stop);
  };
  for (const client of ui.compositor.server.clients) surfacesOf(client).forEach(start);
  following.add(ui.compositor.onSurface.add(start));
  return () => {
    for (const stop of following) stop();
  };
}
