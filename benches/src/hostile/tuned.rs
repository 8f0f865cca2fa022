//! Loops that make the tuned path work for nothing.

use super::attack::{Attacks, NEXT_RANDOM, scattered, shared_list};

/// Makes a trace need 24 cells of RAM for a moment.
fn tall_pile() -> String {
    "1 ".repeat(24) + &"drop ".repeat(24)
}

/// Defines `work`, which takes a count and runs `body` that often.
fn work(body: &str) -> String {
    format!(": work begin >r {body} r> 1 - dup not until drop ;")
}

impl Attacks {
    pub(super) fn against_the_tuned_path(&mut self) {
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

    /// Translated code that is entered where the RAM has no room for it.
    pub(super) fn no_room(&mut self) {
        for copies in [1, 50, 800, 3_500, 9_000] {
            let shape = format!("no room, {copies} jumps");
            let attack = self.add("translation", &shape, "", "");
            (attack.spare_cells, attack.scattered_copies) = (Some(1), copies);
        }
        for copies in [1, 2_000] {
            // The function runs until it is translated, and its need is known.
            let jumps = scattered("", copies);
            let trained = format!(
                "{} {} 1000000 begin {} 1 - dup not until drop",
                work(&jumps),
                format_args!("{} work call", 1_000_000 / copies),
                tall_pile(),
            );
            let shape = format!("RAM that fills after translation, {copies} jumps");
            self.add("translation", &shape, &trained, "100 work call")
                .spare_cells = Some(8);

            // A copy of this list takes all the room but eight cells.
            let with_list = format!("{trained} {} 1 !", shared_list(10));
            for (shape, body) in [
                (
                    "RAM that fills and frees",
                    "9 work call 1 @ 9 work call drop",
                ),
                ("a copy that takes the room", "1 @ drop 0 until begin"),
            ] {
                let shape = format!("{shape}, {copies} jumps");
                self.add("translation", &shape, &with_list, body)
                    .spare_cells = Some(2_047 + 8);
            }
        }
    }

    /// Translated code that is entered, loads registers, and then has to exit.
    pub(super) fn exit_chains(&mut self) {
        for copies in [1, 50, 3_000] {
            let shape = format!("a chain of {copies} exits");
            self.add("translation", &shape, "0x01 1 2", "rot dup if then tuck")
                .scattered_copies = copies;

            let chain = work(&scattered("rot dup if then tuck", copies));
            let rounds = 500_000 / copies;
            let trained = format!("{chain} 1 1 2 {rounds} work call rot drop 0x01 tuck");
            let shape = format!("{copies} guards that hold for long, and then fail");
            self.add("translation", &shape, &trained, "100 work call");
        }
        let slots = || (1..=16).map(|slot| slot.to_string());
        let stores: String = slots().map(|slot| format!("7 {slot} ! ")).collect();
        let loads: String = slots().map(|slot| format!("{slot} @ drop ")).collect();
        let setup = format!("{stores} {}", "1 ".repeat(12));
        let full = format!("{loads} {}", "11 pickn 1 + ".repeat(12));
        let body = format!("{full} 0x01 if then 0 until begin");
        self.add("translation", "an exit with a full snapshot", &setup, &body);
        let branch = format!("{NEXT_RANDOM} dup 2147483648 < if swap then ");
        let body = format!("{full} {}", branch.repeat(300));
        self.add("translation", "paths with full snapshots", &setup, &body);
    }

    /// Traces that by the count just pay, or just do not.
    pub(super) fn break_even(&mut self) {
        for free in 0..=4 {
            let nops = "nop ".repeat(free);
            for (shape, setup, body) in [
                ("steps", "0x01", "dup drop"),
                ("steps on the return stack", "0x01", ">r r>"),
                ("numbers through steps", "1", "length +"),
                ("boxed shuffles", "0x01 0x02 0x03", "rot"),
                (
                    "puts under boxed values",
                    "0x01 0x02 0x03",
                    "1 3 tuckn stack_size drop 3 pickn drop",
                ),
                ("spills", "", "1 2 3 4 stack_size + + + + drop"),
            ] {
                let shape = format!("{shape}, with {free} `nop`s");
                self.add("translation", &shape, setup, &format!("{body} {nops}"));
            }
        }
        for rounds in [2, 8, 24, 64] {
            let shape = format!("an exit after each {rounds} rounds");
            let body = format!("{rounds} begin 1 - dup not until drop 0x01 if then");
            self.add("translation", &shape, "", &body);
        }
    }
}
