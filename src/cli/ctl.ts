// Sends one request of `mullion ctl`, and prints its answer.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../errors.js";
import { describeRect } from "../geometry.js";
import {
  type AppOutput,
  FileError,
  type Inspection,
  MullionError,
  type Rect,
  type WidgetInfo,
} from "../index.js";
import { call } from "./control/call.js";
import { print } from "./report.js";
import { checkResultFiles } from "./result-files.js";

export interface CtlOptions {
  socket?: string;
  json?: boolean;
  timeout?: number;
  /** Where a screenshot goes. */
  file?: string;
}

interface WindowReply {
  id: number;
  title: string;
  appId: string;
  bounds: Rect;
}

/** What is printed without --json. A method that is not here prints nothing. */
const PLAIN: Record<string, (result: never) => string[]> = {
  windows: (windows: WindowReply[]) => windows.map(describeWindow),
  wait: (found: WindowReply | WidgetInfo | null) => (found && "id" in found ? [describeWindow(found)] : []),
  outputs: (outputs: AppOutput[]) => outputs.map(describeOutput),
  plug: (output: AppOutput) => [describeOutput(output)],
  describe: ({ value, text }: WidgetInfo) => [value ?? text],
  tree: (tree: string) => [tree],
  inspect: ({ views }: Inspection) =>
    views.flatMap(({ status, surfaces }) => [
      status,
      ...surfaces.map(
        ({ id, pid, role, width, height, frames }) =>
          `  wl_surface@${id} of pid ${pid}: ${role}, ${width}x${height}, ` +
          `${frames.committed} frames committed, ${frames.presented} presented`,
      ),
    ]),
};

export async function ctl(
  method: string,
  { socket, json, timeout, file, ...params }: CtlOptions,
): Promise<void> {
  try {
    checkResultFiles({ screenshot: file });
    const path = socket ?? process.env.MULLION_CONTROL;
    let result = await call(path, method, { ...params, timeout: timeout && timeout * 1000 });
    if (file !== undefined) result = save(file, Object(result));
    const lines = json
      ? [JSON.stringify(result, null, 2)]
      : Reflect.apply(PLAIN[method] ?? (() => []), undefined, [result]);
    for (const line of lines) print(`${line}\n`);
  } catch (error) {
    if (json && error instanceof MullionError)
      print(`${JSON.stringify({ error: { code: error.code, message: error.message } }, null, 2)}\n`);
    throw error;
  }
}

/** Tabs part the fields, and the title, which may hold anything, comes last. */
function describeWindow({ id, bounds, appId, title }: WindowReply): string {
  return [id, describeRect(bounds), appId, title]
    .map((field) => String(field).replace(/\p{Cc}/gu, " "))
    .join("\t");
}

function describeOutput({ name, bounds, scale }: AppOutput): string {
  return [name, describeRect(bounds), scale].join("\t");
}

function save(file: string, { png, ...size }: { png: string }): object {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, Buffer.from(png, "base64"));
  } catch (cause) {
    throw new FileError(`Cannot save the screenshot as ${file}: ${messageOf(cause)}`, { cause });
  }
  return { file, ...size };
}
