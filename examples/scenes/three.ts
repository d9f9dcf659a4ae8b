// three.js, unmodified: lights, shadows, a texture, instancing and post-processing. Drag to orbit.
import type { PageContext } from "mullion/web";
import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { EffectComposer } from "three/addons/postprocessing/EffectComposer.js";
import { RenderPass } from "three/addons/postprocessing/RenderPass.js";
import { ShaderPass } from "three/addons/postprocessing/ShaderPass.js";

const NIGHT = new THREE.Color("#070919");
const VIOLET = new THREE.Color("#7c5cff");
const TEAL = new THREE.Color("#2de2c4");
const ROSE = new THREE.Color("#ff5d8f");
const AMBER = new THREE.Color("#ffc266");

const RINGS = 6;
const SPACING = 0.62;

/** Softens edges, adds a halo and a vignette, and encodes sRGB: one pass, since each costs a whole screen. */
const FINISH = {
  uniforms: { tDiffuse: { value: null } },
  vertexShader: `
    varying vec2 place;
    void main() {
      place = uv;
      gl_Position = vec4(position, 1.0);
    }`,
  fragmentShader: `
    uniform sampler2D tDiffuse;
    varying vec2 place;
    void main() {
      // Sampling between four texels averages them.
      vec3 color = texture2D(tDiffuse, place + 0.3 / vec2(textureSize(tDiffuse, 0))).rgb;
      vec2 offset = place - vec2(0.5, 0.58);
      float away = dot(offset, offset);
      color += vec3(0.04, 0.022, 0.17) / (1.0 + away * (14.0 + 160.0 * away));
      gl_FragColor = sRGBTransferOETF(vec4(color * (1.15 - 1.3 * away), 1.0));
    }`,
};

/** A honeycomb of pillars, drawn in one call. Returns it with a function that sets them waving. */
function createPillars(): [THREE.InstancedMesh, (seconds: number) => void] {
  const places: THREE.Vector2[] = [];
  // From front to back, so that the depth test spares most hidden pixels their shading.
  for (let r = RINGS; r >= -RINGS; r--) {
    for (let q = -RINGS; q <= RINGS; q++) {
      const place = new THREE.Vector2(q + r / 2, (r * Math.sqrt(3)) / 2);
      if (place.length() < RINGS - 0.5) places.push(place.multiplyScalar(SPACING));
    }
  }
  const geometry = new THREE.CylinderGeometry(SPACING * 0.53, SPACING * 0.53, 0.55, 6);
  const pillars = new THREE.InstancedMesh(
    geometry,
    new THREE.MeshLambertMaterial({ flatShading: true }),
    places.length,
  );
  pillars.receiveShadow = true;

  const matrix = new THREE.Matrix4();
  const color = new THREE.Color();
  const wave = (seconds: number): void => {
    for (const [index, place] of places.entries()) {
      const swell = Math.sin(place.length() * 1.9 - seconds * 1.4 + Math.sin(place.angle() * 2) * 0.5);
      pillars.setMatrixAt(index, matrix.makeTranslation(place.x, swell * 0.2 - 0.9, place.y));
      color.lerpColors(VIOLET, TEAL, THREE.MathUtils.smoothstep(swell, -0.2, 1.1));
      pillars.setColorAt(index, color.multiplyScalar(1.15 - place.length() * 0.24));
    }
    pillars.instanceMatrix.needsUpdate = true;
    if (pillars.instanceColor) pillars.instanceColor.needsUpdate = true;
  };
  return [pillars, wave];
}

/** A knot, with stripes that wind around it. */
function createKnot(): THREE.Mesh {
  const size = 32;
  const texels = new Uint8Array(size * size * 4);
  const color = new THREE.Color();
  for (let index = 0; index < size * size; index++) {
    const stripe = Math.sin((((index % size) + Math.floor(index / size)) / size) * 2 * Math.PI);
    color.lerpColors(ROSE, AMBER, THREE.MathUtils.smoothstep(stripe, -0.1, 0.4));
    texels.set(
      [...color.toArray(), 1].map((value) => value * 255),
      index * 4,
    );
  }
  const map = new THREE.DataTexture(texels, size, size);
  map.wrapS = map.wrapT = THREE.RepeatWrapping;
  map.magFilter = map.minFilter = THREE.LinearFilter;
  map.repeat.set(14, 1);
  map.needsUpdate = true;

  const material = new THREE.MeshPhongMaterial({ map, shininess: 70, specular: "#777777" });
  const knot = new THREE.Mesh(new THREE.TorusKnotGeometry(0.78, 0.25, 96, 12), material);
  knot.position.y = 1.05;
  knot.castShadow = true;
  return knot;
}

function createLights(): THREE.Light[] {
  const sun = new THREE.DirectionalLight("#fff1e0", 2.6);
  sun.position.set(-2.5, 6, 2);
  sun.castShadow = true;
  sun.shadow.mapSize.set(256, 256);
  Object.assign(sun.shadow.camera, { left: -1.8, right: 1.8, top: 2.2, bottom: -1.4, far: 12 });
  return [sun, new THREE.HemisphereLight(VIOLET, ROSE, 0.9)];
}

export default function three(page: PageContext): void {
  const { canvas } = page;
  const renderer = new THREE.WebGLRenderer({ canvas, depth: false });
  renderer.shadowMap.enabled = true;

  const [pillars, wave] = createPillars();
  const knot = createKnot();
  const scene = new THREE.Scene().add(pillars, knot, ...createLights());
  scene.background = NIGHT;

  const camera = new THREE.PerspectiveCamera(38, 1, 0.5, 40);
  camera.position.set(0, 3.6, 8.4);
  const controls = new OrbitControls(camera, canvas);
  Object.assign(controls, { enableDamping: true, minDistance: 4, maxDistance: 16, maxPolarAngle: 1.5 });

  // Eight bits a channel are much cheaper on a software renderer than the default of half floats.
  const target = new THREE.WebGLRenderTarget(1, 1, { colorSpace: THREE.SRGBColorSpace });
  const composer = new EffectComposer(renderer, target);
  composer.addPass(new RenderPass(scene, camera));
  composer.addPass(new ShaderPass(FINISH));

  const resize = (): void => {
    const { clientWidth: width, clientHeight: height } = canvas;
    renderer.setDrawingBufferSize(width, height, page.devicePixelRatio);
    composer.setPixelRatio(page.devicePixelRatio);
    composer.setSize(width, height);
    camera.aspect = width / height;
    camera.zoom = Math.min(camera.aspect / 1.2, 1);
    camera.updateProjectionMatrix();
  };
  page.addEventListener("resize", resize);
  resize();

  renderer.setAnimationLoop((time) => {
    const seconds = time / 1000;
    wave(seconds);
    knot.rotation.set(seconds * 0.3 - 0.3, seconds * 0.45, 0);
    controls.update();
    composer.render();
  });
}
