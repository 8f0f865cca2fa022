//! What is noted of an instruction beside its results: where flags go, and what is in doubt.

use super::explorer::Explorer;
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::{
        effort::ENTRY,
        findings::{ComparisonSite, Event, Foregone, Mark, Use},
        path::{Doubt, Held, Path},
        reach::is_comparison,
        values::{Origin, Shape, TermId, result_shape},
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
                self.watch_comparison(path, opcode, x, y);
                let is_constant = self.terms.is_constant(x) && self.terms.is_constant(y);
                if is_constant && inherited == Mark::NONE {
                    Mark::NONE
                } else {
                    self.mark_check(path)
                }
            }
            O::VerifyMerkle => {
                self.doubt_join(path, z);
                self.mark_check(path)
            }
            O::Hash | O::Pub2Addr => {
                self.doubt_join(path, x);
                Mark::NONE
            }
            O::Append if self.terms.get(result).is_chosen && ![x, y].contains(&result) => {
                self.made_at.insert(result, self.here);
                Mark::NONE
            }
            O::Add | O::Sub | O::Mul | O::Pow
                if ![x, y].contains(&result) && self.known(path).wrap(result).is_some() =>
            {
                let mark = self.mark(path);
                path.doubts.raise(Doubt::Wrap(result, mark));
                mark
            }
            _ => Mark::NONE,
        };
        self.findings.marks.union(inherited, own)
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

    /// `value` is hashed or signed.
    pub(super) fn doubt_join(&self, path: &mut Path, value: TermId) {
        let term = self.terms.get(value);
        let may_be_joined = matches!(
            term.origin,
            Origin::Result(Opcode::Append, ..) | Origin::Either(..)
        );
        if term.is_chosen && may_be_joined && self.known(path).loose_seam(value).is_some() {
            path.doubts.raise(Doubt::Join(value));
        }
    }

    fn watch_comparison(&mut self, path: &mut Path, opcode: Opcode, x: TermId, y: TermId) {
        let is_equality = matches!(opcode, Opcode::Eq | Opcode::EqKeep);
        let (of_x, of_y) = (path.shape(&self.terms, x), path.shape(&self.terms, y));
        let is_key = |id: &TermId| -> bool {
            self.terms.is_constant(*id) && self.terms.get(*id).shape.may_be_a_key()
        };
        let site = ComparisonSite {
            place: self.here,
            context: path.calls.context(),
            constant: [x, y].into_iter().find(is_key),
        };
        let foregone = if x == y && !self.terms.is_constant(x) {
            Some(Foregone::SameValue {
                outcome: is_equality,
            })
        } else if of_x.differs_in_size(of_y) {
            Some(Foregone::Sizes(of_x, of_y))
        } else {
            self.foregone_by_range(if is_equality { Opcode::Eq } else { opcode }, [x, y], of_x)
        };
        self.terms.effort.spend(2);
        let lengths = [of_x, of_y].map(Shape::byte_length);
        let may_show_later =
            lengths.contains(&None) && [of_x, of_y].iter().all(|shape| shape.length.high > 0);
        if foregone.is_none() && may_show_later {
            path.doubts.raise(Doubt::Sizes(site, x, y));
        } else {
            self.findings.comparisons.note(site, foregone);
        }
    }

    /// For a constant and a number, such as an int and 0, or a flag and 2.
    fn foregone_by_range(
        &self,
        opcode: Opcode,
        operands: [TermId; 2],
        width: Shape,
    ) -> Option<Foregone> {
        let is_constant = operands.map(|id| self.terms.is_constant(id));
        if is_constant[0] == is_constant[1] || !width.is_number() {
            return None;
        }
        let [x, y] = operands.map(|id| self.shape_by_type(id, width));
        let outcome = result_shape(opcode, 0, x, y).truth?;
        Some(Foregone::Range {
            outcome,
            number: if is_constant[0] { y } else { x },
        })
    }

    /// What the type of a number says of it, apart from any test that a path has made.
    fn shape_by_type(&self, id: TermId, width: Shape) -> Shape {
        let any = if width.byte_length() == Some(4) {
            Shape::INT
        } else {
            Shape::LONG
        };
        let term = self.terms.get(id);
        let by_type = match term.origin {
            Origin::Either(..) => any,
            Origin::Result(Opcode::Length, [measured, ..], _) => match self.terms.get(measured) {
                measured if matches!(measured.origin, Origin::Either(..)) => any,
                measured => Shape::INT.within(measured.shape.length),
            },
            _ => term.shape,
        };
        any.meet(by_type).unwrap_or(any)
    }
}
