import Phaser from "phaser";

class Board extends Phaser.Scene {
  preload() {
    this.load.image("tiles", new URL("../generated/tiles.png", import.meta.url).href);
  }

  create() {
    this.add
      .image(48, 48, "tiles")
      .setInteractive()
      .on("pointerup", () => console.log("clicked"));
    this.add.rectangle(140, 48, 60, 60, 0xff8000);
    this.add.image(208, 140, "tiles").setTint(0x80ff80).setAlpha(0.5);
    this.add.text(8, 112, "Phaser", { fontFamily: "DejaVu Sans", fontSize: 44 });
    this.game.events.once("postrender", () => console.log("drawn"));
  }
}

export default new Phaser.Game({
  type: Phaser.WEBGL,
  width: innerWidth,
  height: innerHeight,
  backgroundColor: "#203040",
  banner: false,
  scene: Board,
});
