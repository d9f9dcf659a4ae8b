import p5 from "p5";

new p5((sketch) => {
  sketch.setup = () => {
    sketch.createCanvas(sketch.windowWidth, sketch.windowHeight, sketch.WEBGL);
    // Its default depends on the user agent.
    sketch.setAttributes("antialias", true);
    sketch.noLoop();
  };
  sketch.draw = () => {
    const face = sketch.createGraphics(64, 64);
    face.background(255, 128, 0);
    face.circle(32, 32, 40);
    sketch.background("#203040");
    sketch.lights();
    sketch.noStroke();
    sketch.rotateX(-0.5);
    sketch.rotateY(0.6);
    sketch.texture(face);
    sketch.box(100);
    console.log("drawn");
  };
});
