// The three.js scene that both sides draw.
import * as THREE from "three";

/** Returns a function that draws the next frame. */
export function createWorld(canvas) {
  const renderer = new THREE.WebGLRenderer({ canvas, antialias: true });
  const scene = new THREE.Scene();
  const camera = new THREE.PerspectiveCamera(50, 16 / 9, 0.1, 99);
  const sun = new THREE.DirectionalLight(0xffffff, 3);
  const knot = new THREE.Mesh(
    new THREE.TorusKnotGeometry(1, 0.35, 128, 16),
    new THREE.MeshStandardMaterial({ color: 0xff8000 }),
  );
  camera.position.z = 5;
  sun.position.set(1, 2, 3);
  scene.add(knot, sun);
  scene.background = new THREE.Color(0x102030);
  return () => {
    knot.rotation.y += 0.02;
    renderer.render(scene, camera);
  };
}
