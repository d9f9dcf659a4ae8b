import { SetupError } from "mullion";
import { caption } from "./caption.js";
import { hasThree } from "./installed.js";
import type { Stage } from "./stage.js";

export default async function three({ createWindow, load }: Stage): Promise<void> {
  if (!hasThree()) throw new SetupError("This demo needs three.js beside Mullion. Run: npm install three");
  const view = (await createWindow({ title: "Mullion: three.js", width: 800, height: 500 })).createView();
  caption(view, "Drag to orbit, and scroll to zoom");
  await load(view, "three.ts");
}
