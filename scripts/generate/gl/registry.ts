// Reads the part of the Khronos registry that Mullion binds.
import { readFileSync } from "node:fs";
import { XMLParser } from "fast-xml-parser";

const REGISTRY = "/usr/share/khronos-api/gl.xml";

/** The extensions whose commands are bound. Constants come from every GLES extension. */
const EXTENSIONS = [
  "GL_EXT_memory_object",
  "GL_EXT_memory_object_fd",
  "GL_EXT_disjoint_timer_query",
  "GL_EXT_clip_control",
];

export interface Declaration {
  readonly name: string;
  /** As C spells it: "const GLfloat *". */
  readonly type: string;
  /** For a pointer, the registry's expression for its number of elements. */
  readonly length?: string | undefined;
}

export interface Command extends Declaration {
  readonly parameters: readonly Declaration[];
  readonly core: boolean;
}

export interface Registry {
  readonly commands: readonly Command[];
  readonly constants: ReadonlyMap<string, number>;
}

/** An element in the parser's ordered form: its children under its tag, its attributes under ":@". */
type Element = { [tag: string]: Element[] } & { ":@"?: Record<string, string>; "#text"?: string };

const contents = (element: Element): Element[] =>
  Object.entries(element).flatMap(([key, value]) => (key !== ":@" && Array.isArray(value) ? value : []));
const children = (parents: Element[], tag: string): Element[] =>
  parents.flatMap(contents).filter((child) => tag in child);
const attribute = (element: Element, name: string): string | undefined => element[":@"]?.[name];
const nameOf = (element: Element): string => attribute(element, "name") ?? "";
const textOf = (elements: Element[]): string =>
  elements.map((element) => element["#text"] ?? textOf(contents(element))).join("");
const isForGles = (element: Element): boolean => (attribute(element, "api") ?? "gles2") === "gles2";

function declaration(element: Element): Declaration {
  return {
    name: textOf(children([element], "name")),
    type: textOf(contents(element).filter((part) => !("name" in part))).trim(),
    length: attribute(element, "len"),
  };
}

function required(groups: Element[], tag: string): Set<string> {
  return new Set(children(children(groups, "require").filter(isForGles), tag).map(nameOf));
}

export function readRegistry(): Registry {
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: "",
    trimValues: false,
    parseTagValue: false,
  });
  const root = parser
    .parse(readFileSync(REGISTRY, "utf8"))
    .filter((element: Element) => "registry" in element);
  const features = children(root, "feature").filter(isForGles);
  const extensions = children(children(root, "extensions"), "extension").filter((extension) =>
    attribute(extension, "supported")?.split("|").includes("gles2"),
  );

  const core = required(features, "command");
  const extra = required(
    extensions.filter((extension) => EXTENSIONS.includes(nameOf(extension))),
    "command",
  );
  const commands = children(children(root, "commands"), "command").flatMap((command) =>
    children([command], "proto")
      .map(declaration)
      .filter(({ name }) => core.has(name) || extra.has(name))
      .map((proto) => ({
        ...proto,
        parameters: children([command], "param").map(declaration),
        core: core.has(proto.name),
      })),
  );

  const wanted = required([...features, ...extensions], "enum");
  const constants = children(children(root, "enums"), "enum")
    .filter((constant) => isForGles(constant) && wanted.has(nameOf(constant)))
    .map((constant): [string, number] => [nameOf(constant).slice(3), Number(attribute(constant, "value"))])
    .filter(([name, value]) => /^[A-Z]/.test(name) && Number.isSafeInteger(value));
  return { commands, constants: new Map(constants) };
}
