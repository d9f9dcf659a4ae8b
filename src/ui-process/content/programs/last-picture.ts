import type { Picture } from "../../buffers/picture.js";
import type { Surface } from "../../compositor/surface.js";
import { ViewScene } from "../../stage/content-nodes.js";
import type { Placement } from "../../stage/view-content.js";

/** A program that is quitting takes its surfaces down within this time. What stays longer is its picture. */
const TEARDOWN_MS = 500;

/** Holds on to what a program showed last, from before it began to take its windows apart. */
export class LastPicture {
  placements: readonly Placement[] = [];
  #newestSerial = 0;
  #timer: NodeJS.Timeout | undefined;

  /** Call it after every change. */
  update(placements: readonly Placement[]): void {
    const scene = new ViewScene(placements);
    clearTimeout(this.#timer);
    if (scene.newestSerial > this.#newestSerial) this.#keep(scene);
    else if (!scene.isEmpty) this.#timer = setTimeout(() => this.#keep(scene), TEARDOWN_MS).unref();
  }

  close(): void {
    clearTimeout(this.#timer);
    this.#keep(ViewScene.EMPTY);
  }

  #keep(scene: ViewScene): void {
    const replaced = this.placements;
    this.#newestSerial = Math.max(this.#newestSerial, scene.newestSerial);
    this.placements = scene.mapped.map((surface) => {
      const { x = 0, y = 0 } = scene.fromSurface(surface, 0, 0) ?? {};
      return { picture: freeze(surface), x, y };
    });
    for (const { picture } of replaced) picture.buffer?.unlock();
  }
}

function freeze({ width, height, serial, buffer, source, transform, opaque }: Surface): Picture {
  buffer?.lock();
  return { width, height, serial, buffer, source, transform, opaque, damageSince: () => undefined };
}
