// The frozen vectors, through the installed package.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import * as tollscript from "tollscript";

const VECTORS = join(process.env.TOLLSCRIPT_CHECKOUT, "testvectors");

const bytes = (hex = "") => Buffer.from(hex, "hex");
const asHex = (value) =>
  Array.isArray(value) ? value.map(asHex) : Buffer.from(value).toString("hex");

/** `JSON.parse` would round a limit of 2^53 or more. */
function parse(line) {
  const marked = line.replace(/(":\s*)(\d{16,})(?=\s*[,}])/g, '$1{"bigint":"$2"}');
  return JSON.parse(marked, (_, value) => (value?.bigint ? BigInt(value.bigint) : value));
}

/** The keys of a result object, for a case of a script. */
function run(vector) {
  const { policy, context, stdin, input } = vector;
  let script, witness;
  if ("source" in vector) {
    try {
      const options = { language: vector.lang, witness: vector.witness, policy };
      ({ bytecode: script, witness } = tollscript.compile(vector.source, options));
    } catch (error) {
      if (error instanceof tollscript.CompileError) return { error: "compile_error" };
      throw error;
    }
    if ("bytecode" in vector.expect) return { error: null, bytecode: asHex(script) };
  } else {
    [script, witness] = [bytes(vector.script), bytes(vector.witness)];
  }
  const verdict =
    vector.mode === "verify"
      ? tollscript.verify(script, witness ?? undefined, context, policy)
      : tollscript.execute(script, witness ?? undefined, context, policy, { stdin, input });
  assert.equal(verdict.accepted, verdict.error === null);
  return {
    error: verdict.error,
    stack: asHex(verdict.stack ?? []),
    gas_used: verdict.gasUsed,
    ram_peak: verdict.ramPeak,
    output: verdict.output,
  };
}

function checkScript(vector) {
  const got = run(vector);
  for (const [key, expected] of Object.entries({ error: null, ...vector.expect })) {
    // SHREK's exit code is the command's reading of the stack.
    if (key === "exit_code") continue;
    if (expected === true) assert.notEqual(got.error, null, vector.name);
    else if (typeof got[key] === "bigint") assert.equal(got[key], BigInt(expected), vector.name);
    else assert.deepEqual(got[key], expected, vector.name);
  }
}

function checkTransaction(vector) {
  const { valid, id, gas, fee, error, input } = tollscript.validateTransaction(vector.tx);
  const got = valid ? { id: asHex(id), gas: `${gas}`, fee: `${fee}` } : { error, input };
  assert.deepEqual(got, vector.verify, vector.name);
  if (vector.show) {
    const { encoded, wholeHash, signingHashes } = tollscript.showTransaction(vector.tx);
    assert.equal(asHex(encoded), vector.show.bytes);
    assert.equal(asHex(wholeHash), vector.show.whole_hash);
    assert.deepEqual(signingHashes && asHex(signingHashes), vector.show.signing_hashes);
  }
}

const files = [VECTORS, join(VECTORS, "v1")].flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".jsonl"))
    .map((name) => join(folder, name)),
);
assert(files.some((file) => file.endsWith("prices.jsonl")));

for (const file of files) {
  test(file.slice(VECTORS.length + 1), () => {
    for (const vector of readFileSync(file, "utf8").trimEnd().split("\n").map(parse)) {
      (vector.tx ? checkTransaction : checkScript)(vector);
    }
  });
}
