//! Gives each variable a slot. Code only runs forwards, so a slot is free after the last load of
//! its variable in the text.

use std::{collections::BTreeSet, mem};

use crate::{consensus::opcode::Opcode, tooling::lang::toll::steps::Step};

/// What [`allot`] did.
pub(super) struct Slots {
    /// The slot of each variable that got one.
    pub(super) of_variable: Vec<Option<u32>>,
    pub(super) highest: u32,
}

/// Puts slots above `taken` in the place of the `variables` of `steps`.
pub(super) fn allot(steps: &mut Vec<Step>, variables: usize, taken: u32) -> Slots {
    let mut allotter = Allotter {
        loads_left: vec![0; variables],
        of_variable: vec![None; variables],
        free: BTreeSet::new(),
        highest: taken,
    };
    allotter.count(steps);
    allotter.rewrite(steps);
    let highest = allotter.highest;
    // Slots are paid for up to the highest that is written. If every spend writes that one, no
    // choice changes what another costs, and the planner can take them one at a time.
    let is_written = |step: &Step| matches!(step, Step::Store(slot) if *slot == highest);
    if highest > taken && !steps.iter().any(is_written) {
        let after_mark = usize::from(matches!(steps.first(), Some(Step::At(_))));
        steps.splice(
            after_mark..after_mark,
            [Step::Op(Opcode::Nil), Step::Store(highest)],
        );
    }
    Slots {
        of_variable: allotter.of_variable,
        highest,
    }
}

struct Allotter {
    loads_left: Vec<usize>,
    of_variable: Vec<Option<u32>>,
    free: BTreeSet<u32>,
    highest: u32,
}

impl Allotter {
    fn count(&mut self, steps: &mut [Step]) {
        for step in steps {
            if let Step::Load(variable) = step {
                self.loads_left[*variable as usize] += 1;
            }
            step.inner_mut()
                .into_iter()
                .for_each(|inner| self.count(inner));
        }
    }

    fn rewrite(&mut self, steps: &mut Vec<Step>) {
        let mut rest = mem::take(steps).into_iter();
        while let Some(mut step) = rest.next() {
            match step {
                Step::Keep(variable) if self.loads_left[variable as usize] == 0 => {}
                Step::Keep(variable) => {
                    steps.extend([Step::Op(Opcode::Dup), Step::Store(self.take_slot(variable))]);
                }
                Step::Store(variable) => match self.loads_left[variable as usize] {
                    0 => steps.push(Step::Op(Opcode::Drop)),
                    // The value stays on the stack, and its load is left out below.
                    1 if is_loaded_next(variable, rest.as_slice()) => {}
                    _ => steps.push(Step::Store(self.take_slot(variable))),
                },
                Step::Load(variable) => {
                    let slot = self.of_variable[variable as usize];
                    steps.extend(slot.map(Step::Load));
                    self.loads_left[variable as usize] -= 1;
                    if self.loads_left[variable as usize] == 0 {
                        self.free.extend(slot);
                    }
                }
                _ => {
                    step.inner_mut()
                        .into_iter()
                        .for_each(|inner| self.rewrite(inner));
                    steps.push(step);
                }
            }
        }
    }

    /// The lowest that is free.
    fn take_slot(&mut self, variable: u32) -> u32 {
        let slot = self.free.pop_first().unwrap_or(self.highest + 1);
        self.highest = self.highest.max(slot);
        self.of_variable[variable as usize] = Some(slot);
        slot
    }
}

fn is_loaded_next(variable: u32, rest: &[Step]) -> bool {
    let next = rest.iter().find(|step| step.is_code());
    matches!(next, Some(Step::Load(loaded)) if *loaded == variable)
}
