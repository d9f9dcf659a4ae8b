// A cube with a live view on each face. It posts where its front is clicked, from 0 to 1 across and down.
import type { PageContext } from "mullion/web";
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

/** In the order of a box's materials. The back and the bottom show two of the views again. */
const FACES = ["right", "left", "top", "right", "front", "top"] as const;

export default function liveCube(page: PageContext<object, (typeof FACES)[number]>): void {
  const { canvas } = page;
  const renderer = new THREE.WebGLRenderer({ canvas });
  const materials = FACES.map((name) => {
    const map = new THREE.VideoTexture(page.sources[name]);
    map.colorSpace = THREE.SRGBColorSpace;
    return new THREE.MeshBasicMaterial({ map });
  });
  const cube = new THREE.Mesh(new THREE.BoxGeometry(2, 2, 2), materials);
  const edges = new THREE.EdgesGeometry(new THREE.BoxGeometry(2.01, 2.01, 2.01));
  cube.add(new THREE.LineSegments(edges, new THREE.LineBasicMaterial({ color: "#9aa1c9" })));
  const scene = new THREE.Scene().add(cube);
  scene.background = new THREE.Color("#232848");

  const camera = new THREE.PerspectiveCamera(32, 1, 1, 20);
  camera.position.set(0, 2.9, 6);
  const controls = new OrbitControls(camera, canvas);
  Object.assign(controls, { enablePan: false, minDistance: 4, maxDistance: 12 });
  const resize = (): void => {
    renderer.setDrawingBufferSize(canvas.clientWidth, canvas.clientHeight, page.devicePixelRatio);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.zoom = Math.min(camera.aspect, 1);
    camera.updateProjectionMatrix();
  };
  page.addEventListener("resize", resize);
  resize();

  const ray = new THREE.Raycaster();
  page.addEventListener("click", ({ clientX, clientY }) => {
    const point = new THREE.Vector2(clientX / canvas.clientWidth, 1 - clientY / canvas.clientHeight);
    ray.setFromCamera(point.multiplyScalar(2).subScalar(1), camera);
    const [{ face, uv } = {}] = ray.intersectObject(cube, false);
    if (uv && face?.materialIndex === FACES.indexOf("front")) page.postMessage([uv.x, 1 - uv.y]);
  });

  renderer.setAnimationLoop((time) => {
    cube.rotation.y = -0.6 * Math.cos(time / 3000);
    renderer.render(scene, camera);
  });
}
