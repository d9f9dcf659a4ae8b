import * as THREE from "three";
import { DRACOLoader } from "three/addons/loaders/DRACOLoader.js";
import { KTX2Loader } from "three/addons/loaders/KTX2Loader.js";

const renderer = new THREE.WebGLRenderer({ canvas: document.getElementById("view") });
renderer.setSize(innerWidth, innerHeight);
const scene = new THREE.Scene();
scene.background = new THREE.Color("#203040");

function place(geometry, material, x, y) {
  scene.add(new THREE.Mesh(geometry, material).translateX(x).translateY(y));
}

const sign = Object.assign(document.createElement("canvas"), { width: 192, height: 64 });
const pen = sign.getContext("2d");
pen.fillStyle = "#ff800080";
pen.fillRect(0, 0, 192, 64);
pen.fillStyle = "white";
pen.font = "48px 'DejaVu Sans'";
pen.fillText("three", 24, 50);
const map = new THREE.CanvasTexture(sign);
place(new THREE.PlaneGeometry(192, 64), new THREE.MeshBasicMaterial({ map, transparent: true }), 0, -52);

const knot = await new DRACOLoader().loadAsync("../generated/knot.drc");
knot.computeVertexNormals();
place(knot.scale(26, 26, 26), new THREE.MeshNormalMaterial(), 56, 40);

const tiles = await new KTX2Loader().detectSupport(renderer).loadAsync("../generated/tiles.ktx2");
place(new THREE.PlaneGeometry(64, 64), new THREE.MeshBasicMaterial({ map: tiles }), -80, 48);

renderer.render(scene, new THREE.OrthographicCamera(-128, 128, 96, -96, -100, 100));
console.log("drawn");
