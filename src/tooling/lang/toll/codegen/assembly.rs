//! From steps to bytes, with what each fault would mean.

use std::borrow::Cow;

use crate::{
    consensus::{error::ErrorKind, opcode::Opcode},
    tooling::lang::{
        diagnostic::Diagnostic,
        emitter::Emitter,
        source::{Source, Span},
        toll::{
            operations::Fault,
            steps::{Reason, Step, has_code},
            syntax::one_line,
        },
    },
};

/// How much of a condition a fault's message shows.
const SHOWN_CHARS: usize = 48;

pub(super) fn assemble(
    source: &Source,
    steps: &[Step],
    out: &mut Emitter,
) -> Result<(), Diagnostic> {
    let span = Span::default();
    Assembler { source, out, span }.steps(steps)
}

struct Assembler<'a> {
    source: &'a Source,
    out: &'a mut Emitter,
    span: Span,
}

impl Assembler<'_> {
    fn steps(&mut self, steps: &[Step]) -> Result<(), Diagnostic> {
        for step in steps {
            match step {
                Step::At(span) => {
                    self.span = *span;
                    self.out.at(*span)?;
                }
                Step::Op(opcode) => self.instruction(*opcode),
                Step::Push(value) => _ = self.out.value(value),
                Step::Store(slot) => _ = self.out.int(*slot).op(Opcode::Store),
                Step::Load(slot) => _ = self.out.int(*slot).op(Opcode::Fetch),
                Step::Check(reason) => self.fail_after(&[Opcode::If, Opcode::Else], *reason),
                Step::Refuse(reason) => self.fail_after(&[Opcode::If], *reason),
                Step::Verdict(reason) => self.explain(ErrorKind::FalseResult, *reason),
                Step::Branch(branch) => {
                    for (index, arm) in branch.arms.iter().enumerate() {
                        if index > 0 {
                            self.out.op(Opcode::Else);
                        }
                        self.steps(&arm.test)?;
                        self.steps(&arm.body)?;
                    }
                    self.otherwise(&branch.otherwise)?;
                    self.out.ops(&vec![Opcode::Then; branch.arms.len()]);
                }
                Step::Select(select) => {
                    for (arm, otherwise) in &select.parts {
                        self.steps(&arm.test)?;
                        self.steps(&arm.body)?;
                        self.otherwise(otherwise)?;
                        self.out.op(Opcode::Then);
                    }
                }
                Step::Keep(_) | Step::Enter(_) | Step::Charge(_) | Step::Need(..) => {}
            }
        }
        Ok(())
    }

    fn otherwise(&mut self, steps: &[Step]) -> Result<(), Diagnostic> {
        if has_code(steps) {
            self.out.op(Opcode::Else);
            self.steps(steps)?;
        }
        Ok(())
    }

    fn fail_after(&mut self, opening: &[Opcode], reason: Reason) {
        self.out.ops(opening);
        self.explain(ErrorKind::Failed, reason);
        self.out.ops(&[Opcode::Fail, Opcode::Then]);
    }

    fn instruction(&mut self, opcode: Opcode) {
        match opcode {
            Opcode::Fail => self.explain(ErrorKind::Failed, Reason::Unmet),
            Opcode::VerifySig => {
                let message = format!("{}: the signature is not valid here", self.unmet());
                self.out.on_fault(ErrorKind::BadSignature, message);
            }
            Opcode::Car => {
                let message = format!(
                    "{}: the transaction has no such output or coin",
                    self.text()
                );
                self.out.on_fault(ErrorKind::OutOfRange, message);
            }
            Opcode::Split => self.explain(ErrorKind::OutOfRange, Reason::Fault(Fault::Slice)),
            Opcode::Narrow => self.explain(ErrorKind::Overflow, Reason::Fault(Fault::Index)),
            _ => {}
        }
        self.out.op(opcode);
    }

    fn explain(&mut self, kind: ErrorKind, reason: Reason) {
        let message: Cow<'static, str> = match reason {
            Reason::Unmet => self.unmet().into(),
            Reason::Fault(fault) => fault.meaning().into(),
            Reason::BadPath => "the witness gives the number of no path".into(),
            Reason::BadArgument => "the witness gives this argument a value of another type".into(),
            Reason::BadChoice => "the witness makes no valid selection for this choice".into(),
            Reason::BadSecret => "the secret does not have 32 bytes".into(),
            Reason::SameKey => "one key has signed twice".into(),
        };
        self.out.on_fault(kind, message);
    }

    fn text(&self) -> String {
        format!("`{}`", one_line(self.source.slice(self.span), SHOWN_CHARS))
    }

    fn unmet(&self) -> String {
        format!("the `require` of {} is not met", self.text())
    }
}
