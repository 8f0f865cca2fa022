// Toll contracts and their planner.

import { call, snakeCase } from "./instance.js";
import { address, type AddressOptions, type Key, secretOf } from "./keys.js";
import type {
  Constants,
  ContractSummary,
  Document,
  Plan,
  Rehearsal,
  Review,
  Spend,
} from "./types.js";

/** What a spender has. More than a spend needs does no harm. */
export interface Assets {
  /** Without it, each path is tried whose arguments are all given. */
  path?: string;
  arguments?: Constants;
  keys?: readonly Key[];
  secrets?: readonly Uint8Array[];
  attestations?: readonly Uint8Array[];
  /** All the leaves of each Merkle tree. */
  trees?: readonly (readonly Uint8Array[])[];
  /** For a plan: the public keys that will sign. */
  expectedSigners?: readonly Uint8Array[];
  /** For a plan: the digests whose secrets will be to hand. */
  expectedSecrets?: readonly Uint8Array[];
  /** For a plan: the oracles that will attest. */
  expectedOracles?: readonly Uint8Array[];
}

function held(assets: Assets): object {
  return snakeCase({ ...assets, keys: assets.keys?.map(secretOf) });
}

/**
 * A Toll contract with all its parameters. No method changes its arguments. Where there is no way
 * to spend, a method throws `SpendError`.
 */
export class Contract {
  readonly summary: ContractSummary;
  readonly #text: object;

  constructor(source: string, defines: Constants = {}, policy?: Document) {
    this.summary = call("contract", { source, defines, policy });
    this.#text = structuredClone({ source, defines, policy });
  }

  get bytecode(): Uint8Array {
    return this.summary.bytecode;
  }

  /** Where to pay it. */
  address(options: AddressOptions = {}): string {
    return address(this.bytecode, options);
  }

  /** The witness of the cheapest way, verified. */
  spend(assets: Assets, context: Document): Spend {
    return call("spend", { contract: this.#text, assets: held(assets), context });
  }

  /** The same for an input of a transaction, whose body stays as it is. */
  spendInput(assets: Assets, transaction: Document, index = 0): Spend {
    return call("spend_input", { contract: this.#text, assets: held(assets), transaction, index });
  }

  /**
   * Fixes an input's way, gas limit and time locks, before anyone signs. `draft` is a transaction,
   * or the signers' file from another input's plan.
   */
  plan(assets: Assets, draft: Document, index = 0): Plan {
    const file = "signers_file" in draft ? { signers: draft } : { transaction: draft };
    return call("plan", { contract: this.#text, assets: held(assets), index, ...file });
  }

  /** What each signer is asked to sign. Show this before `sign`. */
  review(signers: Document, index = 0): Review {
    return call("review", { contract: this.#text, signers, index });
  }

  /** The signers' file with this key's signatures added. */
  sign(signers: Document, key: Key, index = 0): Document {
    return call("sign_planned", { contract: this.#text, signers, key: secretOf(key), index });
  }

  /** The signers' file with a signature that was made elsewhere. */
  addSignature(signers: Document, signature: Uint8Array, index = 0): Document {
    return call("add_signature", { contract: this.#text, signers, signature, index });
  }

  /** The witness, from the file's signatures and the evidence in `assets`. */
  finish(signers: Document, assets: Assets = {}, index = 0): Spend {
    return call("finish", { contract: this.#text, signers, assets: held(assets), index });
  }
}

/**
 * Runs `statements` as one more test in a contract's file, to try it without any keys. Anyone can
 * work out those that it makes up, so never pay the contract that they give.
 */
export function rehearse(source: string, statements = ""): Rehearsal {
  return call("rehearse", { source, statements });
}
