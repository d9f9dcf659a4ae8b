/**
 * Emits a public event in the middle of our own work, which a listener's error must not cut short or be blamed
 * on a child. That error is an uncaught exception instead, as it is for an event emitted from the loop.
 *
 * @returns Whether anyone listened.
 */
export function announce(emit: () => boolean | undefined): boolean {
  try {
    return emit() ?? false;
  } catch (error) {
    queueMicrotask(() => {
      throw error;
    });
    return true;
  }
}
