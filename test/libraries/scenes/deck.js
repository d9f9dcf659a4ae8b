import { Deck, OrthographicView } from "@deck.gl/core";
import { BitmapLayer, PathLayer, ScatterplotLayer, TextLayer } from "@deck.gl/layers";

const image = new URL("../generated/tiles.png", import.meta.url).href;
const layers = [
  new BitmapLayer({ id: "tiles", image, bounds: [16, 80, 80, 16], pickable: true }),
  new ScatterplotLayer({
    id: "dots",
    data: [130, 200],
    getPosition: (x) => [x, 48],
    getRadius: 28,
    getFillColor: (x) => [255, x, 0],
  }),
  new PathLayer({
    id: "line",
    data: [0],
    getPath: () => [
      [176, 170],
      [200, 110],
      [240, 170],
    ],
    getWidth: 8,
    getColor: [0, 128, 255],
  }),
  new TextLayer({
    id: "label",
    data: [0],
    getText: () => "deck",
    getPosition: () => [84, 140],
    getSize: 56,
    fontFamily: "DejaVu Sans",
  }),
];

new Deck({
  views: new OrthographicView(),
  initialViewState: { target: [128, 96, 0], zoom: 0 },
  layers,
  onAfterRender: () => layers.every((layer) => layer.isLoaded) && console.log("drawn"),
  onClick: ({ layer }) => layer?.id === "tiles" && console.log("clicked"),
});
