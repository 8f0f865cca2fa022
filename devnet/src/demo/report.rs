//! What came of the demonstration.

use std::fmt;

use serde::Serialize;

use crate::answers::ChainState;

#[derive(Debug, Default, Serialize)]
pub struct Report {
    /// Each validator's own answer, for one height that all have reached.
    pub validators: Vec<ChainState>,
    /// Transactions that every validator has applied.
    pub applied: usize,
    /// Bad transactions that none has.
    pub refused: usize,
    pub restarts: usize,
    /// What went wrong, if a bad transaction got in or a good one is missing somewhere.
    pub faults: Vec<String>,
}

impl Report {
    pub fn is_sound(&self) -> bool {
        self.validators_agree() && self.faults.is_empty()
    }

    fn validators_agree(&self) -> bool {
        self.validators.windows(2).all(|pair| pair[0] == pair[1])
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, ChainState { height, state, .. }) in self.validators.iter().enumerate() {
            writeln!(out, "validator {index}  height {height}  state {state}")?;
        }
        for fault in &self.faults {
            writeln!(out, "FAULT: {fault}")?;
        }
        let agreement = if self.validators_agree() {
            "agree"
        } else {
            "DISAGREE"
        };
        writeln!(
            out,
            "The validators {agreement}: {} applied, {} refused, {} restarted.",
            self.applied, self.refused, self.restarts
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answers::Id;

    fn report_of(states: [u8; 4]) -> Report {
        let validator = |state| ChainState {
            chain: Id([0; 32]),
            height: 9,
            block: Id([1; 32]),
            state: Id([state; 32]),
        };
        Report {
            validators: states.map(validator).into(),
            ..Report::default()
        }
    }

    #[test]
    fn one_other_state_or_one_fault_fails_the_demo() {
        assert!(report_of([5, 5, 5, 5]).is_sound());
        assert!(!report_of([5, 5, 5, 6]).is_sound());
        let mut report = report_of([5, 5, 5, 5]);
        report.faults.push("a bad signature got in".into());
        assert!(!report.is_sound());
    }
}
