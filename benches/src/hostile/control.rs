//! Calls and code that the processor cannot predict.

use fastrand::Rng;

use super::attack::{Attacks, NEXT_RANDOM};

impl Attacks {
    pub(super) fn functions(&mut self, count: u64) {
        self.add("call", "an empty function", "def ;", "dup call");
        self.add("call", "by name", ": f ;", "f call");
        self.add(
            ";",
            "64 callers",
            ": f 0x01 if then ; f",
            &"dup call ".repeat(64),
        );
        self.add("recurse", "tail calls", ": f recurse call ;", "f call");
        self.add(
            "recurse",
            "calls without end",
            ": f recurse call nop ;",
            "f call",
        );
        self.add(
            "recurse",
            "its id",
            ": f begin recurse drop recurse drop recurse drop 0 until ;",
            "f call",
        );
        let setup: String = (1..=count)
            .map(|slot| format!("def int4 {slot} drop ; {slot} ! "))
            .collect();
        let body = format!("{NEXT_RANDOM} dup {} / 1 + @ call", (1 << 32) / count + 1);
        self.add(
            "call",
            &format!("{count} functions at random"),
            &format!("{setup} 1"),
            &body,
        );
        let next = format!("{NEXT_RANDOM} dup {} / 1 + @ call", (1 << 32) / count + 1);
        let chain: String = (1..=count)
            .map(|slot| format!("def {slot} + {next} ; {slot} ! "))
            .collect();
        self.add(
            "call",
            &format!("{count} functions, by tail calls"),
            &format!("{chain} 1"),
            &next,
        );
        let mut dice = Rng::with_seed(1);
        let body: String = (0..8_000)
            .map(|_| format!("{} @ call ", dice.u64(1..=count)))
            .collect();
        self.add(
            "call",
            &format!("{count} functions in no order"),
            &setup,
            &body,
        );
    }

    /// Long code without a pattern, which defeats the processor's predictors.
    pub(super) fn noise(&mut self) {
        let mixes: [(&str, &str, &[&str]); 5] = [
            (
                "shuffles",
                "1 2 3",
                &["nop", "print", "swap", "rot", "tuck"],
            ),
            (
                "shuffles of lists",
                "nil nil nil",
                &["nop", "print", "swap", "rot", "tuck"],
            ),
            (
                "arithmetic",
                "1 2 3",
                &[
                    "not",
                    "dup +",
                    "3 *",
                    "200 -",
                    "2000 <",
                    "swap",
                    "r@ >",
                    ">r r>",
                    "widen narrow",
                ],
            ),
            (
                "mixed values",
                "0x01 nil 7 hash",
                &[
                    "swap",
                    "rot",
                    "dup drop",
                    "is_list drop",
                    "length drop",
                    ">r r>",
                    "tuck",
                ],
            ),
            (
                "conditionals",
                "1 0 1",
                &[
                    "rot",
                    "dup if then",
                    "dup if else then",
                    "dup if swap then",
                    "not",
                ],
            ),
        ];
        let mut dice = Rng::with_seed(2);
        for (shape, setup, words) in mixes {
            let body: Vec<&str> = (0..18_000)
                .map(|_| words[dice.usize(..words.len())])
                .collect();
            self.add("dispatch", shape, &format!("5 >r {setup}"), &body.join(" "));
        }
        self.add(
            "if",
            "at random",
            "1",
            &format!("{NEXT_RANDOM} dup 2147483648 < if then"),
        );
        self.add(
            "if",
            "at random, on the fewest words",
            "1",
            "2891336453 * dup 2147483648 < if then",
        );
    }
}
