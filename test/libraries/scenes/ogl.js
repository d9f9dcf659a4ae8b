import { Box, Camera, Mesh, NormalProgram, Renderer } from "ogl";

const renderer = new Renderer({ width: innerWidth, height: innerHeight });
const { gl } = renderer;
document.body.append(gl.canvas);
gl.clearColor(0.1, 0.2, 0.3, 1);
const camera = new Camera(gl, { aspect: innerWidth / innerHeight });
camera.position.z = 2.6;
const scene = new Mesh(gl, { geometry: new Box(gl), program: NormalProgram(gl) });
scene.rotation.set(0.5, 0.6, 0);
renderer.render({ scene, camera });
console.log("drawn");
