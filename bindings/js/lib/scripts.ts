// Running, compiling and checking scripts.

import { call, run } from "./instance.js";
import type { Compiled, Constants, Document, Language, Report, Trace, Verdict } from "./types.js";

/**
 * Decides whether `script` accepts the spend. `context` and `policy` have the keys of their JSON
 * files. A rejection is a result; `NodeFailure` is thrown if there is no verdict.
 */
export function verify(
  script: Uint8Array,
  witness: Uint8Array = new Uint8Array(),
  context?: Document,
  policy?: Document,
): Verdict {
  return run(true, script, witness, { context, policy });
}

/** What a program reads, under the `program` preset. */
export interface ProgramInput {
  stdin?: string;
  /** What SplashCode's `INPUT` pushes. */
  input?: string;
}

/** As `verify`, but any run that ends without a fault is accepted. */
export function execute(
  script: Uint8Array,
  witness: Uint8Array = new Uint8Array(),
  context?: Document,
  policy?: Document,
  input: ProgramInput = {},
): Verdict {
  return run(false, script, witness, { ...input, context, policy });
}

export interface SourceOptions {
  /** By default, Forth. */
  language?: Language;
  /** Source, which is compiled against the script, or bytecode. */
  witness?: string | Uint8Array;
  defines?: Constants;
  /** A witness is written in canonical form if this asks for it. */
  policy?: Document;
}

function code(text: string | Uint8Array): object {
  return typeof text === "string" ? { source: text } : { bytecode: text };
}

function program(script: string | Uint8Array, options: SourceOptions): object {
  const { language = "forth", witness, ...rest } = options;
  const witnessCode = witness === undefined ? undefined : code(witness);
  return { ...rest, language, script: code(script), witness: witnessCode };
}

/** Compiles a script, or throws `CompileError`. */
export function compile(source: string, options: SourceOptions = {}): Compiled {
  return call("compile", program(source, options));
}

/** Forth that compiles to the same bytes. */
export function disassemble(bytecode: Uint8Array): string {
  return call("disassemble", { bytecode });
}

/** Looks for mistakes in source or bytecode, and bounds its cost. */
export function check(script: string | Uint8Array, options: SourceOptions = {}): Report {
  return call("check", program(script, options));
}

export interface TraceOptions extends SourceOptions, ProgramInput {
  context?: Document;
  /** False to run as `execute` does. */
  verify?: boolean;
  /** By default 10,000, and at most 100,000. */
  maxSteps?: number;
}

/** Runs source or bytecode, and gives its first steps. */
export function trace(script: string | Uint8Array, options: TraceOptions = {}): Trace {
  const { context, stdin, input, verify = true, maxSteps = 10_000, ...source } = options;
  const setting = { context, policy: source.policy, stdin, input };
  return call("trace", { program: program(script, source), setting, verify, max_steps: maxSteps });
}
