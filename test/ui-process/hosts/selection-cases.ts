// What every host must do with the clipboard and the primary selection.
import { describe, expect, onTestFinished, test } from "vitest";
import type { Host, HostSelection } from "../../../src/ui-process/hosts/host.js";
import { MAX_SELECTION_BYTES } from "../../../src/ui-process/hosts/limits.js";
import type { Desktop, SelectionName } from "./desktops.js";
import { openProbe } from "./probe-window.js";

const LONG_TEXT = Array.from({ length: 200_000 }, (_, index) => `${index}é`).join(" ");

export function testSelections(context: () => Desktop & { host: Host }) {
  /** A Wayland host shares its selections only with the window that has the keyboard. */
  async function focusedSelection(name: SelectionName) {
    const probe = await openProbe(context().host);
    onTestFinished(() => probe.window.close());
    await expect.poll(() => probe.calls("keyboardEnter")).not.toHaveLength(0);
    return context().host.selections[name] as HostSelection;
  }

  function copy(...args: Parameters<Desktop["copy"]>) {
    const owner = context().copy(...args);
    onTestFinished(async () => {
      owner.kill();
      await owner;
    });
    return owner;
  }

  const read = async (selection: HostSelection) =>
    selection.current && `${Buffer.from(await selection.current())}`;

  describe.each<SelectionName>(["clipboard", "primary"])("%s", (name) => {
    test("brings the host's text, short and long, until its owner has none", async () => {
      const selection = await focusedSelection(name);
      copy(name, "Grüße 世界");
      await expect.poll(() => read(selection)).toBe("Grüße 世界");
      copy(name, LONG_TEXT);
      await expect.poll(async () => (await read(selection)) === LONG_TEXT).toBe(true);
      copy(name, "not text", "image/png");
      await expect.poll(() => selection.current).toBeUndefined();
    });

    test("gives our text to the host, short and long, and never hands it back to us", async () => {
      const selection = await focusedSelection(name);
      const heard = [];
      onTestFinished(selection.onChange.add((source) => source && heard.push(source)));
      for (const text of ["héllo 世界", LONG_TEXT]) {
        selection.offer(async () => Buffer.from(text));
        await expect.poll(async () => (await context().paste(name)) === text).toBe(true);
      }
      expect(heard).toEqual([]);
    });
  });

  test("refuses a selection past the limit", async () => {
    const selection = await focusedSelection("clipboard");
    copy("clipboard", Buffer.alloc(MAX_SELECTION_BYTES + 1, "x"));
    await expect.poll(() => selection.current).toBeDefined();
    await expect(selection.current?.()).rejects.toMatchObject({ code: "ERR_LIMIT" });
  });
}
