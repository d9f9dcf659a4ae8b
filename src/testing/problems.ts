import type { ProtocolProblem } from "../index.js";

/** A protocol problem, or a sharing problem in its shape. */
export type Problem = Omit<ProtocolProblem, "kind"> & { readonly kind: string };

/** Lines for people: where it happened, what was wrong, and the remedy. */
export function describeProblem(problem: Problem): string {
  const { kind, pid, request, surface, message, remedy, enforcedBy } = problem;
  const lines = [
    `${kind}: ${message}`,
    `  request: ${request ?? "none in particular"}, from pid ${pid}`,
    surface !== undefined && `  surface: wl_surface@${surface}`,
    enforcedBy.length > 0 && `  fatal under: ${enforcedBy.join(", ")}`,
    `  remedy: ${remedy}`,
  ];
  return lines.filter(Boolean).join("\n");
}
