//! Huge lists need no more native stack than small ones.

use std::thread;

use tollscript::{ErrorKind, Facts, Opcode, Policy, Value, bytecode::Builder};

use crate::{nested, run};

const MILLION: u32 = 1_000_000;

/// Too small to recurse once for each element, and enough for 64 levels without optimisation.
fn on_a_small_stack(work: fn()) {
    thread::Builder::new()
        .stack_size(256 << 10)
        .spawn(work)
        .unwrap()
        .join()
        .unwrap();
}

fn zeros_and(last: u32) -> Value {
    Value::list((1..MILLION).map(|_| 0).chain([last]).map(Value::int))
}

#[test]
fn a_long_list_is_compared_printed_and_dropped() {
    on_a_small_stack(|| {
        let list = zeros_and(1);
        assert!(list == zeros_and(1) && list != zeros_and(2));
        assert_eq!(
            (list.length(), list.ram()),
            (MILLION.into(), 16 + 32 * u64::from(MILLION))
        );
        assert!(list.to_string().ends_with(", 0x00000000, 0x00000001]"));
    });
}

#[test]
fn a_deep_list_is_compared_printed_and_dropped() {
    on_a_small_stack(|| {
        let around = |core: u32| -> Value {
            (0..MILLION / 5).fold(Value::int(core), |inner, _| {
                Value::list([inner, Value::nil()])
            })
        };
        let list = around(1);
        assert!(list == around(1) && list != around(2));
        assert_eq!(list.depth(), MILLION / 5 + 1);
        assert_eq!(
            format!("{list:?}"),
            format!("{}[...], [...]]{}", "[".repeat(64), ", []]".repeat(63))
        );
        assert_eq!(nested(MILLION).depth(), MILLION);
    });
}

#[test]
fn the_deepest_list_of_the_rules_is_printed_whole() {
    assert_eq!(nested(64).to_string(), "[".repeat(64) + &"]".repeat(64));
}

#[test]
fn a_script_copies_compares_and_drops_a_long_list() {
    on_a_small_stack(|| {
        let mut facts = Facts::default();
        facts.fields = vec![
            Value::list((0..MILLION / 10).map(Value::int)),
            nested(MILLION / 10),
        ];
        let mut script = Builder::new();
        script.int(0).ops(&[
            Opcode::TxField,
            Opcode::Dup,
            Opcode::Reverse,
            Opcode::Reverse,
            Opcode::Eq,
        ]);
        let outcome = run(&script.finish().unwrap(), &facts, &Policy::program());
        assert_eq!(outcome.unwrap().stack, [Value::flag(true)]);

        let too_deep = script.int(1).op(Opcode::TxField).finish().unwrap();
        assert_eq!(
            run(&too_deep, &facts, &Policy::program()),
            Err(ErrorKind::TooDeep)
        );
    });
}
