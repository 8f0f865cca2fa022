//! The order in which paths are followed, and when they are merged.

use std::collections::{BTreeMap, btree_map::Entry};

use super::explorer::Explorer;
use crate::{
    consensus::{error::Part, gas, opcode::Opcode, value::CELL_RAM},
    tooling::analysis::{
        code::Subject,
        effort::{ALLOWANCE, Effort, STEP},
        findings::Findings,
        path::{Likeness, Path, Patience, Step},
        report::GapKind,
        values::{Shape, Span, TermId},
    },
};

/// How many paths may stand at one place before they are merged.
const MAX_APART: usize = 64;
/// How many with different values may. A transaction's gas pays for fewer than 50 signatures, so
/// there is room for each count of them, with both outcomes of the next.
const MAX_DIFFERENT: usize = 100;
/// Paths that have no more of the script than this before them gain nothing by being merged.
const LAST_BYTES: usize = 8;

pub(crate) fn explore(subject: &Subject<'_>) -> Findings {
    let (first, effort_left) = attempt(subject, Patience::Brief, ALLOWANCE);
    // A loop with a choice in it may still end, as one over a list of keys does. Most never do, and
    // to follow those further would only lengthen the report.
    if !first.gaps.contains_key(&GapKind::Loop) || first.gaps.contains_key(&GapKind::TooComplex) {
        return first;
    }
    let (second, _) = attempt(subject, Patience::Long, effort_left.min(ALLOWANCE / 2));
    let has_ended = [GapKind::Loop, GapKind::TooComplex]
        .iter()
        .all(|kind| !second.gaps.contains_key(kind));
    if has_ended { second } else { first }
}

/// Also gives the effort that is left.
fn attempt(subject: &Subject<'_>, patience: Patience, effort: usize) -> (Findings, usize) {
    let mut explorer = Explorer::new(subject, Effort::up_to(effort));
    let prepared = explorer
        .index_functions()
        .and_then(|()| explorer.learn_preimages());
    if prepared.is_ok() {
        explorer.follow_all(patience);
    }
    if explorer.terms.effort.is_spent() {
        explorer
            .findings
            .gaps
            .entry(GapKind::TooComplex)
            .or_insert(explorer.here);
    }
    explorer.findings.marks.finish();
    (explorer.findings, explorer.terms.effort.left())
}

impl Explorer<'_> {
    fn follow_all(&mut self, patience: Patience) {
        let policy = self.subject.policy;
        let most_values = policy.max_script_bytes.min(policy.max_ram / CELL_RAM);
        let count = Shape::INT.within(Span::at_most(most_values as i64));
        let mut first = Path::new(patience);
        first
            .ledger
            .pay_at_least(self.subject.script.bytes.len() as u64 * gas::CODE_BYTE);
        if first
            .suppose(&mut self.terms, TermId::WITNESS_COUNT, count)
            .is_ok()
        {
            self.park(first);
        }
        while let Some((_, paths)) = self.waiting.pop_first() {
            for mut path in self.thin_out(paths) {
                let is_in_vain =
                    patience == Patience::Long && self.findings.gaps.contains_key(&GapKind::Loop);
                if self.terms.effort.is_spent() || is_in_vain {
                    return;
                }
                match self.follow(&mut path) {
                    Ok(Pause::Waits) => self.park(path),
                    Ok(Pause::Accepted) => {}
                    Err(stop) => self.stop(&path, stop),
                }
            }
        }
    }

    /// Follows `path` to its end, or to where others may catch up with it.
    fn follow(&mut self, path: &mut Path) -> Step<Pause> {
        loop {
            self.here = path.calls.place();
            self.spend(STEP)?;
            let Some(instruction) = self
                .subject
                .code(self.here.part)
                .instruction(self.here.offset)
            else {
                return self.judge(path).map(|()| Pause::Accepted);
            };
            self.findings.note_reached(self.here);
            path.calls.go_to(self.here.at(instruction.end));
            let may_meet_others = self.step(path, &instruction)?;
            self.finish_step(path)?;
            if may_meet_others && !self.only_leaves_a_branch(path) {
                return Ok(Pause::Waits);
            }
        }
    }

    /// Paths that leave nested branches can as well meet after the outermost.
    fn only_leaves_a_branch(&self, path: &Path) -> bool {
        let next = self.subject.opcode_at(path.calls.place());
        matches!(next, Some(Opcode::Else | Opcode::Then))
    }

    /// Merges paths that stand at one place, no more roughly than their number requires.
    fn thin_out(&mut self, mut paths: Vec<Path>) -> Vec<Path> {
        let most = self.most_apart(&paths[0]);
        if paths.len() <= most || self.is_nearly_done(&paths[0]) {
            return paths;
        }
        for path in &mut paths {
            if self.terms.effort.is_spent() {
                return Vec::new();
            }
            self.settle(path);
        }
        for likeness in Likeness::ALL {
            let most = match likeness {
                Likeness::Verdicts | Likeness::Sizes if most == MAX_APART => MAX_DIFFERENT,
                // To merge values of different sizes blurs a finding, which saved effort is not worth.
                Likeness::Layout => MAX_DIFFERENT,
                _ => most,
            };
            if paths.len() > most {
                paths = self.merge(paths, likeness);
            }
        }
        paths
    }

    /// A rough answer for the whole script is worth more than a fine one for half of it. So paths
    /// are merged sooner once the effort runs ahead of the script, or nearly out.
    fn most_apart(&self, path: &Path) -> usize {
        let length = self.subject.script.bytes.len().max(1);
        let sixteenths_passed = 16 * path.calls.outermost().offset / length;
        match self.terms.effort.sixteenths_spent() {
            spent @ ..12 if spent <= sixteenths_passed.max(3) => MAX_APART,
            ..12 => 16,
            _ => 4,
        }
    }

    fn is_nearly_done(&self, path: &Path) -> bool {
        let (place, script) = (path.calls.place(), self.subject.script.bytes);
        let goes_elsewhere = |byte: &u8| -> bool {
            matches!(
                Opcode::from_byte(*byte),
                Some(Opcode::Jump | Opcode::JumpIf | Opcode::Call)
            )
        };
        place.part == Part::Script
            && path.calls.depth() == 0
            && script.len() - place.offset <= LAST_BYTES
            && !script[place.offset..].iter().any(goes_elsewhere)
    }

    fn merge(&mut self, paths: Vec<Path>, likeness: Likeness) -> Vec<Path> {
        let max_ram = self.subject.policy.max_ram;
        let mut merged = BTreeMap::new();
        for path in paths {
            if self.terms.effort.is_spent() {
                break;
            }
            match merged.entry(path.outline(&self.terms, likeness)) {
                Entry::Vacant(entry) => _ = entry.insert(path),
                Entry::Occupied(mut entry) => {
                    self.terms.effort.spend(path.copying_effort() / 2);
                    entry
                        .get_mut()
                        .merge(&path, &mut self.terms, &mut self.findings, max_ram);
                }
            }
        }
        merged.into_values().collect()
    }
}

/// Why a path that is not rejected is followed no further for now.
enum Pause {
    Waits,
    Accepted,
}
