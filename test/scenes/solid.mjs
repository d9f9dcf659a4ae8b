// Fills its canvas with props.color: once and on each resize, or in every frame with props.animate.
export default function solid(page) {
  const { canvas, props } = page;
  const gl = canvas.getContext("webgl2", { antialias: false, depth: false });
  const times = [];
  const sizes = [];
  let color = props.color ?? [255, 0, 0, 255];
  const fill = (next = color) => {
    color = next;
    gl.clearColor(...color.map((channel) => channel / 255));
    gl.clear(gl.COLOR_BUFFER_BIT);
  };
  page.requestAnimationFrame(function draw(time) {
    times.push(time);
    fill();
    if (props.animate) page.requestAnimationFrame(draw);
  });
  page.addEventListener("resize", () => {
    sizes.push([canvas.width, canvas.height]);
    fill();
  });
  return {
    fill,
    times: () => times,
    sizes: () => sizes,
    echo: (value) => value,
    never: () => new Promise(() => {}),
    hang() {
      console.log("hanging");
      for (;;);
    },
  };
}
