//! NotSoGood.

use tollscript::{ErrorKind, Facts, Policy, execute, lang::Language::Nsg};

use crate::running::{compiled, fault, output, refusal, run};

#[test]
fn shuffles() {
    assert_eq!(output(Nsg, "1 2 over print swap print print"), "1\n1\n2\n");
    assert_eq!(output(Nsg, "1 2 2dup - print - print//comment"), "-1\n-1\n");
}

#[test]
fn comparisons_are_signed_and_give_numbers() {
    for (word, results) in [
        ("<", "100"),
        ("<=", "110"),
        ("=", "010"),
        ("!=", "101"),
        (">=", "011"),
        (">", "001"),
    ] {
        let kept = [-1, 0, 1]
            .map(|x| format!("{x} 0 {word} 0 + print "))
            .concat();
        let tested = [-1, 0, 1]
            .map(|x| format!("if {x} 0 {word} do 1 else 0 end print "))
            .concat();
        assert_eq!(
            output(Nsg, &(kept + &tested)).replace('\n', ""),
            results.repeat(2),
            "{word}"
        );
    }
}

#[test]
fn memory_starts_as_zeros_and_keeps_low_bytes() {
    assert_eq!(
        output(
            Nsg,
            "63999 load8 print 63999 -1 store8 63999 load8 print 5 load8 print"
        ),
        "0\n255\n0\n"
    );
}

#[test]
fn a_load_costs_the_same_at_any_address() {
    let gas = |address: u32| -> u64 {
        let program = compiled(Nsg, &format!("63999 1 store8 {address} load8"));
        execute(
            program.bytecode(),
            &[],
            &Facts::default(),
            &Policy::program(),
        )
        .unwrap()
        .gas_used()
    };
    assert_eq!(gas(1), gas(63_998));
}

#[test]
fn faults() {
    for access in ["-1 load8", "64000 load8", "4294967296 0 store8"] {
        assert_eq!(
            fault(Nsg, &format!("\n{access}")),
            "2 failed: this address is outside the 64,000 bytes of memory"
        );
    }
    assert_eq!(
        fault(Nsg, "9223372036854775807 1\n+"),
        "2 overflow: the result does not fit in 64 bits"
    );
    assert_eq!(
        fault(Nsg, "if do end"),
        "1 stack_underflow: `do` finds no value to test"
    );
    assert_eq!(
        run(Nsg, "256 load8", &Policy::transaction())
            .result
            .unwrap_err()
            .kind,
        ErrorKind::OutOfRange
    );
}

#[test]
fn compile_errors() {
    assert_eq!(refusal(Nsg, "1\n prnt"), "2:2 unknown word `prnt`");
    assert_eq!(
        refusal(Nsg, "9223372036854775808"),
        "1:1 this number does not fit in 64 bits"
    );
    assert_eq!(refusal(Nsg, "1 do"), "1:3 `do` is out of place");
    assert_eq!(refusal(Nsg, "if 1 end"), "1:6 `end` is out of place");
    assert_eq!(
        refusal(Nsg, "while 1 do else end"),
        "1:12 `else` is out of place"
    );
    assert_eq!(
        refusal(Nsg, "if 1 do else else end"),
        "1:14 `else` is out of place"
    );
    assert_eq!(refusal(Nsg, "while 1 do"), "1:1 this `while` has no `end`");
}
