// A three.js cube whose faces are live views of other processes. The terminal can be clicked and typed into.
import { SetupError, type View } from "mullion";
import { caption } from "./caption.js";
import { hasProgram, hasThree } from "./installed.js";
import type { Stage } from "./stage.js";

const FACE = 320;

export default async function cube({ createWindow, load }: Stage): Promise<void> {
  if (!hasThree()) throw new SetupError("This demo needs three.js beside Mullion. Run: npm install three");
  const window = await createWindow({ title: "Mullion: cube", width: 800, height: 600 });
  const face = async (scene: string): Promise<View> => {
    const view = window.createView({ width: FACE, height: FACE, visible: false });
    await load(view, scene, { restart: true });
    return view;
  };
  const terminal = async (): Promise<View> => {
    if (!hasProgram("foot")) return face("cube.ts");
    // It lies beside the window instead of being hidden, since a hidden view takes no input.
    const view = window.createView({ x: -2 * FACE, width: FACE, height: FACE });
    await (await view.run("foot", ["--log-level=error", "--font=monospace:pixelsize=15"])).firstFrame();
    return view;
  };
  const [front, left, right, top] = await Promise.all([
    terminal(),
    face("aurora.frag"),
    face("particles.ts"),
    face("tessellation.ts"),
  ]);

  const view = window.createView();
  caption(view, "Drag to turn it. Click the terminal to type");
  // The scene says where its front was clicked. The click gives that view the keyboard.
  view.on("message", (point) => {
    const [x = 0, y = 0] = Array.isArray(point) ? point : [];
    front.mouse.click(x * (FACE - 1), y * (FACE - 1)).catch(() => {});
  });
  await load(view, "live-cube.ts", { sources: { front, left, right, top }, restart: true });
}
