// Compares the npm package with web-ifc, from a file's bytes to its walls' meshes as typed arrays.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { IFCWALL, IfcAPI } from "web-ifc";
import { build } from "../../bindings/js/dist/index.js";

const ROUNDS = 15;
const api = new IfcAPI();
await api.Init();

async function wythe(bytes) {
  const model = await build(bytes);
  const arrays = model.walls.flatMap((wall) => wall.solids.map((solid) => [solid.vertices, solid.triangles]));
  model.free();
  return arrays;
}

function webIfc(bytes) {
  const [model, arrays] = [api.OpenModel(bytes), []];
  const ids = api.GetLineIDsWithType(model, IFCWALL, true);
  const walls = Array.from({ length: ids.size() }, (_, index) => ids.get(index));
  api.StreamMeshes(model, walls, ({ geometries }) => {
    for (let index = 0; index < geometries.size(); index++) {
      const geometry = api.GetGeometry(model, geometries.get(index).geometryExpressID);
      arrays.push([
        api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize()),
        api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize()),
      ]);
      geometry.delete();
    }
  });
  api.CloseModel(model);
  return arrays;
}

const logRatios = [];
for (const path of process.argv.slice(2)) {
  const [bytes, best] = [readFileSync(path), [Infinity, Infinity]];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [place, contender] of [wythe, webIfc].entries()) {
      const start = performance.now();
      if ((await contender(bytes)).length === 0) throw new Error(`${contender.name} gives no mesh for ${path}`);
      best[place] = Math.min(best[place], performance.now() - start);
    }
  }
  const [own, peer] = best;
  logRatios.push(Math.log(peer / own));
  console.log(`${basename(path)}: ${own.toFixed(1)} ms, web-ifc ${peer.toFixed(1)} ms, ${(peer / own).toFixed(1)}×`);
}
console.log(`geometric mean: ${Math.exp(logRatios.reduce((sum, it) => sum + it) / logRatios.length).toFixed(1)}×`);
