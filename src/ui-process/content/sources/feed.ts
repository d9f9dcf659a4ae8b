import { isDeepStrictEqual } from "node:util";
import { Arrears } from "../../../arrears.js";
import type { Size } from "../../../geometry.js";
import { Listeners, stopAll } from "../../../listeners.js";
import type { PixelRows } from "../../../system/pixels-addon.js";
import type { PixelBuffer } from "../../buffers/pixel-buffer.js";
import type { Viewpoint } from "../../graph/layers.js";
import { paintNode } from "../../render/paint.js";
import { ContentNodes, flatten } from "../../stage/content-nodes.js";
import type { StageView } from "../../stage/stage-view.js";
import type { Placement, ViewContent } from "../../stage/view-content.js";
import { LastPicture } from "../programs/last-picture.js";
import { Loans } from "./loans.js";

/** What a view shows at one moment, in its device pixels. */
export interface FeedPicture extends Size {
  /** Equal for pictures that are the same. */
  readonly key: string;
  /** The one buffer that is all of it, if there is one. */
  readonly whole: { readonly buffer: PixelBuffer; readonly loans: Loans } | undefined;
  /** Draws it in "argb8888". */
  paint(target: PixelRows): void;
}

/** Follows what a view shows, and keeps the last of it when the view is emptied, crashes or closes. */
export class Feed {
  /** The picture may have changed. */
  readonly onUpdate = new Listeners();
  readonly #last = new LastPicture();
  readonly #stopFollowing: () => void;
  /** What it was showing when it last had a picture, and from where that is seen. */
  #live: { readonly content: ViewContent | undefined; readonly viewpoint: Viewpoint } | undefined;
  #still: ContentNodes | undefined;
  #surfaces = 0;
  readonly #changes = new Arrears(
    () => this.#surfaces,
    () => this.#rearranged(),
  );

  constructor(readonly view: StageView) {
    this.#stopFollowing = stopAll([
      view.onChange.add(() => this.#changes.add()),
      view.onUpdate.add(() => this.onUpdate.emit()),
      view.onClose.add(() => queueMicrotask(() => this.onUpdate.emit())),
    ]);
    this.#rearranged();
  }

  /** The view whose process draws the picture, which is another if this one is a mirror. */
  get origin(): StageView {
    let view = this.view;
    while (view.content?.mirrored) view = view.content.mirrored;
    return view;
  }

  picture(): FeedPicture {
    const { view } = this;
    this.#changes.settle();
    const viewpoint = this.#live?.viewpoint ?? view.viewpoint;
    const placements = this.#still ? this.#last.placements : (view.content?.placements() ?? []);
    const drawn = flatten(placements).filter((placed) => placed.drawn);
    const nodes = this.#still ?? view.nodes;
    const { width, height } = viewpoint;
    const parts = drawn.map(({ drawable, matrix }) => [drawable.picture.serial, drawable.source, matrix]);
    const only =
      drawn.length === 1 ? placements.find(({ drawable }) => drawable === drawn[0]?.drawable) : undefined;
    return {
      width,
      height,
      key: JSON.stringify([width, height, parts]),
      whole: only && this.#whole(only, viewpoint),
      paint: (target) => paintNode(view.stage.renderer, nodes.group, viewpoint, target),
    };
  }

  close(): void {
    this.#stopFollowing();
    this.#changes.cancel();
    this.#last.close();
  }

  #whole({ drawable, x, y, size = drawable }: Placement, { width, height }: Size): FeedPicture["whole"] {
    const { picture, source, transform } = drawable;
    const { buffer } = picture;
    const { bounds } = this.view;
    const fills = x === 0 && y === 0 && size.width === bounds.width && size.height === bounds.height;
    if (!fills || buffer?.width !== width || buffer.height !== height) return undefined;
    if (transform !== 0 || !isDeepStrictEqual({ ...source }, buffer.bounds)) return undefined;
    return { buffer, loans: Loans.of(picture, this.origin.content?.kind === "page") };
  }

  #rearranged(): void {
    const { view } = this;
    const { content } = this.origin;
    this.#surfaces = view.nodes.surfaces.length;
    if (content?.isNotice || view.nodes.isEmpty) {
      if (this.#still) return;
      this.#last.update(() => []);
      this.#still = new ContentNodes();
      this.#still.place(this.#last.placements, { counts: false, paces: false });
      return;
    }
    if (this.#still || content !== this.#live?.content) this.#last.close();
    this.#still = undefined;
    this.#live = { content, viewpoint: view.viewpoint };
    this.#last.update(() => view.content?.placements() ?? []);
  }
}
