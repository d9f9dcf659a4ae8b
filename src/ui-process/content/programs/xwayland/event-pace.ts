import type { Budget } from "../../../../budget.js";
import type { WmConnection } from "./atoms.js";

/** Of work on events, after which we catch up before the programs may cause more. */
const MOST_BEHIND_MS = 10;

/**
 * Charges the time that an X server's events take to a budget. The server keeps any number of them for us, so a
 * program could run ahead without end. A grab makes it wait until all that it has caused has been answered.
 */
export function paceEvents(x: WmConnection, budget: Budget): void {
  let spent = 0;
  let grabbing = false;
  x.spend = (milliseconds) => {
    spent += milliseconds;
    if (spent > MOST_BEHIND_MS && !grabbing) {
      grabbing = true;
      x.send.grabServer();
      x.roundTrip(() => {
        x.send.ungrabServer();
        [spent, grabbing] = [0, false];
      });
    }
    return budget.spend(milliseconds);
  };
}
