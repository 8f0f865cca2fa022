// The panel that says who can spend, and at what cost.

import type { PathSummary, Report } from "tollscript";

import { grouped, make } from "./dom.js";
import type { Analysis } from "./jobs.js";

const MOST_WAYS = 200;

function way(title: string, gas: bigint | null, rows: [string, string | null][]): HTMLElement {
  const cost = make("small", "", gas === null ? "" : `at most ${grouped(gas)} gas`);
  const terms = rows.flatMap(([term, text]) =>
    text === null ? [] : [make("dt", "", term), make("dd", "", text)],
  );
  return make("div", "way", make("h3", "", title, cost), make("dl", "", ...terms));
}

function path({ name, isOpen, signers, when, requires, mostGas }: PathSummary): HTMLElement {
  return way(isOpen ? `${name} (open)` : name, mostGas, [
    ["signers", signers ?? "none need sign"],
    ["when", when],
    ["requires", requires],
  ]);
}

function witnesses({ witnesses, mostGas, noBound }: Report): HTMLElement[] {
  const ways = witnesses.slice(0, MOST_WAYS).map((values, index) => {
    const uses = values.map((roles) => roles.join(" and ").replaceAll("_", " ") || "unused");
    return way(`way ${index + 1}`, mostGas, [["witness", uses.join(", ") || "nothing"]]);
  });
  return noBound === null ? ways : [...ways, make("p", "quiet", `No bound on gas: ${noBound}.`)];
}

export function summary({ contract, report, diagnostics }: Analysis): HTMLElement[] {
  if (contract) return contract.paths.slice(0, MOST_WAYS).map(path);
  if (report) return witnesses(report);
  const isBroken = diagnostics.some((one) => one.isError);
  const text = isBroken
    ? "Mend the error first."
    : "This is a program, and is run without a verdict.";
  return [make("p", "quiet", text)];
}
