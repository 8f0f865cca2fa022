//! Gives a thread its own copy of what the context answers.
//!
//! A context may hand one value to the runs on several threads. Each `dup`, `drop` or `car` of it
//! would then write to a reference count that they all share, which takes longer than those words
//! pay for. A copy has counts of its own. On one thread there is no such fight, and no copy is made.

use alloc::{collections::BTreeMap, vec::Vec};

use crate::consensus::value::Value;

/// The room for remembered answers is the run's `max_ram`, or this if that is more. With less, a
/// script could have two long fields copied again and again, which is slow for its gas.
const LEAST_ROOM: u64 = 1 << 20;
/// What an entry counts for beside its answer's size.
const ENTRY_RAM: u64 = 128;
const MOST_FIELDS: usize = 256;

#[derive(Clone, Debug, Default)]
pub(super) struct AnswerCopier {
    is_on: bool,
    /// By the address of the answer, on which no result depends. They outlive a run, since a
    /// block's spends tend to ask alike.
    remembered: BTreeMap<usize, Copied>,
    remembered_ram: u64,
    /// When `remembered_ram` passes this, all is forgotten. So what stays allocated is at most this
    /// and one more answer.
    room: u64,
    /// This run's copies of shared fields, by rising number. Each is among the `remembered`.
    fields: Vec<(u32, Value)>,
}

#[derive(Clone, Debug)]
struct Copied {
    /// While it is alive, no other value can come to its address.
    _answer: Value,
    copy: Value,
}

impl AnswerCopier {
    #[cfg(any(test, feature = "threads"))]
    pub(super) fn switch_on(&mut self) {
        self.is_on = true;
    }

    #[inline]
    pub(super) fn start_run(&mut self, max_ram: u64) {
        self.room = max_ram.max(LEAST_ROOM);
        self.forget_fields();
    }

    /// The copy of a field that this run has read before. A context must give the same answer each
    /// time, and even to hand one over it writes to the shared count. So it is not asked again.
    #[inline]
    pub(super) fn known_field(&self, number: u32) -> Option<Value> {
        let place = self.place_of_field(number).ok()?;
        Some(self.fields[place].1.clone())
    }

    /// For after a host function, which may have changed what the context answers.
    #[inline]
    pub(super) fn forget_fields(&mut self) {
        self.fields.clear();
    }

    /// [`own`](Self::own), for the answer to `tx_field`.
    pub(super) fn own_field(&mut self, number: u32, answer: Value) -> Value {
        let is_worth_keeping = self.is_on && answer.shared_address().is_some();
        let copy = self.own(answer);
        if is_worth_keeping
            && self.fields.len() < MOST_FIELDS
            && let Err(place) = self.place_of_field(number)
        {
            self.fields.insert(place, (number, copy.clone()));
        }
        copy
    }

    fn place_of_field(&self, number: u32) -> Result<usize, usize> {
        self.fields
            .binary_search_by_key(&number, |(known, _)| *known)
    }

    /// A value equal to `answer`.
    ///
    /// The copy takes time and memory by the answer's size, and recurses by its depth. So the caller
    /// must have charged for the whole of it, and have checked its depth and that it fits the RAM.
    #[inline]
    pub(super) fn own(&mut self, answer: Value) -> Value {
        if !self.is_on {
            return answer;
        }
        match answer.shared_address() {
            Some(address) => self.copy_of_shared(address, answer),
            // A list that was built for this run may still have shared elements.
            None if answer.is_list() => answer.deep_copy(),
            None => answer,
        }
    }

    fn copy_of_shared(&mut self, address: usize, answer: Value) -> Value {
        if let Some(copied) = self.remembered.get(&address) {
            return copied.copy.clone();
        }
        if self.remembered_ram > self.room {
            self.remembered.clear();
            self.fields.clear();
            self.remembered_ram = 0;
        }
        self.remembered_ram += ENTRY_RAM + answer.ram();
        let copy = answer.deep_copy();
        let copied = Copied {
            _answer: answer,
            copy: copy.clone(),
        };
        self.remembered.insert(address, copied);
        copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn switched_on() -> AnswerCopier {
        let mut copier = AnswerCopier::default();
        copier.switch_on();
        copier.start_run(0);
        copier
    }

    #[test]
    fn a_copy_shares_nothing_with_the_answer_and_is_made_once() {
        let digest = Value::binary(&[7; 32]);
        let answer = Value::list([digest.clone(), Value::int(1)]);
        let uncopied = AnswerCopier::default().own(answer.clone());
        assert_eq!(uncopied.shared_address(), answer.shared_address());

        let mut copier = switched_on();
        let copy = copier.own(answer.clone());
        assert_eq!(copy, answer);
        assert_ne!(copy.shared_address(), answer.shared_address());
        let first = copy.as_list().unwrap().next().unwrap();
        assert_eq!(first.shared_address(), None);

        assert_eq!(copier.own(digest.clone()), digest);
        let again = copier.own(answer.clone());
        assert_eq!(again.shared_address(), copy.shared_address());
    }

    #[test]
    fn long_answers_that_fit_the_ram_together_are_each_copied_once() {
        let mut copier = switched_on();
        copier.start_run(16 << 20);
        let answers = [1, 2, 3].map(|byte| Value::binary(&alloc::vec![byte; 2 << 20]));
        let first_copies = answers.clone().map(|answer| copier.own(answer));
        for (answer, first_copy) in answers.iter().zip(&first_copies) {
            let copy = copier.own(answer.clone());
            assert_eq!(copy.shared_address(), first_copy.shared_address());
        }
    }

    #[test]
    fn what_is_remembered_is_bounded() {
        let mut copier = switched_on();
        for byte in 0..100 {
            let answer = Value::binary(&[byte; 1 << 16]);
            assert_eq!(copier.own(answer.clone()), answer);
            assert!(copier.remembered.len() <= 16);
        }
    }
}
