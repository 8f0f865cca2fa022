//! Ordering the moves between registers at a join.

use alloc::vec::Vec;
use core::mem;

use crate::consensus::vm::tuned::registers::{Move, Register};

/// Takes moves that are meant to happen all at once. Gives pairs that have the
/// same effect one after the other.
pub(super) fn in_safe_pairs(mut moves: Vec<Move>) -> Vec<[Move; 2]> {
    moves.retain(|wanted| wanted.to != wanted.from);
    let mut ordered = Vec::new();
    // The last two are made at once, so they need no order.
    while moves.len() > 2 {
        let is_read = |register| moves.iter().any(|other| other.from == register);
        match moves.iter().position(|wanted| !is_read(wanted.to)) {
            Some(index) => ordered.push(moves.swap_remove(index)),
            // Only cycles are left. Saving one source opens its cycle, which is
            // then finished before the scratch register is needed again.
            None => ordered.push(Move {
                to: Register::SCRATCH,
                from: mem::replace(&mut moves[0].from, Register::SCRATCH),
            }),
        }
    }
    let pairs = ordered.chunks(2).chain(moves.chunks(2));
    // A move that is left alone is paired with itself.
    pairs.map(|pair| [pair[0], pair[pair.len() - 1]]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::consensus::vm::tuned::registers::Registers;

    #[test]
    fn every_way_to_fill_five_registers_from_themselves_works() {
        let all = [0, 1, 2, 3, 4].map(Register::temporary);
        for choice in 0..5_usize.pow(5) {
            let sources = [0, 1, 2, 3, 4].map(|digit| choice / 5_usize.pow(digit) % 5);
            let mut registers = Registers::new();
            let mut moves = Vec::new();
            for (index, source) in sources.into_iter().enumerate() {
                registers.set(all[index], index as u64);
                let (to, from) = (all[index], all[source]);
                moves.push(Move { to, from });
            }
            for pair in &in_safe_pairs(moves) {
                registers.make_moves(pair);
            }
            assert_eq!(all.map(|to| registers.get(to) as usize), sources);
        }
    }
}
