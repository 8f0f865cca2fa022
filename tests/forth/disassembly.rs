use proptest::{
    collection::vec,
    prelude::*,
    test_runner::{Config, RngSeed},
};
use tollscript::{
    Opcode, Policy, Script,
    bytecode::{Builder, Operand},
    lang::disassemble,
};

use super::*;

#[track_caller]
fn assert_round_trip(code: &[u8]) {
    Script::new(code).check(&Policy::program()).unwrap();
    assert_eq!(script(&disassemble(code)).bytecode(), code);
}

/// A valid body, in which every jump lands on some instruction of that body or on its end.
fn add_body(
    out: &mut Builder,
    choices: &[(u8, u32)],
    definitions: &[Vec<(u8, u32)>],
    in_function: bool,
) {
    let labels: Vec<_> = (0..=choices.len()).map(|_| out.label()).collect();
    let mut open_has_else: Vec<bool> = Vec::new();
    for (index, &(byte, number)) in choices.iter().enumerate() {
        out.bind(labels[index]);
        let opcode = Opcode::ALL[usize::from(byte) % Opcode::ALL.len()];
        let target = labels[number as usize % labels.len()];
        match opcode {
            Opcode::Int0 | Opcode::Int1 => out.instruction(opcode, Operand::Int(number % 36)),
            Opcode::Int2 => out.instruction(opcode, Operand::Int(number % 512)),
            Opcode::Int4 => out.instruction(opcode, Operand::Int(number >> (number % 32))),
            Opcode::Long => out.long(i64::from(number as i32) << (number % 33)),
            Opcode::Binary => out.binary(&number.to_be_bytes().repeat(3)[..number as usize % 12]),
            Opcode::Jump => out.jump(target),
            Opcode::JumpIf => out.jump_if(target),
            Opcode::If => {
                open_has_else.push(false);
                out.op(opcode)
            }
            Opcode::Else if open_has_else.pop_if(|has_else| !*has_else).is_some() => {
                open_has_else.push(true);
                out.op(opcode)
            }
            Opcode::Then if open_has_else.pop().is_some() => out.op(opcode),
            Opcode::Define | Opcode::Def if !in_function => {
                add_body(
                    out.op(opcode),
                    &definitions[number as usize % definitions.len()],
                    &[],
                    true,
                );
                out.op(Opcode::EndDefine)
            }
            Opcode::Recurse if in_function => out.op(opcode),
            Opcode::Else
            | Opcode::Then
            | Opcode::Define
            | Opcode::Def
            | Opcode::EndDefine
            | Opcode::Recurse => out,
            _ => out.op(opcode),
        };
    }
    out.ops(&vec![Opcode::Then; open_has_else.len()])
        .bind(labels[choices.len()]);
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_valid_script_compiles_back(
        top_level in vec(any::<(u8, u32)>(), 0..200),
        definitions in vec(vec(any::<(u8, u32)>(), 0..40), 1..3),
    ) {
        let mut out = Builder::new();
        add_body(&mut out, &top_level, &definitions, false);
        assert_round_trip(&out.finish().unwrap());
    }

    #[test]
    fn a_listing_compiles_only_if_the_code_is_valid(
        code in vec(prop_oneof![any::<u8>(), Just(0), 70_u8..73, 110_u8..115, 190_u8..192], 0..12),
    ) {
        let listed = Compiled::from_bytecode("code.hex", &code);
        let is_valid = Script::new(&code[..]).check(&Policy::program()).is_ok();
        let again = compile_with(listed.source().text(), &[]).ok();
        prop_assert_eq!(again.as_ref().map(Compiled::bytecode), is_valid.then_some(&code[..]));
        prop_assert_eq!(listed.warnings().is_empty(), is_valid);
    }
}

#[test]
fn conditionals_nest_without_limit_and_indentation_stops() {
    let code = [
        [Opcode::If.byte()].repeat(20_000),
        [Opcode::Then.byte()].repeat(20_000),
    ]
    .concat();
    assert_round_trip(&code);
    let deepest = disassemble(&code)
        .lines()
        .map(|line| line.len() - line.trim_start().len())
        .max();
    assert_eq!(deepest, Some(64));
}

#[test]
fn ids_are_named_only_where_the_name_compiles() {
    let later_id = hex::encode(script(": f 2 ;").functions()[0].id());
    let code = script(&format!(
        "b : a 0x{later_id} ; : b 2 ; : c b ; : d 2 ; def b ;"
    ));
    assert_round_trip(code.bytecode());
    let text = disassemble(code.bytecode());
    assert_eq!(text.matches(&format!("0x{later_id}")).count(), 1);
    assert_eq!(text.matches(&format!("f_{} ", &later_id[..8])).count(), 4);
}

#[test]
fn invalid_code_shows_what_decodes_and_where_it_stops() {
    let text = disassemble(&[141, 21, 255, 1, 2]);
    let lines: Vec<String> = text
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" "))
        .collect();
    assert_eq!(
        lines,
        [
            "1 % 0",
            "dup % 1",
            "undecodable ( 0xff0102 ) % 2: unknown_opcode: this byte is no instruction"
        ]
    );
    assert!(disassemble(&[141, 70]).contains("% 1: unbalanced"));
}

#[test]
fn bytecode_has_its_listing_as_a_source() {
    let code = Compiled::from_bytecode("code.hex", script(": f 300 drop ; f call").bytecode());
    let place = code.location(4).unwrap();
    assert_eq!(
        (place.to_string().as_str(), place.text()),
        ("code.hex:3:3", "drop")
    );
    assert_eq!(code.function_at(4).unwrap().body(), Some(1..6));
}

#[test]
fn long_code_is_listed_compactly_and_too_long_code_is_cut() {
    let with_padding = |length: usize| -> Vec<u8> {
        Builder::new()
            .op(Opcode::If)
            .binary(&vec![7; length])
            .op(Opcode::Then)
            .finish()
            .unwrap()
    };
    assert_round_trip(&with_padding(1 << 20));
    assert!(disassemble(&with_padding(1 << 20)).starts_with("if\n0x07"));
    let too_long = Compiled::from_bytecode("long.bin", &with_padding(16 << 20));
    assert_eq!(too_long.warnings()[0].code(), Some("script_too_large"));
    assert!(
        too_long
            .source()
            .line(2)
            .unwrap()
            .starts_with("undecodable")
    );
}
