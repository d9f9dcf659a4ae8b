/** An element that is never shown. Libraries make a few to test features, or to hold their canvas. */
export class HTMLElement extends EventTarget {
  readonly style: Record<string, string> = {};

  appendChild<Child>(child: Child): Child {
    return child;
  }

  append(): void {}

  removeChild<Child>(child: Child): Child {
    return child;
  }
}
