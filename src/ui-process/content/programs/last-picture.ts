import { Arrears } from "../../../arrears.js";
import { stopAll } from "../../../listeners.js";
import { latestPictureSerial, Picture } from "../../buffers/picture.js";
import { Surface } from "../../compositor/surface.js";
import type { Drawable } from "../../graph/nodes.js";
import { flatten, type Placed } from "../../stage/content-nodes.js";
import type { Placement } from "../../stage/view-content.js";

/** A program that is quitting takes its surfaces down within this time. What stays longer is its picture. */
const TEARDOWN_MS = 500;

/**
 * Holds on to what a program showed last, from before it began to take its windows apart. While the program
 * draws, this only knows where its surfaces are. It takes a surface's buffer when the surface loses it.
 */
export class LastPicture {
  #live = (): readonly Placement[] => [];
  #kept: readonly Placed[] = [];
  readonly #stills = new Map<Drawable, Drawable>();
  #stopKeeping = (): void => {};
  /** Set while some of the kept surfaces have gone, and the others have drawn nothing since. */
  #lostAfter: number | undefined;
  #stopWaiting = (): void => {};
  readonly #arrears = new Arrears(
    () => this.#kept.length,
    () => this.#catchUp(),
  );

  get placements(): readonly Placement[] {
    this.#arrears.settle();
    return this.#kept.map(({ drawable, fitted, matrix: { x, y, scaleX, scaleY } }) => {
      const still = this.#freeze(drawable);
      const size = fitted ? { width: still.width * scaleX, height: still.height * scaleY } : undefined;
      return { drawable: still, x, y, size };
    });
  }

  /** Call it whenever something has come, gone or moved. `live` may be called later. */
  update(live: () => readonly Placement[]): void {
    this.#live = live;
    this.#arrears.add();
  }

  close(): void {
    this.#arrears.cancel();
    this.#keep([]);
  }

  #catchUp(): void {
    const live = flatten(this.#live()).filter(({ drawn }) => drawn);
    const drawables = new Set(live.map(({ drawable }) => drawable));
    this.#stopWaiting();
    if (this.#kept.every(({ drawable }) => drawables.has(drawable))) this.#keep(live);
    else this.#keepLater(live);
  }

  #keepLater(live: readonly Placed[]): void {
    const lostAfter = this.#lostAfter ?? latestPictureSerial();
    this.#lostAfter = lostAfter;
    const keepIfDrawn = (): void => {
      if (live.some(({ drawable }) => drawable.picture.serial > lostAfter)) this.#keep(live);
    };
    if (live.length === 0) return;
    const timer = setTimeout(() => this.#keep(live), TEARDOWN_MS).unref();
    const listening = live.map(({ drawable }) => drawable.picture.onUpdate.add(keepIfDrawn));
    this.#stopWaiting = stopAll([() => clearTimeout(timer), ...listening]);
    keepIfDrawn();
  }

  #keep(live: readonly Placed[]): void {
    this.#stopWaiting();
    this.#stopKeeping();
    this.#lostAfter = undefined;
    this.#kept = live;
    const surfaces = live.map(({ drawable }) => drawable).filter((drawable) => drawable instanceof Surface);
    this.#stopKeeping = stopAll(
      surfaces.map((surface) => surface.onEmptying.add(() => this.#freeze(surface))),
    );
    for (const { picture } of this.#stills.values()) picture.close();
    this.#stills.clear();
  }

  #freeze(drawable: Drawable): Drawable {
    const { width, height, source, transform, opaque } = drawable;
    let still = this.#stills.get(drawable);
    if (!still) {
      still = { picture: new Picture(), width, height, source, transform, opaque };
      this.#stills.set(drawable, still);
      still.picture.show(drawable.picture.buffer, []);
    }
    return still;
  }
}
