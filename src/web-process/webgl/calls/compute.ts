// What "webgl2-compute" adds, but for the indirect draws.
import { boundBuffer } from "../buffer-bindings.js";
import * as GL from "../constants.js";
import { checkBlocks, currentExecutable } from "../draw-checks.js";
import { EnumSet, run } from "../enum-set.js";
import type { ProgramRecord, TextureRecord } from "../objects.js";
import { Resources } from "../reflection.js";
import { checkNotNegative, invalidOperation, invalidValue } from "../refusal.js";
import { driverName } from "../shaders/names.js";
import type { State } from "../state.js";
import { checkName, executableOf, programName } from "./programs.js";
import { getUniformLocation } from "./uniforms.js";

const INTERFACES = new EnumSet("program interface", {
  compute: [...run(GL.UNIFORM, 6), GL.ATOMIC_COUNTER_BUFFER, GL.TRANSFORM_FEEDBACK_VARYING],
});

const FLAG_PROPERTIES: readonly number[] = [GL.IS_ROW_MAJOR, ...run(GL.REFERENCED_BY_VERTEX_SHADER, 6)];

export function dispatchCompute(state: State, ...counts: [x: number, y: number, z: number]): void {
  const limits = state.context.device.info.limits.maxComputeWorkgroupCount;
  if (counts.some((count, axis) => count > (limits[axis] ?? 0))) {
    throw invalidValue(`${counts.join(" x ")} workgroups are past the limit of ${limits.join(" x ")}`);
  }
  checkBlocks(state, currentExecutable(state));
  state.gl.dispatchCompute(...counts);
}

export function dispatchComputeIndirect(state: State, offset: number): void {
  checkNotNegative("the offset", offset);
  boundBuffer(state, GL.DISPATCH_INDIRECT_BUFFER);
  checkBlocks(state, currentExecutable(state));
  state.gl.dispatchComputeIndirect(offset);
}

export function bindImageTexture(
  state: State,
  unit: number,
  texture: TextureRecord | null,
  ...view: [level: number, layered: boolean, layer: number, access: number, format: number]
): void {
  const name = state.nameOf(texture);
  if (texture && !texture.immutableLevels)
    throw invalidOperation("the texture must be made with texStorage2D or texStorage3D");
  state.confirm(() => state.gl.bindImageTexture(unit, name, ...view));
  state.imageUnits[unit] = texture;
}

export function patchParameteri(state: State, name: number, value: number): void {
  if (!state.features.has("stages")) throw invalidOperation("the driver has no tessellation");
  state.gl.patchParameteri(name, value);
}

/** Runs a query about one interface of a program, and refuses if the driver does. */
function ask<Answer>(
  state: State,
  program: ProgramRecord,
  kind: number,
  query: (resources: Resources) => Answer,
): Answer {
  const resources = new Resources(state.gl, programName(state, program), kind);
  INTERFACES.check(state, kind);
  return state.confirm(() => query(resources));
}

export function getProgramInterfaceParameter(
  state: State,
  program: ProgramRecord,
  kind: number,
  name: number,
): number {
  return ask(state, program, kind, (resources) => resources.parameter(name));
}

export function getProgramResourceIndex(
  state: State,
  program: ProgramRecord,
  kind: number,
  name: string,
): number {
  checkName(state, name);
  return ask(state, program, kind, () =>
    state.gl.getProgramResourceIndex(program.name, kind, driverName(name)),
  );
}

export function getProgramResourceName(
  state: State,
  program: ProgramRecord,
  kind: number,
  index: number,
): string {
  return ask(state, program, kind, (resources) => resources.name(index));
}

export function getProgramResource(
  state: State,
  program: ProgramRecord,
  kind: number,
  index: number,
  properties: number[],
): (number | boolean | Uint32Array)[] {
  return ask(state, program, kind, (resources) =>
    properties.map((property) => {
      if (property === GL.ACTIVE_VARIABLES) {
        return Uint32Array.from(
          resources.values(index, property, resources.value(index, GL.NUM_ACTIVE_VARIABLES)),
        );
      }
      const value = resources.value(index, property);
      return FLAG_PROPERTIES.includes(property) ? value !== 0 : value;
    }),
  );
}

export function getProgramResourceLocation(
  state: State,
  program: ProgramRecord,
  kind: number,
  name: string,
): WebGLUniformLocation | number | null {
  if (kind === GL.UNIFORM) return getUniformLocation(state, program, name);
  checkName(state, name);
  executableOf(state, program);
  return ask(state, program, kind, () =>
    state.gl.getProgramResourceLocation(program.name, kind, driverName(name)),
  );
}
