import { expect, test } from "vitest";
import { READABLE, system } from "../../src/system/system.js";

test("a watch reports a timer no earlier than it is due", async () => {
  const timer = system().createTimer();
  const due = system().monotonicTime() + 5;
  system().setTimer(timer, due);
  const events = await new Promise((resolve) => {
    const watch = new (system().FdWatch)(timer, (ready) => {
      watch.close();
      resolve(ready);
    });
  });
  expect(events).toBe(READABLE);
  expect(system().monotonicTime()).toBeGreaterThanOrEqual(due);
  system().close(timer);
});
