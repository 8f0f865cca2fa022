// `bindings/build` makes glue.js from the output of wasm-bindgen.

/** The name of an error or null, and then the error's fields or the result. */
export type Reply = [string | null, unknown];

export interface Glue {
  initSync(options: { module: WebAssembly.Module }): unknown;
  call(name: string, json: string): Reply;
  run(verify: boolean, script: Uint8Array, witness: Uint8Array, json: string): Reply;
}

/** The glue for one instance, with state of its own. */
export function newGlue(): Glue;
