//! Loops that miss the cache, or need fresh memory.

use super::attack::{Attacks, NEXT_RANDOM, binary, list, scattered_list};

impl Attacks {
    pub(super) fn tall_stacks(&mut self, max_ram: u64) {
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
        // Each copy counts a reference, and so does its release.
        for (kind, value) in [("binaries", binary(9, 1)), ("lists", "7 nil cons".into())] {
            let (shape, setup) = (
                format!("a stack of {kind} that grows"),
                format!("{value} dup dup >r"),
            );
            for word in ["dup", "2dup", "r@"] {
                self.add(word, &shape, &setup, word);
            }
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
    pub(super) fn cold_values(&mut self, max_ram: u64) {
        for (kind, element, ram) in [
            ("binaries", binary(9, 1), 44),
            ("lists", "7 nil cons".into(), 68),
        ] {
            let count = max_ram / ram / 8 * 8;
            // glibc sorts the links that `car` frees only when it is next asked for a large block.
            // These have it do so in the setup, and not when the tuned path allocates in the loop.
            let large_blocks = format!("64 begin {} drop 1 - dup not until drop", binary(2_048, 1));
            let setup = format!(
                "{} begin car length not until drop {large_blocks}",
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
    pub(super) fn cold_free_memory(&mut self, max_ram: u64) {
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
        // Each copy is made from the links that the last has freed.
        self.add(
            "++",
            "copies of a list that shrinks",
            &list(1_000, "7 hash"),
            "dup begin car swap drop dup nil ++ drop car swap drop length 4 < until drop",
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

    pub(super) fn variables(&mut self, slots: u64) {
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
}
