import type { RendererName, TransportName } from "../../index.js";

export interface SelftestResult {
  readonly renderer: RendererName;
  readonly transport: TransportName;
  readonly check: string;
  readonly status: "pass" | "fail" | "skip";
  /** Unless it passed. */
  readonly reason?: string;
}

const CELLS = { pass: "ok", fail: "FAILED", skip: "skipped" } as const;

export function tally(results: readonly SelftestResult[]): {
  passed: number;
  failed: number;
  skipped: number;
} {
  const count = (status: SelftestResult["status"]): number =>
    results.filter((one) => one.status === status).length;
  return { passed: count("pass"), failed: count("fail"), skipped: count("skip") };
}

/** A column for each renderer and transport, and below it the reasons. */
export function formatResults(results: readonly SelftestResult[]): string {
  const first = results.filter(({ check }) => check === results[0]?.check);
  const rows = [
    ["renderer", ...first.map(({ renderer }) => renderer)],
    ["transport", ...first.map(({ transport }) => transport)],
    ...[...new Set(results.map(({ check }) => check))].map((check) => [
      check,
      ...results.filter((result) => result.check === check).map(({ status }) => CELLS[status]),
    ]),
  ];
  const table = rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(index === 0 ? 16 : 10))
      .join("")
      .trimEnd(),
  );
  const reasons = new Set(
    results.flatMap(({ renderer, transport, check, status, reason }) => {
      if (status === "pass") return [];
      return `${CELLS[status]} ${renderer}, ${transport}${status === "fail" ? `, ${check}` : ""}: ${reason}`;
    }),
  );
  const { passed, failed, skipped } = tally(results);
  const nothingRan = passed + failed === 0 ? " Nothing could be checked on this machine." : "";
  const summary = `${passed} passed, ${failed} failed, ${skipped} skipped.${nothingRan}`;
  return [table.join("\n"), [...reasons].join("\n"), summary].filter(Boolean).join("\n\n");
}
