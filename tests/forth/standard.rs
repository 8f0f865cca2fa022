//! What Forth has for the standard transaction: the names of its fields, and canonical witnesses.

use tollscript::{
    ErrorKind, Facts, Policy, Value, execute,
    lang::{Compiled, Language, Options, Source},
    transaction::Field,
    verify,
};

use super::{bytes, error, script, stack, witness};

#[test]
fn each_name_reads_its_field() {
    for field in Field::FIXED {
        let named = bytes(&format!("include standard.fs {}", field.name()));
        assert_eq!(named, bytes(&format!("{} tx_field", field.number())));
    }
    // Addresses are hashes of these bytes.
    assert_eq!(
        bytes("include standard.fs output_entry"),
        bytes("dup 1073741824 < or_die 1073741824 + tx_field")
    );
    assert_eq!(
        bytes("include standard.fs coin_entry"),
        bytes("dup 2147483648 < or_die 2147483648 + tx_field")
    );
}

#[test]
fn an_index_cannot_wrap_round_to_another_field() {
    let mut facts = Facts::default();
    facts.set_field(Field::output(2).unwrap().number(), Value::int(20));
    facts.set_field(Field::coin(2).unwrap().number(), Value::int(30));
    facts.empty_fields_from = Some(0);
    let run = |words: &str| {
        let code = script(&format!("include standard.fs {words}"));
        let verdict = execute(code.bytecode(), &[], &facts, &Policy::standard()).unwrap();
        let result = verdict.into_result();
        result.map(|end| end.stack).map_err(|fault| fault.kind)
    };
    assert_eq!(run("2 output_entry"), Ok(vec![Value::int(20)]));
    assert_eq!(run("2 coin_entry"), Ok(vec![Value::int(30)]));
    assert_eq!(run("1073741823 output_entry"), Ok(vec![Value::nil()]));
    assert_eq!(run("1073741824 output_entry"), Err(ErrorKind::Failed));
    assert_eq!(run("2147483648 coin_entry"), Err(ErrorKind::Failed));
}

#[test]
fn a_source_keeps_its_own_names() {
    assert_eq!(bytes("include standard.fs macro fee 9 ; fee"), bytes("9"));
    assert_eq!(stack(&script("7 fee ! fee @"), &[]), "7");
    assert_eq!(
        bytes(": standard.fs 1 ; include standard.fs"),
        bytes(": f 1 ; include f")
    );
    let clash = error("include standard.fs 7 fee !").to_string();
    assert!(clash.contains("is a field of the transaction"), "{clash}");
    let typo = error("include standard.fs coin_amuont").to_string();
    assert!(typo.contains("coin_amount"), "{typo}");
    let other = error("include mine.fs").to_string();
    assert!(other.contains("the one file"), "{other}");
}

fn canonical(script: &Compiled, text: &str) -> Compiled {
    let mut options = Options::default();
    options.canonical_witness = true;
    let source = Source::new("witness.fs", text);
    let compiled = script.compile_witness(&source, Language::Forth, &options);
    compiled.unwrap()
}

#[test]
fn a_witness_is_written_in_canonical_form() {
    let lock = script(
        "hidden : a 1 ; hidden : b 2 ; hidden : c 3 ;
         a call b call c call + + ==2 or_die [5, [0x00000006]] ==2",
    );
    let judge = |witness: &Compiled| {
        let (facts, policy) = (Facts::default(), Policy::standard());
        let verdict = verify(lock.bytecode(), witness.bytecode(), &facts, &policy);
        let result = verdict.unwrap().into_result();
        result.map(drop).map_err(|fault| fault.kind)
    };
    let text = "[5, [0x00000006]] include c int4 6 include a include b include a";
    let as_written = witness(&lock, text);
    assert_eq!(judge(&as_written), Err(ErrorKind::WitnessNotCanonical));
    let rewritten = canonical(&lock, text);
    assert_eq!(judge(&rewritten), Ok(()));

    let mut bodies = Vec::new();
    for function in rewritten.functions() {
        let start = function.body().unwrap().start;
        assert_eq!(rewritten.function_at(start).unwrap().id(), function.id());
        bodies.push((function.name(), rewritten.location(start).unwrap().text()));
    }
    bodies.sort();
    assert_eq!(bodies, [("a", "1"), ("b", "2"), ("c", "3")]);
    let last = rewritten.location(rewritten.bytecode().len() - 1).unwrap();
    assert_eq!(last.text(), "int4 6");
}

#[test]
fn a_witness_that_cannot_run_is_left_as_it_is() {
    let lock = script("1");
    let unchanged = witness(&lock, "int4 1 dup");
    assert_eq!(
        canonical(&lock, "int4 1 dup").bytecode(),
        unchanged.bytecode()
    );
}
