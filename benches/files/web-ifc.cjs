// Prints the least milliseconds that web-ifc takes from a file to its walls' meshes, and then the walls' ids.
const fs = require("fs");
const WebIFC = require("web-ifc");

async function main() {
  const api = new WebIFC.IfcAPI();
  await api.Init();
  let [best, walls] = [Infinity, []];
  for (let round = 0; round < 7; round++) {
    const start = performance.now();
    const model = api.OpenModel(fs.readFileSync(process.argv[2]));
    const ids = api.GetLineIDsWithType(model, WebIFC.IFCWALL, true);
    walls = Array.from({ length: ids.size() }, (_, index) => ids.get(index));
    api.StreamMeshes(model, walls, () => {});
    best = Math.min(best, performance.now() - start);
    api.CloseModel(model);
  }
  console.log([best, ...walls].join(" "));
}

main();
