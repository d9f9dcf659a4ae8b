import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { besideNeighbour } from "../support/neighbour.js";

const FLOOD = fileURLToPath(new URL("x11-flood.mjs", import.meta.url));

test.each(["new windows", "sizes", "titles"])(
  "an X11 program's flood of %s is served in turn",
  async (kind) => {
    const windows = await besideNeighbour(
      `const app = await view.run(process.execPath, [args.FLOOD, args.kind], { x11: true, layout: "floating" });
    view.on("crash", ({ reason }) => { throw new Error(reason); });
    app.exited.then(({ code }) => { if (code) throw new Error(app.output); });
    while ((await view.screenshot()).pixel(100, 100)[1] !== 255) await neighbour.draws(1);
    return app.windows.length;`,
      { args: { FLOOD, kind }, heapMb: 64 },
    );
    expect(windows).toBe(1);
  },
);
