// Times the spend of SCRIPT WITNESS TX_HASH.

import { verify } from "tollscript";

const SPENDS = 50;
const [script, witness, tx_hash] = process.argv.slice(2).map((hex) => Buffer.from(hex, "hex"));
let least = Infinity;
for (let round = 0; round < 100; round++) {
  const start = performance.now();
  for (let spend = 0; spend < SPENDS; spend++) {
    if (!verify(script, witness, { tx_hash }, {}).accepted) throw new Error("rejected");
  }
  least = Math.min(least, performance.now() - start);
}
console.log((least / SPENDS) * 1e3);
