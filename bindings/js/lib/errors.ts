// What is thrown, besides `TypeError` and `RangeError` for a wrong argument. A rejection is a result.

import type { Diagnostic, Missing } from "./types.js";

/** A source does not compile. */
export class CompileError extends Error {
  override name = "CompileError";

  constructor(readonly diagnostic: Diagnostic) {
    super(diagnostic.rendered);
  }
}

/** The planner makes no witness. */
export class SpendError extends Error {
  override name = "SpendError";

  constructor(
    message: string,
    /** Such as `unsatisfiable`. */
    readonly kind: string,
    readonly missing: Missing[],
  ) {
    super(message);
  }
}

/** There is no verdict: the spend is neither valid nor invalid. */
export class NodeFailure extends Error {
  override name = "NodeFailure";
}
