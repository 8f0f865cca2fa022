//! Long constants that stand more than once are written once, and kept in the lowest slots.

use std::collections::HashMap;

use crate::tooling::lang::toll::{
    operations::Binary,
    steps::{Select, Step},
    types::DIGEST_BYTES,
};

/// A quarter of the slots that the standard policy has.
const MAX_POOLED: usize = 64;

/// The constants that are pooled, in the order of their slots.
pub(super) struct Pool {
    constants: Vec<Binary>,
    slots: HashMap<Binary, u32>,
}

impl Pool {
    /// The first of the constants that stand twice in `paths`, in the order of the text.
    pub(super) fn of(paths: &mut [&mut Vec<Step>]) -> Self {
        let mut groups = Vec::new();
        for steps in paths {
            each_group(steps, &mut |pushes| {
                groups.push(Vec::from_iter(
                    pushes.iter().filter_map(|push| long_constant(push)),
                ));
            });
        }
        // A group is pooled whole or not at all, so one with a constant of its own counts for none.
        let uses = count(&groups);
        groups.retain(|group| group.iter().all(|constant| uses[constant] > 1));
        let uses = count(&groups);
        let mut pool = Self {
            constants: Vec::new(),
            slots: HashMap::new(),
        };
        for constant in groups.into_iter().flatten() {
            let is_wanted = uses[&constant] > 1 && !pool.slots.contains_key(&constant);
            if is_wanted && pool.constants.len() < MAX_POOLED {
                pool.constants.push(constant.clone());
                pool.slots.insert(constant, pool.highest_slot());
            }
        }
        pool
    }

    pub(super) fn highest_slot(&self) -> u32 {
        self.constants.len() as u32
    }

    /// The code that fills the slots.
    pub(super) fn stores(&self) -> impl Iterator<Item = Step> {
        let numbered = self.constants.iter().zip(1..);
        numbered.flat_map(|(constant, slot)| [Step::Push(constant.0.clone()), Step::Store(slot)])
    }

    /// Makes `steps` load what is pooled.
    pub(super) fn rewrite(&self, steps: &mut [Step]) {
        each_group(steps, &mut |pushes| {
            let slot = |push: &&mut Step| self.slots.get(&long_constant(push)?).copied();
            let slots: Option<Vec<u32>> = pushes.iter().map(slot).collect();
            for (push, slot) in pushes.into_iter().zip(slots.unwrap_or_default()) {
                *push = Step::Load(slot);
            }
        });
    }
}

fn long_constant(step: &Step) -> Option<Binary> {
    match step {
        Step::Push(value) if value.length() >= DIGEST_BYTES.into() => Some(Binary(value.clone())),
        _ => None,
    }
}

fn count(groups: &[Vec<Binary>]) -> HashMap<Binary, usize> {
    let mut uses = HashMap::new();
    for constant in groups.iter().flatten() {
        *uses.entry(constant.clone()).or_default() += 1;
    }
    uses
}

/// Visits the pushes of long constants. Those that only a signer of one `K of signed` reaches are a
/// group: a load is cheaper than a push, and the gas may not depend on who signs.
fn each_group(steps: &mut [Step], visit: &mut dyn FnMut(Vec<&mut Step>)) {
    for step in steps {
        if long_constant(step).is_some() {
            visit(vec![step]);
        } else if let Step::Select(Select {
            parts,
            is_signers: true,
            ..
        }) = step
        {
            let mut keys = Vec::new();
            for (arm, _) in parts {
                each_group(&mut arm.test, visit);
                keys.extend(
                    arm.body
                        .iter_mut()
                        .filter(|step| long_constant(step).is_some()),
                );
            }
            visit(keys);
        } else {
            step.inner_mut()
                .into_iter()
                .for_each(|inner| each_group(inner, visit));
        }
    }
}
