// A draft in the part of an address that a browser sends to no server.

import type { Language } from "tollscript";

import { type Draft, LANGUAGES } from "./examples.js";

export function toFragment(draft: Draft): string {
  return `#${new URLSearchParams({ ...draft })}`;
}

export function fromFragment(fragment: string): Draft | undefined {
  const parts = new URLSearchParams(fragment.slice(1));
  const [language, source] = [parts.get("language") ?? "toll", parts.get("source")];
  if (source === null || !Object.hasOwn(LANGUAGES, language)) return undefined;
  return { language: language as Language, source, witness: parts.get("witness") ?? "" };
}
