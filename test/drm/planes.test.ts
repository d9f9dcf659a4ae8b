// The guest is too slow to compile it.
import "../support/seams.js";
import { expect, test } from "vitest";
import { GUEST_TIMEOUT_MS, runInGuest } from "./guest.js";

test("a Wayland host gets a dma-buf as a plane, and none that it could object to", {
  timeout: GUEST_TIMEOUT_MS,
}, async () => {
  expect((await runInGuest("planes")).seen("plane")).toEqual({
    device: "/dev/dri/card0",
    atOnce: [false, false, false, false],
    later: [false, false, false],
    pixels: [
      [0, 0, 0, 255],
      [255, 0, 51, 255],
      [51, 102, 153, 255],
    ],
    locks: [1, 0],
  });
});
