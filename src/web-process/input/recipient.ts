import type { WlSurface } from "../../wayland/generated/client.js";
import type { InputElement } from "./input-element.js";

/** A page, as input sees it. */
export interface Recipient {
  readonly element: InputElement;
  /** Runs a task as the page's own: what it draws is presented, and what it throws is the page's error. */
  runTask(task: () => void): void;
}

export type FindRecipient = (surface: WlSurface | null) => Recipient | undefined;

/** Sends an event to the element and lets it bubble. Returns false if a listener prevented it. */
export function deliver({ element, runTask }: Recipient, event: Event): boolean {
  runTask(() => {
    element.dispatchEvent(event);
    if (!event.bubbles || event.cancelBubble) return;
    // Node's EventTarget has no tree, and would name the document as the target.
    Object.defineProperty(event, "target", { value: element });
    element.ownerDocument.dispatchEvent(event);
  });
  return !event.defaultPrevented;
}
