//! Scripts that try to take the most time for their gas.

use fastrand::Rng;
use tollscript::{Opcode, Policy};

use crate::forth;

/// An endless loop, in Forth, that aims at one word's price.
#[derive(Clone, Debug)]
pub struct Attack {
    /// The word, or the part of the VM, whose price is at stake.
    pub target: &'static str,
    /// The operands, in a few words.
    pub shape: String,
    /// Runs once. Its time and gas are not counted, so that they cannot dilute the loop's.
    pub setup: String,
    /// Leaves the stack fit for another round.
    pub body: String,
    /// Enough for ten rounds on large operands. A run ends at the step that it cannot pay for, and
    /// the gas then left counts as used, so a run of few rounds seems faster than it is.
    pub least_gas: u64,
}

impl Attack {
    /// The loop, unrolled until its jump hardly counts. `0 host` starts the stopwatch.
    pub fn source(&self) -> String {
        let copies = (400 / self.body.len().max(1)).max(1);
        format!(
            "{} 0 host begin {} 0 until",
            self.setup,
            format!("{} ", self.body).repeat(copies)
        )
    }
}

/// Steps a pseudo-random int on top of the stack.
const NEXT_RANDOM: &str = "1664525 * 1013904223 +";

/// Leaves a binary of `length` bytes, all `byte`, built by doubling.
pub fn binary(length: u64, byte: u8) -> String {
    if length <= 128 {
        return format!("0x{}", format!("{byte:02x}").repeat(length as usize));
    }
    format!("{} dup ++", binary(length / 2, byte))
}

/// Leaves a list of `length` values that `element` makes.
fn list(length: u64, element: &str) -> String {
    format!("nil {length} begin >r {element} swap cons r> 1 - dup not until drop")
}

/// Leaves a list whose links lie all over the heap: they are dealt to 1,000 lists, which are joined.
fn scattered_list(length: u64, element: &str) -> String {
    format!(
        "1 {length} begin >r {NEXT_RANDOM} dup 4294968 / 1 + >r {element} r@ @ nil r@ ! cons r> ! r> 1 - dup not until
         drop drop nil 1000 begin >r r@ @ nil r@ ! swap ++ r> 1 - dup not until drop"
    )
}

struct Attacks(Vec<Attack>);

impl Attacks {
    fn add(&mut self, target: &'static str, shape: &str, setup: &str, body: &str) {
        self.0.push(Attack {
            target,
            shape: shape.into(),
            setup: setup.into(),
            body: body.into(),
            least_gas: 0,
        });
    }

    /// Sets `least_gas` of the attacks from the `first` on.
    fn lengthen(&mut self, first: usize, gas: u64) {
        self.0[first..]
            .iter_mut()
            .for_each(|attack| attack.least_gas = gas);
    }

    fn small_operands(&mut self) {
        for (target, body) in [
            ("int0", "7 drop"),
            ("int1", "200 drop"),
            ("int2", "2000 drop"),
            ("int4", "200000 drop"),
            ("long", "long 7 drop"),
            ("nil", "nil drop"),
            ("print", "print"),
            ("nop", "nop"),
            ("swap", "swap"),
            ("tuck", "tuck"),
            ("rot", "rot"),
            (">r", ">r r>"),
            ("tuckn", "2 tuckn"),
            ("pickn", "2 pickn"),
            ("+", "dup +"),
            ("-", "9 -"),
            ("*", "dup *"),
            ("/", "dup 3 / drop"),
            ("rem", "dup 7 rem drop"),
            (">", "dup >"),
            ("<", "dup <"),
            ("^", "4294967295 ^"),
            ("not", "not"),
            ("and", "dup and"),
            ("or", "dup or"),
            ("xor", "dup xor"),
            ("widen", "widen narrow"),
            ("narrow", "widen narrow"),
            ("if", "dup if then"),
            ("else", "dup if else then"),
            ("then", "1 if 1 if then then"),
            ("stack_size", "stack_size drop"),
            ("gas", "gas drop"),
            ("ram", "ram drop"),
            ("many_vars", "many_vars drop"),
            ("many_funs", "many_funs drop"),
            ("height", "height drop"),
            ("slash", "slash drop"),
            ("total_coins", "total_coins drop"),
            ("oracle", "oracle drop"),
            ("accounts", "accounts drop"),
            ("channels", "channels drop"),
            ("tx_hash", "tx_hash drop"),
            ("id_of_caller", "id_of_caller drop"),
            ("id2addr", "id_of_caller id2addr drop"),
            ("tx_field", "0 tx_field drop"),
            ("host", "1 host drop"),
            ("verify_sig", "0x 2dup swap verify_sig drop"),
            ("cons", "nil cons car drop"),
            ("reverse", "nil reverse drop"),
            ("++", "nil nil ++ drop"),
            ("split", "nil 0 split drop drop"),
            ("def", "def nop ; drop"),
        ] {
            self.add(target, "ints", "4000000001 4000000003 4000000005", body);
        }
        for word in ["add64", "sub64", "mul64", "div64", "rem64", "gt64", "lt64"] {
            self.add(
                word,
                "longs",
                "long 3000000000000000000 long 3",
                &format!("2dup {word} drop"),
            );
        }
        self.add("jump", "an empty loop", "", "1 while repeat begin");
        self.add("jump_if", "an empty loop", "", "0 until begin");
    }

    fn binaries(&mut self, max_ram: u64) {
        for length in [
            3,
            4,
            8,
            9,
            31,
            32,
            33,
            55,
            56,
            64,
            120,
            1 << 10,
            1 << 16,
            max_ram / 8,
        ] {
            let first = self.0.len();
            let (shape, zeros, ones) = (
                format!("{length} bytes"),
                binary(length, 0),
                binary(length, 0xff),
            );
            if length <= 120 {
                self.add("binary", &shape, "", &format!("{ones} drop"));
            }
            for (target, body) in [
                ("hash", "dup hash drop"),
                ("pub2addr", "dup pub2addr drop"),
                ("rem", "dup 4294967291 rem drop"),
                ("band", "dup band"),
                ("bor", "1 bor"),
                ("bxor", "dup bxor"),
                ("++", "dup dup ++ drop"),
                ("++", "0x ++"),
                ("split", "0 split drop"),
                ("verify_merkle", "0x 0x rot verify_merkle drop"),
            ] {
                self.add(target, &shape, &ones, body);
            }
            self.add(
                "split",
                &format!("{shape}, in halves"),
                &ones,
                &format!("{} split ++", length / 2),
            );
            for (target, body) in [
                ("not", "dup not drop"),
                ("and", "dup dup and drop"),
                ("if", "dup if then"),
            ] {
                self.add(target, &shape, &zeros, body);
            }
            self.add("==", &shape, &format!("{ones} {ones}"), "== drop");
            self.add("==2", &shape, &format!("{ones} {ones}"), "2dup ==2 drop");
            self.lengthen(first, length * 30);
        }
        self.add("hash", "its own digest", "1", "hash");
        for steps in [1, 64] {
            let proof = format!("0x{}", format!("00{}", "ab".repeat(32)).repeat(steps));
            self.add(
                "verify_merkle",
                &format!("{steps} steps"),
                &format!("1 {proof}"),
                "2dup 1 verify_merkle drop drop",
            );
        }
    }

    fn lists(&mut self, max_ram: u64) {
        let most = max_ram / 40;
        let deep = format!("nil {}", "nil cons ".repeat(62));
        let shapes = |share: u64| -> [(u64, String, String); 7] {
            let (ints, binaries) = (most / share, most / share * 3 / 4);
            [
                (1, "1 int".into(), list(1, "7")),
                (1000, "1,000 ints".into(), list(1000, "7")),
                (1000, "1,000 digests".into(), list(1000, "7 hash")),
                (100, "100 lists 63 deep".into(), list(100, &deep)),
                (ints, format!("{ints} ints"), list(ints, "7")),
                (
                    ints,
                    format!("{ints} scattered ints"),
                    scattered_list(ints, "7"),
                ),
                (
                    binaries,
                    format!("{binaries} scattered binaries"),
                    scattered_list(binaries, &binary(9, 1)),
                ),
            ]
        };
        for (length, shape, setup) in shapes(1) {
            let first = self.0.len();
            self.add("reverse", &shape, &setup, "reverse");
            self.add("++", &shape, &setup, "nil ++");
            self.add("split", &shape, &setup, "length split swap drop");
            self.lengthen(first, length * 3_000);
        }
        for (length, shape, setup) in shapes(2) {
            let first = self.0.len();
            self.add(
                "reverse",
                &format!("{shape}, shared"),
                &setup,
                "dup reverse drop",
            );
            self.add("++", &format!("{shape}, shared"), &setup, "dup nil ++ drop");
            self.add(
                "split",
                &format!("{shape}, shared"),
                &setup,
                "dup length split drop drop",
            );
            self.add("==", &shape, &format!("{setup} {setup}"), "== drop");
            self.lengthen(first, length * 3_000);
            let walk = "car swap drop ".repeat(if shape == "1 int" { 1 } else { 4 });
            self.add(
                "car",
                &shape,
                &setup,
                &format!("dup begin {walk} length 4 < until drop"),
            );
        }
        self.add("cons", "new memory", "nil", "7 swap cons");
        self.add(
            "cons",
            "new memory, 9 bytes each",
            "nil",
            &format!("{} swap cons", binary(9, 1)),
        );
    }

    /// The words that have one price whatever the size.
    fn huge_values(&mut self, max_ram: u64) {
        for (shape, setup) in [
            ("a huge binary", binary(max_ram / 8, 1)),
            ("a huge list", list(max_ram / 256, "7")),
        ] {
            for (target, body) in [
                ("dup", "dup drop"),
                ("drop", "dup dup drop drop"),
                ("2dup", "2dup drop drop"),
                (">r", ">r r>"),
                ("r>", ">r r>"),
                ("r@", "r@ drop"),
                ("!", "dup 1 !"),
                ("@", "1 @ drop"),
                ("swap", "swap"),
                ("cons", "dup nil cons drop"),
                ("car", "nil cons car drop"),
                ("length", "length drop"),
                ("is_list", "is_list drop"),
            ] {
                self.add(target, shape, &format!("{setup} dup >r dup 1 ! dup"), body);
            }
        }
        self.add(
            "binary",
            "20,000 bytes",
            "",
            &format!("0x{} drop", "01".repeat(20_000)),
        );
    }

    fn tall_stacks(&mut self, max_ram: u64) {
        for (target, body) in [
            ("dup", "dup"),
            ("2dup", "2dup"),
            ("int0", "7"),
            ("r@", "r@"),
            (">r", "7 >r"),
            ("nil", "nil"),
        ] {
            self.add(target, "a stack that grows", "7 7 7 >r", body);
        }
        self.add("ram", "a stack that grows", "", "many_vars ram");
        self.add("many_funs", "a stack that grows", "", "8 many_funs");
        for height in [16, 1_000, max_ram / 20] {
            let setup = format!("{height} begin dup 1 - dup not until");
            self.add(
                "pickn",
                &format!("{height} values"),
                &setup,
                &format!("{height} pickn"),
            );
            self.add(
                "tuckn",
                &format!("{height} values"),
                &setup,
                &format!("{height} tuckn"),
            );
        }
    }

    /// Walks up and down a stack of values that lie all over the heap, and touches each.
    fn cold_values(&mut self, max_ram: u64) {
        for (kind, element, ram) in [
            ("binaries", binary(9, 1), 44),
            ("lists", "7 nil cons".into(), 68),
        ] {
            let count = max_ram / ram / 8 * 8;
            let setup = format!(
                "{} begin car length not until drop",
                scattered_list(count, &element)
            );
            for (target, touch) in [
                ("dup", "dup drop"),
                ("length", "length drop"),
                ("==", "== drop"),
                ("!", "1 ! 1 @"),
            ] {
                let (down, up) = (
                    format!("{touch} >r ").repeat(8),
                    format!("r> {touch} ").repeat(8),
                );
                let body = format!(
                    "begin {down} stack_size 9 < until begin {up} stack_size {count} ==2 until"
                );
                self.add(target, &format!("{count} scattered {kind}"), &setup, &body);
            }
        }
    }

    /// Fills and empties the stack, once the allocator's free memory lies all over the heap.
    fn cold_free_memory(&mut self, max_ram: u64) {
        let (count, nine) = (max_ram / 68 / 8 * 8, binary(9, 1));
        let setup = format!("{} drop", scattered_list(count, &nine));
        for (target, make) in [
            ("binary", nine.as_str()),
            ("cons", "7 nil cons"),
            ("hash", "7 hash"),
            ("++", "7 long 7 ++"),
            ("tx_hash", "tx_hash"),
        ] {
            let (up, down) = (format!("{make} ").repeat(8), "drop ".repeat(8));
            let body = format!(
                "begin {up} stack_size {count} ==2 until begin {down} stack_size not until"
            );
            self.add(target, "scattered free memory", &setup, &body);
        }
        self.add(
            "cons",
            "scattered free memory, one list",
            &setup,
            &format!("{} drop", list(count, "7")),
        );
        let split = format!("dup 9 split rot {}", "dup 9 split rot ".repeat(3));
        let body = format!(
            "begin {split} stack_size {count} > until >r begin {} stack_size not until r>",
            "drop ".repeat(8)
        );
        self.add(
            "split",
            "scattered free memory",
            &format!("{setup} {}", binary(18, 1)),
            &body,
        );
        // The longest lists that stay at the near price.
        for (target, length, body) in [
            ("reverse", 8_000, "reverse"),
            ("++", 3_100, "dup nil ++ drop"),
        ] {
            let element = if length < 8_000 { &nine } else { "7" };
            let setup = format!("{setup} {}", list(length.min(count / 2), element));
            self.add(target, "a short list in scattered memory", &setup, body);
        }
    }

    fn variables(&mut self, slots: u64) {
        let slot = format!("{NEXT_RANDOM} dup {} / 1 +", (1 << 32) / slots + 1);
        for (kind, value) in [("ints", "7"), ("digests", "7 hash")] {
            let setup = format!("{slots} begin >r {value} r@ ! r> 1 - dup not until");
            let shape = format!("{slots} {kind} at random");
            self.add("@", &shape, &setup, &format!("{slot} @ drop"));
            self.add("!", &shape, &setup, &format!("{slot} {value} swap !"));
        }
        // A full-period generator modulo the number of slots makes them one cycle, to be chased.
        let cycle =
            format!("{slots} begin dup {NEXT_RANDOM} {slots} rem 1 + over ! 1 - dup not until 1 +");
        self.add(
            "@",
            &format!("{slots} slots, each naming the next"),
            &cycle,
            "@",
        );
    }

    fn functions(&mut self, count: u64) {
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
    fn noise(&mut self) {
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

    fn against_the_tuned_path(&mut self) {
        let numbers = "1 + rot 1 + rot 1 + rot";
        let branches = format!("{NEXT_RANDOM} dup 2147483648 < if 1 + then ");
        for (shape, setup, body) in [
            (
                "an exit each round",
                "1",
                "0x01 if then 0 until begin".to_owned(),
            ),
            (
                "an exit with full registers",
                "1 2 3",
                format!("{numbers} 0x01 if then 0 until begin"),
            ),
            (
                "types that rotate",
                "1 long 2 nil 0x01 7 hash",
                "4 pickn dup drop 0 until begin".into(),
            ),
            ("paths without number", "1", branches.repeat(1_000)),
            (
                "many small loops",
                "",
                "9 begin 1 - dup not until drop ".repeat(3_000),
            ),
            (
                "many constants",
                "1",
                (0..8_000)
                    .map(|number| format!("{} + ", 70_000 + number))
                    .collect(),
            ),
            ("steps only", "nil nil", "dup drop swap ".into()),
            (
                "a spill for each step",
                "nil",
                "1 2 3 stack_size drop drop drop drop".into(),
            ),
        ] {
            self.add("translation", shape, setup, &body);
        }
    }
}

/// Scripts of at most `length` bytes that are slow to decode, or that run each byte only once.
pub fn one_shot_scripts(length: usize) -> Vec<(&'static str, Vec<u8>)> {
    let repeated = |source: &str| -> Vec<u8> {
        let piece = forth(source);
        piece.repeat((length - 16) / piece.len())
    };
    let dead = |code: Vec<u8>| -> Vec<u8> { [forth("return"), code].concat() };
    let mut dice = Rng::with_seed(3);
    let mut mixed = |sources: &[&str]| -> Vec<u8> {
        let pieces: Vec<Vec<u8>> = sources.iter().map(|source| forth(source)).collect();
        let mut code = Vec::new();
        while code.len() < length - 64 {
            code.extend(&pieces[dice.usize(..pieces.len())]);
        }
        code
    };
    let (open, close) = ([Opcode::If.byte()], [Opcode::Then.byte()]);
    let nested = [open.repeat(length / 2 - 8), close.repeat(length / 2 - 8)].concat();
    let jump = "begin 1 until";
    let structure = [
        "nop",
        "7",
        "200",
        "if then",
        "if else then",
        "def ;",
        "def call ;",
        "def if call then ;",
        "call",
    ];
    let distinct: String = (0..length / 8)
        .map(|number| format!("def int4 {number} ; drop "))
        .take(256)
        .collect();
    vec![
        ("dead `nop`s", dead(repeated("nop"))),
        ("dead empty functions", dead(repeated("def ;"))),
        (
            "dead tail calls",
            dead(repeated("def if call else call then ;")),
        ),
        ("dead nested `if`s", dead(nested)),
        ("dead jumps", dead(repeated(jump))),
        ("dead literals of 33 bytes", dead(repeated(&binary(33, 1)))),
        (
            "dead structure without a pattern",
            dead([mixed(&structure), forth(jump)].concat()),
        ),
        (
            "dead literals without a pattern",
            dead(
                [
                    mixed(&["nop", "7", "200", "2000"]),
                    forth("if then begin 1 until"),
                ]
                .concat(),
            ),
        ),
        ("empty functions, each defined once", repeated("def ; drop")),
        ("distinct functions, each defined once", forth(&distinct)),
        (
            "one long function",
            [
                vec![Opcode::Def.byte()],
                repeated("nop"),
                vec![Opcode::EndDefine.byte()],
            ]
            .concat(),
        ),
        (
            "a loop too short to earn its translation",
            [forth("40 begin 1 - dup not until return"), repeated("nop")].concat(),
        ),
    ]
}

/// The attacks on a policy with these limits.
pub fn attacks(policy: &Policy) -> Vec<Attack> {
    let mut attacks = Attacks(Vec::new());
    attacks.small_operands();
    attacks.binaries(policy.max_ram);
    attacks.lists(policy.max_ram);
    attacks.huge_values(policy.max_ram);
    attacks.tall_stacks(policy.max_ram);
    attacks.cold_values(policy.max_ram);
    attacks.cold_free_memory(policy.max_ram);
    attacks.variables(policy.max_variables.into());
    attacks.functions(policy.max_functions.into());
    attacks.noise();
    attacks.against_the_tuned_path();
    attacks.0
}
