//! The traits that embedders rely on. Losing one would break their builds.

use std::{error::Error, fmt::Debug, rc::Rc, sync::Arc, thread};

use tollscript::{
    block::{BlockOutcome, BlockVerdict, Spend, Verifier},
    bytecode::{
        BuildError, Builder, CheckError, DecodeError, Decoder, Instruction, Label, Operand,
    },
    *,
};

macro_rules! all_are {
    ($check:ident: $($kind:ty),*) => {
        const _: () = { $($check::<$kind>();)* };
    };
}

const fn shareable<T: Send + Sync + Clone + Debug>() {}
const fn error<T: Send + Sync + Error + 'static>() {}

all_are!(shareable: Value, Bytes<'_>, Elements<'_>, Opcode, OpcodeSet, Policy, Facts, SignatureCheck);
all_are!(shareable: Script, ScriptRef<'_>, Builder, Label, Decoder<'_>, Instruction<'_>, Operand<'_>);
all_are!(shareable: Machine, Stepper<'_>, RunState, Engine, Mode, Verdict, Outcome, ErrorKind, Part);
all_are!(shareable: Verifier<'_>, Spend<'_, Facts>, BlockVerdict, BlockOutcome);
#[cfg(feature = "std")]
all_are!(shareable: Arc<block::SignatureCache>);
all_are!(error: Rejection, NodeFailure, ContextError, PolicyError, BuildError, DecodeError, CheckError);

#[test]
fn threads_share_a_script_and_none_changes_its_literal() {
    let literal = [7; 100];
    let script = Script::new(
        Builder::new()
            .binary(&literal)
            .op(Opcode::Hash)
            .finish()
            .unwrap(),
    );
    let stack = || -> Vec<Value> {
        execute(&script, &[], &Facts::default(), &Policy::transaction())
            .unwrap()
            .into_result()
            .unwrap()
            .stack
    };
    thread::scope(|scope| {
        for thread in [stack; 4].map(|stack| scope.spawn(stack)) {
            assert_eq!(
                thread.join().unwrap(),
                [Value::binary(&crypto::sha256(&literal))]
            );
        }
    });
}

#[test]
fn a_pointer_to_a_context_is_one() {
    let mut facts = Facts::default();
    facts.height = Some(9);
    let pointers: [&dyn Context; 5] = [
        &&facts,
        &&mut facts.clone(),
        &Box::new(&facts),
        &Rc::new(&facts),
        &Arc::new(&facts),
    ];
    assert_eq!(pointers.map(|pointer| pointer.height().ok()), [Some(9); 5]);
}
