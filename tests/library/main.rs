//! The core as an embedder meets it, through the public API.

mod budget;
mod builder;
mod canonical;
mod failures;
mod host;
mod loading;
mod machine;
mod rejections;
mod traits;
mod tuned;
mod values;
#[cfg(feature = "compilers")]
mod workloads;

use tollscript::{Context, Engine, ErrorKind, Machine, Mode, Outcome, Policy, Value, Verdict};

const ENGINES: [Engine; 3] = [Engine::Plain, Engine::Tuned, Engine::Adaptive];

/// What executing `script` gives, which must be the same on each engine.
#[track_caller]
fn run(script: &[u8], context: &dyn Context, policy: &Policy) -> Result<Outcome, ErrorKind> {
    let on = |engine: Engine| -> Verdict {
        Machine::with_engine(engine)
            .run(Mode::Execute, script, &[], context, policy)
            .unwrap()
    };
    let [plain, tuned, adaptive] = ENGINES.map(on);
    assert_eq!([&tuned, &adaptive], [&plain; 2]);
    plain.into_result().map_err(|rejection| rejection.kind)
}

/// A list of this `depth`, with nothing in it but lists.
fn nested(depth: u32) -> Value {
    (1..depth).fold(Value::nil(), |inner, _| Value::list([inner]))
}
