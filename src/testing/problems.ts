import type { App, ProtocolProblem } from "../index.js";

/** A protocol problem, or a sharing problem in its shape. */
export type ClientProblem = Omit<ProtocolProblem, "kind"> & { readonly kind: string };

const LAST_DISTURBANCES = 7;

/** What a perturbed program has been through, and how to have that again. Empty for any other program. */
export function describePerturbation(
  { command, perturbation }: App,
  option: (seed: number) => string,
): string {
  if (!perturbation) return "";
  const lines = perturbation.log.slice(-LAST_DISTURBANCES).map((line) => `\n  ${line}`);
  const last = lines.length > 0 ? `The last disturbances:${lines.join("")}` : "No disturbance had begun.";
  return `${command} was perturbed. Repeat the schedule with ${option(perturbation.seed)}. ${last}`;
}

/** Lines for people: where it happened, what was wrong, and the remedy. */
export function describeProblem(problem: ClientProblem): string {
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
