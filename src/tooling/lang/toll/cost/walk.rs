//! Finds the best way through a path. The gas of one part never depends on a choice in another, so
//! each is settled where it stands, and no step is visited twice.

use std::mem;

use super::{
    prices::{in_witness, of_step},
    way::{Circumstances, Datum, Lack, Way},
};
use crate::{
    consensus::{gas, opcode::Opcode, policy::Policy},
    tooling::lang::toll::{
        program::Program,
        steps::{Branch, Need, Select, Step, When, has_code},
    },
};

/// More than a way could fall short by anything else.
const IMPOSSIBLE: u64 = 1 << 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    Cheapest,
    Dearest,
}

/// The cheapest or dearest of the ways through `path` that fall short the least, with all that a
/// spend by it costs. The path's number is not in its trace.
pub(crate) fn best_way<'a>(
    program: &'a Program,
    path: usize,
    policy: &Policy,
    goal: Goal,
    spend: &mut dyn Circumstances,
) -> Way<'a> {
    let mut walker = Walker {
        program,
        path,
        policy,
        goal,
        spend,
    };
    let mut way = walker.steps(&program.steps);
    if program.paths.len() > 1 {
        walker.add_to_witness(&mut way, &Datum::int(path as u32));
    }
    way.charge(program.script_bytes * gas::CODE_BYTE);
    way.charge(u64::from(program.paths[path].slots) * gas::SLOT);
    way
}

struct Walker<'a, 'b> {
    program: &'a Program,
    path: usize,
    policy: &'b Policy,
    goal: Goal,
    spend: &'b mut dyn Circumstances,
}

impl<'a> Walker<'a, '_> {
    fn steps(&mut self, steps: &'a [Step]) -> Way<'a> {
        let mut way = Way::default();
        for step in steps {
            match step {
                Step::At(_) => {}
                Step::Branch(branch) => way.append(self.branch(branch)),
                Step::Select(select) => way.append(self.select(select)),
                Step::Need(need, span) => {
                    let (is_met, datum) = self.need(need, &mut way);
                    if !is_met && matches!(need, Need::Impossible | Need::Choose { .. }) {
                        way.shortfall += IMPOSSIBLE;
                    }
                    if !is_met {
                        way.shortfall += 1;
                        way.lacks.push(Lack::Need(need, *span));
                    }
                    way.trace.push((step, datum));
                }
                _ => {
                    way.charge(of_step(step, self.policy, self.spend));
                    way.trace.push((step, None));
                }
            }
            if let Step::Enter(path) = step
                && let Some(body) = &self.program.paths[*path].hidden
            {
                let definition = body.bytecode.len() as u64 + 2;
                way.bytes += definition;
                way.charge(definition * gas::CODE_BYTE);
                way.append(self.steps(&body.steps));
            }
        }
        way
    }

    fn need(&mut self, need: &Need, way: &mut Way<'a>) -> (bool, Option<Datum>) {
        let (is_met, datum) = match *need {
            Need::Reached | Need::Chosen => (true, None),
            Need::Impossible => (false, None),
            Need::Entry { default, .. } => (true, Some(Datum::int(default))),
            Need::NoSignature(_) => (true, Some(Datum::int(0))),
            Need::Choose { value, .. } => {
                // The entry has been paid for as the one byte of its default.
                let more_bytes = in_witness(&Datum::int(value), self.policy).0 - 1;
                way.bytes += more_bytes;
                way.charge(more_bytes * gas::CODE_BYTE);
                self.spend.supply(need)
            }
            _ => self.spend.supply(need),
        };
        if let Some(datum) = &datum {
            self.add_to_witness(way, datum);
            if matches!(need, Need::Proof { .. }) {
                way.charge(gas::proof(datum.length(), self.policy.proof_step_gas));
            }
        }
        (is_met, datum)
    }

    fn add_to_witness(&self, way: &mut Way<'a>, datum: &Datum) {
        let (bytes, gas) = in_witness(datum, self.policy);
        way.bytes += bytes;
        way.charge(gas);
    }

    /// Less is better.
    fn rank(&self, shortfall: u64, gas: i128) -> (u64, i128) {
        (
            shortfall,
            if self.goal == Goal::Cheapest {
                gas
            } else {
                -gas
            },
        )
    }

    /// The gas of one `else` or `then`.
    fn closing(&self) -> u64 {
        self.policy.base_gas(Opcode::Then)
    }

    fn branch(&mut self, branch: &'a Branch) -> Way<'a> {
        let mut tests: Vec<Way<'a>> = Vec::new();
        let mut gas_of_tests = 0_i128;
        // Each with how many tests run before it, and their gas.
        let mut endings = Vec::new();
        let mut is_settled = false;
        for arm in &branch.arms {
            let test = self.steps(&arm.test);
            gas_of_tests += i128::from(test.gas);
            tests.push(test);
            let is_taken = match arm.when {
                When::PathBelow(number) => Some(self.path < number),
                When::Chosen => None,
                when => self.spend.decide(when),
            };
            if is_taken != Some(false) {
                let mut body = self.steps(&arm.body);
                body.charge(self.closing() * tests.len() as u64);
                endings.push((tests.len(), gas_of_tests, body));
            }
            is_settled = is_taken == Some(true);
            if is_settled {
                break;
            }
        }
        if !is_settled {
            // With no `else`, the last `if` goes on after its `then`.
            let thens = tests.len() - usize::from(!has_code(&branch.otherwise));
            let mut otherwise = self.steps(&branch.otherwise);
            otherwise.charge(self.closing() * thens as u64);
            endings.push((tests.len(), gas_of_tests, otherwise));
        }

        endings
            .sort_by_key(|(_, before, way)| self.rank(way.shortfall, before + i128::from(way.gas)));
        let (tests_run, _, mut ending) = endings.remove(0);
        if ending.shortfall > 0 && !endings.is_empty() {
            let others = endings.iter_mut().map(|(.., way)| way);
            ending.lacks = among(1, [&mut ending].into_iter().chain(others));
        }
        let mut way = Way::default();
        tests
            .into_iter()
            .take(tests_run)
            .for_each(|test| way.append(test));
        way.append(ending);
        way
    }

    fn select(&mut self, select: &'a Select) -> Way<'a> {
        let mut parts = Vec::new();
        for (arm, otherwise) in &select.parts {
            let test = self.steps(&arm.test);
            let (mut taken, mut skipped) = (self.steps(&arm.body), self.steps(otherwise));
            taken.charge(self.closing());
            skipped.charge(self.closing() * u64::from(has_code(otherwise)));
            parts.push((test, taken, skipped));
        }
        let mut order: Vec<usize> = (0..parts.len()).collect();
        order.sort_by_key(|index| {
            let (_, taken, skipped) = &parts[*index];
            self.rank(
                taken.shortfall,
                i128::from(taken.gas) - i128::from(skipped.gas),
            )
        });
        let mut is_taken = vec![false; parts.len()];
        for index in &order[..select.count as usize] {
            is_taken[*index] = true;
        }

        let mut way = Way::default();
        let possible = parts
            .iter()
            .filter(|(_, taken, _)| taken.shortfall == 0)
            .count();
        let mut lacks = Vec::new();
        if let Some(wanting @ 1..) = select.count.checked_sub(possible as u32) {
            let unmet = parts.iter_mut().map(|(_, taken, _)| taken);
            lacks = among(wanting, unmet.filter(|taken| taken.shortfall > 0));
        }
        for ((test, taken, skipped), is_taken) in parts.into_iter().zip(is_taken) {
            way.append(test);
            way.append(if is_taken { taken } else { skipped });
        }
        way.lacks.extend(lacks);
        way
    }
}

/// Takes what `alternatives` lack, and says that `count` of them are wanting.
fn among<'a: 'b, 'b>(
    count: u32,
    alternatives: impl Iterator<Item = &'b mut Way<'a>>,
) -> Vec<Lack<'a>> {
    let mut each = Vec::new();
    for way in alternatives {
        let mut lacks = mem::take(&mut way.lacks);
        match &mut lacks[..] {
            _ if way.shortfall >= IMPOSSIBLE => {}
            // The halves of a binary search are one choice.
            [Lack::Among(1, inner)] if count == 1 => each.append(inner),
            _ => each.push(lacks),
        }
    }
    if each.len() <= count as usize {
        return each.into_iter().flatten().collect();
    }
    vec![Lack::Among(count, each)]
}
