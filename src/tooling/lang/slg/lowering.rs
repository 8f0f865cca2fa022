//! Simplelang's commands to bytecode.
//!
//! What computed jumps share comes before the first line. So the jump to it is the backward one, and
//! a policy without loops is breached at the line that is to blame.

use std::collections::BTreeMap;

use super::{
    command::{Argument, Command, Program, Variable},
    variables::{self, Knowledge, Values},
};
use crate::{
    consensus::{bytecode::Label, error::ErrorKind, opcode::Opcode::*},
    tooling::lang::{
        compiled::Compiled,
        diagnostic::Diagnostic,
        emitter::Emitter,
        host::HostFunction,
        idioms::SIGN,
        language::Language,
        listing::line_comments,
        source::{Source, Span},
        source_map::Transfer,
    },
};

const NEGATIVE_LINE: &str = "this jumps to a negative line";
/// Printing the variables is written out at each use, and so needs no backward jump, while uses
/// times variables stay within this. Past it the uses share one copy, to keep the code linear.
const MOST_INLINE_PRINTS: usize = 1_024;
/// A `RET` tries the lines after its routine's calls before any search, if there are this few.
const MOST_GUESSED_CALLERS: usize = 4;

struct Lowering<'a> {
    out: Emitter,
    program: &'a Program<'a>,
    known: Vec<Knowledge>,
    /// The constant that each variable was last given above this line: a guess at a jump's target.
    guesses: Vec<Option<i32>>,
    /// For each line that is known to be called, the lines after those calls.
    callers: BTreeMap<usize, Vec<u32>>,
    line: usize,
    /// Each line, and then the end of the program.
    labels: Vec<Label>,
    /// These go to the line on top of the stack. The first tries those that follow a `CALL`.
    to_caller: Label,
    to_any_line: Label,
    /// The shared copy of printing the variables, which goes on at the line on top of the stack.
    printer: Option<Label>,
}

pub(super) fn lower(program: &Program<'_>, source: &Source) -> Result<Compiled, Diagnostic> {
    let mut out = Emitter::new(source);
    out.read_comments(line_comments(source, "//"));
    for (variable, name) in program.names.iter().enumerate() {
        out.name_variable(slot(variable), *name);
    }
    let prints = program
        .lines
        .iter()
        .filter(|(command, _)| matches!(command, Command::PrintVariables))
        .count();
    let shares_printer =
        prints > 1 && prints.saturating_mul(program.names.len()) > MOST_INLINE_PRINTS;
    let known = variables::study(program);
    let mut lowering = Lowering {
        labels: (0..=program.lines.len()).map(|_| out.label()).collect(),
        printer: shares_printer.then(|| out.label()),
        callers: callers(program, &known),
        known,
        guesses: vec![None; program.names.len()],
        to_caller: out.label(),
        to_any_line: out.label(),
        line: 0,
        program,
        out,
    };
    if shares_printer
        || program
            .lines
            .iter()
            .any(|(command, _)| lowering.is_computed_jump(*command))
    {
        lowering.shared_code(Span::new(source.text().len(), source.text().len()))?;
    }
    for &(command, span) in &program.lines {
        lowering.out.at(span)?.bind(lowering.labels[lowering.line]);
        lowering.command(command);
        if let Some((variable, value)) = variables::assignment(command, lowering.line) {
            lowering.guesses[variable] = value;
        }
        lowering.line += 1;
    }
    lowering.out.bind(lowering.labels[lowering.line]);
    lowering.out.finish(Language::Slg)
}

fn callers(program: &Program<'_>, known: &[Knowledge]) -> BTreeMap<usize, Vec<u32>> {
    let mut callers: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
    for ((command, _), next) in program.lines.iter().zip(1..) {
        let target = match *command {
            Command::Call(Argument::Constant(line)) => Values::Only(line),
            Command::Call(Argument::Variable(variable)) => known[variable].values,
            _ => continue,
        };
        if let Values::Only(line @ 0..) = target {
            callers.entry(line as usize).or_default().push(next);
        }
    }
    callers
}

fn slot(variable: Variable) -> u32 {
    variable as u32 + 1
}

impl Lowering<'_> {
    fn command(&mut self, command: Command) {
        match command {
            Command::Nothing => {}
            Command::Declare(variable, value) => {
                self.push(value);
                self.store(variable);
            }
            Command::Add(variable, value) => {
                self.fetch(variable);
                self.push(value);
                self.out.op(Add);
                self.store(variable);
            }
            Command::Negate(variable) => {
                self.fetch(variable);
                self.out.negate();
                self.store(variable);
            }
            Command::Delete(variable) => {
                self.require(variable);
                self.delete(variable);
            }
            Command::Input(variable) => {
                self.out.call_host(HostFunction::ReadNumber);
                self.store(variable);
            }
            Command::Print(value) => {
                self.push(value);
                self.out
                    .on_fault(ErrorKind::Failed, "this number is not a Unicode character");
                self.out
                    .call_host(HostFunction::FormatCharacter)
                    .call_host(HostFunction::Write);
            }
            Command::Push(value) => self.push(value),
            Command::Pop(variable) => self.pop(variable),
            Command::Jump { condition, target } => self.jump_if(condition, target),
            Command::Call(target) => {
                self.require_argument(target);
                self.out.transfer(Transfer::Call).int(self.line as u32);
                self.go_to(target);
            }
            Command::Return(value) => self.return_with(value),
            Command::DeclareAndSkip { variable, end } => {
                self.out.int(self.line as u32 + 1);
                self.store(variable);
                self.out.jump(self.labels[end]);
            }
            Command::PrintVariables => match self.printer {
                Some(printer) => _ = self.out.int(self.line as u32 + 1).jump(printer),
                None => self.print_variables(),
            },
        }
    }

    fn push(&mut self, argument: Argument) {
        match argument {
            Argument::Constant(value) => _ = self.out.int(value.cast_unsigned()),
            Argument::Variable(variable) => self.fetch(variable),
        }
    }

    fn fetch(&mut self, variable: Variable) {
        self.out.int(slot(variable)).op(Fetch);
        if !self.known[variable].surely_exists_at(self.line) {
            self.out.ops(&[IsList, If, Drop]);
            self.out
                .fail(format!(
                    "variable {} does not exist",
                    self.program.names[variable]
                ))
                .op(Then);
        }
    }

    fn require(&mut self, variable: Variable) {
        if !self.known[variable].surely_exists_at(self.line) {
            self.fetch(variable);
            self.out.op(Drop);
        }
    }

    fn require_argument(&mut self, argument: Argument) {
        if let Argument::Variable(variable) = argument {
            self.require(variable);
        }
    }

    fn store(&mut self, variable: Variable) {
        self.out.int(slot(variable)).op(Store);
    }

    fn delete(&mut self, variable: Variable) {
        self.out.op(Nil);
        self.store(variable);
    }

    fn pop(&mut self, variable: Option<Variable>) {
        self.out
            .on_fault(ErrorKind::StackUnderflow, "`POP` finds the stack empty");
        match variable {
            Some(variable) => {
                self.require(variable);
                self.store(variable);
            }
            None => _ = self.out.op(Drop),
        }
    }

    fn jump_if(&mut self, condition: Argument, target: Argument) {
        if let Argument::Constant(value) = condition {
            self.require_argument(target);
            if value > 0 {
                self.go_to(target);
            }
            return;
        }
        self.push(condition);
        self.require_argument(target);
        self.out.is_positive().op(If);
        self.go_to(target);
        self.out.op(Then);
    }

    /// A variable must have been shown to exist.
    fn go_to(&mut self, target: Argument) {
        let variable = match target {
            Argument::Constant(line) => return self.go_to_line(line),
            Argument::Variable(variable) => variable,
        };
        if let Values::Only(line) = self.known[variable].values {
            return self.go_to_line(line);
        }
        self.out.int(slot(variable)).op(Fetch);
        if let Some(line) = self.guesses[variable].and_then(|guess| u32::try_from(guess).ok()) {
            go_if_top_is(&mut self.out, &self.labels, line);
        }
        self.out
            .is_negative()
            .fail_if(NEGATIVE_LINE)
            .jump(self.to_any_line);
    }

    fn go_to_line(&mut self, line: i32) {
        match u32::try_from(line) {
            Ok(line) => _ = self.out.jump(label_of(&self.labels, line)),
            Err(_) => _ = self.out.fail(NEGATIVE_LINE),
        }
    }

    fn return_with(&mut self, value: Argument) {
        self.push(value);
        if let Argument::Variable(variable) = value {
            self.delete(variable);
        }
        self.out.on_fault(
            ErrorKind::StackUnderflow,
            "`RET` finds no line on the stack to return to",
        );
        self.out.op(Swap).int(1).op(Add);
        let of_routine = self
            .callers
            .range(..=self.line)
            .next_back()
            .map(|(_, callers)| callers);
        for line in of_routine
            .filter(|callers| callers.len() <= MOST_GUESSED_CALLERS)
            .into_iter()
            .flatten()
        {
            self.out.op(Dup).int(*line).ops(&[Eq, If, Drop]);
            self.out
                .transfer(Transfer::Return)
                .jump(label_of(&self.labels, *line))
                .op(Then);
        }
        // The line after the highest is `SIGN`, which is past the end and not negative.
        self.out.op(Dup).int(SIGN).op(Gt);
        self.out
            .fail_if(NEGATIVE_LINE)
            .transfer(Transfer::Return)
            .jump(self.to_caller);
    }

    fn print_variables(&mut self) {
        let mut sorted: Vec<(&str, Variable)> =
            self.program.names.iter().copied().zip(0..).collect();
        sorted.sort_unstable();
        let out = &mut self.out;
        out.binary(b"{");
        // What goes before the next variable waits on the stack.
        out.call_host(HostFunction::Write).binary(b"");
        for (name, variable) in sorted {
            out.int(slot(variable))
                .ops(&[Fetch, IsList, If, Drop, Else]);
            out.call_host(HostFunction::FormatInt)
                .binary(format!("{name:?}: ").as_bytes());
            out.ops(&[Swap, Append, Append]);
            out.call_host(HostFunction::Write).binary(b", ").op(Then);
        }
        out.op(Drop).binary(b"}");
        out.call_host(HostFunction::WriteLine);
    }

    fn is_computed_jump(&self, command: Command) -> bool {
        match command {
            Command::Call(Argument::Variable(target))
            | Command::Jump {
                target: Argument::Variable(target),
                ..
            } => !matches!(self.known[target].values, Values::Only(_)),
            _ => matches!(command, Command::Return(_)),
        }
    }

    /// Each part runs on into the next. None belongs to a line, so all are mapped to `nowhere`.
    fn shared_code(&mut self, nowhere: Span) -> Result<(), Diagnostic> {
        self.out.at(self.program.lines[0].1)?.jump(self.labels[0]);
        self.out.at(nowhere)?.on_fault(
            ErrorKind::OutOfGas,
            "the gas ran out on the way from one line to another",
        );
        if let Some(printer) = self.printer {
            self.out.bind(printer);
            self.print_variables();
        }
        let numbered = self.program.lines.iter().zip(1..);
        let after_calls: Vec<u32> = numbered
            .filter(|((command, _), _)| matches!(command, Command::Call(_)))
            .map(|(_, next)| next)
            .collect();
        self.out.bind(self.to_caller);
        self.out.search(&after_calls, &mut |out, line| {
            go_if_top_is(out, &self.labels, line)
        });

        let lines: Vec<u32> = (0..self.labels.len() as u32).collect();
        self.out.bind(self.to_any_line);
        self.out.search(&lines, &mut |out, line| {
            _ = out.op(Drop).jump(label_of(&self.labels, line))
        });
        Ok(())
    }
}

/// Any line past the last is the end.
fn label_of(labels: &[Label], line: u32) -> Label {
    labels[(line as usize).min(labels.len() - 1)]
}

/// `n -- n`, unless it jumps.
fn go_if_top_is(out: &mut Emitter, labels: &[Label], line: u32) {
    out.op(Dup)
        .int(line)
        .ops(&[Eq, If, Drop])
        .jump(label_of(labels, line))
        .op(Then);
}
