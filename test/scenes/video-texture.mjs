// Shows page.sources.screen through three.js.
import * as THREE from "three";

export default function videoTexture(page) {
  const renderer = new THREE.WebGLRenderer({ canvas: page.canvas });
  const map = new THREE.VideoTexture(page.sources.screen);
  map.colorSpace = THREE.SRGBColorSpace;
  const plane = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), new THREE.MeshBasicMaterial({ map }));
  const camera = new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1);
  renderer.setAnimationLoop(() => renderer.render(plane, camera));
}
