// What `mullion run --check` has found.
import type { App, SharingChecker, SharingProblem, SharingProblemKind } from "../index.js";
import { type ClientProblem, describeProblem } from "../testing/problems.js";

export interface CheckResult {
  readonly problems: readonly ClientProblem[];
  /** What was not looked at, and a bad end that broke no rule. */
  readonly notes: readonly string[];
  /** How many frames the sharing checker has seen. */
  readonly frames: number;
  /** Of --perturb. */
  readonly seed: number | undefined;
}

const REMEDIES: Record<SharingProblemKind, string> = {
  "write-while-held":
    "Wait for wl_buffer.release before you draw into a buffer again, and use another meanwhile.",
  "undeclared-damage": "Cover every pixel that differs from the last frame with wl_surface.damage_buffer.",
  "keeps-allocating":
    "Use a buffer again once it has been released, and destroy those that you no longer need.",
  unchecked: "",
};

export function checkResultOf(app: App, sharing: SharingChecker, status: number): CheckResult {
  const found = sharing.problems();
  const notes = found.filter(({ kind }) => kind === "unchecked").map(({ message }) => message);
  if (sharing.frames === 0) notes.push(`${app.command} drew nothing, so no buffer was checked.`);
  if (status !== 0) notes.push(`The run ended with status ${status}.`);
  const shared = found.filter(({ kind }) => kind !== "unchecked").map(asProblem);
  return {
    problems: [...app.problems, ...shared],
    notes,
    frames: sharing.frames,
    seed: app.perturbation?.seed,
  };
}

export function describeCheck({ problems, notes, frames }: CheckResult): string {
  const count = problems.length === 1 ? "1 problem" : `${problems.length || "No"} problems`;
  const summary = `${count} in ${frames} ${frames === 1 ? "frame" : "frames"}.`;
  return [...problems.map(describeProblem), [...notes, summary].join("\n")].join("\n\n");
}

function asProblem({ kind, pid, surface, message }: SharingProblem): ClientProblem {
  const request = `wl_surface@${surface}.commit`;
  return { kind, pid, request, surface, message, remedy: REMEDIES[kind], enforcedBy: [] };
}
