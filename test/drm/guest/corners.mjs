// Fills the canvas with one colour, and marks its top left and bottom right corners with two others.
export default function corners(page) {
  const gl = page.canvas.getContext("webgl2", page.props.attributes);
  const fill = (x, y, width, height, color) => {
    gl.scissor(x, y, width, height);
    gl.clearColor(...color.map((value) => value / 255));
    gl.clear(gl.COLOR_BUFFER_BIT);
  };
  let green = 100;
  const draw = () => {
    const { width, height } = page.canvas;
    gl.enable(gl.SCISSOR_TEST);
    fill(0, 0, width, height, [20, green, 60, 153]);
    fill(0, height - 2, 3, 2, [255, 0, 0, 255]);
    fill(width - 3, 0, 3, 2, [0, 0, 255, 255]);
  };
  page.addEventListener("resize", draw);
  draw();
  return {
    setGreen(value) {
      green = value;
      draw();
    },
  };
}
