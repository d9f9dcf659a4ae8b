// What GL's reflection does not tell, read from a kernel's code (without comments): the uniforms that
// the compiler dropped, the declared lengths of arrays, and which blocks are never written.
import type { Declaration } from "../../compute/messages.js";

export interface Declarations {
  readonly uniforms: Declaration[];
  readonly members: Declaration[];
  /** The name that the code uses for a uniform block, by the block's own name. */
  readonly instances: Map<string, string>;
}

const UNIFORM = /\buniform\b([^;{]*)(?:\{([^}]*)\}([^;]*))?;/g;
const STRUCT = /\bstruct\b[^;{]*\{([^}]*)\}/g;
const DECLARATOR = /(?:\[([^\]]*)\]\s*)?(\w+)\s*((?:\[[^\]]*\]\s*)*)$/;

export function readDeclarations(code: string): Declarations {
  const found: Declarations = { uniforms: [], members: [], instances: new Map() };
  for (const [, body = ""] of code.matchAll(STRUCT)) found.members.push(...declarators(body, code));
  for (const [, head = "", body, tail = ""] of code.matchAll(UNIFORM)) {
    const [instance] = declarators(tail, code);
    if (body === undefined || !instance) {
      found.uniforms.push(...declarators(body ?? head, code));
    } else {
      found.uniforms.push(instance);
      found.members.push(...declarators(body, code));
      found.instances.set(head.trim(), instance.name);
    }
  }
  return found;
}

function declarators(text: string, code: string): Declaration[] {
  return text
    .replace(/\blayout\s*\([^)]*\)/g, "")
    .split(/[,;]/)
    .flatMap((part): Declaration[] => {
      const [, sizeOnType, name, sizes = ""] = DECLARATOR.exec(part) ?? [];
      if (!name) return [];
      const all = [...sizes.matchAll(/\[([^\]]*)\]/g)].map(([, size = ""]) => size);
      if (sizeOnType !== undefined) all.push(sizeOnType);
      if (all.length === 0) return [{ name, length: undefined }];
      return [{ name, length: Math.max(...all.map((size) => evaluateLength(size.trim(), code))) }];
    });
}

/** A literal, or the name of one. Infinity for any other expression. */
function evaluateLength(size: string, code: string): number {
  if (/^\d+u?$/i.test(size)) return Number.parseInt(size, 10);
  if (!/^\w+$/.test(size)) return Number.POSITIVE_INFINITY;
  const definition = new RegExp(`#\\s*define +${size} +(.*)|\\bconst\\b[\\w ]+ ${size} *=([^;]*)`, "g");
  const values = [...code.matchAll(definition)].map(([, macro, constant]) =>
    (macro ?? constant ?? "").trim(),
  );
  const [value = ""] = values;
  return values.length === 1 && /^\d+u?$/i.test(value)
    ? Number.parseInt(value, 10)
    : Number.POSITIVE_INFINITY;
}

/** What stands before `buffer NAME {`, once for each place where the block is declared. */
export function blockQualifiers(code: string, blockName: string): string[] {
  const name = blockName.replace(/\[.*/, "");
  const declaration = new RegExp(`\\bbuffer\\s+${name}\\s*\\{`, "g");
  return [...code.matchAll(declaration)].map(({ index }) =>
    code.slice(code.lastIndexOf(";", index) + 1, index),
  );
}
