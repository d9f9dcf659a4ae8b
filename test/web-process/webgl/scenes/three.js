// Seen from above, 8 pixels to a unit: a textured floor, and two instanced blocks lit from the left.
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { EffectComposer } from "three/addons/postprocessing/EffectComposer.js";
import { OutputPass } from "three/addons/postprocessing/OutputPass.js";
import { RenderPass } from "three/addons/postprocessing/RenderPass.js";
import { ShaderPass } from "three/addons/postprocessing/ShaderPass.js";
import { LuminosityShader } from "three/addons/shaders/LuminosityShader.js";

export default async function three(page) {
  const renderer = new THREE.WebGLRenderer({ canvas: page.canvas, antialias: page.props.antialias });
  renderer.shadowMap.enabled = true;
  const scene = new THREE.Scene();

  const map = new THREE.Texture(await page.loadImage(page.props.floor));
  Object.assign(map, { magFilter: THREE.NearestFilter, colorSpace: THREE.SRGBColorSpace, needsUpdate: true });
  const floor = new THREE.Mesh(
    new THREE.PlaneGeometry(8, 8).rotateX(-Math.PI / 2),
    new THREE.MeshLambertMaterial({ map }),
  );
  floor.receiveShadow = true;

  const blocks = new THREE.InstancedMesh(new THREE.BoxGeometry(1, 4, 1), new THREE.MeshStandardMaterial(), 2);
  for (const [index, color] of ["blue", "yellow"].entries()) {
    blocks.setMatrixAt(index, new THREE.Matrix4().makeTranslation(-1, 0, index * 4 - 2));
    blocks.setColorAt(index, new THREE.Color(color));
  }
  blocks.castShadow = true;

  // At 45 degrees, this intensity shows a flat surface in its own colour.
  const sun = new THREE.DirectionalLight("white", Math.PI * Math.SQRT2);
  sun.position.set(-5, 5, 0);
  sun.castShadow = true;
  scene.add(floor, blocks, sun);

  const camera = new THREE.OrthographicCamera(-4, 4, 4, -4);
  camera.position.set(0, 10, 0.001);
  const controls = new OrbitControls(camera, page.canvas);
  controls.addEventListener("change", () => renderer.render(scene, camera));
  renderer.render(scene, camera);

  return {
    drawInGrey() {
      const composer = new EffectComposer(renderer);
      for (const pass of [new RenderPass(scene, camera), new ShaderPass(LuminosityShader), new OutputPass()])
        composer.addPass(pass);
      composer.render();
    },
    error: () => renderer.getContext().getError(),
  };
}
