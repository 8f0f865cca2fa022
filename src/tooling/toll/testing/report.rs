//! All the tests of a file, and what they leave unreached.

use std::collections::BTreeSet;

use super::run::Runner;
use crate::tooling::lang::{
    Diagnostic, Options, Source,
    diagnostic::quoted,
    toll::{
        compile::check_defines,
        syntax::{
            parse_file,
            tree::{Statement, TestStatement},
        },
    },
};

/// What [`run_tests`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestReport {
    /// Each test, in order.
    pub tests: Vec<TestOutcome>,
    /// A warning for each path, and each `require` of another path, that no test reaches. Their
    /// codes are `unreached_path` and `unreached_require`.
    pub unreached: Vec<Diagnostic>,
    /// The compiler's warnings, for the parameters of the last test.
    pub warnings: Vec<Diagnostic>,
}

/// How one test ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TestOutcome {
    /// The text after `test`.
    pub name: String,
    /// Why it failed, if it did. A compile error under its parameters is a failure too.
    pub failure: Option<Diagnostic>,
}

/// Runs the tests in a contract's file, each spend on the VM with a real witness.
///
/// [`Options::defines`] may give parameters that a test does not set.
///
/// ```
/// use tollscript::lang::{Options, Source};
///
/// let source = Source::new("lock.toll", r#"
///     contract Lock(owner: key) { path spend() { require signed(owner); } }
///     test "only the owner spends" {
///         accept spend() with owner;
///         refuse spend() with key("mallory");
///     }"#);
/// let report = tollscript::toll::run_tests(&source, &Options::default())?;
/// assert!(report.tests[0].failure.is_none() && report.unreached.is_empty());
/// # Ok::<(), tollscript::lang::Diagnostic>(())
/// ```
///
/// # Errors
/// The file does not parse, a define is no parameter, or the contract compiles for no test.
pub fn run_tests(source: &Source, options: &Options) -> Result<TestReport, Diagnostic> {
    let file = parse_file(source)?;
    check_defines(source, &file.contract, &options.defines)?;
    let setups = file.tests.iter().filter(|test| test.name.is_none());
    let setup: Vec<&TestStatement> = setups.flat_map(|setup| &setup.body).collect();

    let mut runner = Runner::new(source, &file, options);
    let mut tests = Vec::new();
    for test in &file.tests {
        let Some(name) = test.name.clone() else {
            continue;
        };
        let statements: Vec<&TestStatement> = setup.iter().copied().chain(&test.body).collect();
        let mut failure = runner.run(&statements).err();
        if !test
            .body
            .iter()
            .any(|statement| matches!(statement, TestStatement::Expect(_)))
        {
            let error = source.error(test.span, "this test tries no spend");
            failure.get_or_insert(error.with_hint("add an `accept` or a `refuse`"));
        }
        tests.push(TestOutcome { name, failure });
    }

    if let (None, Some(error)) = (&runner.compiled, runner.compile_error) {
        return Err(error);
    }

    let mut unreached = Vec::new();
    for (number, path) in file.contract.paths.iter().enumerate() {
        if runner.taken_paths.contains(&number) {
            add_unreached(source, &path.body, &runner.reached, &mut unreached);
        } else {
            let name = quoted(source.slice(path.name));
            let warning = Diagnostic::warning(format!("no test takes the path {name}"));
            unreached.push(
                warning
                    .at(source.locate(path.name))
                    .with_code("unreached_path"),
            );
        }
    }
    let last = runner
        .compiled
        .map(|(_, contract)| contract.script().warnings().to_vec());
    Ok(TestReport {
        tests,
        unreached,
        warnings: last.unwrap_or_default(),
    })
}

fn add_unreached(
    source: &Source,
    block: &[Statement],
    reached: &BTreeSet<usize>,
    unreached: &mut Vec<Diagnostic>,
) {
    for statement in block {
        match statement {
            Statement::Require(span, _) if reached.range(span.range()).next().is_none() => {
                let warning = Diagnostic::warning("no test reaches this `require`");
                unreached.push(
                    warning
                        .at(source.locate(*span))
                        .with_code("unreached_require"),
                );
            }
            Statement::If(arms, otherwise) => {
                for block in arms.iter().map(|(_, block)| block).chain([otherwise]) {
                    add_unreached(source, block, reached, unreached);
                }
            }
            _ => {}
        }
    }
}
