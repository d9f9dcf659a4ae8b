// Finds the processes, surfaces and buffers behind the compositor's connections.
import { WlSurface } from "../../wayland/generated/server.js";
import type { Client } from "../../wayland/server-client.js";
import { Surface } from "../compositor/surface.js";
import type { Runtime } from "../content/runtime.js";
import type { StageView } from "../stage/stage-view.js";

export function pidOf(runtime: Runtime, client: Client): number {
  return runtime.webProcesses.byClient.get(client)?.pid ?? client.pid;
}

export function surfacesOf(client: Client): Surface[] {
  return [...client.resources].filter((resource) => resource instanceof WlSurface).map(Surface.of);
}

/** Those of its own content. A mirror has none. */
export function surfacesIn(view: StageView): readonly Surface[] {
  return view.ownsSurfaces ? view.nodes.surfaces : [];
}

/** Calls `follow` for every surface, present and to come, until the function that it returns is called. */
export function followSurfaces(runtime: Runtime, follow: (surface: Surface) => () => void): () => void {
  const following = new Set<() => void>();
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
  for (const client of runtime.stage.compositor.server.clients) surfacesOf(client).forEach(start);
  following.add(runtime.stage.compositor.onSurface.add(start));
  return () => {
    for (const stop of following) stop();
  };
}
