//! Each word on its worst operands.

use super::attack::{Attacks, binary, list, scattered_list};

impl Attacks {
    pub(super) fn small_operands(&mut self) {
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

    pub(super) fn binaries(&mut self, max_ram: u64) {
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

    pub(super) fn lists(&mut self, max_ram: u64) {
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
    pub(super) fn huge_values(&mut self, max_ram: u64) {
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
}
