// All that the package exports, but for `init`.

export * from "./contracts.js";
export * from "./errors.js";
export { address, type AddressOptions, Key, merkleProof, merkleRoot } from "./keys.js";
export * from "./scripts.js";
export * from "./transactions.js";
export type * from "./types.js";
