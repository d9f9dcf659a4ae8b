// A scene that writes down the events that `listen` names.
export default function recorder(page) {
  const { canvas } = page;
  canvas.getContext("webgl2").clear(0x4000);
  const seen = [];
  return {
    listen(types, fields, on = "canvas") {
      const target = { canvas, page, document: canvas.ownerDocument }[on];
      for (const type of types) {
        target.addEventListener(type, (event) =>
          seen.push([type, ...fields.map((name) => event[name])].join(" ")),
        );
      }
    },
    capture: () =>
      canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId)),
    prevent: (type) => canvas.addEventListener(type, (event) => event.preventDefault()),
    fail(type) {
      canvas.addEventListener(type, () => {
        throw new Error("from a listener");
      });
    },
    paintOnClick() {
      const gl = canvas.getContext("webgl2");
      canvas.addEventListener("click", () => {
        gl.clearColor(0, 1, 0, 1);
        gl.clear(gl.COLOR_BUFFER_BIT);
      });
    },
    take: () => seen.splice(0),
  };
}
