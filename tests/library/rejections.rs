//! What a rejection says beyond its kind, which is all that a vector pins.

use tollscript::{
    ErrorKind, Facts, Machine, Mode, Opcode, Part, Policy, Value,
    bytecode::{Builder, decode},
    verify,
};

#[test]
fn a_rejection_names_its_part_offset_opcode_and_gas() {
    use {ErrorKind::*, Part::*};
    let mut policy = Policy::transaction();
    policy.max_script_bytes = 3;
    let [one, add, then] = [
        Opcode::Int0.byte() + 1,
        Opcode::Add.byte(),
        Opcode::Then.byte(),
    ];
    for (script, witness, expected) in [
        (&[one; 4][..], &[][..], (ScriptTooLarge, Script, 3, None, 0)),
        (&[one], &[one, 0xff], (UnknownOpcode, Witness, 1, None, 30)),
        (
            &[one, then],
            &[],
            (Unbalanced, Script, 1, Some(Opcode::Then), 20),
        ),
        (
            &[],
            &[add],
            (WitnessNotData, Witness, 0, Some(Opcode::Add), 10),
        ),
        (
            &[one, add],
            &[],
            (StackUnderflow, Script, 1, Some(Opcode::Add), 34),
        ),
        (&[one], &[one], (UncleanStack, Script, 1, None, 36)),
    ] {
        let end = verify(script, witness, &Facts::default(), &policy)
            .unwrap()
            .into_result()
            .unwrap_err();
        assert_eq!(
            (end.kind, end.part, end.offset, end.opcode, end.gas_used),
            expected
        );
    }
}

#[test]
fn a_decoding_error_shows_its_kind_and_offset() {
    let error = decode(&[Opcode::Nop.byte(), 0xff])
        .find_map(Result::err)
        .unwrap();
    assert!(
        error
            .to_string()
            .starts_with("unknown_opcode at offset 1: "),
        "{error}"
    );
}

/// Each handler finds this out for itself, and must do so before it looks at a type or charges more.
#[test]
fn too_few_operands_are_an_underflow_whatever_their_types() {
    let policy = Policy::program();
    let fillers = [
        Value::int(1),
        Value::long(1),
        Value::binary(&[1; 9]),
        Value::nil(),
    ];
    for &opcode in Opcode::ALL {
        let script = match opcode {
            Opcode::If => vec![opcode.byte(), Opcode::Then.byte()],
            Opcode::JumpIf => vec![opcode.byte(), 0, 0, 0, 0],
            _ => vec![opcode.byte()],
        };
        for height in 0..opcode.pops() as usize {
            for filler in &fillers {
                let stack = vec![filler.clone(); height];
                let mut witness = Builder::new();
                let witness = stack
                    .iter()
                    .fold(&mut witness, Builder::value)
                    .finish()
                    .unwrap();
                let mut machine = Machine::new();
                let mut run = |script: &[u8]| {
                    let verdict =
                        machine.run(Mode::Execute, script, &witness, &Facts::default(), &policy);
                    verdict.unwrap()
                };
                let gas = run(&[]).gas_used() + 10 * script.len() as u64 + policy.base_gas(opcode);
                let rejection = run(&script).into_result().unwrap_err();
                assert_eq!(
                    (rejection.kind, rejection.gas_used),
                    (ErrorKind::StackUnderflow, gas),
                    "{opcode}"
                );
                assert_eq!(machine.state().stack(), stack, "{opcode}");
            }
        }
    }
}
