//! Gives SHREK programs a function of the embedder's own, beside the standard host's.

use std::{error::Error, io};

use tollscript::{
    Answer, Context, ContextError, HostCall, Policy, Value, execute,
    lang::{Language, Options, Source, StandardHost, compile},
};

/// SHREK's built-in functions end at 10.
const COUNT_ONES: u32 = 11;

const PROGRAM: &str = "
    SRRRRRRR SRRRRRRRRRE    # 7 squared is 49, or 110001 in binary
    SRRRRRRRRRRRE           # function 11 counts the ones
    SRE                     # print
";

struct Embedder;

impl Context for Embedder {
    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        if number != COUNT_ONES {
            return Err(ContextError::UNAVAILABLE);
        }
        call.charge(4)?;
        let bits = call.pop_int()?;
        call.push(Value::int(bits.count_ones()))
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let program = compile(
        &Source::new("ones.shrek", PROGRAM),
        Language::Shrek,
        &Options::default(),
    )?;
    let host = StandardHost::new(io::stdin().lock(), io::stdout());
    let outcome = execute(
        program.bytecode(),
        &[],
        &host.over(&Embedder),
        &Policy::program(),
    )?
    .into_result()?;
    assert_eq!(program.exit_code(&outcome.stack), Some(3));
    Ok(())
}

#[test]
fn runs() -> Result<(), Box<dyn Error>> {
    main()
}
