import { expect, test, vi } from "vitest";
import { Report } from "./report.js";

const EXCUSED = "ClientSurfaceEventsTest.frame_timestamp_increases";
const ran = (name, mark) => [`[ RUN      ] ${name}`, `[ ${mark} ] ${name} (1 ms)`];

test.each([
  [
    "passes, skips and expected failures",
    [...ran("A.a", "OK"), ...ran("A.b", "SKIP"), ...ran(EXCUSED, "FAILED")],
    true,
  ],
  ["an unexpected failure", [...ran("A.a", "OK"), ...ran("A.b", "FAILED")], false],
  ["an unexpected pass", [...ran("A.a", "OK"), ...ran(EXCUSED, "OK")], false],
  ["a test that never ends", [...ran("A.a", "OK"), "[ RUN      ] A.b"], false],
  ["no tests", [], false],
])("judges a run with %s", (_, lines, good) => {
  vi.spyOn(console, "log").mockImplementation(() => {});
  const report = new Report();
  for (const line of lines) report.read(line);
  expect(report.finish()).toBe(good);
});
