// What a JavaScript programmer does with the package, and gets wrong.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { inspect } from "node:util";

import * as tollscript from "tollscript";
import { Contract, Key, verify } from "tollscript";

const CHAIN = { id: new Uint8Array(32) };
const [ALICE, BOB, CAROL] = [1, 2, 3].map((number) => new Key(new Uint8Array(32).fill(number)));
const JOINT = `contract Joint(owners: [key; 3]) {
  path spend() { require 2 of signed(owners) and after(5); }
}`;
const NONE = new Uint8Array();

function jointDraft() {
  const contract = new Contract(JOINT, { owners: [ALICE, BOB, CAROL].map((key) => key.publicKey) });
  const coin = tollscript.mint(CHAIN, { address: contract.address(), amount: 100 });
  const inputs = [{ coin, script: contract.bytecode, gasLimit: 100_000 }];
  return [
    contract,
    tollscript.buildTransaction(CHAIN, 9, { inputs, change: BOB.address(), fee: 1 }),
  ];
}

test("the manual's example", async () => {
  const page = readFileSync(join(process.env.TOLLSCRIPT_CHECKOUT, "docs/javascript.md"), "utf8");
  const blocks = [...page.matchAll(/```js\n(.*?)```/gs)].map((block) => block[1]);
  assert(blocks.length > 0);
  const example = new URL("example.mjs", import.meta.url);
  writeFileSync(example, blocks.join(""));
  await import(example);
});

test("a rejection is a result", () => {
  const { accepted, error, gasUsed } = verify(
    Uint8Array.of(0x8e, 0x3b),
    Uint8Array.of(0x8f),
    {},
    {},
  );
  assert.deepEqual([accepted, error, typeof gasUsed], [false, "false_result", "bigint"]);
});

for (const scheme of ["ed25519", "bip340"]) {
  test(`a payment by ${scheme} loses no bit of an amount`, () => {
    const [key, chain, amount] = [Key.generate(scheme), { ...CHAIN, scheme }, 2n ** 63n - 1n];
    const coin = tollscript.mint(chain, { address: key.address(), amount });
    const funds = [{ publicKey: key.publicKey, coins: [coin] }];
    const unsigned = tollscript.buildTransaction(chain, 1, {
      funds,
      change: BOB.address(),
      fee: 2,
    });
    assert.equal(tollscript.validateTransaction(unsigned).error, "rejected");
    const signed = JSON.parse(JSON.stringify(tollscript.signTransaction(unsigned, key)));
    assert.equal(BigInt(tollscript.validateTransaction(signed).created[0].amount), amount - 2n);
    assert.doesNotMatch(inspect(key) + JSON.stringify(key), /secret/);
  });
}

test("signers who are apart", () => {
  const [contract, draft] = jointDraft();
  const plan = contract.plan({ expectedSigners: [ALICE.publicKey, CAROL.publicKey] }, draft);
  assert.equal(plan.minHeight, 5);
  const signers = contract.sign(plan.signers, ALICE);
  assert.throws(() => contract.finish(signers), tollscript.SpendError);
  const isCarols = ({ key }) => Buffer.from(key).equals(CAROL.publicKey);
  const { message } = contract.review(signers).requests.find(isCarols);
  const spend = contract.finish(contract.addSignature(signers, CAROL.sign(message)));
  assert.equal(spend.gasUsed, plan.gasLimit);
  assert(tollscript.validateTransaction(spend.transaction).valid);
});

test("the planner says what is lacking", () => {
  const [contract, draft] = jointDraft();
  assert.throws(
    () => contract.spendInput({ keys: [ALICE] }, draft),
    (error) => error.kind === "unsatisfiable" && error.missing[0].path === "spend",
  );
});

test("errors and warnings have their lines", () => {
  assert.throws(
    () => tollscript.compile("1\n  then"),
    ({ diagnostic }) => diagnostic.line === 2 && diagnostic.column === 3,
  );
  const { isClean, warnings } = tollscript.check("tx_hash swap verify_sig");
  assert(!isClean && warnings.some(({ code }) => code === "witness_chosen_key"));
});

test("a long run is traced as far as asked, and judged whole", () => {
  const options = { policy: { preset: "contract", max_gas: 100_000 }, maxSteps: 5 };
  const { steps, isCut, verdict } = tollscript.trace("begin 1 drop 0 until", options);
  assert.deepEqual([steps.length, isCut, verdict.error], [5, true, "out_of_gas"]);
});

test("bad input throws, and spoils nothing", () => {
  const endless = [];
  endless.push(endless);
  let shared = [];
  for (let level = 0; level < 60; level++) shared = [shared, shared];
  for (const [error, ...given] of [
    [TypeError, "8d", NONE],
    [TypeError, NONE, [1]],
    [TypeError, NONE, NONE, { heigth: 1 }],
    [TypeError, NONE, NONE, { height: -1 }],
    [TypeError, NONE, NONE, { tx_hash: Uint8Array.of(1) }],
    [TypeError, NONE, NONE, { height: () => 1 }],
    [TypeError, NONE, NONE, {}, { preset: "\ud800" }],
    [TypeError, NONE, NONE, {}, { max_ram: 2n ** 63n }],
    [RangeError, NONE, NONE, { height: 1.5 }],
    [RangeError, NONE, NONE, { total_coins: 2 ** 53 }],
    [RangeError, NONE, NONE, { total_coins: 2n ** 64n }],
    [RangeError, NONE, NONE, { fields: endless }],
    [RangeError, NONE, NONE, { fields: shared }],
  ]) {
    assert.throws(() => verify(...given), error);
    assert(verify(Uint8Array.of(0x8d)).accepted);
  }
});

test("running out of memory is no verdict, and the module works again", () => {
  const program = `
    import { compile, verify } from "tollscript";
    const doubling = compile("0x01 begin dup ++ 0 until").bytecode;
    try {
      verify(doubling, undefined, {}, { preset: "contract", max_gas: 2 ** 40, max_ram: 2 ** 30 });
    } catch (error) {
      console.log(error.name, verify(Uint8Array.of(0x8d)).accepted);
    }`;
  const flags = ["--wasm-max-mem-pages=512", "--input-type=module", "--eval", program];
  assert.equal(execFileSync(process.execPath, flags, { encoding: "utf8" }), "NodeFailure true\n");
});
