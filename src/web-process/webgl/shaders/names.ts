// Names that WebGL allows and a driver does not reach it with a prefix, which the page never sees.
import { ADDED } from "../../glsl/rewrite.js";
import type { Features } from "../enum-set.js";

const PREFIX = `${ADDED}u`;
/** Mesa takes these for keywords of desktop GLSL, or for macros of its own. */
const TAKEN = /^(?:dmat[234](?:x[234])?$|GL_|(?!gl_).*__)/;

export const maxNameLength = (features: Features): number => (features.has("webgl2") ? 1024 : 256);
export const isReservedName = (name: string): boolean => name.startsWith("webgl_") || name.startsWith(ADDED);

/** Each underscore is followed by a letter, so that no two meet. */
export const driverWord = (word: string): string =>
  TAKEN.test(word) ? PREFIX + word.replaceAll("_", "_u") : word;

/** For a name such as "lights[0].color". */
export const driverName = (name: string): string => name.replace(/[A-Za-z_]\w*/g, driverWord);

/** Undoes `driverName`, in a name or in a log. */
export function withPageNames(text: string): string {
  if (!text.includes(PREFIX)) return text;
  return text.replace(/\b_webgl_u(\w+)/g, (_, word: string) => word.replaceAll("_u", "_"));
}
