//! Variable slots, constant and computed.

use super::{
    Writer,
    model::Kind::{self, Any, Binary, Int, List, Long},
};
use crate::Opcode as O;

/// What the slots from 1 up hold. Constant and computed slot numbers both reach them.
const TYPED: [Kind; 9] = [Int, Int, Int, Int, Long, Binary, List, Any, Any];
const INT_SLOTS: u32 = 4;
const FIRST_ANY_SLOT: u32 = 8;
const FIRST_PRIVATE_SLOT: u32 = TYPED.len() as u32 + 1;
/// From here up, slots hold anything, and a loop may open a new one in each round.
const FIRST_SPARE_SLOT: u32 = 48;

impl Writer<'_> {
    /// A slot that no other code writes, if one is left.
    pub(super) fn private_slot(&mut self) -> Option<u32> {
        self.private_slots += 1;
        Some(FIRST_PRIVATE_SLOT + self.private_slots - 1).filter(|slot| *slot < FIRST_SPARE_SLOT)
    }

    pub(super) fn store_in(&mut self, slot: u32) {
        self.int(slot);
        self.apply(O::Store, &[]);
        if slot < FIRST_PRIVATE_SLOT {
            self.scope.written |= 1 << slot;
        }
    }

    pub(super) fn fetch_from(&mut self, slot: u32, kind: Kind) {
        self.int(slot);
        self.apply(O::Fetch, &[kind]);
    }

    /// What a typed slot holds for certain. Until it is written, that may be the empty list.
    fn kind_in(&self, slot: u32) -> Kind {
        let kind = TYPED[slot as usize - 1];
        if self.scope.written >> slot & 1 == 1 || kind == List {
            kind
        } else {
            Any
        }
    }

    /// Stores the top value in a slot of its kind.
    pub(super) fn store(&mut self) {
        let top = self.kind_at(0);
        let slots: Vec<u32> = (1..FIRST_PRIVATE_SLOT)
            .filter(|slot| top.is(TYPED[*slot as usize - 1]))
            .collect();
        let slot = if self.dice.one_in(2) {
            slots[0]
        } else {
            self.dice.pick(&slots)
        };
        self.store_in(slot);
    }

    /// Pushes a variable of `kind`; false if there is none.
    pub(super) fn fetch(&mut self, kind: Kind) -> bool {
        let slots: Vec<u32> = (1..FIRST_PRIVATE_SLOT)
            .filter(|slot| self.kind_in(*slot).is(kind))
            .collect();
        let Some(&slot) = slots.get(self.dice.index(slots.len())) else {
            return false;
        };
        self.fetch_from(slot, self.kind_in(slot));
        true
    }

    pub(super) fn fill_int_variables(&mut self) {
        for slot in 1..=INT_SLOTS {
            self.literal(Int);
            self.store_in(slot);
        }
    }

    /// Stores a value, or reads a variable, works on it and writes it back.
    pub(super) fn variable(&mut self) {
        let kind = self.any_kind();
        let slot = 1 + self.dice.below(if self.numeric {
            INT_SLOTS + 1
        } else {
            FIRST_PRIVATE_SLOT - 1
        });
        if self.dice.one_in(2) {
            self.operands(&[kind]);
            return self.store();
        }
        let held = self.kind_in(slot);
        self.fetch_from(slot, held);
        match held {
            Int => self.int_arithmetic(),
            Long => self.long_arithmetic(),
            Binary => self.binary_operation(),
            List => self.list_operation(),
            Any => self.push(kind),
        }
        self.convert(TYPED[slot as usize - 1]);
        self.store_in(slot);
    }

    pub(super) fn computed_variable(&mut self) {
        let (first, count, kind) = self.dice.pick(&[
            (1, INT_SLOTS, Int),
            (1, 2, Int),
            (FIRST_ANY_SLOT, 2, Any),
            (FIRST_SPARE_SLOT, 200, Any),
        ]);
        let storing = self.dice.one_in(2);
        if storing {
            self.operands(&[kind]);
        }
        self.int_below(count);
        if !self.risks(8) {
            self.with_int(first, O::Add);
        }
        if storing {
            return self.apply(O::Store, &[]);
        }
        let known = kind == Int && (first..first + count).all(|slot| self.kind_in(slot) == Int);
        self.apply(O::Fetch, &[if known { Int } else { Any }]);
    }
}
