// What the page offers to start from.

import type { Language } from "tollscript";

import auction from "../../../examples/contracts/auction.toll";
import bet from "../../../examples/contracts/bet.toll";
import escrow from "../../../examples/contracts/escrow.toll";
import multisig from "../../../examples/contracts/multisig.toll";
import subscription from "../../../examples/contracts/subscription.toll";
import swap from "../../../examples/contracts/swap.toll";
import vault from "../../../examples/contracts/vault.toll";
import vesting from "../../../examples/contracts/vesting.toll";

export interface Draft {
  language: Language;
  source: string;
  /** Toll has none, as its planner makes them. */
  witness: string;
}

export const LANGUAGES: Record<Language, string> = {
  toll: "Toll",
  forth: "Forth",
  splash: "SplashCode",
  shrek: "SHREK",
  nsg: "NotSoGood",
  slg: "Simplelang",
};

const toll = (source: string): Draft => ({ language: "toll", source, witness: "" });

export const EXAMPLES: Record<string, Draft> = {
  "Multisig with recovery": toll(multisig),
  "Atomic swap": toll(swap),
  Vault: toll(vault),
  Escrow: toll(escrow),
  Vesting: toll(vesting),
  "Oracle bet": toll(bet),
  Auction: toll(auction),
  Subscription: toll(subscription),
  "Two of three, in Forth": {
    language: "forth",
    source: `( The witness has a signature or 0x for each key, with Carol's on top. )
tx_hash Carol verify_sig
swap tx_hash Bob verify_sig +
swap tx_hash Alice verify_sig +
2 ==2
`,
    witness: "AliceSig 0x CarolSig",
  },
  "A lock with a mistake": {
    language: "forth",
    source: `( Meant for Alice alone, but nothing says whose key this must be. )
tx_hash swap verify_sig
`,
    witness: "BobSig Bob",
  },
  "Squares, in NotSoGood": {
    language: "nsg",
    source: `1 while dup 10 < do
    dup dup * print
    1 +
end drop
`,
    witness: "",
  },
};
