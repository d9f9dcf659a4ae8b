import { expect, test } from "vitest";
import { besideNeighbour } from "../support/neighbour.js";
import { writeFiles } from "../support/scenes.js";

const RAW_CLIENT = new URL("../support/raw-client.mjs", import.meta.url);

const program = (body) =>
  writeFiles({
    "client.mjs": `import { RawClient } from "${RAW_CLIENT}";
      const client = await RawClient.connect();
      const compositor = client.bind("wl_compositor", 4);
      ${body}
      await client.roundtrip();
      process.exit();`,
  });

const REGION = `const region = client.create(compositor, 1);
  for (let index = 0; index < 4000; index++) client.request(region, 1, index, index, 1, 1);`;

/** Each would take the UI process past its cap. */
const HOARDS = {
  "30,000 regions of 4,000 rectangles": `for (let count = 0; count < 30_000; count++) {
    ${REGION}
    await client.flush();
  }`,
  "regions that only surfaces still keep": `for (let count = 0; count < 1000; count++) {
    ${REGION}
    client.request(client.create(compositor, 0), 4, region);
    client.request(region, 0);
    await client.flush();
  }`,
  "30,000 data sources with long lists of types": `const factory = client.bind("wl_data_device_manager");
    for (let count = 0; count < 30_000; count++) {
      const source = client.create(factory, 0);
      for (let type = 0; type < 16; type++) client.request(source, 0, "é".padEnd(1000, type + "-"));
      await client.flush();
    }`,
};

test.each(Object.entries(HOARDS))("a client that makes %s is disconnected", async (_, body) => {
  const error = await besideNeighbour(
    `await view.run(process.execPath, [args.program]);
    return new Promise((resolve) => view.on("protocolerror", ({ message }) => resolve(message)));`,
    { args: { program: program(body) }, heapMb: 64 },
  );
  expect(error).toMatch(/at most \d+ bytes of the UI process's memory/);
});

test("a flood of commits to a tree of 1,000 surfaces is served in turn with the neighbour's frames", async () => {
  const flood = program(`const parent = await client.window(compositor, client.bind("xdg_wm_base"));
    const [subcompositor, pixel] = [client.bind("wl_subcompositor"), client.pixel()];
    let last;
    for (let count = 0; count < 1000; count++) {
      const surface = client.create(compositor, 0);
      last = client.create(subcompositor, 1, surface, parent);
      client.request(last, 1, count % 100, count / 100);
      client.request(surface, 1, pixel, 0, 0);
      client.request(surface, 6);
    }
    for (let round = 0; ; round++) {
      for (let count = 0; count < 20; count++) {
        client.request(last, 1, count, 20);
        client.request(parent, 6);
      }
      await client.roundtrip();
      console.log(round);
    }`);
  const problems = await besideNeighbour(
    `const app = await view.run(process.execPath, [args.flood], { stdio: "pipe" });
    const problems = [];
    view.on("protocolerror", ({ message }) => problems.push(message));
    for (let count = 0; count < 5; count++) {
      await new Promise((resolve) => app.stdout.once("data", resolve));
      await neighbour.draws();
    }
    return problems;`,
    { args: { flood }, heapMb: 128 },
  );
  expect(problems).toEqual([]);
});
