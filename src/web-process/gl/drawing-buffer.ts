import type { Size } from "../../geometry.js";
import type { Gl } from "./addon.js";
import type { GlContext } from "./context.js";
import * as GL from "./generated/constants.js";
import { ALL_BUFFER_BITS, resetBuffers, withFramebuffers, withTightPacking } from "./neutral-state.js";
import { Premultiplier } from "./premultiplier.js";
import { createName, deleteName, getInteger } from "./queries.js";
import { type RenderTarget, SAMPLES, type SampleStorage, type Swapchain } from "./render-target.js";

export interface DrawingBufferAttributes {
  readonly alpha: boolean;
  readonly depth: boolean;
  readonly stencil: boolean;
  readonly antialias: boolean;
  readonly premultipliedAlpha: boolean;
  readonly preserveDrawingBuffer: boolean;
}

/** The longest side of a drawing buffer, which keeps one frame within 256 MB. */
const MAX_SIDE = 8192;
const clearColor = new Float32Array(4);

/**
 * What a page sees as its default framebuffer. Where it can, it draws in the swapchain's target itself.
 * It has storage of its own when it is multisampled, must keep its pixels or has straight alpha, and
 * then copies each frame once.
 *
 * With GL_MESA_framebuffer_flip_y the driver stores the top row first and hides that from the page, as
 * it does for a window. Without, the copy turns the frame over.
 */
export class DrawingBuffer<Target extends RenderTarget = RenderTarget> {
  /** Bind this in place of framebuffer zero, and call `prepare` before using it. It never changes. */
  readonly framebuffer: number;
  width = 0;
  height = 0;
  readonly #context: GlContext;
  readonly #swapchain: Swapchain<Target>;
  readonly #attributes: DrawingBufferAttributes;
  readonly #flipped: boolean;
  readonly #samples: number;
  /** Reads a texture the way `framebuffer` is read. */
  readonly #upright: number;
  /** Reads a texture in the order of its memory. */
  readonly #raw: number;
  #renderbuffers: number[] = [];
  #textures: { single?: number; staging?: number } = {};
  /** In place of a multisampled renderbuffer for the colours, where the targets offer it. */
  #sampleStorage: SampleStorage | undefined;
  #premultiplier: Premultiplier | undefined;
  #target: Target | undefined;
  #ready = false;
  #resolved = false;

  constructor(
    context: GlContext,
    swapchain: Swapchain<Target>,
    size: Size,
    attributes: DrawingBufferAttributes,
  ) {
    this.#context = context;
    this.#swapchain = swapchain;
    this.#attributes = attributes;
    this.#flipped = context.device.extensions.has("GL_MESA_framebuffer_flip_y");
    this.#samples = attributes.antialias ? Math.min(SAMPLES, context.device.info.limits.maxSamples) : 0;
    const gl = context.use();
    this.framebuffer = this.#createFramebuffer(gl, this.#flipped);
    this.#upright = this.#createFramebuffer(gl, this.#flipped);
    this.#raw = this.#createFramebuffer(gl, false);
    this.resize(size);
  }

  /** Discards the pixels. The size is kept between one pixel and what the driver allows. */
  resize(size: Size): void {
    const gl = this.#context.use();
    const { maxRenderbufferSize, maxTextureSize } = this.#context.device.info.limits;
    const clamp = (side: number): number =>
      Math.max(1, Math.min(side, MAX_SIDE, maxRenderbufferSize, maxTextureSize));
    this.#dropStorage(gl);
    this.width = clamp(size.width);
    this.height = clamp(size.height);
  }

  /**
   * Makes `framebuffer` complete and, at the start of a frame, cleared. Call it before each draw.
   * `overwritten` names the buffers that the caller is about to clear in full anyway.
   */
  prepare(overwritten = 0): void {
    this.#resolved = false;
    if (this.#ready) return;
    const gl = this.#context.use();
    const { depth, stencil } = this.#attributes;
    const absent = (depth ? 0 : GL.DEPTH_BUFFER_BIT) | (stencil ? 0 : GL.STENCIL_BUFFER_BIT);
    withFramebuffers(gl, () => {
      gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, this.framebuffer);
      if (this.#renderbuffers.length === 0 && !this.#sampleStorage) this.#attachRenderbuffers(gl);
      if (this.#samples === 0) attachTexture(gl, GL.DRAW_FRAMEBUFFER, this.#colorTexture(gl));
      const drawBuffer = getInteger(gl, GL.DRAW_BUFFER0);
      if (drawBuffer === GL.NONE) gl.drawBuffers(1, Uint32Array.of(GL.COLOR_ATTACHMENT0));
      resetBuffers(gl, ALL_BUFFER_BITS & ~absent & ~overwritten, this.#context.device.info.glesVersion >= 32);
      if (drawBuffer === GL.NONE) gl.drawBuffers(1, Uint32Array.of(GL.NONE));
    });
    this.#ready = true;
  }

  /** Whether nothing has been drawn since the last frame. */
  get untouched(): boolean {
    return !this.#ready;
  }

  /** Fills the frame with GL's clear colour, if the target has a faster way. Only before anything else is drawn. */
  fill(): boolean {
    const fill = this.#drawsInTarget ? this.#target?.fill : undefined;
    if (!fill) return false;
    this.#context.use().getFloatv(GL.COLOR_CLEAR_VALUE, clearColor);
    fill(clearColor);
    return true;
  }

  /** Runs `read` with the pixels, resolved if they are multisampled, as the read framebuffer. */
  whileReadable(read: () => void): void {
    if (!this.#ready) this.prepare();
    const gl = this.#context.use();
    const previous = getInteger(gl, GL.READ_FRAMEBUFFER_BINDING);
    const texture = withFramebuffers(gl, () => this.#resolve(gl));
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, this.#upright);
    attachTexture(gl, GL.READ_FRAMEBUFFER, texture);
    try {
      read();
    } finally {
      attachTexture(gl, GL.READ_FRAMEBUFFER, 0);
      gl.bindFramebuffer(GL.READ_FRAMEBUFFER, previous);
    }
  }

  /** The pixels as RGBA, bottom row first. */
  read(): Uint8Array {
    const gl = this.#context.use();
    const { width, height } = this;
    const pixels = new Uint8Array(width * height * 4);
    this.whileReadable(() =>
      withTightPacking(gl, () => gl.readPixels(0, 0, width, height, GL.RGBA, GL.UNSIGNED_BYTE, pixels)),
    );
    return pixels;
  }

  /** Ends the frame, and hands over the target that holds it. */
  present(): Target {
    this.prepare();
    const target = this.#acquire();
    const gl = this.#context.use();
    withFramebuffers(gl, () => {
      const texture = this.#finishedTexture(gl, target);
      gl.bindFramebuffer(GL.READ_FRAMEBUFFER, this.#raw);
      attachTexture(gl, GL.READ_FRAMEBUFFER, texture);
      target.finishFrame();
      attachTexture(gl, GL.READ_FRAMEBUFFER, 0);
      if (this.#drawsInTarget) this.#detachColor(gl);
    });
    this.#target = undefined;
    this.#ready = this.#attributes.preserveDrawingBuffer;
    return target;
  }

  close(): void {
    this.#premultiplier?.close();
    const gl = this.#context.use();
    this.#dropStorage(gl);
    for (const name of [this.framebuffer, this.#upright, this.#raw]) deleteName(gl.deleteFramebuffers, name);
  }

  get #straightAlpha(): boolean {
    return this.#attributes.alpha && !this.#attributes.premultipliedAlpha;
  }

  /** Whether the pixels, as the page draws them, are already laid out as a target wants them. */
  get #presentable(): boolean {
    return this.#flipped && this.#samples === 0 && !this.#straightAlpha;
  }

  get #drawsInTarget(): boolean {
    return this.#presentable && !this.#attributes.preserveDrawingBuffer;
  }

  get #colorFormat(): number {
    return this.#attributes.alpha ? GL.RGBA8 : GL.RGB8;
  }

  #acquire(): Target {
    const { width, height } = this;
    this.#target ??= this.#swapchain.acquire(this.#context, { width, height, alpha: this.#attributes.alpha });
    this.#context.use();
    return this.#target;
  }

  /** Where the pixels are, or are resolved to, with one sample each. */
  #colorTexture(gl: Gl): number {
    return (this.#drawsInTarget ? this.#acquire().texture : undefined) ?? this.#ownTexture(gl, "single");
  }

  #ownTexture(gl: Gl, role: "single" | "staging"): number {
    const existing = this.#textures[role];
    if (existing) return existing;
    const texture = createName(gl.genTextures);
    const previous = getInteger(gl, GL.TEXTURE_BINDING_2D);
    gl.bindTexture(GL.TEXTURE_2D, texture);
    gl.texStorage2D(GL.TEXTURE_2D, 1, this.#colorFormat, this.width, this.height);
    gl.bindTexture(GL.TEXTURE_2D, previous);
    this.#textures[role] = texture;
    return texture;
  }

  #resolve(gl: Gl): number {
    const texture = this.#colorTexture(gl);
    if (this.#samples > 0 && !this.#resolved) this.#copyTo(gl, texture);
    this.#resolved = true;
    return texture;
  }

  /** A texture that holds the frame top row first and premultiplied: the target's own, if it has one. */
  #finishedTexture(gl: Gl, target: Target): number {
    if (this.#drawsInTarget || (this.#presentable && !target.texture)) return this.#colorTexture(gl);
    const texture = target.texture ?? this.#ownTexture(gl, "staging");
    if (this.#sampleStorage && target.resolving) this.#sampleStorage.resolveInto(target.resolving.pixels);
    else if (this.#flipped) this.#copyTo(gl, texture);
    else this.#turnOver(gl, this.#resolve(gl), texture);
    if (this.#straightAlpha) {
      this.#premultiplier ??= new Premultiplier(this.#context);
      this.#premultiplier.apply(texture, this);
    }
    return texture;
  }

  #copyTo(gl: Gl, texture: number): void {
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, this.framebuffer);
    const readBuffer = getInteger(gl, GL.READ_BUFFER);
    gl.readBuffer(GL.COLOR_ATTACHMENT0);
    this.#blit(gl, this.#upright, texture, 0, this.height);
    gl.readBuffer(readBuffer);
  }

  #turnOver(gl: Gl, from: number, to: number): void {
    gl.bindFramebuffer(GL.READ_FRAMEBUFFER, this.#upright);
    attachTexture(gl, GL.READ_FRAMEBUFFER, from);
    this.#blit(gl, this.#raw, to, this.height, 0);
    attachTexture(gl, GL.READ_FRAMEBUFFER, 0);
  }

  #blit(gl: Gl, framebuffer: number, texture: number, y0: number, y1: number): void {
    const { width, height } = this;
    gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, framebuffer);
    attachTexture(gl, GL.DRAW_FRAMEBUFFER, texture);
    gl.blitFramebuffer(0, 0, width, height, 0, y0, width, y1, GL.COLOR_BUFFER_BIT, GL.NEAREST);
    attachTexture(gl, GL.DRAW_FRAMEBUFFER, 0);
  }

  #createFramebuffer(gl: Gl, flipped: boolean): number {
    const name = createName(gl.genFramebuffers);
    withFramebuffers(gl, () => {
      gl.bindFramebuffer(GL.FRAMEBUFFER, name);
      if (flipped) gl.framebufferParameteri(GL.FRAMEBUFFER, GL.FRAMEBUFFER_FLIP_Y_MESA, 1);
    });
    return name;
  }

  #attachRenderbuffers(gl: Gl): void {
    const attach = (attachment: number, format: number): void => {
      const name = createName(gl.genRenderbuffers);
      const previous = getInteger(gl, GL.RENDERBUFFER_BINDING);
      gl.bindRenderbuffer(GL.RENDERBUFFER, name);
      gl.renderbufferStorageMultisample(GL.RENDERBUFFER, this.#samples, format, this.width, this.height);
      gl.bindRenderbuffer(GL.RENDERBUFFER, previous);
      gl.framebufferRenderbuffer(GL.DRAW_FRAMEBUFFER, attachment, GL.RENDERBUFFER, name);
      this.#renderbuffers.push(name);
    };
    const { depth, stencil } = this.#attributes;
    if (this.#samples === SAMPLES && this.#flipped)
      this.#sampleStorage = this.#acquire().resolving?.createSamples();
    const texture = this.#sampleStorage?.texture;
    if (texture)
      gl.framebufferTexture2D(
        GL.DRAW_FRAMEBUFFER,
        GL.COLOR_ATTACHMENT0,
        GL.TEXTURE_2D_MULTISAMPLE,
        texture,
        0,
      );
    else if (this.#samples > 0) attach(GL.COLOR_ATTACHMENT0, this.#colorFormat);
    if (depth && stencil) attach(GL.DEPTH_STENCIL_ATTACHMENT, GL.DEPTH24_STENCIL8);
    else if (depth) attach(GL.DEPTH_ATTACHMENT, GL.DEPTH_COMPONENT24);
    else if (stencil) attach(GL.STENCIL_ATTACHMENT, GL.STENCIL_INDEX8);
  }

  #detachColor(gl: Gl): void {
    gl.bindFramebuffer(GL.DRAW_FRAMEBUFFER, this.framebuffer);
    attachTexture(gl, GL.DRAW_FRAMEBUFFER, 0);
  }

  #dropStorage(gl: Gl): void {
    // Deleting an image detaches it from the bound framebuffer.
    withFramebuffers(gl, () => {
      this.#detachColor(gl);
      for (const name of this.#renderbuffers) deleteName(gl.deleteRenderbuffers, name);
      for (const name of Object.values(this.#textures)) deleteName(gl.deleteTextures, name);
    });
    this.#sampleStorage?.close();
    this.#sampleStorage = undefined;
    this.#renderbuffers = [];
    this.#textures = {};
    this.#ready = false;
    const target = this.#target;
    this.#target = undefined;
    if (!target) return;
    // Draws that are still queued would land on top of the next frame's `fill`.
    gl.finish();
    this.#swapchain.release(target);
    this.#context.use();
  }
}

function attachTexture(gl: Gl, framebufferTarget: number, texture: number): void {
  gl.framebufferTexture2D(framebufferTarget, GL.COLOR_ATTACHMENT0, GL.TEXTURE_2D, texture, 0);
}
