// Two windows and five views, drawn by four web processes. Killing one leaves the others running.
import { type KeyDownEvent, Overlay } from "mullion";
import { caption } from "./caption.js";
import type { Stage } from "./stage.js";

const NIGHT = "#070919";

export default async function windows({ ui, createWindow, load }: Stage): Promise<void> {
  const main = await createWindow({ title: "Mullion", width: 960, height: 540, background: NIGHT });
  const lantern = main.createView({ name: "lantern" });
  const galaxy = main.createView({ name: "galaxy" });
  const glass = main.createView({ name: "glass", x: 0, y: 0 });
  glass.inputTransparent = true;
  main.on("resize", (size) => glass.setBounds(size));

  const second = await createWindow({ title: "Mullion: aurora", width: 640, height: 360, background: NIGHT });
  const aurora = second.createView({ name: "aurora" });
  const inset = second.createView({ name: "mirror", x: 0, y: 0, opacity: 0.9 });
  inset.mirror(lantern);
  const placeInset = (): void => {
    const height = Math.ceil(second.height / 2.5);
    const width = Math.ceil((height * lantern.bounds.width) / lantern.bounds.height);
    inset.setBounds({ x: second.width - width - 10, y: 10, width, height });
  };
  placeInset();
  second.on("resize", placeInset);
  lantern.on("layout", () => inset.closed || placeInset());

  caption(lantern, "WebGL2");
  caption(galaxy, "Compute shader");
  caption(glass, "Translucent view", "top-left");
  caption(aurora, "Fragment shader");
  new Overlay(inset, { text: "Mirror", margin: 4, fontSize: 10, padding: 3 });
  if (ui.host !== "headless") {
    new Overlay(main, { text: "Point at a view and press K to kill its process", corner: "top-right" });
    const kill = ({ key }: KeyDownEvent): void => {
      const pointedAt = inset.hovered ? lantern : [lantern, galaxy, aurora].find((view) => view.hovered);
      if (key.toLowerCase() === "k") pointedAt?.page?.process.kill("SIGKILL");
    };
    // The keyboard may be in another window than the pointer.
    for (const window of [main, second]) window.on("keydown", kill);
  }

  const scenes = new Map([
    [lantern, "cube.ts"],
    [galaxy, "particles.ts"],
    [glass, "glass.ts"],
    [aurora, "aurora.frag"],
  ]);
  await Promise.all([...scenes].map(([view, scene]) => load(view, scene, { restart: { delay: 1500 } })));
}
