import { createWorld } from "./world.mjs";

export default function scene(page) {
  const draw = createWorld(page.canvas);
  page.requestAnimationFrame(function frame() {
    draw();
    page.requestAnimationFrame(frame);
  });
}
