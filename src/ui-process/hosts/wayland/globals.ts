import { HostError } from "../../../errors.js";
import { PIXEL_FORMATS } from "../../../pixel-format.js";
import type { Shared } from "../../../system/addons.js";
import {
  WlCompositor,
  WlShm,
  WlSubcompositor,
  type WlSurface,
  WpFractionalScaleManagerV1,
  WpViewporter,
  XdgWmBase,
  ZwpLinuxBufferParamsV1,
  ZwpLinuxDmabufV1,
  ZxdgDecorationManagerV1,
} from "../../../wayland/generated/client.js";
import type { HostConnection } from "./connection.js";
import { HostDmabuf } from "./dmabuf.js";
import { Outputs } from "./outputs.js";

/** The first with wl_surface.damage_buffer. */
const MIN_COMPOSITOR_VERSION = 4;

/** What the host offers for showing windows. */
export class Globals {
  readonly connection: HostConnection;
  readonly compositor: WlCompositor;
  readonly subcompositor: WlSubcompositor;
  readonly shell: XdgWmBase;
  readonly shm: WlShm;
  readonly shmFormats = new Set<number>();
  readonly viewporter: WpViewporter | undefined;
  readonly fractionalScale: WpFractionalScaleManagerV1 | undefined;
  readonly decorations: ZxdgDecorationManagerV1 | undefined;
  readonly dmabuf: HostDmabuf | undefined;
  readonly outputs: Outputs;
  /**
   * In software, wlroots sends a surface that is not at the screen's corner through pixman's scaling loop, and
   * draws what lies below it too. That costs three times as much as our copy.
   */
  readonly slowWithSubsurfaces: boolean;

  constructor(connection: HostConnection, env: NodeJS.ProcessEnv) {
    this.connection = connection;
    this.compositor = required(connection.bind(WlCompositor), "wl_compositor");
    if (this.compositor.version < MIN_COMPOSITOR_VERSION) {
      throw new HostError(`the compositor's wl_compositor is older than version ${MIN_COMPOSITOR_VERSION}`);
    }
    this.subcompositor = required(connection.bind(WlSubcompositor), "wl_subcompositor");
    this.shell = required(connection.bind(XdgWmBase), "xdg_wm_base");
    this.shell.listen({ ping: (serial) => this.shell.pong(serial) });
    this.shm = required(connection.bind(WlShm), "wl_shm").listen({
      format: (code) => this.shmFormats.add(code),
    });
    this.viewporter = connection.bind(WpViewporter);
    // A fractional scale can be met only through a viewport.
    this.fractionalScale = this.viewporter && connection.bind(WpFractionalScaleManagerV1);
    this.decorations = connection.bind(ZxdgDecorationManagerV1);
    const dmabuf = connection.bind(ZwpLinuxDmabufV1);
    // Versions before 3 do not list modifiers.
    this.dmabuf = dmabuf && dmabuf.version >= 3 ? new HostDmabuf(dmabuf) : undefined;
    this.outputs = new Outputs(connection);
    const isWlroots = [...connection.globals.values()].some((global) => global.interface.startsWith("zwlr_"));
    this.slowWithSubsurfaces = isWlroots && !this.dmabuf && env.MULLION_SUBSURFACES !== "1";
  }

  /** What takes the frames of a window with this surface. */
  openSink(surface: WlSurface): Shared<"sink"> {
    const { connection, dmabuf } = this;
    const options = {
      display: connection.display.address,
      surface: surface.address,
      compositor: this.compositor.address,
      subcompositor: this.subcompositor.address,
      shm: this.shm.address,
      dmabuf: dmabuf?.proxy.address,
      dmabufFormats: dmabuf?.formats ?? [],
      // pixman converts XBGR six times slower than we do. A host with a GPU does not mind the order.
      takesXbgr: dmabuf !== undefined && this.shmFormats.has(PIXEL_FORMATS.xbgr8888.shm),
      slowWithSubsurfaces: this.slowWithSubsurfaces,
    };
    return connection.native.openSink(options, ZwpLinuxBufferParamsV1.index);
  }
}

function required<Global>(global: Global | undefined, name: string): Global {
  if (!global) throw new HostError(`the compositor has no ${name}`);
  return global;
}
