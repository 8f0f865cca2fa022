//! Lists that the script builds itself. What it takes out of one is the term that it put in.

use super::{
    id::TermId,
    knowledge::Knowledge,
    terms::{Origin, Terms},
};
use crate::consensus::opcode::Opcode;

/// Longer lists are treated as unknown values of their length.
const MAX_ELEMENTS: i64 = 256;

impl Knowledge {
    /// The results of `++`, `split` or `reverse`, if each element of the list `x` is known.
    pub(super) fn rearrange_list(
        &mut self,
        terms: &mut Terms,
        opcode: Opcode,
        x: TermId,
        y: TermId,
    ) -> Option<Vec<TermId>> {
        let mut elements = self.elements(terms, x)?;
        match opcode {
            Opcode::Append => Some(vec![self.prepend(terms, &elements, y)?]),
            Opcode::Reverse => {
                elements.reverse();
                Some(vec![self.prepend(terms, &elements, TermId::NIL)?])
            }
            _ => {
                let count = usize::try_from(self.shape(terms, y).number.point()?).ok()?;
                let (first, rest) = elements.split_at_checked(count)?;
                Some(vec![
                    self.prepend(terms, rest, TermId::NIL)?,
                    self.prepend(terms, first, TermId::NIL)?,
                ])
            }
        }
    }

    fn elements(&self, terms: &mut Terms, mut list: TermId) -> Option<Vec<TermId>> {
        let shape = self.shape(terms, list);
        if shape.may_be_binary || shape.length.high > MAX_ELEMENTS {
            return None;
        }
        let mut elements = Vec::new();
        while let Origin::Result(Opcode::Cons, [head, tail, _], _) = terms.get(list).origin {
            terms.effort.spend(1);
            elements.push(head);
            list = tail;
        }
        let tail = terms.get(self.resolve(terms, list)).value.clone()?;
        elements.extend(
            tail.as_list()?
                .map(|element| terms.constant(element.clone())),
        );
        Some(elements)
    }

    fn prepend(
        &mut self,
        terms: &mut Terms,
        elements: &[TermId],
        mut list: TermId,
    ) -> Option<TermId> {
        for element in elements.iter().rev() {
            terms.effort.spend(2);
            list = self.derive_one(terms, Opcode::Cons, *element, list)?;
        }
        Some(list)
    }
}
