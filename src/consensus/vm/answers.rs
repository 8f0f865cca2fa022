//! Gives a thread its own copy of what the context answers.
//!
//! A context may hand one value to the runs on several threads. Each `dup`, `drop` or `car` of it
//! would then write to a reference count that they all share, which takes longer than those words
//! pay for. A copy has counts of its own. On one thread there is no such fight, and no copy is made.

use crate::consensus::value::Value;

/// The size of the largest answer that is remembered, which bounds what stays allocated.
const MOST_REMEMBERED_RAM: u64 = 64 << 10;

#[derive(Clone, Debug, Default)]
pub(super) struct AnswerCopier {
    is_on: bool,
    /// The last answer and its copy. It outlives a run, since a block's spends tend to ask alike.
    last: Option<(Value, Value)>,
}

impl AnswerCopier {
    pub(super) fn switch_on(&mut self) {
        self.is_on = true;
    }

    /// A value equal to `answer`.
    ///
    /// The copy takes time and memory by the answer's size, and recurses by its depth. So the caller
    /// must have charged for the whole of it, and have checked its depth and that it fits the RAM.
    #[inline]
    pub(super) fn own(&mut self, answer: Value) -> Value {
        if !self.is_on || answer.is_one_cell() {
            return answer;
        }
        // `last` keeps the original alive, so no other value can have come to its address.
        if let Some((original, copy)) = &self.last
            && original.is_same_allocation(&answer)
        {
            return copy.clone();
        }
        let copy = answer.deep_copy();
        if answer.ram() <= MOST_REMEMBERED_RAM {
            self.last = Some((answer, copy.clone()));
        }
        copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_copy_shares_nothing_with_the_answer_and_is_made_once() {
        let digest = Value::binary(&[7; 32]);
        let answer = Value::list([digest.clone(), Value::int(1)]);
        let mut copier = AnswerCopier::default();
        assert!(copier.own(answer.clone()).is_same_allocation(&answer));

        copier.switch_on();
        let copy = copier.own(answer.clone());
        assert_eq!(copy, answer);
        assert!(!copy.is_same_allocation(&answer));
        let first = copy.as_list().unwrap().next().unwrap();
        assert!(!first.is_same_allocation(&digest));

        assert!(copier.own(answer).is_same_allocation(&copy));
        assert_eq!(copier.own(digest.clone()), digest);
    }
}
