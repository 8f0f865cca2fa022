//! A contract and a spend with made-up keys, for a tool that shows them.

use super::run::Runner;
use crate::{
    consensus::context::Facts,
    tooling::{
        lang::{
            Diagnostic, Options, Source,
            toll::{compile::check_defines, syntax::parse_file},
        },
        toll::contract::Contract,
    },
};

/// What [`rehearse`] made up.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rehearsal {
    /// The contract with those parameters. Anyone can work out its keys, so never pay it.
    pub contract: Contract,
    /// The witness and the facts of the last `accept` or `refuse`, whichever way that ends.
    pub spend: Option<(Vec<u8>, Facts)>,
}

/// Runs `statements` as the body of one more test in the contract's file, after its `setup`.
///
/// ```
/// use tollscript::{Policy, lang::{Options, Source}, toll::rehearse, verify};
///
/// let source = Source::new("lock.toll", "contract Lock(owner: key) { path spend() { require signed(owner); } }");
/// for (signer, is_accepted) in [("owner", true), ("key(\"thief\")", false)] {
///     let made = rehearse(&source, &format!("accept spend() with {signer};"), &Options::default())?;
///     let (witness, facts) = made.spend.expect("a spend was tried");
///     let verdict = verify(made.contract.script().bytecode(), &witness, &facts, &Policy::standard())?;
///     assert_eq!(verdict.is_accepted(), is_accepted);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// The first mistake. One in `statements` is at a line after the source's last.
pub fn rehearse(
    source: &Source,
    statements: &str,
    options: &Options,
) -> Result<Rehearsal, Diagnostic> {
    // By itself first, so that a brace left open is not closed by what is added.
    let own_tests = parse_file(source)?.tests.len();
    let text = format!("{}\ntest \"\" {{ {statements}\n}}", source.text());
    let source = Source::new(source.name(), &text);
    let file = parse_file(&source)?;
    check_defines(&source, &file.contract, &options.defines)?;

    let (own, added) = file.tests.split_at(own_tests);
    let setups = own.iter().filter(|test| test.name.is_none());
    let body = Vec::from_iter(setups.chain(added).flat_map(|test| &test.body));
    let mut runner = Runner::new(&source, &file, options);
    runner.judges = false;
    runner.run(&body)?;
    let (_, contract) = runner
        .compiled
        .expect("a run that succeeds has compiled it");
    Ok(Rehearsal {
        contract,
        spend: runner.last_spend,
    })
}
