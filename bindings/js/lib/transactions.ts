// Standard transactions. One is an object, in the form of the file of `tollscript tx`.

import { call, snakeCase } from "./instance.js";
import { type Key, secretOf } from "./keys.js";
import type { Amount, Document, TransactionSummary, Validity } from "./types.js";

export interface Output {
  address: string;
  amount: Amount;
  data?: Uint8Array;
}

/** A coin that must be spent. */
export interface Input {
  coin: Document;
  script: Uint8Array;
  /** Without a gas limit it is run to find one, with any signature taken as valid. */
  witness?: Uint8Array;
  gasLimit?: Amount;
  minAge?: number;
}

/** A key's coins, of which as many are spent as are needed. */
export interface Funds {
  publicKey: Uint8Array;
  coins: readonly Document[];
}

export interface TransactionOptions {
  inputs?: readonly Input[];
  funds?: readonly Funds[];
  outputs?: readonly Output[];
  /** The address for what is left. */
  change?: string;
  /** Give this, or `feePerMillionGas`. */
  fee?: Amount;
  feePerMillionGas?: Amount;
  minHeight?: number;
  maxHeight?: number;
  extra?: Uint8Array;
}

/** The coin that a block would mint for `output`, to try things on. */
export function mint(chain: Document, output: Output, height = 0, index = 0): Document {
  return call("mint", { chain, output, height, index });
}

/** An unsigned transaction for the block at `height`. */
export function buildTransaction(
  chain: Document,
  height: number,
  options: TransactionOptions,
): Document {
  const inputs = options.inputs?.map(snakeCase);
  const funds = options.funds?.map(snakeCase);
  return call("build_transaction", snakeCase({ ...options, inputs, funds, chain, height }));
}

/** A copy in which each input that spends a coin of `key` is signed. */
export function signTransaction(transaction: Document, key: Key): Document {
  return call("sign_transaction", { transaction, key: secretOf(key) });
}

/** Its id, bytes, gas, fee and signing hashes, whether or not it is valid. */
export function showTransaction(transaction: Document): TransactionSummary {
  return call("show_transaction", { transaction });
}

/** Judges it as a node would whose coins are those that it lists. */
export function validateTransaction(transaction: Document): Validity {
  return call("validate_transaction", { transaction });
}

/** What that input's script sees, for `verify` and `trace`. */
export function inputContext(transaction: Document, index = 0): Document {
  return call("input_context", { transaction, index });
}
