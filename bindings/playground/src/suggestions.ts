// What to fill the spend's form with, read off the contract's own tests. It is only a first guess:
// the compiler judges whatever the form holds.

export interface Suggestion {
  arguments: string;
  evidence: string[];
  transaction: string;
}

const MOST_KEYS = 64;
/** Patterns run on the page's thread, so a huge source gets no suggestions. */
const MOST_CHARACTERS = 50_000;

/** The parts of a list, split at the commas that no bracket holds. */
function items(list: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const character of list) {
    depth += Number("([".includes(character)) - Number(")]".includes(character));
    if (character === "," && depth === 0) parts.push("");
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

function code(source: string): string {
  return source.length > MOST_CHARACTERS ? "" : source.replace(/\/\/.*/g, "");
}

/** The first spend by `path` that a test expects to be accepted, with the statements before it. */
export function suggest(source: string, path: string): Suggestion {
  for (const [, body] of code(source).matchAll(/\btest\s*"[^"]*"\s*\{([^{}]*)\}/g)) {
    const before: string[] = [];
    for (const statement of body.split(";").map((text) => text.trim())) {
      const [call, evidence = ""] = statement.split(/\swith\s/);
      const [, verb, name, given] = /^(accept|refuse)\s+(\w+)\s*\((.*)\)/s.exec(call) ?? [];
      if (verb === "accept" && name === path) {
        return { arguments: given, evidence: items(evidence), transaction: before.join("\n") };
      }
      if (!verb) before.push(`${statement};`);
    }
  }
  return { arguments: "", evidence: [], transaction: "" };
}

/** Each key among the contract's `parameters`, and each secret that it asks for. */
export function everyone(source: string, parameters: string[]): string[] {
  const text = code(source);
  const keys = [...text.matchAll(/\b(\w+)\s*:\s*(?:key\b|\[\s*key\s*;\s*(\d+))/g)]
    .filter(([, name]) => parameters.includes(name))
    .flatMap(([, name, count]) => {
      if (count === undefined) return [name];
      const length = Math.min(Number(count), MOST_KEYS);
      return Array.from({ length }, (_, index) => `${name}[${index}]`);
    });
  const secrets = parameters.map((name) => `revealed(${name})`).filter((one) => text.includes(one));
  return [...keys, ...secrets];
}
