const resolved = Promise.resolve();

/** `queueMicrotask` for code that runs every frame: Node's own makes an async resource for each call. */
export function afterTask(callback: () => void): void {
  void resolved.then(callback);
}
