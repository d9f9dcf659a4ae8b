import type { WlSurface } from "../../wayland/generated/client.js";

/** A page, as input sees it. */
export interface Recipient {
  /** The element that gets the events. It fills the view. */
  target(): EventTarget & { readonly clientWidth: number; readonly clientHeight: number };
  /** Runs a task as the page's own: what it draws is presented, and what it throws is the page's error. */
  runTask(task: () => void): void;
  /** The pointers that are down, and whether each is captured. */
  readonly activePointers: Map<number, boolean>;
  focused: boolean;
}

export type FindRecipient = (surface: WlSurface | null) => Recipient | undefined;

/** Returns false if a listener prevented the event. */
export function deliver(recipient: Recipient, event: Event): boolean {
  recipient.runTask(() => recipient.target().dispatchEvent(event));
  return !event.defaultPrevented;
}
