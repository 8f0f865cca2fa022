//! `tollscript vectors`.

use std::io::{self, Write};

use clap::{Args, ValueEnum, ValueHint};
use tollscript::{
    Engine, NodeFailure,
    cases::{Case, Observed, Vector, VectorReader, case_files},
    lang::printable,
};

use crate::{
    console,
    exit::{Exit, Stop, status},
    input::Input,
};

/// Run files or folders of cases and transactions, and compare each with what it expects
#[derive(Debug, Args)]
#[command(after_help = "\
Examples:
  tollscript vectors testvectors
  tollscript vectors mine.jsonl --engine plain")]
pub(crate) struct Flags {
    /// JSON Lines files, or folders to search for .jsonl files; `-` is standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<Input>,
    /// The engines that each case runs on; they must also agree with each other
    #[arg(long, value_delimiter = ',', default_value = "plain,tuned")]
    engine: Vec<EngineName>,
    /// Print each case's result object, one a line; mismatches and the count go to standard error
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EngineName {
    Plain,
    Tuned,
    Adaptive,
}

impl EngineName {
    fn engine(self) -> (Engine, &'static str) {
        match self {
            Self::Plain => (Engine::Plain, "plain"),
            Self::Tuned => (Engine::Tuned, "tuned"),
            Self::Adaptive => (Engine::Adaptive, "adaptive"),
        }
    }
}

pub(super) fn run(flags: &Flags) -> Exit {
    let mut out = console::results();
    let (mut passed, mut failed) = (0u64, 0u64);
    for file in flags.files()? {
        for record in VectorReader::new(file.open()?).map_err(|cause| file.fault(cause))? {
            let (position, vector) = record.map_err(|cause| file.fault(cause))?;
            let no_verdict = |cause: NodeFailure| file.fault(format_args!("{position}: {cause}"));
            let (name, mismatches) = match vector {
                Vector::Case(case) => {
                    let (observed, mismatches) = flags.check(&case).map_err(no_verdict)?;
                    if flags.json {
                        console::write_json(&mut out, &observed)?;
                    }
                    (case.name, mismatches)
                }
                Vector::Transaction(case) => {
                    if flags.json {
                        console::write_json(&mut out, &case.file.validate().map_err(no_verdict)?)?;
                    }
                    let mismatches = case.mismatches().map_err(no_verdict)?;
                    (case.name, mismatches)
                }
                _ => return Err(file.fault(format_args!("{position}: an unknown kind of vector"))),
            };
            if mismatches.is_empty() {
                passed += 1;
                continue;
            }
            failed += 1;
            let name = name.map_or(String::new(), |name| format!(" ({name:.100})"));
            flags.tell(&mut out, &format!("FAIL {file}, {position}{name}"))?;
            mismatches
                .iter()
                .try_for_each(|mismatch| flags.tell(&mut out, &format!("  {mismatch}")))?;
        }
    }
    if passed + failed == 0 {
        let paths: Vec<String> = flags.paths.iter().map(Input::to_string).collect();
        return Err(Stop::at(paths.join(", "), "there are no cases"));
    }
    flags.tell(&mut out, &format!("{passed} passed, {failed} failed"))?;
    Ok(status(failed == 0))
}

impl Flags {
    fn files(&self) -> Result<Vec<Input>, Stop> {
        let mut files = Vec::new();
        for input in &self.paths {
            if input.path().is_dir() && !input.is_stdin() {
                let found = case_files(input.path()).map_err(Stop::new)?;
                files.extend(
                    found
                        .into_iter()
                        .map(|path| Input::from(path.into_os_string())),
                );
            } else {
                files.push(input.clone());
            }
        }
        Ok(files)
    }

    /// The first engine's result, how it misses the expectation, and how the others differ from it.
    fn check(&self, case: &Case) -> Result<(Option<Observed>, Vec<String>), NodeFailure> {
        let (mut first, mut mismatches) = (None::<(Observed, &str)>, Vec::new());
        for (engine, name) in self.engine.iter().map(|name| name.engine()) {
            let observed = case.run(engine)?;
            match &first {
                Some((reference, its_name)) => {
                    let differences = reference.results().mismatches(&observed);
                    mismatches.extend(
                        differences
                            .iter()
                            .map(|line| format!("{name} differs from {its_name}: {line}")),
                    );
                }
                None => {
                    mismatches = case.expect.mismatches(&observed);
                    first = Some((observed, name));
                }
            }
        }
        Ok((first.map(|(observed, _)| observed), mismatches))
    }

    fn tell(&self, out: &mut impl Write, line: &str) -> io::Result<()> {
        if self.json {
            console::note(line);
        } else {
            writeln!(out, "{}", printable(line))?;
        }
        out.flush()
    }
}
