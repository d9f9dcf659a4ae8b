import { writeSync } from "node:fs";
import { expect, test } from "vitest";
import { READABLE, system } from "../../src/system/system.js";

test("a watch reports a descriptor that has become readable", async () => {
  const [near, far] = system().socketPair();
  const reported = new Promise((resolve) => {
    const watch = new (system().FdWatch)(near, (ready) => {
      watch.close();
      resolve(ready);
    });
  });
  writeSync(far, "x");
  expect(await reported).toBe(READABLE);
  for (const fd of [near, far]) system().close(fd);
});
