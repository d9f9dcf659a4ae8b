import { Application, Assets, BlurFilter, Graphics, Sprite, Text } from "pixi.js";

const app = new Application();
await app.init({ resizeTo: window, background: "#203040", preference: "webgl" });
document.body.appendChild(app.canvas);

const tiles = new Sprite(await Assets.load(new URL("../generated/tiles.png", import.meta.url).href));
tiles.position.set(16, 16);
const shapes = new Graphics()
  .roundRect(100, 16, 60, 60, 12)
  .fill("#ff8000")
  .circle(208, 48, 28)
  .fill("#40c0ff");
const blurred = new Graphics().rect(176, 116, 56, 48).fill("#80ff80");
blurred.filters = [new BlurFilter({ strength: 4 })];
const label = new Text({ text: "Pixi", style: { fontFamily: "DejaVu Sans", fontSize: 56, fill: "#ffffff" } });
label.position.set(16, 104);
app.stage.addChild(tiles, shapes, blurred, label);
app.render();
console.log("drawn");

tiles.eventMode = "static";
tiles.on("pointertap", () => console.log("clicked"));
