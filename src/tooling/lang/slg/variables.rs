//! What is known of each Simplelang variable before the program runs.

use super::command::{Argument, Command, Program, Variable};

/// The values that a variable is given anywhere in the program.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Values {
    #[default]
    None,
    Only(i32),
    Many,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Knowledge {
    pub(super) values: Values,
    /// The line that declares it on every run, before any jump could pass it by.
    declared_at: Option<usize>,
    is_ever_deleted: bool,
}

impl Knowledge {
    /// Lines up to its declaration run once before it, but no later line does.
    pub(super) fn surely_exists_at(&self, line: usize) -> bool {
        !self.is_ever_deleted
            && self
                .declared_at
                .is_some_and(|declaration| declaration < line)
    }
}

/// The variable that `command` sets on `line`, with its value if that is a constant.
pub(super) fn assignment(command: Command, line: usize) -> Option<(Variable, Option<i32>)> {
    match command {
        Command::Declare(variable, Argument::Constant(value)) => Some((variable, Some(value))),
        Command::DeclareAndSkip { variable, .. } => Some((variable, Some(line as i32 + 1))),
        Command::Declare(variable, _)
        | Command::Add(variable, _)
        | Command::Negate(variable)
        | Command::Input(variable)
        | Command::Pop(Some(variable)) => Some((variable, None)),
        _ => None,
    }
}

pub(super) fn study(program: &Program<'_>) -> Vec<Knowledge> {
    let mut variables = vec![Knowledge::default(); program.names.len()];
    // The next line of the opening that every run goes through, until the first jump ends it.
    let mut opening = Some(0);
    for (line, &(command, _)) in program.lines.iter().enumerate() {
        let is_in_opening = opening == Some(line);
        if let Some((variable, value)) = assignment(command, line) {
            let known = &mut variables[variable];
            known.values = match value.map(Values::Only) {
                Some(only) if known.values == Values::None || known.values == only => only,
                _ => Values::Many,
            };
            // A command that needs the variable to exist either finds that it does, or fails.
            known.declared_at = known.declared_at.or(is_in_opening.then_some(line));
        }
        if let Command::Delete(variable) | Command::Return(Argument::Variable(variable)) = command {
            variables[variable].is_ever_deleted = true;
        }
        if is_in_opening {
            opening = match command {
                Command::Jump { .. } | Command::Call(_) | Command::Return(_) => None,
                Command::DeclareAndSkip { end, .. } => Some(end),
                _ => Some(line + 1),
            };
        }
    }
    variables
}
