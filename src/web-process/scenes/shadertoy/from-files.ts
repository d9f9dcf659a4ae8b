// Reads one .frag file, or a folder with a file for each of the site's tabs.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { FileError, ShaderError } from "../../../errors.js";
import { decodeText } from "../../../text-file.js";
import { asTyped, type ShaderFile } from "../../glsl/shader-files.js";
import { readSceneFile } from "../scene-files.js";
import {
  BUFFER_NAMES,
  type BufferName,
  bufferNamed,
  type ChannelSetting,
  type ToyPass,
  type ToyProject,
} from "./project.js";

const CHANNEL_PRAGMA = /^[ \t]*#[ \t]*pragma[ \t]+iChannel(\d+)\b(.*)$/;

export type ReadText = (path: string) => Promise<string>;

export async function readLoneShader(file: string, read: ReadText): Promise<ToyProject> {
  const passes = [passOf({ file, text: asTyped(await read(file)) }, undefined, [])];
  return { common: undefined, passes, defaults: [], warnings: [] };
}

export async function readShaderFolder(folder: string, read: ReadText): Promise<ToyProject> {
  const tabs = new Map<string, ShaderFile>();
  const warnings: string[] = [];
  for (const name of (await listFolder(folder)).sort()) {
    const [, stem] = /^([^.].*)\.(?:frag|glsl)$/i.exec(name) ?? [];
    if (!stem) continue;
    const file = join(folder, name);
    const tab = /^(?:image|common)$/i.test(stem) ? stem.toLowerCase() : bufferNamed(stem);
    const rival = tab && tabs.get(tab);
    if (rival) throw new FileError(`${rival.file} and ${file} are the same pass. Keep one of them.`);
    if (tab) tabs.set(tab, { file, text: asTyped(await read(file)) });
    else warnings.push(`${file} is not run. The passes are image, common and buffer-a to buffer-d.`);
  }
  const image = tabs.get("image");
  if (!image) throw new FileError(`${folder} has no image.frag, so it is not a Shadertoy shader.`);
  const buffers = BUFFER_NAMES.filter((name) => tabs.has(name));
  return {
    common: tabs.get("common"),
    passes: [...buffers, undefined].map((buffer) =>
      passOf(tabs.get(buffer ?? "image") ?? image, buffer, buffers),
    ),
    defaults: BUFFER_NAMES.map((buffer) => (tabs.has(buffer) ? { kind: "buffer", buffer } : undefined)),
    warnings,
  };
}

/** A sandbox sees no files there. The UI process answers for a folder with the names in it. */
async function listFolder(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch(() => []);
  return names.some((name) => /^image\./i.test(name))
    ? names
    : decodeText(await readSceneFile(folder).catch(() => new Uint8Array())).split("/");
}

function passOf(source: ShaderFile, buffer: BufferName | undefined, buffers: readonly BufferName[]): ToyPass {
  const channels: ChannelSetting[] = [];
  for (const [index, line] of source.text.split("\n").entries()) {
    const [, channel, rest = ""] = CHANNEL_PRAGMA.exec(line) ?? [];
    if (channel === undefined) continue;
    const setting = /^[0-3]$/.test(channel)
      ? readSetting(rest, buffers)
      : "the channels are iChannel0 to iChannel3";
    if (typeof setting === "string") throw new ShaderError(`${source.file}:${index + 1}: error: ${setting}`);
    channels[Number(channel)] = setting;
  }
  return { ...source, buffer, channels };
}

/** Reads `"Buffer A" nearest repeat`, or says what is wrong with it. */
function readSetting(text: string, buffers: readonly BufferName[]): ChannelSetting | string {
  const [, name, rest = ""] = /^\s*"([^"]+)"(.*)$/.exec(text) ?? [];
  if (!name) return 'name a buffer, an image or the keyboard, as in #pragma iChannel0 "Buffer A"';
  const words: string[] = rest.split(/\/[/*]/, 1)[0]?.match(/[^\s,]+/g) ?? [];
  const unknown = words.find((word) => !/^(?:nearest|linear|mipmap|clamp|repeat|noflip)$/.test(word));
  if (unknown) return `${unknown} is not nearest, linear, mipmap, clamp, repeat or noflip`;
  const sampling = {
    filter: (["nearest", "linear", "mipmap"] as const).find((word) => words.includes(word)),
    wrap: (["clamp", "repeat"] as const).find((word) => words.includes(word)),
    flip: !words.includes("noflip"),
  };
  if (/^keyboard$/i.test(name)) return { kind: "keyboard", ...sampling };
  const buffer = bufferNamed(name.replace(/\.(?:frag|glsl)$/i, ""));
  if (!buffer) return { kind: "image", path: name, ...sampling };
  if (buffers.includes(buffer)) return { kind: "buffer", buffer, ...sampling };
  return `there is no Buffer ${buffer}. Load a folder that has a buffer-${buffer.toLowerCase()}.frag`;
}
