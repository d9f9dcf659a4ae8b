/** What the numbers of a GLSL type are. */
export type Scalar = "float" | "int" | "uint" | "bool";

/** A scalar, a vector (one column) or a matrix. */
export interface GlslType {
  readonly scalar: Scalar;
  readonly columns: number;
  readonly rows: number;
}

/** The type as GLSL spells it. */
export function glslName({ scalar, columns, rows }: GlslType): string {
  if (columns > 1) return columns === rows ? `mat${columns}` : `mat${columns}x${rows}`;
  if (rows > 1) return `${scalar === "float" ? "" : scalar[0]}vec${rows}`;
  return scalar;
}
