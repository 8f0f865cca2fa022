// The entry for browsers, where the module has to be fetched.

import { useModule } from "./instance.js";

export * from "./api.js";

/** Loads the module: from an address or its bytes, and by default from beside this file. */
export async function init(
  source: URL | string | BufferSource = new URL("tollscript.wasm", import.meta.url),
): Promise<void> {
  if (typeof source === "string" || source instanceof URL) {
    const response = await fetch(source);
    if (!response.ok) throw new Error(`cannot load ${source}: status ${response.status}`);
    source = await response.arrayBuffer();
  }
  useModule(await WebAssembly.compile(source));
}
