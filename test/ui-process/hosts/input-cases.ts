// What every host must do with real input, which xdotool makes in an Xvfb.
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import type { Host } from "../../../src/ui-process/hosts/host.js";
import type { Desktop } from "./desktops.js";
import { BLUE, boxOf, clientBuffer, fill, GREEN, openProbe, RED, solid, whole } from "./probe-window.js";

export function testInput(context: () => Desktop & { host: Host }) {
  const xdotool = (command: string) => context().xvfb.run("xdotool", ...command.split(" "));
  const box = async (color = RED) => boxOf(await context().xvfb.screenshot(), color);

  async function probeUnderPointer(scale = 1) {
    await xdotool("mousemove 479 359");
    const probe = await openProbe(context().host, { width: 200 / scale, height: 150 / scale, scale });
    onTestFinished(() => probe.window.close());
    await expect.poll(box).toEqual(solid(0, 0, 200, 150));
    await xdotool("mousemove 40 30");
    await expect.poll(() => probe.calls("pointerMotion").at(-1)).toEqual([40 / scale, 30 / scale]);
    return probe;
  }

  describe("input", () => {
    afterAll(() => xdotool("mousemove 479 359"));

    test("reports the pointer in logical pixels, with buttons, wheel and a drag past the edge", async () => {
      const probe = await probeUnderPointer(2);
      await xdotool("click 3 click 5 mousedown 1 mousemove 300 200");
      await expect.poll(() => probe.calls("pointerMotion").at(-1)).toEqual([150, 100]);
      expect(probe.calls("pointerLeave")).toHaveLength(0);
      await xdotool("mouseup 1 mousemove 310 210");
      await expect.poll(() => probe.calls("pointerLeave")).toHaveLength(1);
      expect(probe.calls("pointerButton").join(" ")).toBe("273,true 273,false 272,true 272,false");
      const [[scroll], ...more] = probe.calls("pointerScroll");
      expect([scroll, more]).toMatchObject([{ x: 0, x120: 0, y120: 120, source: "wheel" }, []]);
      expect(scroll.y).toBeGreaterThan(0);
    });

    test("the pointer over a plane is in the window's coordinates", async () => {
      const probe = await probeUnderPointer();
      const buffer = clientBuffer({ width: 100, height: 80 }, GREEN);
      expect(probe.output.acceptsPlane(buffer, { x: 90, y: 60 })).toBe(true);
      await probe.show([{ key: {}, buffer, position: { x: 90, y: 60 }, damage: [whole(buffer)] }]);
      await expect.poll(() => box(GREEN)).toEqual(solid(90, 60, 100, 80));
      await xdotool("mousemove 120 100");
      await expect.poll(() => probe.calls("pointerMotion").at(-1)).toEqual([120, 100]);
      expect(probe.calls("pointerLeave")).toHaveLength(0);
    });

    test("reports keys and modifiers, and follows a change of layout", async () => {
      const probe = await probeUnderPointer();
      await xdotool("key shift+a");
      await expect.poll(() => probe.calls("key").sort().join(" ")).toBe("30,false 30,true 42,false 42,true");
      expect(probe.calls("modifiers")).toContainEqual([{ depressed: 1, latched: 0, locked: 0, group: 0 }]);
      expect(context().host.keyboard?.repeat.rate).toBe(25);
      await context().setLayout("de");
      await expect.poll(() => context().host.keyboard?.keymap).toContain('"German"');
      await context().setLayout("us");
      await expect.poll(() => context().host.keyboard?.keymap).toContain('"English (US)"');
    });

    test("says that the keyboard left while a key is down, and keeps that key from the next window", async () => {
      const probe = await probeUnderPointer();
      await xdotool("keydown Shift_L");
      await expect.poll(() => probe.calls("key")).toEqual([[42, true]]);
      using other = await openProbe(context().host, { width: 20, height: 20 }, BLUE);
      await expect.poll(() => probe.input.findLast(([name]) => /^key/.test(name))).toEqual(["keyboardLeave"]);
      await xdotool("keyup Shift_L key b");
      await expect.poll(() => other.calls("key").join(" ")).toBe("48,true 48,false");
    });

    test("shows a cursor at its hotspot, and hides it", async () => {
      const { window } = await probeUnderPointer();
      const size = { width: 12, height: 9 };
      window.setCursor({
        ...size,
        hotspot: { x: 3, y: 4 },
        paint: (target) => fill(target, whole(size), BLUE),
      });
      await expect.poll(() => box(BLUE)).toEqual(solid(37, 26, 12, 9));
      window.setCursor("hidden");
      await expect.poll(box).toEqual(solid(0, 0, 200, 150));
      window.setCursor("default");
      await expect.poll(box).toMatchObject({ solid: false });
    });

    test("a locked pointer reports distances, and comes back where it was", async () => {
      const probe = await probeUnderPointer();
      probe.window.lockPointer(true);
      // Nothing tells when the lock has taken hold, and a move along one row and back is harmless before.
      const nudge = async () => {
        await xdotool("mousemove_relative 1 0 mousemove_relative -- -1 0");
        return probe.calls("pointerRelativeMotion").length;
      };
      await expect.poll(nudge).toBeGreaterThan(0);
      await xdotool("mousemove_relative 0 25");
      const total = () => probe.calls("pointerRelativeMotion").reduce((sum, [, dy]) => sum + dy, 0);
      await expect.poll(total).toBe(25);
      await xdotool("mousemove_relative -- 0 -25");

      probe.input.length = 0;
      probe.window.lockPointer(false);
      await expect
        .poll(async () => (await nudge()) >= 0 && probe.calls("pointerMotion").at(-1)?.[1])
        .toBe(30);
    });
  });
}
