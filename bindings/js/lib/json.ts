// Arguments as JSON. `JSON.stringify` would refuse a bigint, and quietly change other things.

/** Above the 100 levels that a value may have, and below what the reader takes. */
const MAX_DEPTH = 120;
/** Arrays that share their elements can be small here, and endless once written out. */
const MAX_SIZE = 256 << 20;
/** About what an item takes, besides its text. */
const ITEM_SIZE = 64;

const DIGITS = new TextEncoder().encode("0123456789abcdef");
const decoder = new TextDecoder();

/** By its tag, which also holds for an array from another realm. */
function isA(tag: string, value: unknown): boolean {
  return Object.prototype.toString.call(value) === `[object ${tag}]`;
}

export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && isA("Uint8Array", value);
}

/** After `0x`, which makes it their literal in source too. */
function hex(bytes: Uint8Array): string {
  const text = new Uint8Array(2 * bytes.length);
  for (let index = 0; index < bytes.length; index++) {
    text[2 * index] = DIGITS[bytes[index] >> 4];
    text[2 * index + 1] = DIGITS[bytes[index] & 15];
  }
  return `0x${decoder.decode(text)}`;
}

function integer(value: number | bigint): string {
  if (typeof value === "number" && !Number.isSafeInteger(value)) {
    throw new RangeError(`${value} is not a safe integer; give a large one as a bigint`);
  }
  if (value < -(2n ** 63n) || value >= 2n ** 64n) {
    throw new RangeError("a bigint does not fit in 64 bits");
  }
  return String(value);
}

export function toJson(root: unknown): string {
  let room = MAX_SIZE;

  function takeRoom(size: number): void {
    room -= size;
    if (room < 0) throw new RangeError("the arguments are larger than 256 MiB");
  }

  function write(value: unknown, depth: number): string {
    takeRoom(ITEM_SIZE);
    if (depth > MAX_DEPTH) throw new RangeError("an argument nests too deep, or contains itself");
    if (value === null || typeof value === "boolean") return String(value);
    if (typeof value === "number" || typeof value === "bigint") return integer(value);
    if (typeof value === "string") {
      takeRoom(value.length);
      return JSON.stringify(value);
    }
    if (isBytes(value)) {
      takeRoom(2 * value.length);
      return `"${hex(value)}"`;
    }
    if (Array.isArray(value)) {
      return `[${Array.from(value, (item) => write(item, depth + 1)).join()}]`;
    }
    if (isA("Map", value)) return writeEntries(value as Map<unknown, unknown>, depth);
    if (isA("Object", value)) return writeEntries(Object.entries(value as object), depth);
    const expected = "a Uint8Array, string, number, bigint, boolean, null, array or object";
    throw new TypeError(`expected ${expected}, not ${Object.prototype.toString.call(value)}`);
  }

  function writeEntries(entries: Iterable<[unknown, unknown]>, depth: number): string {
    const written = new Map<string, string>();
    for (const [key, value] of entries) {
      if (value === undefined) continue;
      const text = typeof key === "number" ? `"${integer(key)}"` : write(key, depth + 1);
      if (!text.startsWith('"')) throw new TypeError("a key must be a string, number or bytes");
      if (written.has(text)) throw new RangeError("two keys of a Map mean the same");
      written.set(text, `${text}:${write(value, depth + 1)}`);
    }
    return `{${[...written.values()].join()}}`;
  }

  return write(root, 0);
}
