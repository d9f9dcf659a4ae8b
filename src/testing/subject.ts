import { invalid } from "../check.js";
import { Image, View, type ViewInfo, Window } from "../index.js";
import { isWorking } from "../system/activity.js";

/** What an assertion looks at. An image never changes, so it is looked at only once. */
export type Subject = View | Window | Image;

export function checkSubject(subject: unknown): Subject {
  if (subject instanceof View || subject instanceof Window || subject instanceof Image) return subject;
  const remedy = subject instanceof Promise ? " (await it first)" : "";
  throw invalid("What is looked at", `a view, a window or an image${remedy}`, subject);
}

export function nameOf(subject: Subject): string {
  if (subject instanceof Image) return "the image";
  return subject instanceof View ? subject.name : `the window "${subject.title}"`;
}

/** The views that its picture is made of. */
export async function viewsIn(subject: View | Window): Promise<ViewInfo[]> {
  const ids = subject instanceof View ? [subject.id] : subject.views.map((view) => view.id);
  return (await subject.ui.inspect()).views.filter((view) => ids.includes(view.id));
}

/** Whether a process that draws in the view is running or waits for a core, and so may be about to draw. */
export function isAtWork({ surfaces }: ViewInfo): boolean {
  return [...new Set(surfaces.map(({ pid }) => pid))].some((pid) => pid !== process.pid && isWorking(pid));
}

/** Lines that say what may have kept it from changing. */
export async function explain(subject: Subject): Promise<string> {
  if (subject instanceof Image) return "";
  const lines = (await viewsIn(subject)).map((view) => view.status);
  if (subject.ui.clock.kind === "manual")
    lines.push("The clock is manual: frames come from ui.clock.step().");
  return lines.map((line) => `\n${line}`).join("");
}
