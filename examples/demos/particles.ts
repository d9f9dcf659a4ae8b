import { caption } from "./caption.js";
import type { Stage } from "./stage.js";

export default async function particles({ createWindow, load }: Stage): Promise<void> {
  const view = (await createWindow({ title: "Mullion: particles", width: 900, height: 600 })).createView();
  caption(view, "Move the pointer to stir, and press to pull");
  await load(view, "particles.ts");
}
