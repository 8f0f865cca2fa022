// The one WebAssembly instance, and its replacement when it fails.

import { CompileError, NodeFailure, SpendError } from "./errors.js";
import { type Glue, newGlue, type Reply } from "./glue.js";
import { isBytes, toJson } from "./json.js";
import type { Diagnostic, Missing, Verdict } from "./types.js";

let compiled: WebAssembly.Module | undefined;
let instance: Glue | undefined;

export function useModule(module: WebAssembly.Module): void {
  compiled = module;
  instance = undefined;
}

function current(): Glue {
  if (!compiled) throw new Error("tollscript is not loaded: `await init()` first");
  if (!instance) {
    const glue = newGlue();
    glue.initSync({ module: compiled });
    instance = glue;
  }
  return instance;
}

interface Fields {
  message: string;
  diagnostic: Diagnostic;
  kind: string;
  missing: Missing[];
}

function errorFrom(name: string, fields: Fields): Error {
  switch (name) {
    case "InputError":
      return new TypeError(fields.message);
    case "CompileError":
      return new CompileError(fields.diagnostic);
    case "SpendError":
      return new SpendError(fields.message, fields.kind, fields.missing);
    default:
      return new NodeFailure(fields.message);
  }
}

function enter(work: (glue: Glue) => Reply): unknown {
  const glue = current();
  let reply: Reply;
  try {
    reply = work(glue);
  } catch (cause) {
    // A trap, as when memory runs out, leaves the instance's heap and stack in any state. No call
    // keeps anything there, so the next can simply have a new one.
    instance = undefined;
    throw new NodeFailure("no verdict: the module ran out of memory, or failed", { cause });
  }
  const [error, result] = reply;
  if (error !== null) throw errorFrom(error, result as Fields);
  return result;
}

export function call<T>(name: string, parameters: object): T {
  const json = toJson(parameters);
  return enter((glue) => glue.call(name, json)) as T;
}

export function run(verify: boolean, script: unknown, witness: unknown, setting: object): Verdict {
  if (!isBytes(script) || !isBytes(witness)) {
    throw new TypeError("the script and the witness must be Uint8Arrays");
  }
  const json = toJson(setting);
  return enter((glue) => glue.run(verify, script, witness, json)) as Verdict;
}

/**
 * Options under the names that the module knows. It refuses an unknown one, so that a misspelt
 * option is not passed over.
 */
export function snakeCase(options: object): Record<string, unknown> {
  const rename = (key: string): string => key.replace(/[A-Z]/g, "_$&").toLowerCase();
  return Object.fromEntries(Object.entries(options).map(([key, value]) => [rename(key), value]));
}
