/** A value of the VM: a binary, or a list of values. */
export type Value = Uint8Array | Value[];

/**
 * The contents of one of tollscript's JSON files, with that file's keys. A `Uint8Array` may stand
 * where it has hex, and a `bigint` where it has a number. Those that are returned are plain JSON.
 */
export type Document = { readonly [key: string]: unknown };

/** A parameter or an argument. A string is source text, such as `'"label"'` or `"0xab"`. */
export type Constant = string | Uint8Array | number | bigint | boolean | readonly Constant[];
export type Constants = Readonly<Record<string, Constant>>;

/** Up to 2^64 - 1. A `number` must be a safe integer. */
export type Amount = bigint | number;
export type Language = "forth" | "splash" | "shrek" | "nsg" | "slg" | "toll";
export type Scheme = "ed25519" | "bip340";

/** The answer on a spend. Like any object it is truthy, so test `accepted`. */
export interface Verdict {
  accepted: boolean;
  /** Consensus only if the spend is accepted. */
  gasUsed: bigint;
  /** The name of the rejection's kind, such as `out_of_gas`. */
  error: string | null;
  message: string | null;
  part: "script" | "witness" | null;
  offset: number | null;
  ramPeak: bigint | null;
  /** The final stack, bottom first. */
  stack: Value[] | null;
  /** What the program printed. */
  output: string;
}

/** An error or a warning at its place. Lines and columns count from 1, in code points. */
export interface Diagnostic {
  isError: boolean;
  code: string | null;
  message: string;
  hint: string | null;
  file: string | null;
  line: number | null;
  column: number | null;
  length: number | null;
  /** All of it with the source line, as the command shows it. */
  rendered: string;
}

export interface Compiled {
  bytecode: Uint8Array;
  witness: Uint8Array | null;
  warnings: Diagnostic[];
}

/** What is known of a script without a run. */
export interface Report {
  /** Whether `tollscript check --strict` would pass. */
  isClean: boolean;
  warnings: Diagnostic[];
  /** What is worth knowing, and no mistake. */
  notes: Diagnostic[];
  /** Where the analysis stopped short. */
  gaps: Diagnostic[];
  /** For each way to spend, what each value of its witness is used as. */
  witnesses: string[][][];
  mostGas: bigint | null;
  mostRam: bigint | null;
  /** Why those two are not known. */
  noBound: string | null;
}

/** An instruction, and the machine after it. A stack is its top 16 values, as text. */
export interface Step {
  part: "script" | "witness";
  instruction: string;
  file: string;
  line: number;
  column: number;
  source: string;
  gas: bigint;
  gasUsed: bigint;
  ram: bigint;
  stack: string[];
  stackHeight: number;
  returnStack: string[];
}

export interface Trace {
  /** That of the whole run, even if the steps are cut. */
  verdict: Verdict;
  fault: Diagnostic | null;
  steps: Step[];
  isCut: boolean;
}

export interface TransactionSummary {
  id: Uint8Array;
  wholeHash: Uint8Array;
  /** What a node is sent. */
  encoded: Uint8Array;
  gas: bigint;
  /** Null while a coin is missing, or if it is negative. */
  fee: bigint | null;
  signingHashes: Uint8Array[] | null;
}

/** The answer on a transaction. Like any object it is truthy, so test `valid`. */
export interface Validity {
  valid: boolean;
  /** The name of the rule that it breaks, such as `missing_coin`. */
  error: string | null;
  message: string | null;
  input: number | null;
  /** If the error is `rejected`, the kind of the script's rejection. */
  rejection: string | null;
  id: Uint8Array | null;
  gas: bigint | null;
  fee: bigint | null;
  /** The coins that it makes. */
  created: Document[];
}

export interface PathSummary {
  name: string;
  isOpen: boolean;
  isHidden: boolean;
  /** The type of each, by name. */
  arguments: Record<string, string>;
  /** Who must sign, whichever way is taken. */
  signers: string | null;
  when: string | null;
  requires: string | null;
  mostGas: bigint;
}

export interface ContractSummary {
  name: string;
  bytecode: Uint8Array;
  warnings: Diagnostic[];
  /** The type of each field of a coin's data, by name. */
  state: Record<string, string>;
  paths: PathSummary[];
}

/** A witness that the VM has accepted. */
export interface Spend {
  path: string;
  witness: Uint8Array;
  gasUsed: bigint;
  /** If it was made for a transaction: that, with the witness in it. */
  transaction: Document | null;
}

/** A way to spend, and the values that the transaction now has for it. */
export interface Plan {
  path: string;
  gasLimit: bigint;
  minHeight: number;
  maxHeight: number;
  minAge: number;
  /** The signers' file, to pass round. */
  signers: Document;
  transaction: Document;
}

export interface SignatureRequest {
  name: string;
  key: Uint8Array;
  message: Uint8Array;
  signature: Uint8Array | null;
}

/** What a signature would stand for, worked out again from the contract. */
export interface Review {
  path: string;
  arguments: Record<string, string>;
  /** The text of each operand that the spender has chosen. */
  choices: string[];
  requests: SignatureRequest[];
  missing: string[];
  /**
   * Every message covers its payments. Of its chain only the id is signed, so compare the chain
   * with your own before you show an address or a gas figure.
   */
  transaction: Document;
}

/** A contract's parameters and a spend, with made-up keys. */
export interface Rehearsal {
  defines: Record<string, string>;
  /** Those of the last `accept` or `refuse`, whichever way that ends. */
  witness: Uint8Array | null;
  context: Document | null;
}

/** What one path lacks. */
export interface Missing {
  path: string;
  needs: string[];
}
