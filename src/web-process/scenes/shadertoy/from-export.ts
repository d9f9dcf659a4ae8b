// Reads the JSON that Shadertoy exports, and that of its API, which names some fields differently.
import { basename } from "node:path";
import { FileError, messageOf } from "../../../errors.js";
import { isObject } from "../../../shape.js";
import { asTyped, type ShaderFile } from "../../glsl/shader-files.js";
import {
  BUFFER_NAMES,
  type BufferName,
  bufferNamed,
  CHANNEL_COUNT,
  type ChannelSetting,
  type ToyPass,
  type ToyProject,
} from "./project.js";

type ExportFields = Readonly<Record<string, unknown>>;

/** What the site calls Buffer A to D, in an export and in its API. */
const BUFFER_IDS = [
  ["4dXGR8", "XsXGR8", "4sXGR8", "XdfGR8"],
  ["257", "258", "259", "260"],
];

const objectsIn = (list: unknown): ExportFields[] => (Array.isArray(list) ? list.filter(isObject) : []);
const fieldsOf = (value: unknown): ExportFields => (isObject(value) ? value : {});
const textOf = (value: unknown): string =>
  typeof value === "object" || value === undefined ? "" : String(value);

/** `wanted` is the name or id of one shader, in an export of several. */
export function readExport(file: string, text: string, wanted: unknown): ToyProject {
  const tabs = objectsIn(chooseShader(file, text, wanted).renderpass);
  const sourceOf = ({ code, name, type }: ExportFields): ShaderFile => {
    const tab = `${file} (${textOf(name) || textOf(type)})`;
    if (typeof code !== "string") throw new FileError(`${tab} has no code.`);
    return { file: tab, text: asTyped(code) };
  };
  const image = tabs.find(({ type }) => type === "image");
  if (!image) throw new FileError(`${file} has no Image pass.`);
  const common = tabs.find(({ type }) => type === "common");

  const buffers = new Map<BufferName, ExportFields>();
  const byId = new Map<string, BufferName>();
  for (const tab of tabs.filter(({ type }) => type === "buffer")) {
    const id = textOf(objectsIn(tab.outputs)[0]?.id);
    const name =
      usualBuffer(id) ?? bufferNamed(textOf(tab.name)) ?? BUFFER_NAMES.find((free) => !buffers.has(free));
    if (!name || buffers.has(name)) throw new FileError(`${file} has a buffer twice, or more than four.`);
    buffers.set(name, tab);
    byId.set(id, name);
  }
  const passOf = (tab: ExportFields, buffer?: BufferName): ToyPass => {
    const inputs = objectsIn(tab.inputs);
    const channels = Array.from({ length: CHANNEL_COUNT }, (_, channel) => {
      const input = inputs.find((each) => textOf(each.channel) === String(channel));
      return input && settingOf(input, byId);
    });
    return { ...sourceOf(tab), buffer, channels };
  };
  const drawn = BUFFER_NAMES.flatMap((name) => {
    const tab = buffers.get(name);
    return tab ? [passOf(tab, name)] : [];
  });
  const others = new Set(
    tabs.map(({ type }) => textOf(type)).filter((type) => !/^(?:image|common|buffer)$/.test(type)),
  );
  return {
    common: common && sourceOf(common),
    passes: [...drawn, passOf(image)],
    defaults: [],
    warnings: [...others].slice(0, 4).map((type) => `${file}: its ${type} pass is not run.`),
  };
}

function chooseShader(file: string, text: string, wanted: unknown): ExportFields {
  let root: unknown;
  try {
    root = JSON.parse(text);
  } catch (cause) {
    throw new FileError(`${file} is not valid JSON: ${messageOf(cause)}.`, { cause });
  }
  const listed = fieldsOf(root).Shader ?? fieldsOf(root).shaders ?? root;
  const shaders = objectsIn([listed].flat()).filter(({ renderpass }) => Array.isArray(renderpass));
  const [only, another] = shaders;
  if (!only) throw new FileError(`${file} is not an export from Shadertoy: it has no "renderpass".`);
  if (!another) return only;
  const infos = shaders.map(({ info }) => fieldsOf(info));
  const chosen =
    wanted !== undefined && shaders[infos.findIndex(({ id, name }) => id === wanted || name === wanted)];
  if (chosen) return chosen;
  const names = infos.slice(0, 20).map(({ id, name }) => JSON.stringify(textOf(name ?? id)));
  throw new FileError(
    `${file} holds ${shaders.length} shaders. Name one in the prop "shader": ${names.join(", ")}.`,
  );
}

function usualBuffer(id: string): BufferName | undefined {
  return BUFFER_NAMES.find((_, index) => BUFFER_IDS.some((ids) => ids[index] === id));
}

function settingOf(input: ExportFields, buffers: ReadonlyMap<string, BufferName>): ChannelSetting {
  const type = textOf(input.type ?? input.ctype);
  const path = textOf(input.filepath ?? input.src).replace(/^(?:https?:\/\/[^/]*)?\/*/, "");
  const { filter, wrap, vflip } = fieldsOf(input.sampler);
  const sampling = {
    filter: (["nearest", "linear", "mipmap"] as const).find((known) => known === filter),
    wrap: (["clamp", "repeat"] as const).find((known) => known === wrap),
    flip: textOf(vflip) !== "false",
  };
  const buffer = type === "buffer" ? buffers.get(textOf(input.id)) : undefined;
  if (buffer) return { kind: "buffer", buffer, ...sampling };
  if (type === "keyboard") return { kind: "keyboard", ...sampling };
  // An export names the site's files. It must not be able to name others, or an address.
  const isPlain = /^(?:\w[\w-]*\/)*\w[\w -]*\.\w+$/.test(path);
  if (isPlain && (type === "texture" || (type === "cubemap" && !path.includes("previz")))) {
    return { kind: "media", paths: [basename(path), path], cube: type === "cubemap", ...sampling };
  }
  const sampler = type === "cubemap" ? "Cube" : type === "volume" ? "3D" : "2D";
  return {
    kind: "missing",
    what: type === "buffer" ? "a buffer that has no pass" : `a ${type} input`,
    sampler,
  };
}
