import { createWorld } from "./world.mjs";

const canvas = document.querySelector("canvas");
const draw = createWorld(canvas);
const gl = canvas.getContext("webgl2");
// Reading a pixel waits for the frame, as a step of Mullion's clock does.
window.step = () => {
  draw();
  gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
};
window.step();
