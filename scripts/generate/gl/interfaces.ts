// Reads WebGL's interfaces from TypeScript declarations, which keep the types of its WebIDL.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const COMPUTE_INTERFACE = "src/web-process/webgl/compute-interface.ts";

export interface Parameter {
  readonly name: string;
  /** The members of its union. */
  readonly types: readonly string[];
  readonly optional: boolean;
}

export interface Overload {
  readonly parameters: readonly Parameter[];
  readonly result: string;
}

export interface Interface {
  readonly name: string;
  readonly constants: ReadonlyMap<string, string>;
  readonly methods: ReadonlyMap<string, readonly Overload[]>;
}

function domLibrary(): string {
  const compiler = createRequire(import.meta.url).resolve("typescript/package.json");
  const binary = createRequire(compiler).resolve(`@typescript/typescript-linux-${process.arch}/package.json`);
  return join(dirname(binary), "lib/lib.dom.d.ts");
}

function parseParameter(text: string): Parameter {
  const [name = "", type = ""] = text.split(":").map((part) => part.trim());
  const types = type.replace("<ArrayBufferLike>", "").split(" | ");
  return { name: name.replace("?", ""), types, optional: name.endsWith("?") };
}

function parseInterface(name: string, body: string): Interface {
  const constants = new Map<string, string>();
  const methods = new Map<string, Overload[]>();
  for (const member of body.split(";").map((text) => text.replace(/\s+/g, " ").trim())) {
    const [, constant, value] = /^readonly ([A-Z]\w*): (-?\w+)$/.exec(member) ?? [];
    if (constant && value) constants.set(constant, value);
    const [, method, list = "", result = ""] = /^(\w+)\((.*)\): (.+)$/.exec(member) ?? [];
    // getExtension has an overload for each name, for the sake of its result's type alone.
    if (!method || list.includes('"')) continue;
    const parameters = (list.match(/[^,]+:[^,]+/g) ?? []).map(parseParameter);
    methods.set(method, [...(methods.get(method) ?? []), { parameters, result }]);
  }
  return { name, constants, methods };
}

/** The first declaration of each interface. Later ones repeat methods with iterables for arrays. */
export function readInterfaces(): Map<string, Interface> {
  const text = [domLibrary(), COMPUTE_INTERFACE].map((path) => readFileSync(path, "utf8")).join("\n");
  const declarations = /^(?:export )?interface ((?:WebGL|(?:ANGLE|EXT|KHR|OES|WEBGL)_)\w+)[^{]*\{([^}]*)\}/gm;
  const interfaces = new Map<string, Interface>();
  for (const [, name = "", body = ""] of text
    .replace(/\/\*.*?\*\/|^\/\/.*?$/gms, "")
    .matchAll(declarations)) {
    if (!interfaces.has(name)) interfaces.set(name, parseInterface(name, body));
  }
  return interfaces;
}
