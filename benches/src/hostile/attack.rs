//! A hostile loop, and the Forth that such loops are built from.

use fastrand::Rng;

/// An endless loop, in Forth, that aims at one word's price.
#[derive(Clone, Debug, Default)]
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
    /// If set, the RAM is filled after the setup, but for this many cells. At least one.
    pub spare_cells: Option<u64>,
    /// If not 0, there are this many copies of the body, which jump to each other in no order.
    pub scattered_copies: usize,
}

impl Attack {
    /// The whole script. `0 host` starts the stopwatch.
    pub fn source(&self) -> String {
        let fill = self.spare_cells.map(fill_ram).unwrap_or_default();
        let rounds = match self.scattered_copies {
            // Unrolled until its jump hardly counts.
            0 => format!("{} ", self.body).repeat((400 / self.body.len().max(1)).max(1)),
            copies => scattered(&self.body, copies),
        };
        format!("{} {fill} 0 host begin {rounds} 0 until", self.setup)
    }
}

/// Runs `body` so many times, with a jump to somewhere else after each.
pub(super) fn scattered(body: &str, copies: usize) -> String {
    let mut order: Vec<usize> = (0..copies).collect();
    Rng::with_seed(4).shuffle(&mut order);
    let pieces: String = order
        .iter()
        .map(|copy| format!("label L{copy} {body} jump L{} ", copy + 1))
        .collect();
    format!("jump L0 {pieces} label L{copies}")
}

/// Leaves a list of 32 * 2^`doublings` - 16 bytes, which takes almost no gas or heap.
pub(super) fn shared_list(doublings: u32) -> String {
    format!("nil {}", "dup cons ".repeat(doublings as usize))
}

/// Puts shared lists on the return stack until only `spare_cells` of the RAM are free.
fn fill_ram(spare_cells: u64) -> String {
    // Comparing takes two cells, so the last is filled without a look.
    let spare = 16 * spare_cells.max(2);
    let lists = (0..24).rev().map(|doublings| {
        let (size, list) = ((32 << doublings) - 16, shared_list(doublings));
        format!("begin ram {} > while {list} >r repeat ", spare + size - 1)
    });
    lists.collect::<String>() + if spare_cells < 2 { "nil >r" } else { "" }
}

/// Steps a pseudo-random int on top of the stack.
pub(super) const NEXT_RANDOM: &str = "1664525 * 1013904223 +";

/// Leaves a binary of `length` bytes, all `byte`, built by doubling.
pub fn binary(length: u64, byte: u8) -> String {
    if length <= 128 {
        return format!("0x{}", format!("{byte:02x}").repeat(length as usize));
    }
    format!("{} dup ++", binary(length / 2, byte))
}

/// Leaves a list of `length` values that `element` makes.
pub(super) fn list(length: u64, element: &str) -> String {
    format!("nil {length} begin >r {element} swap cons r> 1 - dup not until drop")
}

/// Leaves a list whose links lie all over the heap: they are dealt to 1,000 lists, which are joined.
pub(super) fn scattered_list(length: u64, element: &str) -> String {
    format!(
        "1 {length} begin >r {NEXT_RANDOM} dup 4294968 / 1 + >r {element} r@ @ nil r@ ! cons r> ! r> 1 - dup not until
         drop drop nil 1000 begin >r r@ @ nil r@ ! swap ++ r> 1 - dup not until drop"
    )
}

pub(super) struct Attacks(pub(super) Vec<Attack>);

impl Attacks {
    pub(super) fn add(
        &mut self,
        target: &'static str,
        shape: &str,
        setup: &str,
        body: &str,
    ) -> &mut Attack {
        let index = self.0.len();
        self.0.push(Attack {
            target,
            shape: shape.into(),
            setup: setup.into(),
            body: body.into(),
            ..Attack::default()
        });
        &mut self.0[index]
    }

    /// Sets `least_gas` of the attacks from the `first` on.
    pub(super) fn lengthen(&mut self, first: usize, gas: u64) {
        self.0[first..]
            .iter_mut()
            .for_each(|attack| attack.least_gas = gas);
    }
}
