/**
 * Passes each call of some methods through `around`. They are replaced on this one object, so that a UI process
 * outside a test pays nothing.
 */
export function watchCalls<Target extends object>(
  target: Target,
  methods: readonly (keyof Target & string)[],
  around: (call: () => unknown, method: string, args: readonly unknown[]) => unknown,
): void {
  for (const method of methods) {
    const original = target[method];
    if (typeof original !== "function") continue;
    const value = (...args: unknown[]): unknown => around(() => original.apply(target, args), method, args);
    Object.defineProperty(target, method, { value, configurable: true, writable: true });
  }
}
