//! Whether sizes and types settle a comparison before it is made.

use super::explorer::Explorer;
use crate::{
    consensus::opcode::Opcode,
    tooling::analysis::{
        findings::{ComparisonSite, Foregone, Mark},
        path::{Doubt, Held, Path},
        reasoning::Candidate,
        values::{DIGEST_BYTES, Origin, Shape, TermId, result_shape},
    },
};

impl Explorer<'_> {
    pub(super) fn watch_comparison(
        &mut self,
        path: &mut Path,
        opcode: Opcode,
        operands: [Held; 2],
    ) {
        let [x, y] = operands.map(|held| held.id);
        let is_equality = matches!(opcode, Opcode::Eq | Opcode::EqKeep);
        let (of_x, of_y) = (path.shape(&self.terms, x), path.shape(&self.terms, y));
        let site = self.comparison_site(path, operands, is_equality);
        let foregone = if x == y && !self.terms.is_constant(x) {
            Some(Foregone::SameValue {
                outcome: is_equality,
            })
        } else if of_x.differs_in_size(of_y) {
            Some(Foregone::Sizes(of_x, of_y))
        } else if let Some(address) = self.misfit_address([x, y], [of_x, of_y]) {
            Some(address)
        } else {
            self.foregone_by_range(
                if is_equality { Opcode::Eq } else { opcode },
                operands,
                of_x,
            )
        };
        self.terms.effort.spend(2);
        if is_equality {
            self.watch_table(path, site, x, of_y);
            self.watch_table(path, site, y, of_x);
        }
        let lengths = [of_x, of_y].map(Shape::byte_length);
        let may_show_later =
            lengths.contains(&None) && [of_x, of_y].iter().all(|shape| shape.length.high > 0);
        if foregone.is_none() && may_show_later {
            path.doubts.raise(Doubt::Sizes(site, x, y));
        } else {
            self.findings.comparisons.note(site, foregone);
        }
    }

    /// A proof is a comparison of its root with a digest.
    pub(super) fn watch_root(&mut self, path: &Path, root: TermId) {
        let site = self.comparison_site(path, [root.into(); 2], true);
        let shape = path.shape(&self.terms, root);
        let is_misfit = shape.differs_in_size(Shape::DIGEST);
        let foregone = is_misfit.then_some(Foregone::Root(shape));
        self.findings.comparisons.note(site, foregone);
        self.watch_table(path, site, root, Shape::DIGEST);
    }

    fn comparison_site(
        &self,
        path: &Path,
        operands: [Held; 2],
        is_equality: bool,
    ) -> ComparisonSite {
        let mut constants = operands.into_iter().filter(|held| self.is_literal(*held));
        let shape = |id: TermId| -> Shape { self.terms.get(id).shape };
        let is_blank = |id: TermId| -> bool { id == TermId::NIL || shape(id).truth == Some(false) };
        let has_key = operands
            .iter()
            .any(|held| path.shape(&self.terms, held.id).may_be_a_key());
        let placeholder = constants.find(|held| !is_equality || (has_key && is_blank(held.id)));
        let mut ids = operands.into_iter().map(|held| held.id);
        ComparisonSite {
            place: self.here,
            context: path.calls.context(),
            constant: ids.find(|id| self.terms.is_constant(*id) && shape(*id).may_be_a_key()),
            has_placeholder: placeholder.is_some(),
            variable: placeholder.and_then(|held| held.variable),
        }
    }

    /// A count of valid signatures is a constant on each path, but not the same on all.
    pub(super) fn is_literal(&self, held: Held) -> bool {
        self.terms.is_constant(held.id) && held.mark == Mark::NONE
    }

    /// If `entry` is picked from a table of digests, each of those must have the `other`'s size.
    fn watch_table(&mut self, path: &Path, site: ComparisonSite, entry: TermId, other: Shape) {
        let is_piece = matches!(
            self.terms.get(entry).origin,
            Origin::Result(Opcode::Car | Opcode::Split, ..)
        );
        if !is_piece || other.byte_length().is_none() || !other.may_be_a_key() {
            return;
        }
        let shape = |candidate: Candidate| -> Option<Shape> {
            match candidate {
                Candidate::Binary(bytes) => Some(Shape::bytes(bytes.len() as i64)),
                Candidate::Unknown(_) | Candidate::Field(_) => None,
            }
        };
        let candidates = self.known(path).candidates(entry);
        let mut shapes = candidates.into_iter().filter_map(shape);
        if let Some(misfit) = shapes.find(|shape| shape.differs_in_size(other)) {
            let site = ComparisonSite {
                constant: Some(entry),
                ..site
            };
            let foregone = Foregone::Entry(misfit, other);
            self.findings.comparisons.note(site, Some(foregone));
        }
    }

    /// The address of a key is a digest, unless the chain has keys of its own. Bounds do not rest on
    /// that, so it is no part of a shape.
    fn misfit_address(&self, operands: [TermId; 2], shapes: [Shape; 2]) -> Option<Foregone> {
        self.subject.scheme?;
        [(0, 1), (1, 0)].into_iter().find_map(|(address, other)| {
            let usual = Shape::bytes(self.usual_address_bytes(operands[address])?);
            let is_misfit = usual.differs_in_size(shapes[other]);
            is_misfit.then_some(Foregone::Address(usual, shapes[other]))
        })
    }

    /// Of the address of a key, or of what is left of it once some bytes are cut off.
    fn usual_address_bytes(&self, id: TermId) -> Option<i64> {
        let (address, cut_off) = match self.terms.get(id).origin {
            Origin::Result(Opcode::Split, [whole, count, _], 0) => {
                (whole, self.terms.get(count).shape.number.point()?)
            }
            _ => (id, 0),
        };
        let is_address = matches!(
            self.terms.get(address).origin,
            Origin::Result(Opcode::Pub2Addr, ..)
        );
        (is_address && cut_off <= DIGEST_BYTES).then_some(DIGEST_BYTES - cut_off)
    }

    /// For a constant and a number, such as an int and 0, or a flag and 2.
    fn foregone_by_range(
        &self,
        opcode: Opcode,
        operands: [Held; 2],
        width: Shape,
    ) -> Option<Foregone> {
        let is_literal = operands.map(|held| self.is_literal(held));
        if is_literal[0] == is_literal[1] || !width.is_number() {
            return None;
        }
        let [x, y] = operands.map(|held| self.shape_by_type(held, width));
        let outcome = result_shape(opcode, 0, x, y).truth?;
        Some(Foregone::Range {
            outcome,
            number: if is_literal[0] { y } else { x },
        })
    }

    /// What the type of a number says of it, apart from any test that a path has made.
    fn shape_by_type(&self, held: Held, width: Shape) -> Shape {
        let any = if width.byte_length() == Some(4) {
            Shape::INT
        } else {
            Shape::LONG
        };
        let term = self.terms.get(held.id);
        let by_type = match term.origin {
            Origin::Either(..) => any,
            Origin::Constant if !self.is_literal(held) => any,
            Origin::Result(opcode @ (Opcode::Rem | Opcode::Div), [_, divisor, _], _)
                if self.terms.is_constant(divisor) =>
            {
                result_shape(opcode, 0, any, self.terms.get(divisor).shape)
            }
            Origin::Result(Opcode::Length, [measured, ..], _) => match self.terms.get(measured) {
                measured if matches!(measured.origin, Origin::Either(..)) => any,
                measured => Shape::INT.within(measured.shape.length),
            },
            _ => term.shape,
        };
        any.meet(by_type).unwrap_or(any)
    }
}
