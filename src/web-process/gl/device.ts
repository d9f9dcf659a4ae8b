import { DriverError, messageOf } from "../../errors.js";
import type { DeviceLimits, DriverInfo } from "../../gpu/driver-info.js";
import { withDriverOptions } from "../../gpu/driver-options.js";
import { type Gl, glAddon, type NativeDisplay } from "./addon.js";
import { GlContext } from "./context.js";
import * as GL from "./generated/constants.js";
import { getInteger, queryInteger, queryLong } from "./queries.js";

const EGL_VERSION = 0x3054;
const EGL_EXTENSIONS = 0x3055;

const PAGE_OPTIONS = {
  // WebGL promises that a shader's variables start at zero, and shaders written for browsers rely on it.
  glsl_zero_init: "true",
  // Mesa would otherwise announce the option above on standard error.
  MESA_DEBUG: "silent",
};

/** A graphics driver, opened with no window system. */
export class Device {
  readonly display: NativeDisplay;
  readonly info: DriverInfo;
  /** GL's and EGL's, by their full names. */
  readonly extensions: ReadonlySet<string>;
  #context: GlContext;

  constructor(display: NativeDisplay, node: string | undefined) {
    this.display = display;
    this.#context = new GlContext(this);
    const gl = this.context.use();
    const renderer = gl.getString(GL.RENDERER);
    this.extensions = new Set(
      `${gl.getString(GL.EXTENSIONS)} ${display.query(EGL_EXTENSIONS)}`.match(/\S+/g),
    );
    this.info = {
      node,
      vendor: gl.getString(GL.VENDOR),
      renderer,
      version: gl.getString(GL.VERSION),
      glesVersion: getInteger(gl, GL.MAJOR_VERSION) * 10 + getInteger(gl, GL.MINOR_VERSION),
      shadingLanguageVersion: gl.getString(GL.SHADING_LANGUAGE_VERSION),
      eglVersion: display.query(EGL_VERSION),
      software: /llvmpipe|softpipe|SwiftShader/.test(renderer),
      // llvmpipe checks every access, though on a DRM node it has no way to be asked to.
      robustAccess: this.context.robust || renderer.includes("llvmpipe"),
      limits: readLimits(gl),
    };
  }

  /** For work that belongs to no page, such as start-up checks. Leave its bindings as you found them. */
  get context(): GlContext {
    if (this.#context.wasReset()) {
      const lost = this.#context;
      this.#context = new GlContext(this);
      lost.close();
    }
    return this.#context;
  }

  createContext(): GlContext {
    return new GlContext(this);
  }

  /** Contexts that are still open keep the driver loaded until they close. */
  close(): void {
    this.#context.close();
    this.display.close();
  }
}

function readLimits(gl: Gl): DeviceLimits {
  const perAxis = (name: number): number[] =>
    [0, 1, 2].map((axis) => queryInteger((into) => gl.getIntegeri_v(name, axis, into)));
  return {
    maxTextureSize: getInteger(gl, GL.MAX_TEXTURE_SIZE),
    maxRenderbufferSize: getInteger(gl, GL.MAX_RENDERBUFFER_SIZE),
    maxSamples: getInteger(gl, GL.MAX_SAMPLES),
    maxUniformBlockSize: queryLong((into) => gl.getInteger64v(GL.MAX_UNIFORM_BLOCK_SIZE, into)),
    maxStorageBlockSize: queryLong((into) => gl.getInteger64v(GL.MAX_SHADER_STORAGE_BLOCK_SIZE, into)),
    maxStorageBufferBindings: getInteger(gl, GL.MAX_SHADER_STORAGE_BUFFER_BINDINGS),
    maxComputeStorageBlocks: getInteger(gl, GL.MAX_COMPUTE_SHADER_STORAGE_BLOCKS),
    maxComputeSharedMemorySize: getInteger(gl, GL.MAX_COMPUTE_SHARED_MEMORY_SIZE),
    maxComputeWorkgroupInvocations: getInteger(gl, GL.MAX_COMPUTE_WORK_GROUP_INVOCATIONS),
    maxComputeWorkgroupSize: perAxis(GL.MAX_COMPUTE_WORK_GROUP_SIZE),
    maxComputeWorkgroupCount: perAxis(GL.MAX_COMPUTE_WORK_GROUP_COUNT),
  };
}

/** Opens a GPU's node, or with no `node` the software driver. It needs GLES 3.1. */
export function openDevice({ node }: { readonly node?: string | undefined } = {}): Device {
  const { Display } = glAddon();
  let display: NativeDisplay | undefined;
  let device: Device | undefined;
  try {
    display = withDriverOptions(node, (drmNode) => new Display(drmNode), PAGE_OPTIONS);
    device = new Device(display, node);
    if (device.info.glesVersion >= 31) return device;
    throw new Error(`it has only ${device.info.version}, and Mullion needs OpenGL ES 3.1`);
  } catch (cause) {
    device?.close();
    display?.close();
    const remedy = node
      ? ""
      : " Install Mesa: libegl-mesa0 and libgl1-mesa-dri on Debian, mesa-libEGL and mesa-dri-drivers on Fedora, mesa on Arch.";
    const reason = messageOf(cause).replace(/\.$/, "");
    throw new DriverError(`${node ?? "The software GL driver"} cannot be used: ${reason}.${remedy}`, {
      cause,
    });
  }
}
