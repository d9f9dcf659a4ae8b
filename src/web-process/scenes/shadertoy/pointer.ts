import type { ScenePage } from "../../page/page-context.js";

/** As Shadertoy has it: x and y follow a drag; z and w are where it began, and z is negative after it. */
export function followPointer({ canvas }: ScenePage, pointer: Float32Array, onChange: () => void): void {
  const place = ({ offsetX, offsetY }: { offsetX: number; offsetY: number }): number[] => [
    (offsetX * canvas.width) / canvas.clientWidth,
    canvas.height - (offsetY * canvas.height) / canvas.clientHeight,
  ];
  let dragging = false;
  canvas.addEventListener("pointerdown", (event) => {
    dragging = true;
    pointer.set([...place(event), ...place(event)]);
    onChange();
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!dragging) return;
    pointer.set(place(event));
    onChange();
  });
  canvas.addEventListener("pointerup", () => {
    dragging = false;
    pointer[2] = -Math.abs(pointer[2] ?? 0);
    onChange();
  });
}
