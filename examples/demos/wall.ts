// One scene, drawn once by one process, across four windows. On X11 each shows the part that lies behind it.
import type { View } from "mullion";
import type { Stage } from "./stage.js";

const [COLUMNS, ROWS, GAP] = [2, 2, 40];

export default async function wall({ createWindow, load }: Stage): Promise<void> {
  const views: View[] = [];
  let [width, height] = [400, 240];
  for (let index = 0; index < COLUMNS * ROWS; index++) {
    const x = GAP + (index % COLUMNS) * (width + GAP);
    const y = GAP + Math.floor(index / COLUMNS) * (height + GAP);
    const window = await createWindow({ title: `Mullion: wall ${index + 1}`, x, y, width, height });
    // The host has the last word on the size of a pane.
    if (index === 0) ({ width, height } = window);

    // Every view is as large as the whole wall, and its window cuts a pane out of it.
    const view = window.createView({
      width: COLUMNS * (width + GAP) + GAP,
      height: ROWS * (height + GAP) + GAP,
    });
    const follow = (): void => view.setBounds({ x: -(window.x ?? x), y: -(window.y ?? y) });
    window.on("move", follow);
    follow();
    views.push(view);
  }

  const [scene, ...mirrors] = views;
  if (!scene) return;
  for (const mirror of mirrors) mirror.mirror(scene);
  // The scene outlives its window by going behind the mirror in another.
  const passOn = (): void => {
    const heir = mirrors.find(({ window }) => !window.closed && window !== scene.window)?.window;
    if (!heir || scene.ui.closed) return;
    scene.moveTo(heir);
    scene.lower();
    scene.opacity = 0;
    heir.once("closing", passOn);
  };
  scene.window.once("closing", passOn);
  await load(scene, "cube.ts", { restart: true });
}
