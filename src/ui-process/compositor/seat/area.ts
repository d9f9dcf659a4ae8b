// All that the seat knows of where surfaces are.
import type { Point } from "../../../geometry.js";
import { system } from "../../../system/system.js";
import type { Surface } from "../surface.js";

/** A plane in which the pointer and fingers move: a window. */
export interface InputArea {
  /** The surface that takes input at a point. */
  surfaceAt(point: Point): Surface | undefined;
  /** Undefined if the surface is not shown here, or takes no input. The point need not be inside it. */
  toSurface(surface: Surface, point: Point): Point | undefined;
  fromSurface(surface: Surface, point: Point): Point | undefined;
}

export interface Place extends Point {
  readonly area: InputArea;
}

/** Takes the pointer or a finger away from the clients until it is lifted: a move, a resize or a drag. */
export interface Gesture {
  /** `offset` is how far it is from where it was pressed, in logical pixels. */
  move(offset: Point, place: Place): void;
  /** Called once. `completed` is false if it was broken off and not lifted. */
  end(completed: boolean): void;
}

export function offsetFrom(start: Point, { x, y }: Point): Point {
  return { x: x - start.x, y: y - start.y };
}

export function samePoint(a: Point, b: Point): boolean {
  return a.x === b.x && a.y === b.y;
}

/** The timestamp of an input event. */
export function eventTime(): number {
  return system().monotonicTime() >>> 0;
}
