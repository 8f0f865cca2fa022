//! What is noted of an instruction beside its results: where flags go, and what is in doubt.

use super::explorer::Explorer;
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::{
        code::Sides,
        effort::ENTRY,
        findings::{Event, Mark, Use},
        path::{Doubt, Held, Path},
        reach::is_comparison,
        values::{Origin, TermId},
    },
};

impl Explorer<'_> {
    fn mark(&mut self, path: &Path) -> Mark {
        self.terms.effort.spend(ENTRY);
        self.findings.marks.of_site(path.calls.site(self.here))
    }

    /// The mark for the flag of the current instruction.
    pub(super) fn mark_check(&mut self, path: &mut Path) -> Mark {
        let mark = self.mark(path);
        self.record(path, Event::Checked(self.here, mark));
        mark
    }

    /// Notes all of an instruction that took `operands` and made `result`, and gives that its mark.
    pub(super) fn track(
        &mut self,
        path: &mut Path,
        opcode: Opcode,
        operands: [Held; 3],
        result: TermId,
    ) -> Mark {
        use Opcode as O;
        let [x, y, z] = operands.map(|held| held.id);
        let inherited = self.inherited_mark(path, opcode, operands);
        let own = match opcode {
            _ if is_comparison(opcode) => {
                let compared = [operands[0], operands[1]];
                self.watch_comparison(path, opcode, compared);
                if compared.iter().all(|held| self.is_literal(*held)) {
                    Mark::NONE
                } else if self.is_selection(opcode, x, y) {
                    let mark = self.mark(path);
                    self.record(path, Event::Selected(self.here, mark));
                    mark
                } else {
                    self.mark_check(path)
                }
            }
            O::VerifyMerkle => {
                self.watch_root(path, x);
                self.doubt_join(path, z);
                self.mark_check(path)
            }
            O::Hash | O::Pub2Addr => self.doubt_join(path, x),
            O::Append
                if self.terms.get(result).may_vary_in_length() && ![x, y].contains(&result) =>
            {
                self.made_at.insert(result, self.here);
                Mark::NONE
            }
            O::Add | O::Sub | O::Mul | O::Pow => self.doubt_wrap(path, opcode, [x, y, result]),
            _ => Mark::NONE,
        };
        self.findings.marks.union(inherited, own)
    }

    /// Whether it asks if the witness has picked the case of this number.
    fn is_selection(&self, opcode: Opcode, x: TermId, y: TermId) -> bool {
        let (picked, case) = (self.terms.get(x), self.terms.get(y));
        matches!(opcode, Opcode::Eq | Opcode::EqKeep)
            && picked.is_in_witness
            && case
                .value
                .as_ref()
                .is_some_and(|case| case.as_int().is_some())
    }

    fn inherited_mark(&mut self, path: &mut Path, opcode: Opcode, [x, y, z]: [Held; 3]) -> Mark {
        use Opcode as O;
        let decides_alone = |held: Held| -> bool {
            let truth = || -> Option<bool> { path.shape(&self.terms, held.id).truth };
            match opcode {
                O::And | O::BitAnd | O::Mul | O::Mul64 => truth() == Some(false),
                O::Or => truth() == Some(true),
                _ => false,
            }
        };
        if decides_alone(x) != decides_alone(y) {
            let (deciding, masked) = if decides_alone(x) { (x, y) } else { (y, x) };
            self.findings.marks.note_use(masked.mark, Use::Masked);
            return deciding.mark;
        }
        let marks = self.findings.marks.union(x.mark, y.mark);
        match opcode {
            // These fail for some values, so a script can use them as a test.
            O::Div | O::Rem | O::Div64 | O::Rem64 | O::Narrow => {
                path.trail.rely_on(&mut self.findings, marks, Use::Operand);
            }
            // An index that wraps gives another piece of the same table, and nothing worse.
            O::Split => {
                path.trail.rely_on(&mut self.findings, y.mark, Use::Operand);
                return x.mark;
            }
            O::TxField => path.trail.rely_on(&mut self.findings, marks, Use::Tested),
            _ => {}
        }
        self.findings.marks.union(marks, z.mark)
    }

    /// `if 1 else 0 then` decides no more than what is made of the literal does.
    pub(super) fn track_condition(&mut self, path: &mut Path, mark: Mark) {
        let sides = self.subject.code(self.here.part).sides(self.here.offset);
        if sides == Sides::Literals {
            path.trail.lend(mark);
        }
        let how = match sides {
            Sides::Same | Sides::Literals => Use::Dropped,
            Sides::Other => Use::Tested,
        };
        path.trail.rely_on(&mut self.findings, mark, how);
    }

    /// Raises a doubt of the current instruction's result, and gives that result's mark.
    pub(super) fn doubt(&mut self, path: &mut Path, doubt: impl FnOnce(Mark) -> Doubt) -> Mark {
        let mark = self.mark(path);
        self.findings.marks.note_doubt(mark);
        path.doubts.raise(doubt(mark));
        mark
    }

    /// `value` is hashed, signed or proved.
    pub(super) fn doubt_join(&mut self, path: &mut Path, value: TermId) -> Mark {
        let term = self.terms.get(value);
        let may_be_joined = matches!(
            term.origin,
            Origin::Result(Opcode::Append, ..) | Origin::Either(..)
        );
        if term.may_vary_in_length()
            && may_be_joined
            && self.known(path).loose_seam(value).is_some()
        {
            return self.doubt(path, |mark| Doubt::Join(value, mark));
        }
        Mark::NONE
    }

    fn doubt_wrap(&mut self, path: &mut Path, opcode: Opcode, [x, y, result]: [TermId; 3]) -> Mark {
        match self.known(path).wrap_by_range(opcode, x, y) {
            Some(wrap) if self.terms.is_constant(result) => {
                self.doubt(path, |mark| Doubt::Wrapped(wrap, mark))
            }
            Some(_) if ![x, y].contains(&result) => {
                self.doubt(path, |mark| Doubt::Wrap(result, mark))
            }
            _ => Mark::NONE,
        }
    }

    /// The operand of the coming `and` or `or` that may guard a doubted result in the other, as in
    /// `height 100 < height 100 - 50 > or`. Each of its outcomes needs a path of its own: on one it
    /// answers the doubt, and on the other the result counts for nothing.
    pub(super) fn possible_guard(&self, path: &Path, opcode: Opcode) -> Option<TermId> {
        let deciding = match opcode {
            Opcode::And => false,
            Opcode::Or => true,
            _ => return None,
        };
        let [x, y] = [1, 0].map(|depth| path.memory.peek(depth));
        let may_guard = |&(guard, other): &(Held, Held)| -> bool {
            let shape = path.shape(&self.terms, guard.id);
            let is_open = shape.truth.is_none() && !shape.may_be_list;
            let is_decided = path.shape(&self.terms, other.id).truth == Some(deciding);
            is_open && !is_decided && self.findings.marks.is_doubted(other.mark)
        };
        let guard = [(x, y), (y, x)].into_iter().find(may_guard);
        guard.map(|(guard, _)| guard.id)
    }
}
