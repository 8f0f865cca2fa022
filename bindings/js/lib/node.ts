// The entry for Node, which loads the module at once.

import { readFileSync } from "node:fs";

import { useModule } from "./instance.js";

export * from "./api.js";

useModule(new WebAssembly.Module(readFileSync(new URL("tollscript.wasm", import.meta.url))));

/** Does nothing. It is here so that code for browsers also runs in Node. */
export const init: (source?: URL | string | BufferSource) => Promise<void> = async () => {};
