import {
  toBoolean,
  toInt,
  toLong,
  toOwnInt32List,
  toRecord,
  toUint,
  toUints,
  toUnsignedLong,
  wrongArgumentCount,
} from "../conversions.js";
import { EXTENSIONS } from "../extensions.js";
import { EXTENSION_CONSTANTS } from "../generated/extension-constants.js";
import { defineConstants } from "../handles.js";
import { lifecycleOf } from "../lifecycle.js";
import { QueryRecord, ShaderRecord, VertexArrayRecord } from "../objects.js";
import type { State } from "../state.js";
import { drawArraysInstanced, drawElementsInstanced } from "./draws.js";
import { drawBuffers } from "./framebuffers.js";
import * as multi from "./multi-draws.js";
import * as pipeline from "./pipeline.js";
import { queryCounter } from "./queries.js";
import { getTranslatedShaderSource } from "./shaders.js";
import * as arrays from "./vertex-arrays.js";

type ExtensionMethod = (...values: unknown[]) => unknown;
type Converters<Values extends unknown[]> = { [Index in keyof Values]: (value: unknown) => Values[Index] };

/** Makes an extension's methods, which behave as the generated ones do. They end with their context. */
function methodsFor(state: State): Readonly<Record<string, Readonly<Record<string, ExtensionMethod>>>> {
  const lifecycle = lifecycleOf(state.owner.gl);
  function method<Values extends unknown[]>(
    call: (state: State, ...values: Values) => unknown,
    converters: Converters<NoInfer<Values>>,
    failed?: () => unknown,
  ): ExtensionMethod {
    return (...given) => {
      if (given.length < converters.length) throw wrongArgumentCount(call.name, given.length);
      const values = converters.map((convert, index) => convert(given[index]));
      try {
        if (lifecycle.enter() === state) return Reflect.apply(call, undefined, [state, ...values]);
      } catch (error) {
        state.recover(call.name, error);
      }
      return failed?.();
    };
  }
  const toArray = (value: unknown): VertexArrayRecord | null =>
    value == null ? null : toRecord(value, VertexArrayRecord);
  const list = [toOwnInt32List, toUnsignedLong] as const;
  const hdr = state.context.device.extensions.has("GL_KHR_texture_compression_astc_hdr");
  return {
    ANGLE_instanced_arrays: {
      drawArraysInstancedANGLE: method(drawArraysInstanced, [toUint, toInt, toInt, toInt]),
      drawElementsInstancedANGLE: method(drawElementsInstanced, [toUint, toInt, toUint, toLong, toInt]),
      vertexAttribDivisorANGLE: method(arrays.vertexAttribDivisor, [toUint, toUint]),
    },
    EXT_clip_control: { clipControlEXT: method(pipeline.clipControl, [toUint, toUint]) },
    EXT_disjoint_timer_query_webgl2: {
      queryCounterEXT: method(queryCounter, [(value) => toRecord(value, QueryRecord), toUint]),
    },
    OES_draw_buffers_indexed: {
      enableiOES: method(pipeline.enablei, [toUint, toUint]),
      disableiOES: method(pipeline.disablei, [toUint, toUint]),
      blendEquationiOES: method(pipeline.blendEquationi, [toUint, toUint]),
      blendEquationSeparateiOES: method(pipeline.blendEquationSeparatei, [toUint, toUint, toUint]),
      blendFunciOES: method(pipeline.blendFunci, [toUint, toUint, toUint]),
      blendFuncSeparateiOES: method(pipeline.blendFuncSeparatei, [toUint, toUint, toUint, toUint, toUint]),
      colorMaskiOES: method(pipeline.colorMaski, [toUint, toBoolean, toBoolean, toBoolean, toBoolean]),
    },
    OES_vertex_array_object: {
      createVertexArrayOES: method(
        arrays.createVertexArray,
        [],
        () => new VertexArrayRecord(undefined, 0).handle,
      ),
      deleteVertexArrayOES: method(arrays.deleteVertexArray, [toArray]),
      isVertexArrayOES: method(arrays.isVertexArray, [toArray], () => false),
      bindVertexArrayOES: method(arrays.bindVertexArray, [toArray]),
    },
    WEBGL_compressed_texture_astc: { getSupportedProfiles: () => (hdr ? ["ldr", "hdr"] : ["ldr"]) },
    WEBGL_debug_shaders: {
      getTranslatedShaderSource: method(
        getTranslatedShaderSource,
        [(value) => toRecord(value, ShaderRecord)],
        () => "",
      ),
    },
    WEBGL_draw_buffers: { drawBuffersWEBGL: method(drawBuffers, [toUints]) },
    WEBGL_multi_draw: {
      multiDrawArraysWEBGL: method(multi.multiDrawArrays, [toUint, ...list, ...list, toInt]),
      multiDrawArraysInstancedWEBGL: method(multi.multiDrawArraysInstanced, [
        toUint,
        ...list,
        ...list,
        ...list,
        toInt,
      ]),
      multiDrawElementsWEBGL: method(multi.multiDrawElements, [toUint, ...list, toUint, ...list, toInt]),
      multiDrawElementsInstancedWEBGL: method(multi.multiDrawElementsInstanced, [
        toUint,
        ...list,
        toUint,
        ...list,
        ...list,
        toInt,
      ]),
    },
  };
}

export function getSupportedExtensions({ version, context }: State): string[] {
  return Object.entries(EXTENSIONS)
    .filter(([, { only = version }]) => only === version)
    .filter(([, { driver = [] }]) => driver.every((name) => context.device.extensions.has(`GL_${name}`)))
    .map(([name]) => name)
    .sort();
}

export function getExtension(state: State, wanted: string): object | null {
  const name = getSupportedExtensions(state).find(
    (supported) => supported.toLowerCase() === wanted.toLowerCase(),
  );
  if (!name) return null;
  if (name === "WEBGL_lose_context") return state.owner.lossControl;
  const existing = state.extensions.get(name);
  if (existing) return existing;
  const { constants = EXTENSION_CONSTANTS[name] ?? {}, implies = [] } = EXTENSIONS[name] ?? {};
  const prototype = { ...methodsFor(state)[name], [Symbol.toStringTag]: name };
  defineConstants(prototype, constants);
  const extension: object = Object.create(prototype);
  state.extensions.set(name, extension);
  state.features.add(name);
  state.imageRevision++;
  for (const implied of implies) getExtension(state, implied);
  return extension;
}
