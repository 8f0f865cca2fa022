//! Warnings about where the results of tests and of arithmetic go.

use std::collections::{BTreeMap, BTreeSet};

use super::{list::Warnings, wording};
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::{
        code::{Code, Place, Subject},
        findings::{Findings, Mark, Use},
        reach::is_comparison,
        warning::{Warning, WarningKind},
    },
};

/// What the flag of one check does, over the turns of a loop.
struct Uses {
    least: Use,
    most: Use,
    /// Whether it has a say in some spend that is accepted.
    is_needed: bool,
}

impl Warnings {
    /// `live` has the marks of the checks on accepting paths.
    pub(super) fn review_flags(
        &mut self,
        subject: &Subject<'_>,
        findings: &Findings,
        live: &BTreeSet<Mark>,
    ) {
        let mut uses: BTreeMap<(Place, u32), Uses> = BTreeMap::new();
        for mark in live {
            if let Some(site) = findings.marks.site(*mark) {
                let this = findings.marks.most_use(*mark);
                let so_far = uses.entry((site.place, site.context)).or_insert(Uses {
                    least: this,
                    most: this,
                    is_needed: false,
                });
                so_far.least = so_far.least.min(this);
                so_far.most = so_far.most.max(this);
                so_far.is_needed |= findings.marks.is_needed(*mark);
            }
        }
        for ((place, _), uses) in uses {
            let is_dropped = uses.least == Use::Dropped || uses.most == Use::Masked;
            match subject.opcode_at(place) {
                Some(Opcode::ManyFuns) if uses.most > Use::Masked => {
                    let message =
                        "the verdict depends on `many_funs`, which the witness's definitions raise";
                    self.keep(Warning::new(WarningKind::DefinitionAsGuard, place, message));
                }
                Some(Opcode::ManyFuns) | None => {}
                Some(_) if !findings.is_complete() => {}
                Some(opcode) if is_dropped => self.keep(wording::dropped(place, opcode)),
                Some(_) if !uses.is_needed => self.keep(wording::dead_alternative(place)),
                Some(_) => {}
            }
        }
    }

    /// Needs no paths, so it holds behind a loop or a host call too.
    pub(super) fn review_plain_drops(&mut self, script: &Code<'_>, live: &[bool]) {
        for check in script.instructions() {
            let opcode = check.opcode;
            let is_check =
                is_comparison(opcode) || matches!(opcode, Opcode::VerifySig | Opcode::VerifyMerkle);
            if is_check
                && live[check.offset]
                && script.bytes.get(check.end) == Some(&Opcode::Drop.byte())
            {
                self.keep_unless_full(script.place(check.offset), opcode);
            }
        }
    }

    fn keep_unless_full(&mut self, place: Place, opcode: Opcode) {
        // A script can have millions of these, and each message takes time to write.
        if self.first_left_out().is_none() {
            self.keep(wording::dropped(place, opcode));
        }
    }

    pub(super) fn review_wraps(&mut self, findings: &Findings) {
        for (mark, wrap) in &findings.wraps {
            if let (Some(site), Use::Tested) =
                (findings.marks.site(*mark), findings.marks.most_use(*mark))
            {
                self.keep(wording::wrap(site.place, *wrap));
            }
        }
    }
}
