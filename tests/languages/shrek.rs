//! SHREK. That the optimiser changes no result is tested beside it.

use tollscript::{
    Answer, Context, HostCall, Policy, Value, execute,
    lang::Language::{Nsg, Shrek},
};

use crate::running::{compiled, fault, output, refusal, run};

fn call(function: usize) -> String {
    format!("S{}E ", "R".repeat(function))
}

/// Doubles and bumps its way through the bits.
fn push(value: i32) -> String {
    let bit = |place: u32| -> String { call(7) + if value >> place & 1 == 1 { "R" } else { "" } };
    "S ".to_owned() + &(0..32).rev().map(bit).collect::<String>()
}

#[test]
fn arithmetic_is_signed_and_wraps() {
    let operations: [fn(i32, i32) -> i32; 5] = [
        i32::wrapping_add,
        i32::wrapping_sub,
        i32::wrapping_mul,
        i32::wrapping_div,
        i32::wrapping_rem,
    ];
    let values = [i32::MIN, -7, -1, 2, 7, i32::MAX];
    for (operation, function) in operations.into_iter().zip(2..) {
        for (x, y) in values.into_iter().flat_map(|x| values.map(|y| (x, y))) {
            // A label keeps the optimiser from doing the work.
            for barrier in ["", "!E!"] {
                let text = [
                    push(x),
                    push(y),
                    barrier.to_owned(),
                    call(function),
                    call(1),
                ]
                .concat();
                assert_eq!(
                    output(Shrek, &text),
                    format!("{}\n", operation(x, y)),
                    "{x} {y} {function}"
                );
            }
        }
    }
}

#[test]
fn constants_fold_to_one_push() {
    assert_eq!(
        compiled(Shrek, "SRRR SRRRRRRRRRRE SRRRRE R").bytecode(),
        compiled(Shrek, "SRRRRRRRRRR").bytecode()
    );
    assert_eq!(compiled(Shrek, "SRRRRRRRRRR").bytecode().len(), 1);
}

#[test]
fn function_numbers_and_jump_types_may_be_computed() {
    assert_eq!(output(Shrek, "SRRR SRRRRRRRRR !S! E SR !H! E"), "9\n");
    assert_eq!(
        output(
            Shrek,
            &(push(-4) + "SRR !S! K!E! R !E! SRE SR !H! K!K! R !K! SRE")
        ),
        "-4\n-3\n"
    );
}

#[test]
fn functions_from_11_are_the_embedders() {
    struct Echo;
    impl Context for Echo {
        fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
            call.push(Value::int(number))
        }
    }
    let program = compiled(Shrek, &(call(11) + &push(500) + "!S! E"));
    let outcome = execute(program.bytecode(), &[], &Echo, &Policy::program())
        .unwrap()
        .into_result()
        .unwrap();
    assert_eq!(outcome.stack, [Value::int(11), Value::int(500)]);
}

#[test]
fn exit_codes() {
    for (text, code) in [
        (String::new(), 0),
        (push(-2), -2),
        (push(1) + &push(300), 300),
    ] {
        let stack = run(Shrek, &text, &Policy::program()).result.unwrap();
        assert_eq!(compiled(Shrek, &text).exit_code(&stack), Some(code));
    }
    assert_eq!(compiled(Nsg, "").exit_code(&[]), None);
}

#[test]
fn faults() {
    assert_eq!(
        fault(Shrek, "S\nK!EE!"),
        "2 failed: the label `!EE!` is not defined"
    );
    assert_eq!(
        fault(Shrek, "!E! SRRRK!E!"),
        "1 failed: the jump type is not 0, 1 or 2"
    );
    assert_eq!(
        fault(Shrek, &call(12)),
        "1 unavailable: there is no function 12"
    );
    assert_eq!(fault(Shrek, "SR S\nSRRRRRE"), "2 division_by_zero: ");
    // As an unsigned number, this one would be the standard host's.
    for barrier in ["", "!E!"] {
        let text = push(i32::MIN) + barrier + "E";
        assert_eq!(
            fault(Shrek, &text),
            "1 failed: there is no function with a negative number"
        );
    }
}

#[test]
fn compile_errors_and_warnings() {
    assert_eq!(
        refusal(Shrek, "S # é\n sR"),
        "2:2 `s` is not a SHREK command"
    );
    assert_eq!(refusal(Shrek, "SK S"), "1:2 `K` needs a label after it");
    for label in ["!", "!!", "!SH", "!SX!"] {
        assert_eq!(refusal(Shrek, label), "1:1 this label is not complete");
    }
    assert_eq!(
        refusal(Shrek, "!S! !S!"),
        "1:5 the label `!S!` is defined twice"
    );
    assert_eq!(
        compiled(Shrek, "SK!H!").warnings()[0].message(),
        "the label `!H!` is not defined"
    );
}
