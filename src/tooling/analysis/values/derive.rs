//! The terms for an instruction's results, in the simplest form that is known for them.

use super::{
    fields::{element_shape, field_shape},
    id::TermId,
    knowledge::Knowledge,
    rules::{result_shape, result_types},
    shape::Shape,
    terms::{Operands, Origin, Terms},
};
use crate::consensus::{opcode::Opcode, value::Value};

/// How deep in a join a `split` looks for the seam that it cuts at.
const MAX_JOIN_DEPTH: usize = 32;
/// An entry of the standard transaction has no more elements than this.
const MAX_ENTRY_ELEMENTS: usize = 5;

impl Knowledge {
    /// The results of `opcode`, lowest on the stack first. `None` if no run can get them.
    pub(crate) fn derive(
        &mut self,
        terms: &mut Terms,
        opcode: Opcode,
        operands: Operands,
    ) -> Option<Vec<TermId>> {
        let (opcode, operands) = canonical(opcode, operands);
        if let Some(results) = self.simplify(terms, opcode, operands) {
            return Some(results);
        }
        let [x, y, _] = operands;
        let mut results = Vec::new();
        for (index, general) in (0..).zip(result_types(opcode)) {
            let id = terms.shared(Origin::Result(opcode, operands, index), *general);
            let (of_x, of_y) = (self.shape(terms, x), self.shape(terms, y));
            self.assume(terms, id, result_shape(opcode, index, of_x, of_y))?;
            if terms.has_standard_fields() {
                self.assume(terms, id, self.standard_shape(terms, id))?;
            }
            results.push(id);
        }
        Some(results)
    }

    /// The one result of `opcode` on two operands.
    pub(super) fn derive_one(
        &mut self,
        terms: &mut Terms,
        opcode: Opcode,
        x: TermId,
        y: TermId,
    ) -> Option<TermId> {
        self.derive(terms, opcode, [x, y, TermId::NIL])?.pop()
    }

    /// The results, if they are terms that exist already or that say more than new ones would.
    fn simplify(
        &mut self,
        terms: &mut Terms,
        opcode: Opcode,
        [x, y, _]: Operands,
    ) -> Option<Vec<TermId>> {
        use Opcode as O;
        let is_zero = |id: TermId| -> bool { self.shape(terms, id).number.point() == Some(0) };
        let is_empty = |id: TermId| -> bool { self.shape(terms, id).length.high == 0 };
        match (opcode, terms.get(x).origin, terms.get(y).origin) {
            (O::Add | O::Sub | O::Add64 | O::Sub64, ..) if is_zero(y) => Some(vec![x]),
            (O::Add | O::Add64, ..) if is_zero(x) => Some(vec![y]),
            (O::Narrow, Origin::Result(O::Widen, [int, ..], _), _) => Some(vec![int]),
            (O::Eq, ..) if x == y => Some(vec![terms.constant(Value::flag(true))]),
            (O::Gt | O::Gt64, ..) if x == y || self.has_shown(terms, opcode, y, x) => {
                Some(vec![terms.constant(Value::flag(false))])
            }
            (O::Append, ..) if is_empty(y) => Some(vec![x]),
            (O::Append, ..) if is_empty(x) => Some(vec![y]),
            (O::Append, Origin::Result(O::Split, first, 1), Origin::Result(O::Split, rest, 0))
                if first == rest =>
            {
                Some(vec![first[0]])
            }
            (O::Car, Origin::Result(O::Cons, [head, tail, _], _), _) => Some(vec![head, tail]),
            (O::Split, ..) if !self.shape(terms, x).may_be_list => {
                let length = self.shape(terms, y).number.point()?;
                self.cut_at_seam(terms, x, length, MAX_JOIN_DEPTH)
                    .map(Vec::from)
            }
            (O::Append | O::Split | O::Reverse, ..) => self.rearrange_list(terms, opcode, x, y),
            _ => None,
        }
    }

    /// Whether the comparison of `x` with `y` has been true on this path.
    pub(crate) fn has_shown(&self, terms: &Terms, opcode: Opcode, x: TermId, y: TermId) -> bool {
        let (opcode, operands) = canonical(opcode, [x, y, TermId::NIL]);
        let flag = terms.find(Origin::Result(opcode, operands, 0));
        flag.is_some_and(|flag| self.shape(terms, flag).truth == Some(true))
    }

    /// The rest and the first `length` bytes of `binary`, if it was joined just there.
    fn cut_at_seam(
        &mut self,
        terms: &mut Terms,
        binary: TermId,
        length: i64,
        depth: usize,
    ) -> Option<[TermId; 2]> {
        terms.effort.spend(1);
        if length == 0 {
            return Some([binary, terms.constant(Value::binary(&[]))]);
        }
        if self.shape(terms, binary).byte_length() == Some(length) {
            return Some([terms.constant(Value::binary(&[])), binary]);
        }
        let Origin::Result(Opcode::Append, [front, back, _], _) = terms.get(binary).origin else {
            return None;
        };
        let (of_front, depth) = (self.shape(terms, front), depth.checked_sub(1)?);
        if length <= of_front.length.low {
            let [rest, first] = self.cut_at_seam(terms, front, length, depth)?;
            return Some([self.derive_one(terms, Opcode::Append, rest, back)?, first]);
        }
        let [rest, first] =
            self.cut_at_seam(terms, back, length - of_front.byte_length()?, depth)?;
        Some([rest, self.derive_one(terms, Opcode::Append, front, first)?])
    }

    /// What the standard transaction says of a field, or of an element of an entry.
    fn standard_shape(&self, terms: &Terms, id: TermId) -> Shape {
        let of_field = |number: TermId| -> Shape { field_shape(self.shape(terms, number).number) };
        let mut list = match terms.get(id).origin {
            Origin::Result(Opcode::TxField, [number, ..], _) => return of_field(number),
            Origin::Result(Opcode::Car, [list, ..], 0) => list,
            _ => return Shape::ANY,
        };
        for position in 0..MAX_ENTRY_ELEMENTS {
            match terms.get(list).origin {
                Origin::Result(Opcode::Car, [longer, ..], 1) => list = longer,
                Origin::Result(Opcode::TxField, [number, ..], _)
                    if !of_field(number).may_be_binary =>
                {
                    return element_shape(position);
                }
                _ => break,
            }
        }
        Shape::ANY
    }
}

/// One term for a test, whichever way round it is written.
fn canonical(opcode: Opcode, [x, y, z]: Operands) -> (Opcode, Operands) {
    match opcode {
        Opcode::Eq | Opcode::EqKeep => (Opcode::Eq, [x.min(y), x.max(y), z]),
        Opcode::Lt => (Opcode::Gt, [y, x, z]),
        Opcode::Lt64 => (Opcode::Gt64, [y, x, z]),
        _ => (opcode, [x, y, z]),
    }
}
