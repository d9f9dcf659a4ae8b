// What screen capture sees of a program. It has a graph of its own, made from the program's windows alone, so no
// other pixels can get into it.
import type { Rect, Size } from "../../../geometry.js";
import { Listeners, stopAll } from "../../../listeners.js";
import type { PixelRows } from "../../../system/pixels-addon.js";
import { frames } from "../../buffers/frame-loop.js";
import { rectsOf } from "../../buffers/picture.js";
import { type Camera, type Framing, pixelSizeOf, type Screen } from "../../compositor/capture/camera.js";
import type { ProgramView } from "../../compositor/program-globals.js";
import type { Seat } from "../../compositor/seat/seat.js";
import { Layers, type Viewpoint } from "../../graph/layers.js";
import { paintStack } from "../../render/paint.js";
import type { Renderer } from "../../render/renderer.js";
import { ContentNodes } from "../../stage/content-nodes.js";
import type { StageView } from "../../stage/stage-view.js";
import type { Placement, ViewContent } from "../../stage/view-content.js";
import { type ShownCursor, ViewCursor } from "./view-cursor.js";

export class ViewScreen implements Screen {
  readonly onPointer: Listeners;
  readonly #cursor: ViewCursor;

  constructor(
    private readonly content: ViewContent,
    private readonly view: StageView,
    access: ProgramView,
    seat: Seat,
  ) {
    this.onPointer = seat.onPointer;
    this.#cursor = new ViewCursor(access, seat, view);
  }

  get pointer(): ShownCursor | undefined {
    return this.#cursor.current;
  }

  get refreshInterval(): number {
    return this.view.state.refreshInterval;
  }

  now(): number {
    return this.view.stage.clock.now();
  }

  film(framing: () => Framing, withCursor: boolean): Camera {
    return new GraphCamera(this.view.stage.renderer, {
      hasAlpha: false,
      events: withCursor ? [this.content.onChange, this.onPointer] : [this.content.onChange],
      framing,
      placements: () => {
        const cursor = withCursor ? this.pointer : undefined;
        return [
          ...this.content.placements(),
          ...(cursor ? [{ ...cursor.bounds, drawable: cursor.drawable }] : []),
        ];
      },
    });
  }

  /** With no cursor the picture is transparent, and keeps its size. */
  filmCursor(scale: () => number): Camera {
    let size: Size = { width: 1, height: 1 };
    return new GraphCamera(this.view.stage.renderer, {
      hasAlpha: true,
      events: [this.onPointer],
      framing: () => {
        size = this.pointer?.bounds ?? size;
        return { ...size, x: 0, y: 0, scale: scale() };
      },
      placements: () => {
        const cursor = this.pointer;
        return cursor ? [{ drawable: cursor.drawable, x: 0, y: 0 }] : [];
      },
    });
  }
}

interface CameraSubject {
  readonly hasAlpha: boolean;
  /** Any of them may have changed its placements. */
  readonly events: readonly Listeners[];
  framing(): Framing;
  placements(): readonly Placement[];
}

class GraphCamera implements Camera {
  readonly onChange = new Listeners(() =>
    stopAll(
      [this.#nodes.onUpdate, ...this.subject.events].map((event) => event.add(() => this.onChange.emit())),
    ),
  );
  readonly #nodes = new ContentNodes();
  readonly #layers: Layers;

  constructor(
    private readonly renderer: Renderer,
    private readonly subject: CameraSubject,
  ) {
    this.#layers = new Layers(this.#nodes.group, this.#viewpoint);
  }

  get hasAlpha(): boolean {
    return this.subject.hasAlpha;
  }

  get size(): Size {
    return pixelSizeOf(this.subject.framing());
  }

  takeDamage(): Rect[] {
    this.#nodes.place(this.subject.placements(), { counts: false, paces: false });
    this.#layers.viewpoint = this.#viewpoint;
    this.#layers.update([this.#nodes.group], true);
    return rectsOf(frames().takeChanges(this.#layers.stack));
  }

  paint(target: PixelRows): void {
    paintStack(this.renderer, this.#layers.stack, target);
  }

  close(): void {
    this.#layers.close();
  }

  get #viewpoint(): Viewpoint {
    const framing = this.subject.framing();
    const { x, y, scale } = framing;
    return {
      ...pixelSizeOf(framing),
      matrix: { x: -x * scale, y: -y * scale, scaleX: scale, scaleY: scale },
      background: [0, 0, 0, this.hasAlpha ? 0 : 255],
    };
  }
}
