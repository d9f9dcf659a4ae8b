// zwp_pointer_constraints_v1. A constraint holds only while its window has the keyboard, so that the user
// can always get the pointer back by switching away.
import type { Point } from "../../../geometry.js";
import {
  WlDisplayError,
  ZwpPointerConstraintsV1Error,
  ZwpPointerConstraintsV1Lifetime,
} from "../../../wayland/generated/enums.js";
import {
  type WlRegion,
  type WlSurface,
  type ZwpConfinedPointerV1,
  ZwpLockedPointerV1,
  ZwpPointerConstraintsV1,
} from "../../../wayland/generated/server.js";
import { ProtocolError } from "../../../wayland/resource.js";
import type { WaylandServer } from "../../../wayland/server.js";
import { Region } from "../region.js";
import { Surface } from "../surface.js";
import type { SeatKeyboard } from "./keyboard.js";
import type { Pointer, Restraint } from "./pointer.js";
import { SeatClient } from "./seat-client.js";

type ConstraintResource = ZwpLockedPointerV1 | ZwpConfinedPointerV1;

/** Bounds the search for a region's edge, which may test thousands of rectangles at each step. */
const MOST_STEPS = 64;

export function addPointerConstraints(server: WaylandServer, pointer: Pointer, keyboard: SeatKeyboard): void {
  const constraints = new WeakMap<Surface, Constraint>();
  let active: Constraint | undefined;

  function update(): void {
    const { focus } = pointer;
    const hasKeyboard = focus && focus.surface.root === keyboard.focus?.root;
    const candidate = hasKeyboard ? constraints.get(focus.surface) : undefined;
    // A lock keeps its hold even if its region is moved from under the pointer.
    const holds = focus && (candidate?.allows(focus.position) || (candidate === active && active?.locks));
    const next = holds && !candidate?.spent ? candidate : undefined;
    if (next === active) return;
    if (active?.hint && active.surface === focus?.surface) pointer.warp(active.hint);
    active?.setActive(false);
    active = next;
    pointer.restraint = next;
    next?.setActive(true);
  }
  pointer.onUpdate.add(update);
  keyboard.onFocus.add(update);

  server.addGlobal(ZwpPointerConstraintsV1, (factory) => {
    function constrain(
      resource: ConstraintResource,
      surfaceResource: WlSurface,
      _pointer: unknown,
      region: WlRegion | null,
      lifetime: number,
    ): void {
      const surface = Surface.of(surfaceResource);
      if (constraints.has(surface)) {
        const code = ZwpPointerConstraintsV1Error.alreadyConstrained;
        throw new ProtocolError(factory, code, "the surface already has a lock or a confinement");
      }
      const { oneshot, persistent } = ZwpPointerConstraintsV1Lifetime;
      if (lifetime !== oneshot && lifetime !== persistent) {
        throw new ProtocolError(undefined, WlDisplayError.invalidMethod, `invalid lifetime ${lifetime}`);
      }
      constraints.set(surface, new Constraint(resource, surface, region, lifetime === oneshot));
      resource.onDispose(() => {
        constraints.delete(surface);
        update();
      });
      update();
    }
    factory.implement({ lockPointer: constrain, confinePointer: constrain });
  });
}

class Constraint implements Restraint {
  readonly locks: boolean;
  /** A one-shot constraint that has been active. */
  spent = false;
  /** Where the client draws the cursor during a lock. */
  hint: Point | undefined;
  #region: Region | null;

  constructor(
    private readonly resource: ConstraintResource,
    readonly surface: Surface,
    region: WlRegion | null,
    private readonly oneshot: boolean,
  ) {
    this.locks = resource instanceof ZwpLockedPointerV1;
    this.#region = region && Region.of(region, resource);
    let pendingRegion = this.#region;
    let pendingHint: Point | undefined;
    resource.implement({
      setRegion(next) {
        pendingRegion = next && Region.of(next, resource);
        surface.pending.touch();
      },
      setCursorPositionHint(x: number, y: number) {
        pendingHint = { x, y };
        surface.pending.touch();
      },
    });
    const stopListening = surface.onCommit.add((commit) => {
      const [committedRegion, committedHint] = [pendingRegion, pendingHint];
      commit.defer(this, () => {
        this.#region = committedRegion;
        this.hint = committedHint && this.allows(committedHint) ? committedHint : undefined;
      });
    });
    resource.onDispose(stopListening);
  }

  allows({ x, y }: Point): boolean {
    return this.surface.acceptsInput(x, y) && (this.#region?.contains(x, y) ?? true);
  }

  /** Each axis by itself, so that the pointer slides along an edge. */
  confine(from: Point, to: Point): Point {
    const x = slide(from.x, to.x, this.surface.width, (along) => this.allows({ x: along, y: from.y }));
    const y = slide(from.y, to.y, this.surface.height, (along) => this.allows({ x, y: along }));
    return { x, y };
  }

  setActive(active: boolean): void {
    const { resource } = this;
    this.spent = !active && this.oneshot;
    SeatClient.of(resource).outbox.post(() => {
      if (resource instanceof ZwpLockedPointerV1) resource[active ? "sendLocked" : "sendUnlocked"]();
      else resource[active ? "sendConfined" : "sendUnconfined"]();
    });
  }
}

/** How far one gets from `from` towards `to`. An edge stops it on the last whole pixel inside. */
function slide(from: number, to: number, length: number, allows: (along: number) => boolean): number {
  const goal = to >= length ? length - 1 : Math.max(to, 0);
  const step = Math.max(1, Math.abs(goal - from) / MOST_STEPS) * Math.sign(goal - from);
  let reached = from;
  while (reached !== goal) {
    const next = Math.abs(goal - reached) <= Math.abs(step) ? goal : reached + step;
    if (!allows(next)) break;
    reached = next;
  }
  if (reached === goal) return goal;
  const unit = Math.sign(step);
  for (reached = Math.floor(reached); allows(reached + unit); ) reached += unit;
  return reached;
}
