// Keys, addresses and Merkle trees.

import { call, snakeCase } from "./instance.js";
import { isBytes } from "./json.js";
import type { Scheme } from "./types.js";

export interface AddressOptions {
  /** By default `toll`. */
  prefix?: string;
  /** By default 1, the standard policy's. */
  policyNumber?: number;
}

/** Where to pay coins that `script` is to lock. */
export function address(script: Uint8Array, options: AddressOptions = {}): string {
  const { prefix = "toll", policyNumber = 1, ...unknown } = options;
  return call("address", snakeCase({ ...unknown, script, prefix, policyNumber }));
}

/** The root of the RFC 6962 tree. */
export function merkleRoot(leaves: readonly Uint8Array[]): Uint8Array {
  return call("merkle", { leaves });
}

/** The proof for one leaf. */
export function merkleProof(leaves: readonly Uint8Array[], index: number): Uint8Array {
  return call("merkle", { leaves, index });
}

/** A secret key. Logging it, or writing it as JSON, shows no secret. */
export class Key {
  readonly publicKey: Uint8Array;
  readonly #secret: Uint8Array;
  readonly #script: Uint8Array;

  constructor(
    secret: Uint8Array,
    readonly scheme: Scheme = "ed25519",
  ) {
    if (!isBytes(secret)) throw new TypeError("a secret must be a Uint8Array");
    this.#secret = Uint8Array.from(secret);
    const made = call<{ publicKey: Uint8Array; script: Uint8Array }>("new_key", { secret, scheme });
    this.publicKey = made.publicKey;
    this.#script = made.script;
  }

  /** A new key from the system's random source. */
  static generate(scheme: Scheme = "ed25519"): Key {
    return new Key(crypto.getRandomValues(new Uint8Array(32)), scheme);
  }

  /** The key in the text of a file from `tollscript keygen`. */
  static parse(text: string): Key {
    return new Key(...call<[Uint8Array, Scheme]>("read_key", { text }));
  }

  /** Whoever has these 32 bytes can spend. */
  get secret(): Uint8Array {
    return this.#secret.slice();
  }

  /** Where to pay this key. */
  address(options: AddressOptions = {}): string {
    return address(this.#script, options);
  }

  sign(data: Uint8Array): Uint8Array {
    return call("sign", { key: secretOf(this), data });
  }
}

/** A key, as the module takes it. */
export function secretOf(key: Key): object {
  if (!(key instanceof Key)) throw new TypeError("expected a Key");
  return { secret: key.secret, scheme: key.scheme };
}
