//! Instructions whose results depend only on their operands and the context.

use super::explorer::Explorer;
use crate::{
    consensus::{bytecode::Instruction, error::ErrorKind, opcode::Opcode},
    tooling::analysis::{
        cost::Charge,
        path::{Held, Path, Step, Stop},
        reach::{is_comparison, reads_context},
        report::Role,
        values::{Operands, Shape, Span, TermId, is_reserved_field, result_types},
    },
};

/// What an operand must be, and what that makes of a value from the witness.
type Demand = (Shape, Option<Role>);

/// The operands of `opcode`, lowest on the stack first.
fn demands(opcode: Opcode) -> &'static [Demand] {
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
        O::Add | O::Sub | O::Mul | O::Div | O::Pow | O::Gt | O::Lt => &[INT, INT],
        O::Rem => &[BYTES, INT],
        O::Add64 | O::Sub64 | O::Mul64 | O::Div64 | O::Rem64 | O::Gt64 | O::Lt64 => &[LONG, LONG],
        O::Widen | O::TxField => &[INT],
        O::Narrow => &[LONG],
        O::Eq | O::EqKeep => &[COMPARED, COMPARED],
        O::Not => &[TRUTH],
        O::And | O::Or | O::Xor => &[TRUTH, TRUTH],
        O::BitAnd | O::BitOr | O::BitXor => &[BYTES, BYTES],
        O::Cons => &[DATA, LIST],
        O::Car | O::Reverse => &[LIST],
        O::Append => &[DATA, DATA],
        O::Split => &[DATA, INT],
        O::IsList => &[(Shape::ANY, None)],
        O::Length => &[(Shape::ANY, Some(Role::Measured))],
        O::Hash => &[(Shape::BINARY, Some(Role::Preimage))],
        O::VerifyMerkle => &MERKLE,
        O::Id2Addr => &[(Shape::BINARY, Some(Role::AccountId))],
        O::Pub2Addr => &[(Shape::BINARY, Some(Role::PublicKey))],
        _ => &[],
    }
}

impl Explorer<'_> {
    /// Gives whether the path has forked.
    pub(super) fn operate(&mut self, path: &mut Path, instruction: &Instruction<'_>) -> Step<bool> {
        let Some(guard) = self.possible_guard(path, instruction.opcode) else {
            return self.compute(path, instruction);
        };
        let go_on = |this: &mut Self, path: &mut Path, truth: bool| -> Step {
            path.suppose(&mut this.terms, guard, Shape::with_truth(truth))?;
            this.compute(path, instruction).map(|_| ())
        };
        self.fork(path, |this, path| go_on(this, path, false))?;
        go_on(self, path, true).map(|()| true)
    }

    fn compute(&mut self, path: &mut Path, instruction: &Instruction<'_>) -> Step<bool> {
        let opcode = instruction.opcode;
        let demands = demands(opcode);
        debug_assert_eq!(
            demands.len(),
            opcode.pops() as usize,
            "`{opcode}` lacks its operands"
        );
        let mut taken = [Held::from(TermId::NIL); 3];
        for (held, (shape, role)) in taken.iter_mut().zip(demands).rev() {
            *held = self.take(path, *shape, *role)?;
        }
        let operands = taken.map(|held| held.id);
        if reads_context(opcode) {
            self.note_fact(path, opcode, operands[0]);
        }
        let results = self.results(path, opcode, operands)?;
        let last = results.last().copied().unwrap_or(TermId::NIL);
        let mark = self.track(path, opcode, taken, last);
        self.pay_for_operands(path, opcode, operands, last);

        let kept = opcode.pushes() as usize - results.len();
        for held in &taken[demands.len() - kept..demands.len()] {
            path.push(&self.terms, *held);
        }
        for id in results {
            path.push(&self.terms, Held::marked(id, mark));
        }
        let forks =
            self.may_pin(path, opcode, operands, last) && !self.is_tested_at(instruction.end);
        if forks {
            self.fork(path, |this, path| {
                path.suppose(&mut this.terms, last, Shape::with_truth(false))
            })?;
            path.suppose(&mut self.terms, last, Shape::with_truth(true))?;
        }
        Ok(forks)
    }

    fn note_fact(&mut self, path: &Path, opcode: Opcode, operand: TermId) {
        let number = path.shape(&self.terms, operand).number.point();
        let field = number
            .filter(|_| opcode == Opcode::TxField)
            .map(|number| number as u32);
        self.findings.facts.note(opcode, field, self.here);
    }

    /// Those that the instruction makes, without the operands that it leaves in place.
    fn results(
        &mut self,
        path: &mut Path,
        opcode: Opcode,
        operands: Operands,
    ) -> Step<Vec<TermId>> {
        let asks_context = reads_context(opcode) || opcode == Opcode::VerifyMerkle;
        // That two values differ is worth keeping, for when merging has forgotten what they are.
        let relates =
            is_comparison(opcode) && !operands[..2].iter().any(|id| self.terms.is_constant(*id));
        let resolved = operands.map(|id| path.knowledge.resolve(&self.terms, id));
        if !asks_context
            && !relates
            && let Some(folded) = self.terms.fold(opcode, resolved)
        {
            let kept = opcode.pushes() as usize - result_types(opcode).len();
            return Ok(folded?.split_off(kept));
        }
        self.rule_out_faults(path, opcode, operands)?;
        let operands = if opcode == Opcode::TxField {
            resolved
        } else {
            operands
        };
        let results = path
            .knowledge
            .derive(&mut self.terms, opcode, operands)
            .ok_or(Stop::Impossible)?;
        let is_too_long = |id: &TermId| -> bool {
            path.shape(&self.terms, *id).length.low as u64 > self.subject.policy.max_ram
        };
        if results.iter().any(is_too_long) {
            return Err(ErrorKind::OutOfRam.into());
        }
        Ok(results)
    }

    /// Whether `flag` being true may pin a key or an id. Each outcome is then a path of its own, so
    /// that "this one or that one" is understood however the flags are mixed.
    fn may_pin(&self, path: &Path, opcode: Opcode, [x, y, leaf]: Operands, flag: TermId) -> bool {
        let is_chosen = |id: TermId| -> bool { self.terms.get(id).is_chosen };
        let may_pin = match opcode {
            Opcode::VerifyMerkle => is_chosen(leaf),
            Opcode::Eq | Opcode::EqKeep => {
                let known = self.known(path);
                [x, y].iter().all(|id| known.shape(*id).may_be_a_key())
                    && (is_chosen(x) || is_chosen(y))
                    && [x, y].iter().any(|id| path.pins.is_pinned(&known, *id))
            }
            _ => false,
        };
        may_pin && path.shape(&self.terms, flag).truth.is_none()
    }

    /// Whether the code from `offset` at once branches on the top of the stack, or ends with it.
    fn is_tested_at(&self, offset: usize) -> bool {
        let opcode_at =
            |offset: usize| -> Option<Opcode> { self.subject.opcode_at(self.here.at(offset)) };
        let offset = offset + usize::from(opcode_at(offset) == Some(Opcode::Not));
        matches!(opcode_at(offset), None | Some(Opcode::If | Opcode::JumpIf))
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
            O::Split => {
                path.require(terms, x, at_least(of_y.number.low), ErrorKind::OutOfRange)?;
                let within = Shape::INT.within(Span::at_most(of_x.length.high));
                path.require(terms, y, within, ErrorKind::OutOfRange)
            }
            O::TxField if terms.has_standard_fields() && is_reserved_field(of_x.number) => {
                Err(ErrorKind::Unavailable.into())
            }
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
        result: TermId,
    ) {
        use Opcode as O;
        if matches!(opcode, O::Id2Addr | O::Pub2Addr | O::TxField) {
            path.ledger.pay(self.subject.policy.lookup_gas);
        }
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
