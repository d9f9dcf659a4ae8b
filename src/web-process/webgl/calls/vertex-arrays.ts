import { createName, deleteName, queryInteger } from "../../gl/queries.js";
import { noteUnbinding, releaseImportedBuffers } from "../buffer-bindings.js";
import * as GL from "../constants.js";
import { EnumSet } from "../enum-set.js";
import { VertexArrayRecord, type VertexAttribute } from "../objects.js";
import { clientType } from "../pixel-layout.js";
import { invalidEnum, invalidOperation, invalidValue, itemAt } from "../refusal.js";
import type { State } from "../state.js";

const SMALL_INTEGERS = [GL.BYTE, GL.UNSIGNED_BYTE, GL.SHORT, GL.UNSIGNED_SHORT];
const PACKED: readonly number[] = [GL.INT_2_10_10_10_REV, GL.UNSIGNED_INT_2_10_10_10_REV];
const SIGNED: readonly number[] = [GL.BYTE, GL.SHORT, GL.INT];
const MAX_STRIDE = 255;

const FLOAT_TYPES = new EnumSet("attribute type", {
  webgl: [...SMALL_INTEGERS, GL.FLOAT],
  webgl2: [GL.INT, GL.UNSIGNED_INT, GL.HALF_FLOAT, ...PACKED],
});
const INTEGER_TYPES = new EnumSet("attribute type", { webgl2: [...SMALL_INTEGERS, GL.INT, GL.UNSIGNED_INT] });

const NUMBERS = new EnumSet("attribute parameter", {
  webgl: [GL.VERTEX_ATTRIB_ARRAY_SIZE, GL.VERTEX_ATTRIB_ARRAY_STRIDE, GL.VERTEX_ATTRIB_ARRAY_TYPE],
  "webgl2 ANGLE_instanced_arrays": [GL.VERTEX_ATTRIB_ARRAY_DIVISOR],
});
const FLAGS = new EnumSet("attribute parameter", {
  webgl: [GL.VERTEX_ATTRIB_ARRAY_ENABLED, GL.VERTEX_ATTRIB_ARRAY_NORMALIZED],
  webgl2: [GL.VERTEX_ATTRIB_ARRAY_INTEGER],
});

export function createVertexArray(state: State): WebGLVertexArrayObject {
  return new VertexArrayRecord(state, createName(state.gl.genVertexArrays)).handle;
}

export function isVertexArray(state: State, array: VertexArrayRecord | null): boolean {
  return state.holds(array);
}

export function bindVertexArray(state: State, array: VertexArrayRecord | null): void {
  const bound = array ?? state.defaultVertexArray;
  state.gl.bindVertexArray(state.nameOf(bound));
  bound.used = true;
  noteUnbinding(state, state.vertexArray);
  state.vertexArray = bound;
}

export function deleteVertexArray(state: State, array: VertexArrayRecord | null): void {
  if (!state.mayDelete(array)) return;
  if (state.vertexArray === array) bindVertexArray(state, null);
  array.deleted = true;
  deleteName(state.gl.deleteVertexArrays, array.name);
  state.bufferHolders.delete(array);
  releaseImportedBuffers(state);
}

const attributeAt = (state: State, index: number): VertexAttribute =>
  itemAt(state.vertexArray.attributes, index, "attribute");

export function enableVertexAttribArray(state: State, index: number): void {
  attributeAt(state, index).enabled = true;
  state.vertexArray.usedAttributes = Math.max(state.vertexArray.usedAttributes, index + 1);
  state.gl.enableVertexAttribArray(index);
}

export function disableVertexAttribArray(state: State, index: number): void {
  attributeAt(state, index).enabled = false;
  state.gl.disableVertexAttribArray(index);
}

export function vertexAttribDivisor(state: State, index: number, divisor: number): void {
  attributeAt(state, index).divisor = divisor;
  state.gl.vertexAttribDivisor(index, divisor);
}

function setPointer(
  state: State,
  index: number,
  size: number,
  type: number,
  stride: number,
  offset: number,
): VertexAttribute {
  const attribute = attributeAt(state, index);
  if (size < 1 || size > 4) throw invalidValue("the size must be from 1 to 4");
  if (stride < 0 || stride > MAX_STRIDE) throw invalidValue(`the stride must be from 0 to ${MAX_STRIDE}`);
  if (offset < 0 || offset >= 2 ** 31) throw invalidValue("the offset is out of range");
  const packed = PACKED.includes(type);
  if (packed && size !== 4) throw invalidOperation("a packed type has a size of 4");
  const unit = packed ? 4 : clientType(type).bytes;
  if (stride % unit || offset % unit)
    throw invalidOperation(`the stride and offset must be multiples of ${unit}`);
  const buffer = state.buffers.get(GL.ARRAY_BUFFER) ?? null;
  if (!buffer && offset) throw invalidOperation("no buffer is bound to ARRAY_BUFFER");
  attribute.buffer = buffer;
  attribute.bytes = packed ? unit : unit * size;
  attribute.step = stride || attribute.bytes;
  attribute.offset = offset;
  return attribute;
}

export function vertexAttribPointer(
  state: State,
  index: number,
  size: number,
  type: number,
  normalized: boolean,
  stride: number,
  offset: number,
): void {
  FLOAT_TYPES.check(state, type);
  setPointer(state, index, size, type, stride, offset).baseType = GL.FLOAT;
  state.gl.vertexAttribPointer(index, size, type, normalized, stride, offset);
}

export function vertexAttribIPointer(
  state: State,
  index: number,
  size: number,
  type: number,
  stride: number,
  offset: number,
): void {
  INTEGER_TYPES.check(state, type);
  setPointer(state, index, size, type, stride, offset).baseType = SIGNED.includes(type)
    ? GL.INT
    : GL.UNSIGNED_INT;
  state.gl.vertexAttribIPointer(index, size, type, stride, offset);
}

function setConstantType(state: State, index: number, type: number, size = 0, given = size): void {
  attributeAt(state, index);
  if (given < size) throw invalidValue(`the array needs ${size} values`);
  state.constantAttributeTypes[index] = type;
}

/** vertexAttrib1f to vertexAttrib4fv. */
export function vertexAttribFloats(
  state: State,
  index: number,
  size: number,
  values: ArrayLike<number>,
): void {
  setConstantType(state, index, GL.FLOAT, size, values.length);
  const value = (at: number, absent: number): number => (at < size ? (values[at] ?? absent) : absent);
  state.gl.vertexAttrib4f(index, value(0, 0), value(1, 0), value(2, 0), value(3, 1));
}

export function vertexAttribI4i(
  state: State,
  index: number,
  x: number,
  y: number,
  z: number,
  w: number,
): void {
  setConstantType(state, index, GL.INT);
  state.gl.vertexAttribI4i(index, x, y, z, w);
}

export function vertexAttribI4ui(
  state: State,
  index: number,
  x: number,
  y: number,
  z: number,
  w: number,
): void {
  setConstantType(state, index, GL.UNSIGNED_INT);
  state.gl.vertexAttribI4ui(index, x, y, z, w);
}

export function vertexAttribI4iv(state: State, index: number, values: Int32Array): void {
  setConstantType(state, index, GL.INT, 4, values.length);
  state.gl.vertexAttribI4iv(index, values);
}

export function vertexAttribI4uiv(state: State, index: number, values: Uint32Array): void {
  setConstantType(state, index, GL.UNSIGNED_INT, 4, values.length);
  state.gl.vertexAttribI4uiv(index, values);
}

function constantValue({ gl, constantAttributeTypes }: State, index: number): ArrayBufferView {
  const floats = new Float32Array(4);
  const integers = new Int32Array(floats.buffer);
  const type = constantAttributeTypes[index];
  if (type === GL.FLOAT) gl.getVertexAttribfv(index, GL.CURRENT_VERTEX_ATTRIB, floats);
  else gl.getVertexAttribIiv(index, GL.CURRENT_VERTEX_ATTRIB, integers);
  return type === GL.FLOAT ? floats : type === GL.INT ? integers : new Uint32Array(floats.buffer);
}

export function getVertexAttrib(state: State, index: number, name: number): unknown {
  const { buffer } = attributeAt(state, index);
  if (name === GL.VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) return buffer?.handle ?? null;
  if (name === GL.CURRENT_VERTEX_ATTRIB) return constantValue(state, index);
  const isFlag = FLAGS.has(state, name);
  if (!isFlag) NUMBERS.check(state, name);
  const value = queryInteger((into) => state.gl.getVertexAttribiv(index, name, into));
  return isFlag ? value !== 0 : value >>> 0;
}

export function getVertexAttribOffset(state: State, index: number, name: number): number {
  if (name !== GL.VERTEX_ATTRIB_ARRAY_POINTER) throw invalidEnum("attribute parameter", name);
  return attributeAt(state, index).offset;
}
