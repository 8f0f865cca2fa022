// What the page asks of the library. This runs in a worker.

import * as tollscript from "tollscript";
import type { Constants, ContractSummary, Diagnostic, Report, Trace } from "tollscript";

import type { Draft } from "./examples.js";

export interface Analysis {
  diagnostics: Diagnostic[];
  /** None of these is there if the source does not compile, and the last two only for Toll. */
  report?: Report;
  contract?: ContractSummary;
  parameters?: string[];
}

export interface Attempt extends Draft {
  /** For Toll, the body of a test. */
  statements: string;
  height: number;
}

const TX_HASH = new Uint8Array(32).fill(7);
/** A run ends within seconds, and its steps fit a page's memory. */
const LIMITS = { max_gas: 1_000_000_000, max_ram: 16 << 20 };

/** The made-up keys and signatures that a Forth source or its witness names. */
function madeUp({ language, source, witness }: Draft): Constants {
  if (language !== "forth") return {};
  const code = `${source}\n${witness}`.replace(/\([^)]*\)|%.*/g, " ");
  const words = new Set(code.split(/[\s,[\]]+/));
  const all = ["Alice", "Bob", "Carol"].flatMap((name, index) => {
    const key = new tollscript.Key(new Uint8Array(32).fill(index + 1));
    return [
      [name, key.publicKey],
      [`${name}Sig`, key.sign(TX_HASH)],
    ] as const;
  });
  return Object.fromEntries(all.filter(([name]) => words.has(name)));
}

function findings(report: Report): Diagnostic[] {
  return [...report.warnings, ...report.gaps, ...report.notes];
}

/** Programs in the other languages print, and are no locks. */
function isLock({ language }: Draft): boolean {
  return language === "toll" || language === "forth";
}

function analyse(draft: Draft): Analysis {
  const { language, source } = draft;
  try {
    if (language === "toll") {
      const { defines } = tollscript.rehearse(source);
      const report = tollscript.check(source, { language, defines });
      const contract = new tollscript.Contract(source, defines).summary;
      return { diagnostics: findings(report), report, contract, parameters: Object.keys(defines) };
    }
    const options = { language, defines: madeUp({ ...draft, witness: "" }) };
    if (!isLock(draft)) return { diagnostics: tollscript.compile(source, options).warnings };
    const report = tollscript.check(source, options);
    return { diagnostics: findings(report), report };
  } catch (error) {
    if (error instanceof tollscript.CompileError) return { diagnostics: [error.diagnostic] };
    throw error;
  }
}

function run(attempt: Attempt): Trace {
  const { language, source, height } = attempt;
  if (language === "toll") {
    const { defines, witness, context } = tollscript.rehearse(source, attempt.statements);
    const made = { witness: witness ?? undefined, context: context ?? undefined };
    return tollscript.trace(source, { language, defines, ...made });
  }
  return tollscript.trace(source, {
    language,
    witness: attempt.witness.trim() ? attempt.witness : undefined,
    defines: madeUp(attempt),
    context: { height, tx_hash: TX_HASH },
    policy: isLock(attempt) ? { preset: "contract" } : { preset: "program", ...LIMITS },
    verify: isLock(attempt),
  });
}

export const JOBS = { analyse, run };
export type Jobs = typeof JOBS;
