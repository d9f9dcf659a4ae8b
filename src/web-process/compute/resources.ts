import type { GlslType, Scalar } from "../../compute/glsl-types.js";
import type { Gl } from "../gl/addon.js";
import * as GL from "../gl/generated/constants.js";
import { queryInteger, queryString } from "../gl/queries.js";

/** A uniform, a block or a member of a block in a linked program. */
export interface ProgramResource {
  readonly index: number;
  readonly name: string;
  get(property: number): number;
}

/** @param kind GL's UNIFORM, BUFFER_VARIABLE and so on. */
export function listResources(gl: Gl, program: number, kind: number): ProgramResource[] {
  const length = queryInteger((into) => gl.getProgramInterfaceiv(program, kind, GL.ACTIVE_RESOURCES, into));
  return Array.from({ length }, (_, index) => {
    const get = (property: number): number =>
      queryInteger((into) =>
        gl.getProgramResourceiv(program, kind, index, 1, Uint32Array.of(property), 1, null, into),
      );
    const name = queryString(get(GL.NAME_LENGTH), (...into) =>
      gl.getProgramResourceName(program, kind, index, ...into),
    );
    return { index, name, get };
  });
}

function family(scalar: Scalar, columns: number, firstRows: number, names: number[]): [number, GlslType][] {
  return names.map((name, index) => [name, { scalar, columns, rows: firstRows + index }]);
}

const TYPES: ReadonlyMap<number, GlslType> = new Map([
  ...family("float", 1, 1, [GL.FLOAT, GL.FLOAT_VEC2, GL.FLOAT_VEC3, GL.FLOAT_VEC4]),
  ...family("int", 1, 1, [GL.INT, GL.INT_VEC2, GL.INT_VEC3, GL.INT_VEC4]),
  ...family("uint", 1, 1, [
    GL.UNSIGNED_INT,
    GL.UNSIGNED_INT_VEC2,
    GL.UNSIGNED_INT_VEC3,
    GL.UNSIGNED_INT_VEC4,
  ]),
  ...family("bool", 1, 1, [GL.BOOL, GL.BOOL_VEC2, GL.BOOL_VEC3, GL.BOOL_VEC4]),
  ...family("float", 2, 2, [GL.FLOAT_MAT2, GL.FLOAT_MAT2x3, GL.FLOAT_MAT2x4]),
  ...family("float", 3, 2, [GL.FLOAT_MAT3x2, GL.FLOAT_MAT3, GL.FLOAT_MAT3x4]),
  ...family("float", 4, 2, [GL.FLOAT_MAT4x2, GL.FLOAT_MAT4x3, GL.FLOAT_MAT4]),
]);

export function isImage2D(variable: ProgramResource): boolean {
  const type = variable.get(GL.TYPE);
  return type === GL.IMAGE_2D || type === GL.INT_IMAGE_2D || type === GL.UNSIGNED_INT_IMAGE_2D;
}

/** Undefined for a sampler, an image or an atomic counter. */
export function typeOf(variable: ProgramResource): GlslType | undefined {
  return TYPES.get(variable.get(GL.TYPE));
}

/** Where each component of one element of a block's member lies, in bytes from the element's start. */
export function componentOffsets(member: ProgramResource, { columns, rows }: GlslType): number[] {
  const matrixStride = member.get(GL.MATRIX_STRIDE);
  const [columnStride, rowStride] =
    columns > 1 && member.get(GL.IS_ROW_MAJOR) ? [4, matrixStride] : [matrixStride, 4];
  return Array.from(
    { length: columns * rows },
    (_, at) => Math.floor(at / rows) * columnStride + (at % rows) * rowStride,
  );
}
