// Real recorders and VNC servers on a view's display, and GStreamer's video formats.
import { readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { asRoot, bootstrap, inRoot } from "../support/debian-root.js";
import { beside, boundsOf, seen, startProgram } from "./looking.js";
import { vncViewer } from "./vnc-viewer.js";

/** A terminal that turns from red to blue when "go" is typed, and then to green at a click. */
const CHANGING = `printf '\\033]11;#ff0000\\a'; read word; [ "$word" = go ] || exit
  stty raw; printf '\\033]11;#0000ff\\a\\033[?1000h'; head -c 1 >/dev/null; printf '\\033]11;#00ff00\\a'; sleep infinity`;
const SIZE = { width: 320, height: 200 };
const startTerminal = () => startProgram("foot", ["sh", "-c", CHANGING], SIZE);

async function useOverVnc(path) {
  const viewer = await vncViewer(path);
  const covers = (color) => expect.poll(() => boundsOf(viewer, color)).toMatchObject(SIZE);
  await covers(0xff0000);
  for (const keysym of [0x67, 0x6f, 0xff0d]) viewer.press(keysym);
  await covers(0x0000ff);
  for (const buttons of [0, 1, 0]) viewer.pointer(100, 100, buttons);
  await covers(0x00ff00);
}

test("wayvnc shows a view, and passes on keys and clicks", async () => {
  const { app, home } = await startTerminal();
  beside(app, "wayvnc", ["--unix-socket", join(home, "vnc")]);
  await useOverVnc(join(home, "vnc"));
});

test("so does Debian 13's, through ext-image-copy-capture", { timeout: 900_000 }, async () => {
  const root = await bootstrap("trixie", ["--include=wayvnc"]);
  const { app, home } = await startTerminal();
  const env = { HOME: home, WAYLAND_DISPLAY: app.socket, XDG_RUNTIME_DIR: "/tmp", WAYLAND_DEBUG: "1" };
  const args = [home, dirname(app.socket)].flatMap((folder) => ["--bind", folder, folder]);
  const command = ["/bin/sh", "-c", "umask 0; exec /usr/bin/wayvnc --unix-socket vnc"];
  const server = asRoot(inRoot(root, { cwd: home, env, args }, command), { reject: false });
  onTestFinished(() => void server.kill());
  await useOverVnc(join(home, "vnc"));
  await app.close();
  expect((await server).stderr).toMatch(/ext_image_copy_capture_frame_v1.\d+\.ready/);
});

test("wf-recorder records what a view shows", async () => {
  const { view, app, home } = await startTerminal();
  const file = join(home, "out.nut");
  await seen(view, (image) => image.pixel(100, 100)).toEqual([255, 0, 0, 255]);
  const recorder = beside(app, "wf-recorder", ["--no-damage", "-c", "rawvideo", "-f", file]);
  const framesSoFar = () => (statSync(file, { throwIfNoEntry: false })?.size ?? 0) / (4 * 320 * 200);
  await expect.poll(framesSoFar).toBeGreaterThan(2);
  await view.keyboard.type("go\n");
  await seen(view, (image) => image.pixel(100, 100)).toEqual([0, 0, 255, 255]);
  // It may have sixteen frames that it has yet to write.
  await expect.poll(framesSoFar).toBeGreaterThan(framesSoFar() + 20);
  recorder.kill("SIGINT");
  expect((await recorder).exitCode).toBe(0);
  const play = [
    "--no-config",
    "--of=rawvideo",
    "--ovc=rawvideo",
    "--vf=format=rgb24",
    "--o=frames.rgb",
    file,
  ];
  await execa("mpv", play, { cwd: home });
  const frames = readFileSync(join(home, "frames.rgb"));
  const middle = 3 * (100 * 320 + 100);
  const colorAt = (start) => [...frames.subarray(start + middle, start + middle + 3)];
  expect([colorAt(0), colorAt(frames.length - 3 * 320 * 200)]).toEqual([
    [255, 0, 0],
    [0, 0, 255],
  ]);
});

const BARS = [0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff];

test.each([
  ["NV12", "nv12", 1920, 1080],
  ["NV12", "nv12", 854, 480],
  ["I420", "yuv420", 1280, 720],
  ["YUY2", "yuyv", 640, 360],
  ["RGB16", "rgb565", 640, 360],
])("waylandsink shows %s as %s at %dx%d", async (caps, format, width, height) => {
  const source = ["videotestsrc", "!", `video/x-raw,format=${caps},width=${width},height=${height}`];
  const { view } = await startProgram("gst-launch-1.0", [...source, "!", "waylandsink"], { width, height });
  const distance = (image) =>
    Math.max(
      ...BARS.flatMap((color, bar) => {
        const shown = image.pixel(Math.floor(((bar + 0.5) * width) / BARS.length), 50);
        return [16, 8, 0].map((shift, channel) => Math.abs(((color >> shift) & 255) - shown[channel]));
      }),
    );
  await seen(view, distance).toBeLessThanOrEqual(2);
  expect(JSON.stringify(await view.ui.inspect())).toContain(`"format":"${format}"`);
});
