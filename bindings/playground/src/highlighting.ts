// Colours for the editor. Only the compiler's diagnostics say what a source means.

import { StreamLanguage, type StringStream } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import type { Language } from "tollscript";

type Rules = [RegExp, string | null][];

const SHARED: Rules = [
  [/^"(?:[^"\\]|\\.)*"/, "string"],
  [/^(?:0x[\da-f]*|\d[\d_]*)\b/i, "number"],
];

const TOLL: Rules = [
  [/^\/\/.*/, "comment"],
  [/^(?:contract|state|path|open|hidden|require|let|if|else|and|or|not|of)\b/, "keyword"],
  [/^(?:setup|test|accept|refuse|with|at)\b/, "keyword"],
  [/^(?:signed|after|before|aged|revealed|attested|member|pays|continues|sends)\b/, "atom"],
  [/^(?:int|bool|bytes|key|address|digest)\b/, "typeName"],
  ...SHARED,
  [/^\w+/, null],
];

const FORTH: Rules = [
  [/^(?:%.*|\([^)]*\))/, "comment"],
  [/^(?:if|else|then|begin|again|until|while|repeat|macro|hidden|include)(?!\S)/, "keyword"],
  ...SHARED,
  [/^\S+/, null],
];

export function highlighting(language: Language): Extension {
  if (language !== "toll" && language !== "forth") return [];
  const token = (stream: StringStream): string | null => {
    for (const [pattern, style] of language === "toll" ? TOLL : FORTH) {
      if (stream.match(pattern)) return style;
    }
    stream.next();
    return null;
  };
  return StreamLanguage.define({ token });
}
