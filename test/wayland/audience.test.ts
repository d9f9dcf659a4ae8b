import { expect, onTestFinished, test } from "vitest";
import { Budget } from "../../src/budget.js";
import { system } from "../../src/system/system.js";
import { Audience } from "../../src/wayland/audience.js";
import { ClientConnection } from "../../src/wayland/client-connection.js";
import * as proxies from "../../src/wayland/generated/client.js";
import { WlOutput } from "../../src/wayland/generated/server.js";
import { WaylandServer } from "../../src/wayland/server.js";

function start() {
  const server = new WaylandServer();
  onTestFinished(() => server.close());
  async function connect(audience) {
    const [ours, theirs] = system().socketPair();
    const client = server.addClient(ours, new Budget());
    audience?.admit(client);
    const connection = new ClientConnection(theirs);
    onTestFinished(() => connection.close());
    await connection.roundtrip();
    return connection;
  }
  return { server, connect, audience: new Audience() };
}

async function globalsOf(connection) {
  await connection.roundtrip();
  return [...connection.globals.values()];
}

test("only its audience sees a global, whether that was added before it connected or after", async () => {
  const { server, connect, audience } = start();
  server.addGlobal(WlOutput, () => {}, audience);
  const [member, outsider] = [await connect(audience), await connect(new Audience())];
  server.addGlobal(WlOutput, () => {}, audience);
  expect(await globalsOf(member)).toHaveLength(2);
  expect(await globalsOf(outsider)).toEqual([]);
});

test("a client that knows the name of another audience's global cannot bind it", async () => {
  const { server, connect, audience } = start();
  const bound = [];
  server.addGlobal(WlOutput, (resource) => bound.push(resource), audience);
  const [[global], outsider] = [await globalsOf(await connect(audience)), await connect()];
  outsider.bindGlobal(proxies.WlOutput, global);
  await expect(outsider.roundtrip()).rejects.toThrow();
  expect(bound).toEqual([]);
});

test("a removed global goes from the registry, and a bind that was on its way does no harm", async () => {
  const { server, connect, audience } = start();
  const bound = [];
  const remove = server.addGlobal(WlOutput, (resource) => bound.push(resource), audience);
  const member = await connect(audience);
  const [global] = await globalsOf(member);
  remove();
  member.bindGlobal(proxies.WlOutput, global);
  expect([await globalsOf(member), await globalsOf(await connect(audience)), bound]).toEqual([[], [], []]);
});
