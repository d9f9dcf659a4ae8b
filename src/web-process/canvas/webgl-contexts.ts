import type { RenderTarget } from "../gl/render-target.js";
import type { CanvasContext, CanvasContextOptions, ContextKind } from "../webgl/canvas-context.js";
import { createCanvasContext } from "../webgl/index.js";

/** As in browsers. */
const MOST_CONTEXTS = 16;

type OwnOptions = "canvas" | "attributes" | "swapchain" | "onDraw";

/** The WebGL contexts of a page or a worker. Pages probe with contexts that they never give back. */
export class WebGlContexts {
  readonly #options: () => Omit<CanvasContextOptions<RenderTarget>, OwnOptions>;
  readonly #isShown: (canvas: unknown) => boolean;
  readonly #contexts = new Set<CanvasContext<RenderTarget>>();

  /** `options` is first called with the first context, and throws if there is no driver. */
  constructor(
    options: () => Omit<CanvasContextOptions<RenderTarget>, OwnOptions>,
    isShown: (canvas: unknown) => boolean = () => false,
  ) {
    this.#options = options;
    this.#isShown = isShown;
  }

  create<Target extends RenderTarget>(
    kind: ContextKind,
    own: Pick<CanvasContextOptions<Target>, OwnOptions>,
  ): CanvasContext<Target> {
    const shared = this.#options();
    const live = [...this.#contexts];
    if (live.length >= MOST_CONTEXTS) {
      shared.onWarning?.(
        `WebGL: there are ${MOST_CONTEXTS} contexts, so the one unused for longest is lost.`,
      );
      const idle = live.filter(({ gl }) => !this.#isShown(gl.canvas)).sort((a, b) => a.lastUse - b.lastUse);
      idle[0]?.lose();
    }
    const context: CanvasContext<Target> = createCanvasContext(kind, {
      ...shared,
      ...own,
      // A lost context holds nothing that must be freed, and goes with its canvas.
      onLoss: (lost) => (lost ? this.#contexts.delete(context) : this.#contexts.add(context)),
    });
    this.#contexts.add(context);
    return context;
  }

  close(): void {
    for (const context of this.#contexts) context.destroy();
    this.#contexts.clear();
  }
}
