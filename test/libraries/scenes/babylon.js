import {
  ArcRotateCamera,
  Color4,
  Engine,
  HemisphericLight,
  ImportMeshAsync,
  Scene,
  Vector3,
} from "@babylonjs/core";
import { AdvancedDynamicTexture, Button, Control } from "@babylonjs/gui";
import "@babylonjs/loaders/glTF/index.js";

const canvas = document.body.appendChild(document.createElement("canvas"));
canvas.style.cssText = "width: 100vw; height: 100vh";
const engine = new Engine(canvas, false);
const scene = new Scene(engine);
scene.clearColor = new Color4(0.1, 0.2, 0.3, 1);
new ArcRotateCamera("camera", 1.2, 1.2, 4, new Vector3(0.8, 0, 0), scene);
new HemisphericLight("light", new Vector3(0, 1, 1), scene);
await ImportMeshAsync(new URL("../generated/tiles.glb", import.meta.url).href, scene);

const button = Button.CreateSimpleButton("button", "GUI");
Object.assign(button, {
  width: "104px",
  height: "80px",
  background: "#ff8000",
  color: "white",
  fontFamily: "DejaVu Sans",
  fontSize: 44,
  horizontalAlignment: Control.HORIZONTAL_ALIGNMENT_LEFT,
  verticalAlignment: Control.VERTICAL_ALIGNMENT_TOP,
});
button.onPointerClickObservable.add(() => console.log("clicked"));
const gui = AdvancedDynamicTexture.CreateFullscreenUI("gui");
gui.addControl(button);
// llvmpipe's anisotropic filter blurs even a texture that is shown at its own size.
for (const texture of scene.textures) texture.anisotropicFilteringLevel = 1;

await scene.whenReadyAsync();
engine.runRenderLoop(() => {
  scene.render();
  if (scene.getFrameId() === 3) console.log("drawn");
});
