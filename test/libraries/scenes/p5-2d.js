import p5 from "p5";

new p5((sketch) => {
  let tiles;
  sketch.setup = async () => {
    sketch.createCanvas(sketch.windowWidth, sketch.windowHeight);
    tiles = await sketch.loadImage(new URL("../generated/tiles.png", import.meta.url).href);
    sketch.noLoop();
  };
  sketch.draw = () => {
    sketch.background("#203040");
    sketch.image(tiles, 16, 16);
    sketch.stroke(255);
    sketch.strokeWeight(4);
    sketch.fill(255, 128, 0);
    sketch.circle(180, 60, 80);
    sketch.noStroke();
    sketch.textFont("DejaVu Sans", 64);
    sketch.text("p5", 24, 160);
    console.log("drawn");
  };
  sketch.mouseClicked = () => console.log("clicked");
});
