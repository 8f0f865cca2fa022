//! The Forth compiler and disassembler, the shared front end and the example scripts.

#![cfg(feature = "compilers")]

mod compiling;
mod disassembly;
#[cfg(feature = "cases")]
mod examples;
mod files;
mod messages;
mod slips;
mod standard;

use tollscript::{
    Facts, Policy, execute,
    lang::{Compiled, Diagnostic, Language, Options, Source, compile, show_value},
};

fn options(defines: &[(&str, &str)]) -> Options {
    let mut options = Options::default();
    options.defines = defines
        .iter()
        .map(|(name, value)| (name.to_string(), value.to_string()))
        .collect();
    options
}

fn compile_with(text: &str, defines: &[(&str, &str)]) -> Result<Compiled, Diagnostic> {
    compile(
        &Source::new("test.fs", text),
        Language::Forth,
        &options(defines),
    )
}

#[track_caller]
fn script(text: &str) -> Compiled {
    compile_with(text, &[]).unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn witness(script: &Compiled, text: &str) -> Compiled {
    let compiled = script.compile_witness(
        &Source::new("witness.fs", text),
        Language::Forth,
        &Options::default(),
    );
    compiled.unwrap_or_else(|error| panic!("{error}"))
}

#[track_caller]
fn bytes(text: &str) -> String {
    hex::encode(script(text).bytecode())
}

#[track_caller]
fn error(text: &str) -> Diagnostic {
    compile_with(text, &[]).expect_err("it should not compile")
}

/// The final stack, as Forth would write it.
#[track_caller]
fn stack(script: &Compiled, witness: &[u8]) -> String {
    let verdict = execute(
        script.bytecode(),
        witness,
        &Facts::default(),
        &Policy::program(),
    )
    .unwrap();
    let values = verdict.into_result().unwrap().stack;
    values
        .iter()
        .map(|value| show_value(value, 200))
        .collect::<Vec<_>>()
        .join(" ")
}
