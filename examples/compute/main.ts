// Runs the three examples: npx tsx examples/compute/main.ts
import { UIProcess } from "mullion";
import { BLUR, convolve } from "./convolve.js";
import { multiply } from "./product.js";
import { sum } from "./sum.js";

await using ui = await UIProcess.start({ host: "headless" });
const web = await ui.spawnWebProcess();

using quarters = await web.createBuffer(Float32Array, 1_000_000);
quarters.array.fill(0.25);
console.log("A million quarters make", await sum(web, quarters));

const fibonacci = { rows: 2, columns: 2, values: Float32Array.of(13, 8, 8, 5) };
console.log("A Fibonacci matrix squared is", (await multiply(web, fibonacci, fibonacci)).values);

const dot = { width: 3, height: 3, data: new Uint8Array(36).fill(255, 16, 20) };
const blurred = await convolve(web, dot, BLUR);
console.log(
  "A white dot, blurred, has the reds",
  blurred.data.filter((_, index) => index % 4 === 0),
);
