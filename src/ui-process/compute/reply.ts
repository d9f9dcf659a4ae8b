import { isStorageFormat } from "../../compute/image-formats.js";
import type { ComputeReply } from "../../compute/messages.js";
import { DriverError } from "../../errors.js";
import { finite, flag, listOf, oneOf, optional, record, type Shape } from "../../shape.js";

/** A name of up to 1024 characters, as GLSL ES allows, in few enough parts to be taken apart quickly. */
const NAME = /^(?=.{1,1024}$)[^.[]*([.[][^.[]*){0,16}$/;

const name = (value: unknown): value is string => typeof value === "string" && NAME.test(value);
const scalar = oneOf(["float", "int", "uint", "bool"] as const);
const triple = (value: unknown): value is [number, number, number] =>
  listOf(finite)(value) && value.length === 3;
const declaration = record({ name, length: optional((value): value is number => typeof value === "number") });

const isReply: Shape<ComputeReply> = record({
  layout: optional(
    record({
      workgroupSize: triple,
      blocks: listOf(
        record({
          name,
          binding: finite,
          readonly: flag,
          scalar: optional(scalar),
          minBytes: finite,
          tail: optional(record({ offset: finite, stride: finite })),
        }),
      ),
      images: listOf(record({ name, binding: finite, format: isStorageFormat, readonly: flag })),
      uniforms: listOf(
        record({ name, type: record({ scalar, columns: finite, rows: finite }), length: finite }),
      ),
      declaredUniforms: listOf(declaration),
      declaredMembers: listOf(declaration),
    }),
  ),
  outcomes: optional(listOf(oneOf(["done", "loop-cut"] as const))),
  loopLimit: optional(finite),
});

/** A web process runs other people's code, so what it answers is checked. */
export function checkReply(reply: unknown): ComputeReply {
  if (isReply(reply)) return reply;
  throw new DriverError(
    "The web process's answer is malformed, or describes a kernel with over 4096 uniforms or 16 levels of nesting.",
  );
}
