// The gradient scene, which also logs its input.
import gradient from "../../scenes/gradient.mjs";

export default function loggingScene(page) {
  gradient(page);
  const { canvas } = page;
  const log = [];
  canvas.addEventListener("pointerdown", (event) => log.push(`down ${event.offsetX},${event.offsetY}`));
  canvas.addEventListener("keydown", (event) => log.push(`+${event.key}`));
  canvas.addEventListener("keyup", (event) => log.push(`-${event.key}`));
  return { log: () => log };
}
