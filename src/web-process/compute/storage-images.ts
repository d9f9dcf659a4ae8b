import { isStorageFormat } from "../../compute/image-formats.js";
import type { StorageImage } from "../../compute/messages.js";
import { ShaderError } from "../../errors.js";
import type { Gl } from "../gl/addon.js";
import * as GL from "../gl/generated/constants.js";
import { queryInteger } from "../gl/queries.js";
import type { ShaderSyntax } from "../glsl/syntax.js";
import { isImage2D, listResources } from "./resources.js";

/** Describes the images that a program uses, and refuses those that a dispatch could not bind. */
export function readStorageImages(
  gl: Gl,
  program: number,
  file: string,
  syntax: ShaderSyntax,
): StorageImage[] {
  const uniforms = syntax.declarations
    .flatMap(({ variables }) => variables)
    .filter(({ qualifiers }) => qualifiers.storage === "uniform");
  const images = listResources(gl, program, GL.UNIFORM)
    .filter(isImage2D)
    .map(({ name, get }): StorageImage => {
      const qualifiers = uniforms.find((uniform) => uniform.name === name)?.qualifiers;
      if (!qualifiers) {
        throw new ShaderError(
          `${file}: image ${name} is in an array or a struct. Declare each image by itself.`,
        );
      }
      const format = [...qualifiers.layout.keys()].find(isStorageFormat);
      if (!format) {
        throw new ShaderError(
          `${file}: image ${name} needs a format of GLSL ES, as in layout(rgba8) or layout(r32f).`,
        );
      }
      const binding = queryInteger((into) => gl.getUniformiv(program, get(GL.LOCATION), into));
      return { name, binding, format, readonly: qualifiers.words.has("readonly") };
    })
    .sort((a, b) => a.binding - b.binding);
  for (const [index, { name, binding }] of images.entries()) {
    const next = images[index + 1];
    if (next?.binding !== binding) continue;
    throw new ShaderError(
      `${file}: images ${name} and ${next.name} would share binding ${binding}. ` +
        `Give each its own, as in layout(${next.format}, binding = ${binding + 1}).`,
    );
  }
  return images;
}
