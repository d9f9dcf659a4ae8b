import type { TransportName } from "../../control.js";
import type { Rect, Size } from "../../geometry.js";
import type { PixelFormat } from "../../pixel-format.js";
import type { Client } from "../../wayland/server-client.js";
import type { EncodedFormat } from "../buffers/encoded-formats.js";
import type { PixelBuffer } from "../buffers/pixel-buffer.js";
import { buffersOf } from "../compositor/buffer.js";
import type { Surface } from "../compositor/surface.js";
import type { Runtime } from "../content/runtime.js";
import type { StageView } from "../stage/stage-view.js";
import { pidOf, surfacesIn, surfacesOf } from "./clients.js";

/** What the compositor holds at one moment, as plain data. */
export interface Inspection {
  /** The views of every window. */
  readonly views: ViewInfo[];
  /** Every process that is connected to the compositor. */
  readonly clients: ClientInfo[];
}

/** A view, and the surfaces that it shows. */
export interface ViewInfo {
  /** The same as `view.id`. */
  readonly id: number;
  /** The same as `view.name`. */
  readonly name: string;
  /** Its place in its window, in logical pixels. */
  readonly bounds: Rect;
  /** The same as `view.visible`. */
  readonly visible: boolean;
  /** Whether it has a page or a program that shows no pixels. */
  readonly blank: boolean;
  /** What a timeout would say of it. */
  readonly status: string;
  /** Bottom first. A mirror has none of its own. */
  readonly surfaces: SurfaceInfo[];
}

/** One Wayland connection. */
export interface ClientInfo {
  /** The process at the other end of the connection. */
  readonly pid: number;
  /** All of its surfaces, whether or not a view shows them. */
  readonly surfaces: SurfaceInfo[];
  /** Every buffer that it has made and not destroyed. */
  readonly buffers: BufferInfo[];
}

/** Its size is logical, and zero while it has no buffer. */
export interface SurfaceInfo extends Size {
  /** The wl_surface's number, as WAYLAND_DEBUG prints it. */
  readonly id: number;
  /** The process that owns it. */
  readonly pid: number;
  /** Such as "xdg_toplevel" or "cursor". */
  readonly role: string | undefined;
  /** The buffer that it shows, if it has one. */
  readonly buffer: BufferInfo | undefined;
  /** Of its last change, in buffer pixels. */
  readonly damage: Rect[];
  /** Counts of its buffers. A dropped one was replaced before it was shown. */
  readonly frames: { readonly committed: number; readonly presented: number; readonly dropped: number };
  /** Whether it is waiting for a frame callback. */
  readonly wantsFrame: boolean;
}

/** A buffer of a client, with its size in pixels. */
export interface BufferInfo extends Size {
  /** The wl_buffer's number. Undefined if it is still shown although its client has destroyed it. */
  readonly id: number | undefined;
  /** Undefined for a buffer of one colour. */
  readonly format: PixelFormat | EncodedFormat | undefined;
  /** A program's shared memory is "shm", since only a web process says how it fills it. */
  readonly transport: TransportName | "shm" | "single-pixel";
  /** Who may use it now. The host holds a buffer that was passed through to it. */
  readonly holder: "client" | "compositor" | "host";
}

export function inspect(runtime: Runtime): Inspection {
  runtime.stage.assertOpen();
  const described = new Map<Surface, SurfaceInfo>();
  const clients = [...runtime.stage.compositor.server.clients].map((client) =>
    describeClient(runtime, client, described),
  );
  return { views: runtime.stage.views.map((view) => describeView(view, described)), clients };
}

function describeView(view: StageView, described: ReadonlyMap<Surface, SurfaceInfo>): ViewInfo {
  const { id, name, bounds, visible } = view;
  const blank = view.content !== undefined && view.ownsSurfaces && view.nodes.isEmpty;
  const surfaces = surfacesIn(view).flatMap((surface) => described.get(surface) ?? []);
  return { id, name, bounds: { ...bounds }, visible, blank, status: view.explain(), surfaces };
}

function describeClient(runtime: Runtime, client: Client, described: Map<Surface, SurfaceInfo>): ClientInfo {
  const pid = pidOf(runtime, client);
  const transport = runtime.webProcesses.byClient.get(client)?.transport;
  const buffers = new Map<PixelBuffer, BufferInfo>();
  for (const [buffer, { id }] of buffersOf(client))
    buffers.set(buffer, describeBuffer(buffer, id, transport));
  const surfaces = surfacesOf(client).map((surface) => {
    const { picture, width, height, wantsFrame } = surface;
    const buffer = picture.attached ?? picture.buffer;
    if (buffer && !buffers.has(buffer)) buffers.set(buffer, describeBuffer(buffer, undefined, transport));
    const info: SurfaceInfo = {
      id: surface.resource.id,
      pid,
      role: surface.roleName,
      width,
      height,
      buffer: buffer ? buffers.get(buffer) : undefined,
      damage: picture.lastDamage,
      frames: picture.counts,
      wantsFrame,
    };
    described.set(surface, info);
    return info;
  });
  return { pid, surfaces, buffers: [...buffers.values()] };
}

function describeBuffer(
  { width, height, pixels, locks, hostLocks }: PixelBuffer,
  id: number | undefined,
  transport: TransportName | undefined,
): BufferInfo {
  const transports = {
    solid: "single-pixel",
    dmabuf: "dmabuf",
    encoded: "shm",
    shm: transport ?? "shm",
  } as const;
  return {
    id,
    width,
    height,
    format: pixels.kind === "solid" ? undefined : pixels.format,
    transport: transports[pixels.kind],
    holder: hostLocks > 0 ? "host" : locks > 0 ? "compositor" : "client",
  };
}
