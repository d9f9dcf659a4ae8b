// The cheapest page that draws. With `props.still` it draws once.
export default function plain(page) {
  const gl = page.canvas.getContext("webgl2", { alpha: false, depth: false, antialias: false });
  let frames = 0;
  page.requestAnimationFrame(function draw() {
    gl.clearColor((frames++ % 60) / 60, 0.5, 0, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    if (!page.props?.still) page.requestAnimationFrame(draw);
  });
}
