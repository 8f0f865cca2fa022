//! The order in which paths are followed, and when they are merged.

use std::collections::{BTreeMap, btree_map::Entry};

use super::explorer::Explorer;
use crate::{
    consensus::value::CELL_RAM,
    tooling::analysis::{
        code::Subject,
        effort::STEP,
        findings::Findings,
        path::{Path, Step, Stop},
        values::{Shape, Span, TermId},
    },
};

/// This many paths may stand at one place before they are merged.
const MAX_APART: usize = 64;

pub(crate) fn explore(subject: &Subject<'_>) -> Findings {
    let mut explorer = Explorer::new(subject);
    if explorer
        .index_functions()
        .and_then(|()| explorer.learn_preimages())
        .is_ok()
    {
        explorer.follow_all();
    }
    if explorer.terms.effort.is_spent() {
        explorer.stop(Stop::SPENT);
    }
    explorer.findings
}

impl Explorer<'_> {
    fn follow_all(&mut self) {
        let policy = self.subject.policy;
        let most_values = policy.max_script_bytes.min(policy.max_ram / CELL_RAM);
        let count = Shape::INT.within(Span::at_most(most_values as i64));
        let mut first = Path::new();
        if first
            .suppose(&mut self.terms, TermId::WITNESS_COUNT, count)
            .is_ok()
        {
            self.park(first);
        }
        while let Some((_, mut paths)) = self.waiting.pop_first() {
            for with_values in [true, false] {
                if paths.len() > MAX_APART {
                    paths = self.merge(paths, with_values);
                }
            }
            for path in paths {
                if self.terms.effort.is_spent() {
                    return;
                }
                if let Err(stop) = self.follow(path) {
                    self.stop(stop);
                }
            }
        }
    }

    /// Follows `path` to its end, or to where others may catch up with it.
    fn follow(&mut self, mut path: Path) -> Step {
        loop {
            self.here = path.calls.place();
            self.spend(STEP)?;
            let Some(instruction) = self
                .subject
                .code(self.here.part)
                .instruction(self.here.offset)
            else {
                return self.judge(path);
            };
            self.findings.note_reached(self.here);
            path.calls.go_to(self.here.at(instruction.end));
            let may_meet_others = self.step(&mut path, &instruction)?;
            self.finish_step(&mut path)?;
            if may_meet_others {
                self.park(path);
                return Ok(());
            }
        }
    }

    fn merge(&mut self, paths: Vec<Path>, with_values: bool) -> Vec<Path> {
        let mut merged = BTreeMap::new();
        for path in paths {
            if self.spend(path.copying_effort() / 2).is_err() {
                break;
            }
            match merged.entry(path.outline(with_values)) {
                Entry::Vacant(entry) => _ = entry.insert(path),
                Entry::Occupied(mut entry) => entry.get_mut().merge(&path, &mut self.terms),
            }
        }
        merged.into_values().collect()
    }
}
