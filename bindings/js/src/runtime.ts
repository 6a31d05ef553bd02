// Loads the WebAssembly module, and keeps it working whatever it is given.

import { glue, PACKED, type wasm_bindgen } from "./generated/native.js";

export type Native = typeof wasm_bindgen;

/** A file's bytes, or its text. */
export type Bytes = Uint8Array | ArrayBufferLike | Blob | string;

/** `Uint8Array<ArrayBuffer>`, spelt so that TypeScript before 5.7, where it has no parameter, can read it too. */
export type FileBytes = ReturnType<Uint8Array["slice"]>;

/** Reading takes up to three times a file's size, and a module has 4 GB at most. */
const LARGEST_FILE = 2 ** 30;

let compiled: Promise<WebAssembly.Module> | undefined;
let current: Promise<Native> | undefined;

async function compile(): Promise<WebAssembly.Module> {
  const text = atob(PACKED);
  const packed = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) packed[index] = text.charCodeAt(index);
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

async function instantiate(): Promise<Native> {
  const native = glue();
  await native({ module_or_path: await (compiled ??= compile()) });
  return native;
}

export function load(): Promise<Native> {
  return (current ??= instantiate());
}

/** Runs a call into the module. If that stops half way, later builds get a fresh instance with fresh memory. */
export function guarded<Result>(call: () => Result): Result {
  try {
    return call();
  } catch (cause) {
    if (!(cause instanceof WebAssembly.RuntimeError || cause instanceof RangeError)) throw cause;
    current = undefined;
    throw new Error("the work is too large for WebAssembly's memory, or Wythe met an internal error", { cause });
  }
}

/** Copies what is wanted out of an object of the module, and frees it. */
export function taking<Owned extends { free(): void }, Result>(
  make: () => Owned,
  read: (owned: Owned) => Result,
): Result {
  return guarded(() => {
    const owned = make();
    try {
      return read(owned);
    } finally {
      owned.free();
    }
  });
}

/** `instanceof` would miss a buffer from another realm, such as a frame or a test runner's sandbox. */
function isBuffer(source: unknown): source is ArrayBufferLike {
  return /^\[object (Shared)?ArrayBuffer\]$/.test(Object.prototype.toString.call(source));
}

export function isBytes(source: unknown): source is Bytes {
  return typeof source === "string" || ArrayBuffer.isView(source) || isBuffer(source) || source instanceof Blob;
}

export async function bytesOf(source: Bytes): Promise<Uint8Array> {
  if (!isBytes(source)) throw new TypeError("expected a file as bytes, a Blob or text");
  const size = typeof source === "string" ? source.length : source instanceof Blob ? source.size : source.byteLength;
  if (size > LARGEST_FILE)
    throw new Error(`the file is too large for WebAssembly's memory: ${size} bytes, and the limit is 1 GiB`);
  if (typeof source === "string") return new TextEncoder().encode(source);
  if (ArrayBuffer.isView(source)) return new Uint8Array(source.buffer, source.byteOffset, source.byteLength);
  return new Uint8Array(source instanceof Blob ? await source.arrayBuffer() : source);
}

/** As `JSON.stringify`, which alone would turn NaN into a null, and so into a key that is left out. */
export function toJson(value: unknown): string {
  if (typeof value !== "object" || value === null) throw new TypeError(`expected an object, not ${String(value)}`);
  return JSON.stringify(value, (key, member: unknown) => {
    if (typeof member === "number" && !Number.isFinite(member))
      throw new Error(`${key}: ${member} is not a finite number`);
    return ArrayBuffer.isView(member) ? Array.from(member as Float64Array) : member;
  });
}

export function text(name: string, value: unknown): string {
  if (typeof value !== "string") throw new TypeError(`${name} must be a string, not ${String(value)}`);
  return value;
}
