// Makes a scene of a shader that is written as for Shadertoy.
import { invalid } from "../../../check.js";
import { FileError, InvalidArgumentError } from "../../../errors.js";
import { isObject } from "../../../shape.js";
import { decodeText } from "../../../text-file.js";
import type { ScenePage } from "../../page/page-context.js";
import type { Scene } from "../import-scene.js";
import { readSceneFile } from "../scene-files.js";
import { Channels } from "./channels.js";
import { readExport } from "./from-export.js";
import { type ReadText, readLoneShader, readShaderFolder } from "./from-files.js";
import { Pass } from "./pass.js";
import { followPointer } from "./pointer.js";
import { CHANNEL_COUNT, type ToyProject } from "./project.js";

/** Parsed JSON can take twenty times its size in memory. */
const MAX_FILE_BYTES = 16 * 2 ** 20;
const SETTINGS = /^(?:iChannel[0-3]|keepAlpha|shader)$/;

/** `path` is a .frag file, an export, or a folder with a slash at its end. `onSource` hears of each file that is read. */
export function shadertoy(path: string, onSource: (path: string) => void): Scene {
  const read: ReadText = async (file) => {
    onSource(file);
    const bytes = await readSceneFile(file);
    if (bytes.length > MAX_FILE_BYTES)
      throw new FileError(`${file} is over the limit of ${MAX_FILE_BYTES} bytes.`);
    return decodeText(bytes);
  };
  const open = async (wanted: unknown): Promise<ToyProject> => {
    if (path.endsWith(".json")) return readExport(path, await read(path), wanted);
    return (path.endsWith("/") ? readShaderFolder : readLoneShader)(path, read);
  };
  return async (page) => {
    const props = isObject(page.props) ? page.props : {};
    return play(page, props, await open(props.shader));
  };
}

async function play(
  page: ScenePage,
  props: Readonly<Record<string, unknown>>,
  project: ToyProject,
): Promise<object | undefined> {
  const alpha = props.keepAlpha === true;
  const gl = page.canvas.getContext("webgl2", { alpha, depth: false, antialias: false });
  if (!(gl instanceof WebGL2RenderingContext)) return undefined;
  for (const warning of project.warnings) console.warn(warning);
  const passes: Pass[] = [];
  const mouse = new Float32Array(4);
  let frame = 0;
  let first: number | undefined;
  let last = 0;
  // No frame is asked for until every pass is ready.
  let requested = true;

  const draw = (now: number): void => {
    requested = false;
    first ??= now;
    const seconds = (now - first) / 1000;
    const size = { width: gl.drawingBufferWidth, height: gl.drawingBufferHeight };
    for (const buffer of channels.buffers.values()) buffer.resize(size);
    for (const pass of passes) pass.draw({ size, seconds, delta: seconds - last, frame, mouse });
    frame++;
    last = seconds;
    // The last component is positive only in the frame of the click.
    const clicked = (mouse[3] ?? 0) > 0;
    mouse[3] = -Math.abs(mouse[3] ?? 0);
    const pressed = channels.keyboard?.endFrame();
    if (clicked || pressed || channels.buffers.size > 0 || passes.some(({ usesTime }) => usesTime)) redraw();
  };
  const redraw = (): void => {
    if (!requested) page.requestAnimationFrame(draw);
    requested = true;
  };

  const channels = new Channels({ gl, page, props, redraw }, project);
  for (const own of project.passes) {
    const inputs = await Promise.all(
      Array.from({ length: CHANNEL_COUNT }, (_, index) => channels.open(own, index)),
    );
    const finish = own.buffer ? "buffer" : alpha ? "translucent" : "opaque";
    const pass = new Pass(
      gl,
      { own, common: project.common, finish },
      inputs,
      own.buffer && channels.buffers.get(own.buffer),
    );
    await pass.setUniforms(props, channels);
    passes.push(pass);
  }
  const strangers = unknownNames(props, project).filter((name) => !SETTINGS.test(name));
  if (strangers.length > 0) console.warn(`The shader has no uniform for the prop ${strangers.join(", ")}.`);
  const unread = unknownNames(page.sources, project);
  if (unread.length > 0) console.warn(`The shader has no sampler for the source ${unread.join(", ")}.`);
  page.addEventListener("resize", redraw);
  if (passes.some(({ usesMouse }) => usesMouse)) followPointer(page, mouse, redraw);
  page.requestAnimationFrame(draw);
  return {
    async setUniforms(values: unknown): Promise<void> {
      if (!isObject(values)) throw invalid("The uniforms", "an object of values by name", values);
      const [stranger] = unknownNames(values, project);
      if (stranger) throw new InvalidArgumentError(`The shader has no uniform ${stranger}.`);
      for (const pass of passes) await pass.setUniforms(values, channels);
      redraw();
    },
  };
}

/** The compiler drops a uniform that is not used, so only a name that the code lacks is surely a mistake. */
function unknownNames(values: object, { common, passes }: ToyProject): string[] {
  const names = Object.keys(values);
  if (names.length === 0) return [];
  const words = new Set([common, ...passes].flatMap((source) => source?.text.match(/\w+/g) ?? []));
  return names.filter((name) => !words.has(name.replace(/\W.*/, "")));
}
