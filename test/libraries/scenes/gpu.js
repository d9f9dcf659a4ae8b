import { GPU } from "gpu.js";

const gpu = new GPU({ mode: "webgl2" });
const squares = gpu.createKernel("function () { return this.thread.x * this.thread.x; }", {
  output: [256],
})();
const plot = gpu.createKernel(
  `function (heights) {
    const isBelow = this.thread.y < heights[this.thread.x] / 400;
    this.color(isBelow ? 1 : 0.1, this.thread.y / 192, 0.3, 1);
  }`,
  { output: [256, 192], graphical: true },
);
plot(squares);
document.body.append(plot.canvas);
console.log("drawn");
