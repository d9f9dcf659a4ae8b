// The scene under test: a square that moves right at 60 pixels a second, and turns green when clicked.
import type { PageContext } from "mullion/web";

const SIDE = 40;

export default function slider({ canvas, requestAnimationFrame }: PageContext) {
  const gl = canvas.getContext("webgl2", { antialias: false });
  let clicked = false;
  canvas.addEventListener("pointerdown", () => {
    clicked = true;
  });

  function fill(
    x: number,
    y: number,
    width: number,
    height: number,
    [red, green, blue]: readonly [number, number, number],
  ): void {
    gl.scissor(x, y, width, height);
    gl.clearColor(red, green, blue, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
  }

  gl.enable(gl.SCISSOR_TEST);
  requestAnimationFrame(function draw(time) {
    fill(0, 0, canvas.width, canvas.height, [0, 0, 0.2]);
    const x = Math.round(time * 0.06) % canvas.width;
    fill(x, (canvas.height - SIDE) / 2, SIDE, SIDE, clicked ? [0, 1, 0] : [1, 0.6, 0]);
    requestAnimationFrame(draw);
  });
}
