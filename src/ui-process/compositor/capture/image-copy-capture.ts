// ext_image_copy_capture_manager_v1, and ext_output_image_capture_source_manager_v1 for its sources.
import { isDeepStrictEqual } from "node:util";
import { intersect, type Point, type Size } from "../../../geometry.js";
import { PIXEL_FORMATS } from "../../../pixel-format.js";
import {
  ExtImageCopyCaptureCursorSessionV1Error as CursorError,
  ExtImageCopyCaptureManagerV1Error as FactoryError,
  ExtImageCopyCaptureFrameV1FailureReason as Failure,
  ExtImageCopyCaptureFrameV1Error as FrameError,
  ExtImageCopyCaptureManagerV1Options as Options,
  ExtImageCopyCaptureSessionV1Error as SessionError,
  WlOutputTransform,
} from "../../../wayland/generated/enums.js";
import {
  type ExtImageCaptureSourceV1,
  type ExtImageCopyCaptureCursorSessionV1,
  type ExtImageCopyCaptureCursorSessionV1Requests,
  type ExtImageCopyCaptureFrameV1,
  type ExtImageCopyCaptureFrameV1Requests,
  ExtImageCopyCaptureManagerV1,
  type ExtImageCopyCaptureSessionV1,
  type ExtImageCopyCaptureSessionV1Requests,
  ExtOutputImageCaptureSourceManagerV1,
  type WlBuffer,
} from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import { Output } from "../output.js";
import { type ProgramGlobals, type ProgramView, viewLimit } from "../program-globals.js";
import { MOST_DEVICES, SeatClient } from "../seat/seat-client.js";
import type { Camera } from "./camera.js";
import { CAPTURE_FORMATS, CopyQueue } from "./copy-queue.js";

export function addImageCopyCapture(globals: ProgramGlobals): void {
  const outputs = new WeakMap<ExtImageCaptureSourceV1, Output | undefined>();
  const countCursor = viewLimit(MOST_DEVICES, "cursor sessions");
  globals.add(ExtOutputImageCaptureSourceManagerV1, (factory) =>
    factory.implement({ createSource: (source, output) => void outputs.set(source, Output.of(output)) }),
  );
  globals.add(ExtImageCopyCaptureManagerV1, (factory, view) =>
    factory.implement({
      createSession(resource, source, options) {
        if (options & ~Options.paintCursors)
          throw new ProtocolError(factory, FactoryError.invalidOption, `no option is ${options}`);
        const [output, queue] = [outputs.get(source), CopyQueue.of(view)];
        if (!output) return stop(resource);
        const camera = queue.open((screen) => screen.film(() => output.area, options !== 0));
        resource.implement(new CaptureSession(resource, queue, camera, output));
      },
      createPointerCursorSession(resource, source) {
        countCursor(view, resource);
        resource.implement(new CursorSession(resource, view, outputs.get(source)));
      },
    }),
  );
}

/** For an output that was already gone when its source was made. */
function stop(session: ExtImageCopyCaptureSessionV1): void {
  session.sendStopped();
  session.implement({
    createFrame: (frame) =>
      void frame.implement({
        attachBuffer() {},
        damageBuffer() {},
        capture: () => frame.sendFailed(Failure.stopped),
      }),
  });
}

class CaptureSession implements ExtImageCopyCaptureSessionV1Requests {
  /** It outlives the session, and keeps the camera open. */
  #frame: ExtImageCopyCaptureFrameV1 | undefined;
  #told: Size | undefined;
  #stopped = false;

  constructor(
    private readonly resource: ExtImageCopyCaptureSessionV1,
    readonly queue: CopyQueue,
    readonly camera: Camera,
    readonly output: Output,
  ) {
    this.#sendConstraints();
    const follow = (): void => SeatClient.of(resource).outbox.postUpdate(this, () => this.#sendConstraints());
    resource.onDispose(camera.onChange.add(follow));
    resource.onDispose(output.onChange.add(follow));
    resource.onDispose(() => this.#closeIfUnused());
  }

  createFrame(frame: ExtImageCopyCaptureFrameV1): void {
    if (this.#frame?.alive)
      throw new ProtocolError(this.resource, SessionError.duplicateFrame, "the last frame is not destroyed");
    this.#frame = frame.implement(new CaptureFrame(frame, this));
    frame.onDispose(() => this.#closeIfUnused());
  }

  #closeIfUnused(): void {
    if (!this.resource.alive && !this.#frame?.alive) this.queue.close(this.camera);
  }

  #sendConstraints(): void {
    const { resource } = this;
    if (!resource.alive || this.#stopped) return;
    if (this.output.removed) {
      this.#stopped = true;
      resource.sendStopped();
      return;
    }
    const { size } = this.camera;
    if (size.width === this.#told?.width && size.height === this.#told.height) return;
    this.#told = size;
    resource.sendBufferSize(size.width, size.height);
    for (const format of this.camera.hasAlpha ? ["argb8888" as const] : CAPTURE_FORMATS)
      resource.sendShmFormat(PIXEL_FORMATS[format].shm);
    resource.sendDone();
  }
}

class CaptureFrame implements ExtImageCopyCaptureFrameV1Requests {
  #buffer: WlBuffer | undefined;
  #captured = false;

  constructor(
    private readonly resource: ExtImageCopyCaptureFrameV1,
    private readonly session: CaptureSession,
  ) {}

  attachBuffer(buffer: WlBuffer): void {
    this.#assertNew();
    this.#buffer = buffer;
  }

  /** All of the buffer is painted, whatever the client says is stale. */
  damageBuffer(x: number, y: number, width: number, height: number): void {
    this.#assertNew();
    if (x >= 0 && y >= 0 && width > 0 && height > 0) return;
    const damage = `${width}x${height} at (${x}, ${y})`;
    throw new ProtocolError(this.resource, FrameError.invalidBufferDamage, `invalid damage of ${damage}`);
  }

  capture(): void {
    this.#assertNew();
    const { resource } = this;
    const { queue, camera, output } = this.session;
    if (!this.#buffer) throw new ProtocolError(resource, FrameError.noBuffer, "no buffer is attached");
    this.#captured = true;
    const withdraw = queue.add({
      camera,
      output,
      buffer: this.#buffer,
      waitsForDamage: true,
      failed: (reason) => resource.sendFailed(Failure[reason]),
      done(damage, time) {
        resource.sendTransform(WlOutputTransform.normal);
        for (const { x, y, width, height } of damage) resource.sendDamage(x, y, width, height);
        resource.sendPresentationTime(...time);
        resource.sendReady();
      },
    });
    resource.onDispose(withdraw);
  }

  #assertNew(): void {
    if (this.#captured)
      throw new ProtocolError(this.resource, FrameError.alreadyCaptured, "a frame is captured only once");
  }
}

class CursorSession implements ExtImageCopyCaptureCursorSessionV1Requests {
  #hasSession = false;
  #told: { readonly position: Point; readonly hotspot: Point } | undefined;

  constructor(
    private readonly resource: ExtImageCopyCaptureCursorSessionV1,
    private readonly view: ProgramView,
    private readonly output: Output | undefined,
  ) {
    if (!output) return;
    const follow = (): void => SeatClient.of(resource).outbox.postUpdate(this, () => this.#tell(output));
    resource.onDispose(view.screen.onPointer.add(follow));
    resource.onDispose(output.onChange.add(follow));
    follow();
  }

  getCaptureSession(session: ExtImageCopyCaptureSessionV1): void {
    if (this.#hasSession)
      throw new ProtocolError(
        this.resource,
        CursorError.duplicateSession,
        "it already has a capture session",
      );
    this.#hasSession = true;
    const [output, queue] = [this.output, CopyQueue.of(this.view)];
    if (!output) {
      stop(session);
      return;
    }
    const camera = queue.open((screen) => screen.filmCursor(() => output.area.scale));
    session.implement(new CaptureSession(session, queue, camera, output));
  }

  #tell({ area, removed }: Output): void {
    const { resource } = this;
    const pointer = resource.alive && !removed ? this.view.screen.pointer : undefined;
    const inPixels = (x: number, y: number): Point => ({
      x: Math.round(x * area.scale),
      y: Math.round(y * area.scale),
    });
    const before = this.#told;
    const now =
      pointer && intersect(pointer.bounds, area)
        ? {
            position: inPixels(pointer.position.x - area.x, pointer.position.y - area.y),
            hotspot: inPixels(pointer.position.x - pointer.bounds.x, pointer.position.y - pointer.bounds.y),
          }
        : undefined;
    this.#told = now;
    if (before && !now) resource.sendLeave();
    if (!now) return;
    if (!before) resource.sendEnter();
    if (!isDeepStrictEqual(now.position, before?.position))
      resource.sendPosition(now.position.x, now.position.y);
    if (!isDeepStrictEqual(now.hotspot, before?.hotspot)) resource.sendHotspot(now.hotspot.x, now.hotspot.y);
  }
}
