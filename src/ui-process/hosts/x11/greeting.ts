import { system } from "../../../system/system.js";
import { type DisplayAddress, type XcbConnection, x11 } from "./addon.js";

/** Opens a connection without blocking, to a display or over a connected socket, which it takes. */
export function greet(server: DisplayAddress | number, givenUp: AbortSignal): Promise<XcbConnection> {
  return new Promise((resolve, reject) => {
    const { Greeting, Connection } = x11();
    const [notice, theirs] = system().socketPair();
    const finish = (): void => {
      watch.close();
      system().close(notice);
      givenUp.removeEventListener("abort", finish);
      if (givenUp.aborted) {
        greeting.abandon();
        reject(givenUp.reason);
      } else resolve(new Connection(greeting));
    };
    const greeting = new Greeting(server, theirs);
    const watch = new (system().FdWatch)(notice, finish);
    givenUp.addEventListener("abort", finish);
  });
}
