// Makes the files that the scenes load.
import { mkdirSync, writeFileSync } from "node:fs";
import draco from "draco3d";
import { encodeToKTX2 } from "ktx2-encoder";
import { Image } from "mullion";
import { BoxGeometry, TorusKnotGeometry } from "three";

const FOLDER = new URL("generated/", import.meta.url);
const COLORS = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 0, 255],
];

export async function writeAssets() {
  const colorAt = (at) => COLORS[((at >> 5) & 1) + 2 * (at >> 11)];
  const data = Uint8Array.from(Array.from({ length: 64 * 64 }, (_, at) => colorAt(at)).flat());
  const tiles = new Image({ width: 64, height: 64, data });
  const png = await tiles.toPNG();
  const files = {
    "tiles.png": png,
    "tiles.glb": texturedBox(png),
    "tiles.ktx2": await encodeToKTX2(png, { isUASTC: true, imageDecoder: async () => tiles }),
    "knot.drc": await compressed(new TorusKnotGeometry()),
  };
  mkdirSync(FOLDER, { recursive: true });
  for (const [name, bytes] of Object.entries(files)) writeFileSync(new URL(name, FOLDER), bytes);
}

async function compressed({ index, attributes: { position } }) {
  const { Encoder, Mesh, MeshBuilder, DracoInt8Array, POSITION } = await draco.createEncoderModule();
  const [mesh, builder, bytes] = [new Mesh(), new MeshBuilder(), new DracoInt8Array()];
  builder.AddFacesToMesh(mesh, index.count / 3, Uint32Array.from(index.array));
  builder.AddFloatAttributeToMesh(mesh, POSITION, position.count, 3, position.array);
  const length = new Encoder().EncodeMeshToDracoBuffer(mesh, bytes);
  return Uint8Array.from({ length }, (_, at) => bytes.GetValue(at));
}

/** A binary glTF file with the image inside it. */
function texturedBox(png) {
  const { index, attributes } = new BoxGeometry(1.4, 1.4, 1.4);
  const parts = [attributes.position, attributes.normal, attributes.uv, index];
  const blocks = [...parts.map(({ array }) => Buffer.from(array.buffer)), png];
  const json = {
    asset: { version: "2.0" },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0 }],
    meshes: [
      { primitives: [{ attributes: { POSITION: 0, NORMAL: 1, TEXCOORD_0: 2 }, indices: 3, material: 0 }] },
    ],
    materials: [{ pbrMetallicRoughness: { baseColorTexture: { index: 0 }, metallicFactor: 0 } }],
    textures: [{ source: 0 }],
    images: [{ bufferView: 4, mimeType: "image/png" }],
    accessors: parts.map(({ count, itemSize }, bufferView) => ({
      bufferView,
      count,
      type: itemSize === 1 ? "SCALAR" : `VEC${itemSize}`,
      componentType: itemSize === 1 ? 5123 : 5126,
      ...(bufferView === 0 && { min: [-0.7, -0.7, -0.7], max: [0.7, 0.7, 0.7] }),
    })),
    bufferViews: blocks.map(({ length }, at) => ({
      buffer: 0,
      byteOffset: Buffer.concat(blocks.slice(0, at)).length,
      byteLength: length,
    })),
    buffers: [{ byteLength: Buffer.concat(blocks).length }],
  };
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const chunk = (type, bytes, padding) => {
    const padded = Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3, padding)]);
    return Buffer.concat([words(padded.length), Buffer.from(type), padded]);
  };
  const body = Buffer.concat([
    chunk("JSON", Buffer.from(JSON.stringify(json)), " "),
    chunk("BIN\0", Buffer.concat(blocks), 0),
  ]);
  return Buffer.concat([Buffer.from("glTF"), words(2, body.length + 12), body]);
}
