import { Map as LibreMap, setWorkerUrl } from "maplibre-gl";

setWorkerUrl(new URL("../node_modules/maplibre-gl/dist/maplibre-gl-worker.mjs", import.meta.url).href);
const container = document.body.appendChild(document.createElement("div"));
container.style.cssText = "width: 100vw; height: 100vh";
const ring = [
  [-40, -30],
  [50, -20],
  [10, 45],
  [-40, -30],
];
const map = new LibreMap({
  container,
  attributionControl: false,
  zoom: 0,
  style: {
    version: 8,
    sources: { land: { type: "geojson", data: { type: "Polygon", coordinates: [ring] } } },
    layers: [
      { id: "sea", type: "background", paint: { "background-color": "#203040" } },
      { id: "land", type: "fill", source: "land", paint: { "fill-color": "#ff8000" } },
      { id: "coast", type: "line", source: "land", paint: { "line-color": "#ffffff", "line-width": 6 } },
    ],
  },
});
map.once("idle", () => console.log("drawn"));
