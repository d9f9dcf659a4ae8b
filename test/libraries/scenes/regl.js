import createRegl from "regl";

const regl = createRegl({ attributes: { antialias: false } });
const image = Object.assign(new Image(), { src: new URL("../generated/tiles.png", import.meta.url).href });
await image.decode();
regl.clear({ color: [0.1, 0.2, 0.3, 1], depth: 1 });
regl({
  vert: "attribute vec2 at; varying vec2 uv; void main() { uv = at + 0.5; gl_Position = vec4(at, 0, 0.7); }",
  frag: "precision highp float; uniform sampler2D map; varying vec2 uv; void main() { gl_FragColor = texture2D(map, uv); }",
  attributes: { at: [-0.5, -0.5, 0.5, -0.5, 0, 0.5] },
  uniforms: { map: regl.texture(image) },
  count: 3,
})();
console.log("drawn");
