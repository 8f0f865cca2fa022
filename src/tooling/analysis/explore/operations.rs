//! Instructions whose results depend only on their operands and the context.

use super::explorer::Explorer;
use crate::{
    consensus::{error::ErrorKind, opcode::Opcode},
    tooling::analysis::{
        cost::Charge,
        path::{Held, Path, Step},
        reach::reads_context,
        report::Role,
        values::{DIGEST_BYTES, Operands, Origin, Shape, Span, TermId},
    },
};

/// What an operand must be, and what that makes of a value from the witness.
type Demand = (Shape, Option<Role>);

/// The operands of `opcode` and the results that it makes, lowest on the stack first. Operands
/// that it leaves in place are not among the results.
fn signature(opcode: Opcode) -> (&'static [Demand], &'static [Shape]) {
    use Opcode as O;
    const INT: Demand = (Shape::INT, Some(Role::Int));
    const LONG: Demand = (Shape::LONG, Some(Role::Long));
    const TRUTH: Demand = (Shape::BINARY, Some(Role::Condition));
    const BYTES: Demand = (Shape::BINARY, Some(Role::Data));
    const LIST: Demand = (Shape::LIST, Some(Role::List));
    const DATA: Demand = (Shape::ANY, Some(Role::Data));
    const COMPARED: Demand = (Shape::ANY, Some(Role::Compared));
    const MERKLE: [Demand; 3] = [
        (Shape::BINARY, Some(Role::MerkleRoot)),
        (Shape::BINARY, Some(Role::MerkleProof)),
        (Shape::BINARY, Some(Role::MerkleLeaf)),
    ];
    match opcode {
        O::Add | O::Sub | O::Mul | O::Div | O::Pow => (&[INT, INT], &[Shape::INT]),
        O::Gt | O::Lt => (&[INT, INT], &[Shape::FLAG]),
        O::Rem => (&[BYTES, INT], &[Shape::INT]),
        O::Add64 | O::Sub64 | O::Mul64 | O::Div64 | O::Rem64 => (&[LONG, LONG], &[Shape::LONG]),
        O::Gt64 | O::Lt64 => (&[LONG, LONG], &[Shape::FLAG]),
        O::Widen => (&[INT], &[Shape::LONG]),
        O::Narrow => (&[LONG], &[Shape::INT]),
        O::Eq | O::EqKeep => (&[COMPARED, COMPARED], &[Shape::FLAG]),
        O::Not => (&[TRUTH], &[Shape::FLAG]),
        O::And | O::Or | O::Xor => (&[TRUTH, TRUTH], &[Shape::FLAG]),
        O::BitAnd | O::BitOr | O::BitXor => (&[BYTES, BYTES], &[Shape::BINARY]),
        O::Cons => (&[DATA, LIST], &[Shape::LIST]),
        O::Car => (&[LIST], &[Shape::ANY, Shape::LIST]),
        O::Append => (&[DATA, DATA], &[Shape::ANY]),
        O::Split => (&[DATA, INT], &[Shape::ANY, Shape::ANY]),
        O::Reverse => (&[LIST], &[Shape::LIST]),
        O::IsList => (&[(Shape::ANY, None)], &[Shape::FLAG]),
        O::Length => (&[(Shape::ANY, Some(Role::Measured))], &[Shape::INT]),
        O::Hash => (&[(Shape::BINARY, Some(Role::Preimage))], &[Shape::DIGEST]),
        O::VerifyMerkle => (&MERKLE, &[Shape::FLAG]),
        O::Height => (&[], &[Shape::INT]),
        O::Slash => (&[], &[Shape::FLAG]),
        O::TotalCoins => (&[], &[Shape::LONG]),
        O::Oracle | O::Accounts | O::Channels | O::TxHash => (&[], &[Shape::DIGEST]),
        O::IdOfCaller => (&[], &[Shape::BINARY]),
        O::Id2Addr => (&[(Shape::BINARY, Some(Role::AccountId))], &[Shape::BINARY]),
        O::Pub2Addr => (&[(Shape::BINARY, Some(Role::PublicKey))], &[Shape::BINARY]),
        O::TxField => (&[INT], &[Shape::ANY]),
        _ => (&[], &[]),
    }
}

impl Explorer<'_> {
    /// Gives whether the path has forked.
    pub(super) fn operate(&mut self, path: &mut Path, opcode: Opcode) -> Step<bool> {
        use Opcode as O;
        let (demands, made) = signature(opcode);
        debug_assert_eq!(
            demands.len(),
            opcode.pops() as usize,
            "`{opcode}` has no signature"
        );
        let mut taken = [Held::from(TermId::NIL); 3];
        for (held, (shape, role)) in taken.iter_mut().zip(demands).rev() {
            *held = path.pop_as(&mut self.terms, *shape, *role)?;
        }
        let marks = taken.iter().fold(0, |marks, held| marks | held.marks);
        if matches!(
            opcode,
            O::Div | O::Rem | O::Div64 | O::Rem64 | O::Narrow | O::Split | O::TxField
        ) {
            // These fail for some values, so a script can use them as a test.
            self.findings.decisive |= marks;
        }
        let operands = taken.map(|held| path.knowledge.resolve(&self.terms, held.id));
        let asks_context = reads_context(opcode) || opcode == O::VerifyMerkle;
        if reads_context(opcode) {
            let field = path
                .shape(&self.terms, operands[0])
                .number
                .point()
                .filter(|_| opcode == O::TxField);
            self.findings
                .facts
                .note(opcode, field.map(|number| number as u32), self.here);
        }

        let kept = opcode.pushes() as usize - made.len();
        let results = match if asks_context {
            None
        } else {
            self.terms.fold(opcode, operands)
        } {
            Some(folded) => folded?.split_off(kept),
            None => self.derive(
                path,
                if opcode == O::EqKeep { O::Eq } else { opcode },
                operands,
                made,
            )?,
        };
        self.pay_for_operands(path, opcode, operands, &results);
        for held in &taken[demands.len() - kept..demands.len()] {
            path.push(&self.terms, *held);
        }
        for id in &results {
            path.push(&self.terms, Held { id: *id, marks });
        }

        // A `call` must know which of several allowed ids it has, however the flags are mixed.
        let may_check_an_id = matches!(opcode, O::Eq | O::EqKeep)
            && self.subject.script.layout.opcodes.contains(O::Call)
            && path.shape(&self.terms, results[0]).truth.is_none()
            && operands
                .iter()
                .any(|id| self.terms.get(*id).input.is_some())
            && operands
                .iter()
                .any(|id| self.terms.get(*id).shape.byte_length() == Some(DIGEST_BYTES));
        if may_check_an_id {
            self.fork(path, |this, path| {
                path.suppose(&mut this.terms, results[0], Shape::with_truth(false))
            })?;
            path.suppose(&mut self.terms, results[0], Shape::with_truth(true))?;
        }
        Ok(may_check_an_id)
    }

    /// Makes the results for operands that are not all known.
    fn derive(
        &mut self,
        path: &mut Path,
        opcode: Opcode,
        operands: Operands,
        made: &[Shape],
    ) -> Step<Vec<TermId>> {
        self.rule_out_faults(path, opcode, operands)?;
        let shapes = operands.map(|id| path.shape(&self.terms, id));
        let mut results = Vec::new();
        for (index, general) in (0..).zip(made) {
            let id = self
                .terms
                .shared(Origin::Result(opcode, operands, index), *general);
            let shape = result_shape(opcode, index, shapes, operands[0] == operands[1]);
            if shape.length.low as u64 > self.subject.policy.max_ram {
                return Err(ErrorKind::OutOfRam.into());
            }
            path.suppose(&mut self.terms, id, shape)?;
            results.push(id);
        }
        Ok(results)
    }

    /// Goes on with the runs in which the operands' values are fit for `opcode`.
    fn rule_out_faults(&mut self, path: &mut Path, opcode: Opcode, [x, y, _]: Operands) -> Step {
        use Opcode as O;
        let (of_x, of_y) = (path.shape(&self.terms, x), path.shape(&self.terms, y));
        let at_least = |length: i64| -> Shape { Shape::ANY.of_length(Span::at_least(length)) };
        let terms = &mut self.terms;
        match opcode {
            O::Div | O::Rem | O::Div64 | O::Rem64 => {
                path.require(terms, y, Shape::with_truth(true), ErrorKind::DivisionByZero)
            }
            O::Narrow => path.require(
                terms,
                x,
                Shape::LONG.within(Shape::INT.number),
                ErrorKind::Overflow,
            ),
            O::Car => path.require(terms, x, at_least(1), ErrorKind::OutOfRange),
            O::Split => path.require(terms, x, at_least(of_y.number.low), ErrorKind::OutOfRange),
            O::Append => {
                path.require(terms, x, of_y.kind(), ErrorKind::TypeMismatch)?;
                path.require(terms, y, of_x.kind(), ErrorKind::TypeMismatch)
            }
            _ => Ok(()),
        }
    }

    fn pay_for_operands(
        &self,
        path: &mut Path,
        opcode: Opcode,
        [x, y, z]: Operands,
        results: &[TermId],
    ) {
        use Opcode as O;
        if matches!(opcode, O::Id2Addr | O::Pub2Addr | O::TxField) {
            path.ledger.pay(self.subject.policy.lookup_gas);
        }
        let result = results.last().copied().unwrap_or(TermId::NIL);
        let charges: &[Charge] = match opcode {
            O::Rem => &[Charge::Division(x)],
            O::Eq | O::EqKeep => &[Charge::Comparison(x, y)],
            O::Not => &[Charge::Whole(x)],
            O::And | O::Or | O::Xor => &[Charge::Whole(x), Charge::Whole(y)],
            O::BitAnd | O::BitOr | O::BitXor => &[Charge::Whole(result)],
            O::Append => &[Charge::Copying {
                binary: result,
                list: x,
            }],
            O::Split => &[
                Charge::Copying {
                    binary: x,
                    list: result,
                },
                Charge::Elements(result),
            ],
            O::Reverse => &[Charge::Elements(result)],
            O::Hash => &[Charge::Hashing(x)],
            O::VerifyMerkle => &[Charge::Proof(y), Charge::Hashing(z)],
            O::Id2Addr | O::Pub2Addr => &[Charge::Hashing(x), Charge::Whole(result)],
            _ if reads_context(opcode) => &[Charge::Whole(result)],
            _ => &[],
        };
        for charge in charges {
            self.charge(path, *charge);
        }
    }
}

/// What the shapes of the operands say of one result. `same` if the first two are one value.
fn result_shape(opcode: Opcode, index: u8, [x, y, _]: [Shape; 3], same: bool) -> Shape {
    use Opcode as O;
    let flag = |truth: Option<bool>| -> Shape { truth.map_or(Shape::ANY, Shape::with_truth) };
    let above = |x: Span, y: Span| -> Option<bool> {
        if same || x.high <= y.low {
            Some(false)
        } else {
            (x.low > y.high).then_some(true)
        }
    };
    let either_is = |truth: bool| -> Option<bool> {
        if x.truth == Some(truth) || y.truth == Some(truth) {
            Some(truth)
        } else {
            x.truth.and(y.truth)
        }
    };
    let sized = |kind: Shape, length: Span| -> Shape {
        kind.kind()
            .of_length(Span::new(length.low.max(0), length.high))
    };
    match opcode {
        O::Eq if same => flag(Some(true)),
        O::Eq => flag(x.meet(y).is_none().then_some(false)),
        O::Gt | O::Gt64 => flag(above(x.number, y.number)),
        O::Lt | O::Lt64 => flag(above(y.number, x.number)),
        O::Not => flag(x.truth.map(|truth| !truth)),
        O::And => flag(either_is(false)),
        O::Or => flag(either_is(true)),
        O::Xor => flag(x.truth.zip(y.truth).map(|(x, y)| x ^ y)),
        O::IsList => flag((x.may_be_list != x.may_be_binary).then_some(x.may_be_list)),
        O::Length => Shape::INT.within(x.length),
        O::Add if Shape::INT.number.contains(x.number.high + y.number.high) => {
            Shape::INT.within(x.number.plus(y.number))
        }
        O::Rem => Shape::INT.within(Span::new(0, y.number.high - 1)),
        O::Widen => Shape::LONG.within(x.number),
        O::Narrow => Shape::INT.within(x.number),
        O::BitAnd | O::BitOr | O::BitXor => sized(
            x,
            Span::new(
                x.length.low.max(y.length.low),
                x.length.high.max(y.length.high),
            ),
        ),
        O::Cons => sized(y, y.length.plus(Span::only(1))),
        O::Car if index == 1 => sized(x, x.length.minus(Span::only(1))),
        O::Append => sized(x, x.length.plus(y.length)),
        O::Split if index == 0 => sized(x, x.length.minus(y.number)),
        O::Split => sized(x, y.number),
        O::Reverse => sized(x, x.length),
        _ => Shape::ANY,
    }
}
