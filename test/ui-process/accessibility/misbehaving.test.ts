// A made-up program on the accessibility bus, which answers as no toolkit would.
import { readFileSync } from "node:fs";
import dbus from "dbus-native";
import { expect, onTestFinished, test } from "vitest";
import { startView } from "../../support/ui.js";

const ROOT = "/org/a11y/atspi/accessible/root";
const SHOWING = [2 ** 25 + 2 ** 24, 0];

/** `answer` gets the member, the path, a function that makes references and the caller, and may override a reply. */
async function startProgram(answer) {
  const { view } = await startView();
  const app = await view.run("sleep", ["infinity"], { accessibility: true });
  const [, busAddress] = /DBUS_SESSION_BUS_ADDRESS=([^\0]+)/.exec(
    readFileSync(`/proc/${app.pid}/environ`, "utf8"),
  );
  const connect = (busAddress) => {
    const bus = dbus.createClient({ busAddress });
    bus.connection.on("error", () => {});
    onTestFinished(() => bus.connection.stream.destroy());
    return bus;
  };
  const launcher = { destination: "org.a11y.Bus", path: "/org/a11y/bus", interface: "org.a11y.Bus" };
  const bus = connect(await connect(busAddress).invoke({ ...launcher, member: "GetAddress" }));
  await bus.getId();
  const registry = { destination: "org.a11y.atspi.Registry", path: ROOT, interface: "org.a11y.atspi.Socket" };
  await bus.invoke({ ...registry, member: "Embed", signature: "(so)", body: [[bus.name, ROOT]] });

  const children = (...paths) => ["a(so)", paths.map((path) => [bus.name, path])];
  bus.connection.removeAllListeners("message").on("message", ({ type, member, path, serial, sender }) => {
    if (type !== 1) return;
    const usual = { GetState: ["au", SHOWING], GetRole: ["u", 43], Get: ["v", ["s", path]] };
    const [signature, value] = answer(member, path, children, sender) ?? usual[member] ?? ["u", 0];
    const reply = { type: 2, serial: bus.nextSerial(), replySerial: serial, destination: sender };
    if (!bus.connection.stream.destroyed) bus.connection.message({ ...reply, signature, body: [value] });
  });
  return Object.assign(app, { bus });
}

const many = (count, prefix) => Array.from({ length: count }, (_, index) => `${prefix}/n${index}`);

test("loops, wrong types and malformed names are passed over", async () => {
  const app = await startProgram((member, path, children) => {
    if (path === "/mistyped" && member === "GetRole") return ["s", "button"];
    if (path === "/button" && member === "GetChildren") return ["a(so)", [["not a name", "/x"]]];
    if (member !== "GetChildren") return undefined;
    return path === ROOT ? children("/window") : children(ROOT, "/window", "/mistyped", "/button", "/button");
  });
  expect(await app.accessibilityTree()).toBe('- window "/window"\n  - button "/button"');
});

test.each([
  [
    "nest more than 256 deep",
    (member, path, children) =>
      member === "GetChildren" ? children(`/n${Number(path.slice(2)) + 1 || 0}`) : undefined,
  ],
  [
    "more than 20000 widgets",
    (member, _path, children) => (member === "GetChildren" ? children(...many(20_001, "")) : undefined),
  ],
  [
    "more than 64 KiB that is neither",
    (member) => (member === "GetChildren" ? ["a((((y))))", Array(10_000).fill([[[[1]]]])] : undefined),
  ],
  [
    "more than 32 MiB",
    (member, path, children) => {
      if (member === "Get") return ["v", ["s", "x".repeat(2 ** 20)]];
      return member === "GetChildren" && path === ROOT ? children(...many(40, "")) : undefined;
    },
  ],
])("a tree is refused with the limit: %s", async (limit, answer) => {
  const app = await startProgram(answer);
  await expect(app.accessibilityTree()).rejects.toMatchObject({
    code: "ERR_LIMIT",
    message: expect.stringContaining(limit),
  });
});

test("looks that run at once share one budget, and give it back", async () => {
  const app = await startProgram((member, path, children) => {
    if (member === "GetChildren" && path === ROOT) return children(...many(15_000, ""));
    return member === "GetState" ? ["au", [0, 0]] : undefined;
  });
  const stop = new AbortController();
  const looks = Array.from({ length: 8 }, () => app.getByRole("button").count({ signal: stop.signal }));
  await expect(Promise.all(looks)).rejects.toThrow("Use fewer at once");
  stop.abort();
  await Promise.allSettled(looks);
  const wide = app.getByRole("button").count({ timeout: 300 });
  expect(await wide.catch(({ code }) => code)).not.toBe("ERR_LIMIT");
});

test("a flood of messages that nobody asked for leaves a neighbour drawing, and locators working", async () => {
  let reader;
  const app = await startProgram((member, path, children, sender) => {
    reader = sender;
    return member === "GetChildren" && path === ROOT ? children("/window") : undefined;
  });
  const neighbour = app.view.window.createView();
  await (await neighbour.run("weston-simple-shm")).firstFrame();
  await app.accessibilityTree();
  const signal = {
    type: 4,
    destination: reader,
    path: "/x",
    interface: "a.b",
    member: "C",
    signature: "a((((y))))",
  };
  for (const count of [100_000, ...Array(20).fill(7000)]) {
    app.bus.connection.message({
      ...signal,
      serial: app.bus.nextSerial(),
      body: [Array(count).fill([[[[1]]]])],
    });
  }
  await neighbour.nextFrame();
  expect(await app.accessibilityTree()).toBe('- window "/window"');
});

test("a message past the bus's limit disconnects its sender, and not us", async () => {
  const app = await startProgram((member) =>
    member === "GetChildren" ? ["s", "x".repeat(3 * 2 ** 20)] : undefined,
  );
  expect([await app.getByRole("button").count(), await app.getByText("x").count()]).toEqual([0, 0]);
});

test("a missing daemon is named, and the view stays as it was", async () => {
  const { view } = await startView({ env: { ...process.env, PATH: "/nowhere" } });
  await expect(view.run("/bin/true", [], { accessibility: true })).rejects.toMatchObject({
    code: "ERR_SETUP",
    message: expect.stringContaining("Install the packages dbus-daemon and at-spi2-core"),
  });
});
