// Node applies no source map to a module that it did not load itself, so stacks are corrected as text.
import { SourceMap } from "node:module";

const maps = new Map<string, string>();

export function setSourceMap(path: string, json: string): void {
  maps.set(path, json);
}

/** Rewrites each "path:line:column" of a compiled file as the place in its source. */
export function toAuthorsLines(text: string): string {
  let corrected = text;
  for (const [path, json] of maps) {
    const [head, ...rests] = corrected.split(`${path}:`);
    if (rests.length === 0) continue;
    const map = new SourceMap(JSON.parse(json));
    const correct = (place: string, line: string, column: string): string => {
      const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
      return "originalLine" in entry ? `${entry.originalLine + 1}:${entry.originalColumn + 1}` : place;
    };
    corrected = [head, ...rests.map((rest) => rest.replace(/^(\d+):(\d+)(?=\)|$)/m, correct))].join(
      `${path}:`,
    );
  }
  return corrected;
}
