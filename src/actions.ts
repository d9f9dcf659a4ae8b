// What a script has done to a UI process, for the test kit's report.
import { inspect } from "node:util";

const followers = new WeakMap<object, (action: string) => void>();

/** From now on `follower` hears of each action, as a call such as `mouse.click(3, 4)`. */
export function followActions(ui: object, follower: (action: string) => void): void {
  followers.set(ui, follower);
}

export function noteAction(ui: object, name: string, args: readonly unknown[]): void {
  const follower = followers.get(ui);
  if (!follower) return;
  const written = args.map((value) =>
    inspect(value, { depth: 1, maxStringLength: 200, maxArrayLength: 16, breakLength: Infinity }),
  );
  follower(`${name}(${written.join(", ")})`);
}
