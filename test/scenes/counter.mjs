// Its red is props.step times the number of its frame, and its green and blue are props.green and props.blue.
export default function counter(page) {
  const { step = 1, green = 0, blue = 0 } = page.props;
  const gl = page.canvas.getContext("webgl2", { antialias: false, depth: false });
  let frame = 0;
  page.requestAnimationFrame(function draw() {
    gl.clearColor(((frame++ * step) % 256) / 255, green / 255, blue / 255, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    page.requestAnimationFrame(draw);
  });
  return { frames: () => frame };
}
