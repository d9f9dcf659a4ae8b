import { describe, expect, test } from "vitest";
import { MOST_MIME_TYPES } from "../../../src/ui-process/compositor/seat/data-source.js";
import { startView } from "../../support/ui.js";
import { dataProbe, TEXT } from "./data-probe.js";

describe.each([
  ["the clipboard", false],
  ["the primary selection", true],
])("%s", (_name, primary) => {
  async function twoClients() {
    const { window, view: left } = await startView();
    const right = window.createView();
    const reader = await dataProbe(right, { primary });
    const owner = await dataProbe(left, { primary });
    left.focus();
    return { left, right, owner, reader };
  }

  test("is shown to a client only when it has the keyboard", async () => {
    const { right, owner, reader } = await twoClients();
    await owner.copy("Grüße", [TEXT, "text/html"]);
    expect(await reader.paste()).toBeNull();
    right.focus();
    expect(await reader.paste()).toBe("Grüße");
    expect(reader.selection.types).toEqual([TEXT, "text/html"]);
  });

  test("cancels the source that it replaces, whose offers then give nothing", async () => {
    const { right, owner, reader } = await twoClients();
    await owner.copy("old");
    right.focus();
    await reader.paste();
    const stale = reader.selection;
    await reader.copy("new");
    expect(await owner.events()).toContain("cancelled");
    expect([await reader.read(stale), await reader.paste()]).toEqual(["", "new"]);
  });

  test("is emptied when its owner goes", async () => {
    const { right, owner, reader } = await twoClients();
    await owner.copy("text");
    right.focus();
    expect(await reader.paste()).toBe("text");
    owner.client.connection.close();
    await expect.poll(() => reader.selection).toBeNull();
  });

  test("refuses a source of too many types", async () => {
    const { owner } = await twoClients();
    owner.source(
      "",
      Array.from({ length: MOST_MIME_TYPES + 1 }, (_, index) => `a/${index}`),
    );
    expect((await owner.client.error())?.message).toMatch(/at most 256 MIME types/);
  });
});

describe("ui.clipboard", () => {
  test("trades text of any length with clients", async () => {
    const { ui, view } = await startView();
    const client = await dataProbe(view);
    expect(await ui.clipboard.readText()).toBe("");
    const long = "世界\n".repeat(100_000);
    await ui.clipboard.writeText(long);
    expect([(await client.paste()) === long, (await ui.clipboard.readText()) === long]).toEqual([true, true]);
    await client.copy("from the client");
    expect(await ui.clipboard.readText()).toBe("from the client");
    await client.copy("a picture", ["image/png"]);
    expect(await ui.clipboard.readText()).toBe("");
  });

  test("refuses what is not text or is too long, and keeps what it had", async () => {
    const { ui } = await startView();
    await ui.clipboard.writeText("kept");
    await expect(ui.clipboard.writeText(7)).rejects.toThrow(/must be a string/);
    await expect(ui.clipboard.writeText("x".repeat(2 ** 24 + 1))).rejects.toMatchObject({
      code: "ERR_LIMIT",
    });
    expect(await ui.clipboard.readText()).toBe("kept");
  });
});

test.each([
  ["wl_data_offer", 0, (client) => client.selection.finish()],
  ["wl_data_offer", 3, (client) => client.selection.setActions(1, 1)],
  ["wl_data_source", 0, (client) => client.source("").setActions(8)],
  ["wl_data_source", 1, (_client, source) => source.setActions(1)],
  ["wl_data_source", 1, (client, source) => client.device.startDrag(source, client.surface, null, 0)],
  ["wl_data_device", 0, ({ device, surface }) => device.startDrag(null, surface, surface, 0)],
  ["wl_pointer", 0, ({ pointer, surface }) => pointer.setCursor(0, surface, 0, 0)],
])("%s error %i is raised by %s", async (name, code, misuse) => {
  const client = await dataProbe((await startView()).view);
  misuse(client, await client.copy("text"));
  expect(await client.client.error()).toMatchObject({ interface: name, code });
});
