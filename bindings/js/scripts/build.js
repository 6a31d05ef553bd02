// Compiles the crate to WebAssembly and the TypeScript to `dist`. It needs `cargo`, and installs its other tools.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const TARGET = "wasm32-unknown-unknown";
const HERE = fileURLToPath(new URL("..", import.meta.url));
const ROOT = join(HERE, "..", "..");
const GENERATED = join(HERE, "src", "generated");

/**
 * Standard output is left to `npm pack`, which names its file there.
 * @param {string} program
 * @param {string[]} words
 */
function run(program, ...words) {
  execFileSync(program, words, {
    cwd: HERE,
    stdio: ["ignore", 2, 2],
    shell: program === "npm" && process.platform === "win32",
  });
}

/**
 * @param {string} program
 * @param {string[]} words
 * @returns {string | undefined} What it printed, if it could be run.
 */
function ask(program, ...words) {
  try {
    return execFileSync(program, words, {
      cwd: HERE,
      encoding: "utf8",
      maxBuffer: Infinity,
      stdio: ["ignore", "pipe", "ignore"],
    }).trim();
  } catch {
    return undefined;
  }
}

/** @returns {string} Cargo's target folder. */
function checkToolchain() {
  const [libraries, metadata] = [
    ask("rustc", "--print", "target-libdir", "--target", TARGET),
    ask("cargo", "metadata", "--no-deps", "--format-version=1"),
  ];
  if (!libraries || !metadata || !existsSync(libraries)) {
    console.error(`This needs Rust with the ${TARGET} target on PATH. Either run
    rustup target add ${TARGET}
or use conda-forge's toolchain:
    micromamba create -n wasm -c conda-forge rust rust-std-${TARGET} && micromamba activate wasm`);
    process.exit(1);
  }
  return JSON.parse(metadata).target_directory;
}

/**
 * The command must be of the very version that the crate is compiled with.
 * @param {string} target
 * @returns {string}
 */
function wasmBindgen(target) {
  const version = /name = "wasm-bindgen"\s+version = "(.+)"/.exec(readFileSync(join(ROOT, "Cargo.lock"), "utf8"))?.[1];
  const [tools, fits] = [
    join(target, "tools"),
    (/** @type {string} */ it) => ask(it, "--version") === `wasm-bindgen ${version}`,
  ];
  const own = join(tools, "bin", "wasm-bindgen");
  const found = ["wasm-bindgen", own].find(fits);
  if (!found)
    run("cargo", "install", "--debug", "--root", tools, "--bin", "wasm-bindgen", `wasm-bindgen-cli@${version}`);
  return found ?? own;
}

/** @param {string} target */
function compileModule(target) {
  // The profile is for size, and would not even inline the sum of two vectors.
  const flags = ["-Ctarget-feature=+simd128", "-Cllvm-args=-inline-threshold=25", "-Clink-arg=-zstack-size=8388608"];
  // Cargo takes its flags from one place alone, and this one comes first. So the user's own are added to it.
  const given = process.env.CARGO_ENCODED_RUSTFLAGS?.split("\x1f") ?? process.env.RUSTFLAGS?.split(/\s+/) ?? [];
  process.env.CARGO_ENCODED_RUSTFLAGS = [...flags, ...given.filter(Boolean)].join("\x1f");
  run("cargo", "build", "--locked", "--package", "wythe-js", "--profile", "wasm", "--target", TARGET);
  Reflect.deleteProperty(process.env, "CARGO_ENCODED_RUSTFLAGS");

  const [compiled, bound] = [join(target, TARGET, "wasm", "wythe_js.wasm"), join(target, TARGET, "bound")];
  const stripped = ["--remove-name-section", "--remove-producers-section"];
  run(wasmBindgen(target), compiled, "--target", "no-modules", ...stripped, "--out-dir", bound, "--out-name", "native");

  // The glue is wrapped in a function, so that an instance that has run out of memory can be followed by another.
  const [glue, types] = ["native.js", "native.d.ts"].map((name) => readFileSync(join(bound, name), "utf8"));
  // The module is held in the script, since bundlers each have their own way to lose a file beside it.
  const packed = gzipSync(readFileSync(join(bound, "native_bg.wasm")), { level: 9 });
  const script = `export const PACKED = "${packed.toString("base64")}";\nexport function glue() {\n${glue}\nreturn wasm_bindgen;\n}\n`;
  const declared = `${types}\nexport declare const PACKED: string;\nexport declare function glue(): typeof wasm_bindgen;\nexport type { wasm_bindgen };\n`;
  for (const folder of [GENERATED, join(HERE, "dist", "generated")]) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "native.js"), script);
    writeFileSync(join(folder, "native.d.ts"), declared.replace(/^.*\[Symbol\.dispose\].*\n/gm, ""));
  }
  console.error(`The module is ${Math.round(packed.length / 1000)} kB compressed.`);
}

async function compileTypes() {
  const { compile } = await import("json-schema-to-typescript");
  const schema = JSON.parse(readFileSync(join(ROOT, "docs", "wythe-1.schema.json"), "utf8"), withoutConditions);
  // A `Wall` has always had both ends, and programs rely on that. A path is written as a `PathWall`.
  schema.$defs.wall.properties.axis.required = ["start", "end"];
  const types = await compile({ ...schema, title: "WallDocument" }, "WallDocument", {
    maxItems: 4,
    unreachableDefinitions: true,
  });
  writeFileSync(join(GENERATED, "document.ts"), types);
  run(process.execPath, join(HERE, "node_modules", "typescript", "bin", "tsc"));
}

/**
 * Leaves out the rules on which keys go together. They have no form as types, and the kernel checks them.
 * @param {string} key
 * @param {unknown} value
 * @returns {unknown}
 */
function withoutConditions(key, value) {
  if (typeof value !== "object" || value === null || key === "properties" || !("properties" in value)) return value;
  const conditions = ["if", "then", "else", "not", "allOf", "anyOf", "oneOf", "dependentSchemas", "dependentRequired"];
  return Object.fromEntries(Object.entries(value).filter(([name]) => !conditions.includes(name)));
}

// npm prepares a folder each time that it installs or packs it. The licence is the last file of a build.
if (process.argv.includes("--if-missing") && existsSync(join(HERE, "dist", "LICENSE-MIT"))) process.exit(0);

const target = checkToolchain();
if (!existsSync(join(HERE, "node_modules", "typescript"))) {
  // As a step of `npm pack` or `npm install`, it inherits settings that are not meant for it.
  run("npm", "ci", "--prefix=.", "--global=false", "--include=dev", "--dry-run=false", "--ignore-scripts");
}
rmSync(join(HERE, "dist"), { recursive: true, force: true });
compileModule(target);
await compileTypes();
for (const name of ["LICENSE-APACHE", "LICENSE-MIT"]) copyFileSync(join(ROOT, name), join(HERE, "dist", name));
