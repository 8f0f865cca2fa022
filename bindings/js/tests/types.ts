// The installed package's types, as a TypeScript user meets them. This is checked, and not run.

import { verify } from "tollscript";

const verdict = verify(new Uint8Array(), new Uint8Array(), { height: 1 }, {});
export const gas: bigint = verdict.gasUsed;
export const error: string | null = verdict.error;
// @ts-expect-error A script is bytes.
verify("8d");
