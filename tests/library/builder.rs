//! What the builder encodes, and the mistakes that it reports.

use tollscript::{
    Facts, Opcode, Policy, Value,
    bytecode::{BuildError, Builder, Operand},
    execute,
};

use crate::nested;

#[test]
fn an_int_takes_its_shortest_encoding() {
    let encoded =
        |number: u32| -> String { hex::encode(Builder::new().int(number).finish().unwrap()) };
    assert_eq!(
        [0, 35, 36, 255, 256, 65_535, 65_536].map(encoded),
        ["8c", "af", "0324", "03ff", "040100", "04ffff", "0000010000"]
    );
}

#[test]
fn an_immediate_must_suit_its_opcode() {
    for (opcode, operand) in [
        (Opcode::Jump, Operand::None),
        (Opcode::Dup, Operand::Int(0)),
        (Opcode::Long, Operand::Int(0)),
        (Opcode::Int0, Operand::Int(36)),
        (Opcode::Int1, Operand::Int(256)),
        (Opcode::Int2, Operand::Int(65_536)),
    ] {
        assert_eq!(
            Builder::new().instruction(opcode, operand).finish(),
            Err(BuildError::WrongOperand(opcode))
        );
    }
}

#[test]
fn a_label_is_placed_exactly_once() {
    let mut builder = Builder::new();
    let label = builder.label();
    assert_eq!(
        builder.jump(label).finish(),
        Err(BuildError::MisplacedLabel)
    );
    let label = builder.label();
    assert_eq!(
        builder.bind(label).bind(label).finish(),
        Err(BuildError::MisplacedLabel)
    );
    assert_eq!(
        Builder::new().bind(label).finish(),
        Err(BuildError::MisplacedLabel)
    );
    assert_eq!(
        Builder::new().jump_if(label).finish(),
        Err(BuildError::MisplacedLabel)
    );

    let (back, ahead) = (builder.label(), builder.label());
    let code = builder
        .bind(back)
        .jump(ahead)
        .jump_if(back)
        .bind(ahead)
        .finish();
    assert_eq!(hex::encode(code.unwrap()), "be00000005bffffffff6");
}

#[test]
fn the_first_mistake_is_reported_and_then_forgotten() {
    let mut builder = Builder::new();
    builder.op(Opcode::Binary).value(&nested(65)).int(1);
    assert_eq!(
        builder.finish(),
        Err(BuildError::WrongOperand(Opcode::Binary))
    );
    assert_eq!(
        builder.op(Opcode::Nop).finish(),
        Ok(vec![Opcode::Nop.byte()])
    );
}

#[test]
fn a_value_that_no_policy_allows_is_refused_unwritten() {
    let vast = (0..60).fold(Value::nil(), |half, _| Value::list([half.clone(), half]));
    for value in [nested(65), vast] {
        assert_eq!(
            Builder::new().value(&value).finish(),
            Err(BuildError::TooLarge)
        );
    }
}

#[test]
fn any_other_value_makes_a_witness_that_pushes_it() {
    let binaries = Value::list((0..40).map(|length| Value::binary(&vec![length; length.into()])));
    for value in [nested(64), binaries, Value::long(-1)] {
        let witness = Builder::new().value(&value).finish().unwrap();
        let verdict = execute(&[], &witness, &Facts::default(), &Policy::transaction()).unwrap();
        assert_eq!(verdict.into_result().unwrap().stack, [value]);
    }
}

#[test]
fn each_literal_pushes_its_own_bytes_wherever_it_stands() {
    let literals = [33, 33, 32, 34, 200, 9, 33]
        .into_iter()
        .zip(1..)
        .map(|(length, byte)| vec![byte; length]);
    let literals: Vec<Vec<u8>> = literals.collect();
    let expected: Vec<Value> = literals.iter().map(|bytes| Value::binary(bytes)).collect();
    for padding in 0..70 {
        let mut script = Builder::new();
        script.ops(&[Opcode::Nop].repeat(padding));
        for bytes in &literals {
            script.binary(bytes);
        }
        let verdict = execute(
            &script.finish().unwrap(),
            &[],
            &Facts::default(),
            &Policy::transaction(),
        );
        assert_eq!(verdict.unwrap().into_result().unwrap().stack, expected);
    }
}
