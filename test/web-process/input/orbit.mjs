import { PerspectiveCamera } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

export default function orbit({ canvas }) {
  canvas.getContext("webgl2").clear(0x4000);
  const camera = new PerspectiveCamera();
  camera.position.z = 10;
  const controls = new OrbitControls(camera, canvas);
  return { state: () => ({ angle: controls.getAzimuthalAngle(), distance: controls.getDistance() }) };
}
