//! Checking a script whose source is at hand.

use std::{collections::HashSet, iter::successors};

use super::{
    check::check,
    code::Code,
    options::{CheckError, Options},
    reach::live_offsets,
    report::Report,
    warning::{Warning, WarningKind},
};
use crate::{
    consensus::{bytecode::Instruction, error::Part, policy::Policy},
    tooling::lang::{Compiled, Language},
};

/// What `tollscript check` reports: [`check`], with the script's hidden functions, and without the
/// warnings that an `allow:` comment silences. For Toll the default policy is the standard one.
///
/// Without a `witness`, findings in [`Part::Witness`] are in
/// [`Compiled::hidden_functions`]. The compiler's own [warnings](Compiled::warnings) are not
/// repeated in the report.
///
/// # Errors
/// The policy or the witness is invalid.
pub fn check_compiled(
    script: &Compiled,
    witness: Option<&Compiled>,
    options: &Options,
) -> Result<Report, CheckError> {
    let mut options = options.clone();
    if script.language() == Language::Toll {
        options.policy.get_or_insert_with(Policy::standard);
    }
    let mut functions = None;
    if let Some(witness) = witness {
        options.witness = Some(witness.bytecode().to_vec());
    } else {
        functions = script.hidden_functions();
        options.hidden_functions = functions.as_ref().map(|code| code.bytecode().to_vec());
    }
    let mut report = check(script.bytecode(), &options)?;
    if script.language() != Language::Forth {
        pass_over_spare_copies(&mut report, script);
    }
    report.silence(script, witness.or(functions.as_ref()));
    Ok(report)
}

/// A compiler may write a word out several times, as for each type that its operands may have, and
/// need only some of the copies. Such a word is reachable.
fn pass_over_spare_copies(report: &mut Report, script: &Compiled) {
    let is_unreachable =
        |warning: &Warning| -> bool { warning.kind == WarningKind::UnreachableCode };
    if !report.warnings.iter().any(is_unreachable) {
        return;
    }
    let Ok(code) = Code::new(Part::Script, script.bytecode(), &report.policy) else {
        return;
    };
    let live = live_offsets(&code);
    let word_at = |offset: usize| -> Option<usize> { Some(script.location(offset)?.span().start) };
    let offsets = code.instructions().map(|instruction| instruction.offset);
    let live_words: HashSet<_> = offsets
        .filter(|offset| live[*offset])
        .map(word_at)
        .collect();
    report.warnings.retain_mut(|warning| {
        if !is_unreachable(warning) || live[warning.offset] {
            return true;
        }
        let next = |instruction: &Instruction<'_>| code.instruction(instruction.end);
        let first_dead_word = successors(code.instruction(warning.offset), next)
            .map(|instruction| instruction.offset)
            .take_while(|offset| !live[*offset])
            .find(|offset| !live_words.contains(&word_at(*offset)));
        first_dead_word
            .inspect(|offset| warning.offset = *offset)
            .is_some()
    });
}
