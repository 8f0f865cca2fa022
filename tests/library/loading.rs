//! The loader's one pass against a plain reference, which makes a pass for each stage of the
//! specification. Both must name the same first fault.

use std::collections::BTreeSet;

use proptest::{
    collection::vec, prelude::*, sample::select, strategy::ValueTree, test_runner::TestRunner,
};
use tollscript::{
    ErrorKind, Facts, Machine, Mode,
    Opcode::{self, *},
    OpcodeSet, Part, Policy, Script, ScriptRef,
    bytecode::{Instruction, Operand, decode},
};

type Fault = (ErrorKind, usize);

/// An instruction, and the offset of the `:` or `def` whose body or `;` it is.
type Placed<'a> = (Instruction<'a>, Option<usize>);

fn check_nesting<'a>(instructions: &[Instruction<'a>]) -> Result<Vec<Placed<'a>>, Fault> {
    let mut open: Vec<(Opcode, usize)> = Vec::new();
    let mut placed = Vec::new();
    for instruction in instructions {
        let definition = open.iter().find(|(opcode, _)| *opcode == Define);
        let body = definition.map(|(_, offset)| *offset);
        placed.push((*instruction, body));
        match (instruction.opcode, open.last_mut()) {
            (If, _) => open.push((If, instruction.offset)),
            (Else, Some((innermost @ If, _))) => *innermost = Else,
            (Then, Some((If | Else, _))) | (EndDefine, Some((Define, _))) => drop(open.pop()),
            (Define | Def, _) if body.is_none() => open.push((Define, instruction.offset)),
            (Recurse, _) if body.is_some() => {}
            (Else | Then | EndDefine | Define | Def | Recurse, _) => {
                return Err((ErrorKind::Unbalanced, instruction.offset));
            }
            _ => {}
        }
    }
    match open.first() {
        Some((_, offset)) => Err((ErrorKind::Unbalanced, *offset)),
        None => Ok(placed),
    }
}

fn check_code(code: &[u8]) -> Result<Vec<Placed<'_>>, Fault> {
    let instructions: Result<Vec<_>, _> = decode(code).collect();
    let placed = check_nesting(&instructions.map_err(|fault| (fault.kind, fault.offset))?)?;
    for (jump, body) in &placed {
        if !matches!(jump.operand, Operand::Distance(_)) {
            continue;
        }
        let target = jump.jump_target();
        let lands_on =
            |(other, its_body): &Placed<'_>| Some(other.offset) == target && its_body == body;
        let lands_at_the_end = body.is_none() && target == Some(code.len());
        if !lands_at_the_end && !placed.iter().any(lands_on) {
            return Err((ErrorKind::BadJump, jump.offset));
        }
    }
    Ok(placed)
}

fn check_policy(placed: &[Placed<'_>], part: Part, policy: &Policy) -> Result<(), Fault> {
    const DATA: [Opcode; 13] = [
        Int0, Int1, Int2, Int4, Long, Binary, Nil, Cons, Swap, Reverse, Define, Def, EndDefine,
    ];
    for (instruction, body) in placed {
        let Instruction { opcode, offset, .. } = *instruction;
        let jumps_back = instruction
            .jump_target()
            .is_some_and(|target| target <= offset);
        if !policy.functions && [Define, Def, EndDefine, Call, Recurse].contains(&opcode) {
            return Err((ErrorKind::FunctionForbidden, offset));
        }
        if !policy.loops && (opcode == Recurse || jumps_back) {
            return Err((ErrorKind::LoopForbidden, offset));
        }
        if policy.deny.contains(opcode) || (opcode == Host && !policy.host) {
            return Err((ErrorKind::OpcodeForbidden, offset));
        }
        if part == Part::Witness && body.is_none() && !DATA.contains(&opcode) {
            return Err((ErrorKind::WitnessNotData, offset));
        }
    }
    Ok(())
}

fn reference(script: &[u8], witness: &[u8], policy: &Policy) -> Result<(), (Part, Fault)> {
    let in_witness = |fault| (Part::Witness, fault);
    let in_script = |fault| (Part::Script, fault);
    let witness = check_code(witness).map_err(in_witness)?;
    let script = check_code(script).map_err(in_script)?;
    check_policy(&witness, Part::Witness, policy).map_err(in_witness)?;
    check_policy(&script, Part::Script, policy).map_err(in_script)
}

fn jump(opcode: Opcode, distance: i32) -> Vec<u8> {
    [&[opcode.byte()], &distance.to_be_bytes()[..]].concat()
}

/// Mostly well nested, since a fault of nesting would hide those of the later stages.
fn code() -> impl Strategy<Value = Vec<u8>> {
    let word = |opcodes: &[Opcode]| select(opcodes.to_vec()).prop_map(|opcode| vec![opcode.byte()]);
    let piece = prop_oneof![
        30 => word(&[Int0, Nil, Swap]),
        10 => word(&[Nop, Call, Host, Gas]),
        2 => word(&[If, Else, Then, Define, Def, EndDefine, Recurse]),
        4 => select(vec![0, -5]).prop_map(|distance| jump(JumpIf, distance)),
        4 => (-12..8).prop_map(|distance| jump(Jump, distance)),
        // Long enough to take the offsets past the first word of a set, and full of `;`.
        4 => (0..70_u8).prop_map(|length| {
            [vec![Binary.byte(), 0, 0, 0, length], vec![EndDefine.byte(); length.into()]].concat()
        }),
        1 => select(vec![vec![0xff], vec![Long.byte()], vec![Binary.byte(), 0xff]]),
    ];
    let wrap = |open: Opcode, inner: Vec<u8>, close: Opcode| {
        [vec![open.byte()], inner, vec![close.byte()]].concat()
    };
    let block = piece.prop_recursive(3, 12, 3, move |inner| {
        let run = vec(inner, 0..3).prop_map(|pieces| pieces.concat());
        prop_oneof![
            run.clone().prop_map(move |inner| wrap(If, inner, Then)),
            (run.clone(), run.clone()).prop_map(move |(yes, no)| {
                [wrap(If, yes, Else), no, vec![Then.byte()]].concat()
            }),
            run.clone()
                .prop_map(move |inner| wrap(Define, inner, EndDefine)),
            run.prop_map(move |inner| wrap(Def, [inner, vec![Recurse.byte()]].concat(), EndDefine)),
        ]
    });
    vec(block, 0..3).prop_map(|blocks| blocks.concat())
}

#[test]
fn one_pass_finds_the_first_fault_of_the_first_stage() {
    let mut runner = TestRunner::deterministic();
    let strategy = code();
    let codes: Vec<Vec<u8>> = (0..1_500)
        .map(|_| strategy.new_tree(&mut runner).unwrap().current())
        .collect();
    // One machine, so that each scan starts from what the one before left.
    let mut machine = Machine::new();
    let mut seen = BTreeSet::new();
    for pair in codes.windows(2) {
        let decoded = Script::new(pair[0].as_slice());
        for (switches, witness) in (0..16).zip([&pair[1][..], &[], &[]].into_iter().cycle()) {
            let mut policy = Policy::contract();
            [policy.loops, policy.functions, policy.host] =
                [1, 2, 4].map(|bit| switches & bit == 0);
            if switches & 8 != 0 {
                policy.deny = OpcodeSet::from_iter([Gas, Swap, Call, Jump, Else]);
            }
            // Code that loads runs out of gas at its first instruction.
            policy.max_gas = 10 * (pair[0].len() + witness.len()) as u64;

            let expected = reference(&pair[0], witness, &policy).err();
            seen.insert(expected.map(|(part, (kind, _))| (part, kind)));
            for script in [ScriptRef::from(&pair[0]), ScriptRef::from(&decoded)] {
                let verdict =
                    machine.run(Mode::Execute, script, witness, &Facts::default(), &policy);
                let rejection = verdict.unwrap().into_result().err();
                let found = rejection
                    .filter(|rejection| rejection.kind != ErrorKind::OutOfGas)
                    .map(|rejection| (rejection.part, (rejection.kind, rejection.offset)));
                assert_eq!(found, expected, "{script:02x?} {witness:02x?} {policy:?}");
            }
        }
    }
    // No fault, seven kinds in each part, and `witness_not_data`.
    assert_eq!(seen.len(), 16, "{seen:?}");
}
