import { Application, Color, Entity, FILLMODE_FILL_WINDOW, RESOLUTION_AUTO } from "playcanvas";

const app = new Application(document.body.appendChild(document.createElement("canvas")));
app.setCanvasFillMode(FILLMODE_FILL_WINDOW);
app.setCanvasResolution(RESOLUTION_AUTO);

function add(component, options) {
  const entity = new Entity();
  entity.addComponent(component, options);
  app.root.addChild(entity);
  return entity;
}

add("render", { type: "box" }).setEulerAngles(30, 35, 0);
add("camera", { clearColor: new Color(0.1, 0.2, 0.3) }).setPosition(0, 0, 2.6);
add("light", { color: new Color(1, 0.5, 0) }).setEulerAngles(60, 20, 0);
app.once("frameend", () => console.log("drawn"));
app.start();
