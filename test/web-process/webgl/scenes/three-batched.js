// Three squares in a row. The middle one is nearest and overlaps the others.
import * as THREE from "three";

export default function batched(page) {
  const renderer = new THREE.WebGLRenderer({ canvas: page.canvas, reversedDepthBuffer: true });
  const mesh = new THREE.BatchedMesh(3, 4, 6, new THREE.MeshBasicMaterial());
  mesh.sortObjects = false;
  const square = mesh.addGeometry(new THREE.PlaneGeometry(3, 3));
  for (const [index, color] of ["red", "lime", "blue"].entries()) {
    const instance = mesh.addInstance(square);
    mesh.setMatrixAt(instance, new THREE.Matrix4().makeTranslation(index - 1, 0, index === 1 ? -1 : -2));
    mesh.setColorAt(instance, new THREE.Color(color));
  }
  renderer.render(mesh, new THREE.OrthographicCamera(-2.5, 2.5, 2.5, -2.5, 0.1, 10));
  return {
    facts: () => ({ calls: renderer.info.render.calls, reversed: renderer.capabilities.reversedDepthBuffer }),
  };
}
