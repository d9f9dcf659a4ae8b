import { invalid } from "../check.js";
import { Image, Locator, View, type ViewInfo, type WaitOptions, Window, WindowHandle } from "../index.js";
import { isWorking } from "../system/activity.js";

/** What an assertion looks at. An image never changes, so it is looked at only once. */
export type Subject = View | Window | Image | Locator | WindowHandle;

export type LiveSubject = Exclude<Subject, Image>;

export function checkSubject(subject: unknown): Subject {
  if (subject instanceof View || subject instanceof Window || subject instanceof Image) return subject;
  if (subject instanceof Locator || subject instanceof WindowHandle) return subject;
  const remedy = subject instanceof Promise ? " (await it first)" : "";
  throw invalid("What is looked at", `a locator, a view, a window or an image${remedy}`, subject);
}

export function nameOf(subject: Subject): string {
  if (subject instanceof Image) return "the image";
  if (subject instanceof View) return subject.name;
  return subject instanceof Window ? `the window "${subject.title}"` : String(subject);
}

/** The view or the window that it is, or lies in. */
export function holderOf(subject: LiveSubject): View | Window {
  return subject instanceof View || subject instanceof Window ? subject : subject.view;
}

/** Only a locator's has to be waited for. */
export function pictureOf(subject: LiveSubject, { timeout, signal }: WaitOptions): Promise<Image> {
  return subject instanceof Locator ? subject.screenshot({ timeout, signal }) : subject.screenshot();
}

/** The views that its picture is made of. */
export async function viewsIn(subject: LiveSubject): Promise<ViewInfo[]> {
  const holder = holderOf(subject);
  const ids = holder instanceof View ? [holder.id] : holder.views.map((view) => view.id);
  return (await holder.ui.inspect()).views.filter((view) => ids.includes(view.id));
}

/** Whether a process that draws in the view is running or waits for a core, and so may be about to draw. */
export function isAtWork({ surfaces }: ViewInfo): boolean {
  return [...new Set(surfaces.map(({ pid }) => pid))].some((pid) => pid !== process.pid && isWorking(pid));
}

/** Lines that say what may have kept it from changing. */
export async function explain(subject: Subject): Promise<string> {
  if (subject instanceof Image) return "";
  const lines = (await viewsIn(subject)).map((view) => view.status);
  if (holderOf(subject).ui.clock.kind === "manual")
    lines.push("The clock is manual: frames come from ui.clock.step().");
  return lines.map((line) => `\n${line}`).join("");
}
