import { join } from "node:path";
import { expect, test } from "vitest";
import { parseProtocol } from "../../scripts/generate/wayland/parse.js";
import { temporaryFolder } from "../support/folder.js";

test("messages are cut off at the version, but enums stay whole, as libwayland 1.26 needs", () => {
  const xml = `<protocol name="p"><interface name="thing" version="3">
    <request name="old"/><request name="new" since="2"/><event name="newer" since="3"/>
    <enum name="error" since="3"><entry name="first" value="0"/><entry name="second" value="1" since="2"/></enum>
  </interface></protocol>`;
  expect(parseProtocol(join(temporaryFolder({ "p.xml": xml }), "p.xml"), 1)).toMatchObject([
    {
      requests: [{ name: "old" }],
      events: [],
      enums: [{ name: "error", entries: [{ name: "first" }, { name: "second" }] }],
    },
  ]);
});
