import * as tf from "@tensorflow/tfjs";

if (!(await tf.setBackend("webgl"))) throw new Error("TensorFlow.js has no WebGL.");
const image = Object.assign(new Image(), { src: new URL("../generated/tiles.png", import.meta.url).href });
await image.decode();
const large = tf.browser.fromPixels(image).div(255).resizeBilinear([192, 256]);
const blurred = tf.avgPool(large, 15, 1, "same").clipByValue(0, 1);
await tf.browser.toPixels(blurred, document.body.appendChild(document.createElement("canvas")));
console.log("drawn");
