//! Whatever a report claims of all spends holds for each real one.

use std::ops::ControlFlow;

use tollscript::{
    Context, Facts, Mode, Opcode, Part, Policy, Stepper, Value,
    analysis::{GapKind, NoBound, Options, WarningKind, check},
    bytecode::{Builder, Operand},
    fuzzing::Generator,
};

use crate::support::{Dice, Signing, accepted, forth, options, witness_for};

/// How many seeds a longer search asks for.
fn cases_asked_for() -> Option<u64> {
    std::env::var("PROPTEST_CASES")
        .ok()
        .map(|count| count.parse().unwrap())
}

/// Gives whether the spend was accepted and there were bounds to hold it against.
fn holds(script: &[u8], witness: &[u8], context: &dyn Context, options: &Options) -> bool {
    let policy = options.policy.as_ref().unwrap();
    let Some(outcome) = accepted(script, witness, context, policy) else {
        return false;
    };
    let report = check(script, options).unwrap();
    let (gas, ram) = (outcome.gas_used, outcome.ram_peak);
    let case = format!(
        "{} with {}: {gas} gas, {ram} RAM, {report:?}",
        hex::encode(script),
        hex::encode(witness)
    );

    let mut stepper = Stepper::new(Mode::Verify, script, witness, policy).unwrap();
    let hook = |stepper: &Stepper<'_>| -> ControlFlow<()> {
        if let Some((Part::Script, instruction)) = stepper.next_instruction() {
            for warning in report
                .warnings
                .iter()
                .filter(|w| (w.part, w.offset) == (Part::Script, instruction.offset))
            {
                assert!(
                    !matches!(
                        warning.kind,
                        WarningKind::UnreachableCode | WarningKind::StackUnderflow
                    ),
                    "{case}"
                );
            }
        }
        ControlFlow::Continue(())
    };
    stepper.run(context, hook).unwrap();
    assert!(
        report
            .warnings
            .iter()
            .all(|warning| warning.kind != WarningKind::NeverAccepts),
        "{case}"
    );

    match report.bounds {
        Ok(bounds) => assert!(gas <= bounds.gas && ram <= bounds.ram, "{case}"),
        Err(why) => assert!(matches!(why, NoBound::Gap(_)), "{case}"),
    }
    if report.gaps.is_empty() {
        assert!(
            report
                .witnesses
                .iter()
                .any(|needs| needs.least_bytes <= witness.len() as u64),
            "{case}"
        );
    }
    report.bounds.is_ok()
}

fn stating(witness: &[u8], policy: &Policy, facts: &Facts, shows_witness: bool) -> Options {
    options(|options| {
        options.policy = Some(policy.clone());
        options.witness = shows_witness.then(|| witness.to_vec());
        options.witness_bytes = Some(witness.len() as u64);
        options.cover_answers_of(facts);
    })
}

#[test]
fn on_spends_of_the_fuzzing_generator() {
    let generator = Generator::new();
    let mut bounded = 0;
    let cases = cases_asked_for().unwrap_or(600);
    for seed in 0..cases {
        let mut spend = generator.spend_from_seed(seed);
        // One long script can take seconds in a debug build.
        if spend.script.len() > 140 && cases_asked_for().is_none() {
            continue;
        }
        // More spends count if they end in a true value.
        spend.script.extend(Builder::new().int(1).finish().unwrap());
        spend.policy.clean_stack = false;
        let options = stating(&spend.witness, &spend.policy, &spend.facts, seed % 2 == 0);
        bounded += u64::from(holds(&spend.script, &spend.witness, &spend.facts, &options));
    }
    assert!(
        bounded > cases / 8,
        "only {bounded} spends were held against bounds"
    );
}

/// Pushes one value, in any of the ways that a witness has.
fn push_value(code: &mut Builder, dice: &mut Dice, functions: bool, depth: u32) {
    match dice.below(if depth < 2 { 10 } else { 8 }) {
        0 | 1 => _ = code.int(dice.below(4) as u32),
        2 => {
            let opcode = dice.pick(&[Opcode::Int1, Opcode::Int2, Opcode::Int4]);
            code.instruction(opcode, Operand::Int(dice.below(3) as u32));
        }
        3 => _ = code.long(dice.below(3) as i64),
        4 if functions => {
            _ = code
                .op(Opcode::Def)
                .ops(&[Opcode::Nop; 2][..dice.below(3)])
                .op(Opcode::EndDefine)
        }
        4..8 => {
            _ = code.binary(&vec![
                dice.below(2) as u8;
                dice.pick(&[0, 1, 4, 8, 9, 32, 33, 64, 64, 130])
            ])
        }
        _ => {
            let length = dice.pick(&[0, 1, 2, 3, 12]);
            let is_dense = dice.below(2) == 0;
            for _ in 0..length {
                if is_dense {
                    _ = code.int(1)
                } else {
                    push_value(code, dice, functions, depth + 1)
                }
            }
            code.op(Opcode::Nil).ops(&vec![Opcode::Cons; length]);
            code.ops(&vec![Opcode::Reverse; dice.pick(&[0, 0, 1, 20])]);
        }
    }
}

/// Words that make the most of what the witness gives.
const PHRASES: &str = "\
    dup, dup, 2dup, swap, swap, rot, tuck, drop, drop, ++, dup ++, hash, cons, nil cons, car, car swap, \
    reverse, 1 split, 9 split, swap split, ==, ==2, dup ==2, nil ==2, 0 ==2, A ==2, length, length 8 >, \
    length 32 ==2, is_list, not, and, or, xor, band, bxor, 7 rem, +, 2 <, widen, add64, narrow, 3 !, \
    3 @, dup 1 !, 1 @, >r r@ r>, 2 pickn, 2 tuckn, 3 rem pickn, 3 rem tuckn, 5 rem !, 5 rem @, signed, \
    A verify_sig, verify_sig, verify_merkle, pub2addr, 0 tx_field, 1 tx_field, height, slash, \
    stack_size, stack_size 2 ==2, or_die, 1, A, nil, 1 return";

fn phrases(dice: &mut Dice, most: usize, depth: u32, calls: bool) -> String {
    let phrase = |dice: &mut Dice| -> String {
        match dice.below(12) {
            0 if depth < 2 => {
                let [yes, no] = [(); 2].map(|()| phrases(dice, 3, depth + 1, calls));
                format!(
                    "{} if {yes} else {no} then",
                    dice.pick(&["", "is_list", "length", "slash", "length 4 >"])
                )
            }
            1 if calls => dice.pick(&["f call", "g call"]).to_owned(),
            _ => dice
                .pick(&PHRASES.split(", ").collect::<Vec<_>>())
                .to_owned(),
        }
    };
    (0..=dice.below(most)).map(|_| phrase(dice) + " ").collect()
}

fn facts(dice: &mut Dice) -> Facts {
    let mut facts = Facts::default();
    facts.height = Some(dice.below(3) as u32);
    facts.slash = Some(dice.below(2) == 0);
    facts.fields = vec![
        Value::binary(&vec![1; dice.below(99)]),
        Value::list(vec![Value::long(1); dice.below(9)]),
    ];
    facts
}

/// Eight choices in a row make more paths than are kept apart.
fn many_choices() -> String {
    (0..8)
        .map(|bit| {
            format!(
                "height {} / 2 rem if {bit} 9 ! else 1 tx_field 9 ! then ",
                1 << bit
            )
        })
        .collect()
}

#[test]
fn on_scripts_that_work_on_the_witness() {
    let mut bounded = 0;
    let cases = cases_asked_for().unwrap_or(2_000);
    for seed in 0..cases {
        let dice = &mut Dice::new(seed);
        let mut policy = dice.pick(&[Policy::transaction, Policy::contract, Policy::program])();
        policy.clean_stack = dice.below(3) == 0;
        policy.loops &= dice.below(2) == 0;
        let mut text = phrases(dice, 6, 0, policy.functions);
        if seed % 50 == 0 {
            text = format!(
                "{} {text} 9 @ {}",
                many_choices(),
                phrases(dice, 3, 0, false)
            );
        }
        if policy.functions {
            text = format!(
                ": f {} ; hidden : g {} ; {text}",
                phrases(dice, 3, 1, false),
                phrases(dice, 3, 1, false)
            );
        }
        let script = forth(&format!(
            "{text} {}",
            dice.pick(&["", "drop 1", "drop 1", "1"])
        ));
        let included = if text.contains("g call") {
            witness_for(&script, "include g")
        } else {
            Vec::new()
        };
        let mut tries_left = 2;
        for _ in 0..16 {
            let mut witness = Builder::new();
            for count in 1..=dice.below(5) {
                push_value(&mut witness, dice, policy.functions, 0);
                witness.ops(&vec![
                    Opcode::Swap;
                    if count > 1 {
                        dice.pick(&[0, 0, 0, 9])
                    } else {
                        0
                    }
                ]);
            }
            if policy.functions && dice.below(4) == 0 {
                witness.ops(&[Opcode::Define, Opcode::EndDefine].repeat(dice.below(4)));
            }
            let witness = witness.raw(&included).finish().unwrap();
            let context = Signing(facts(dice));
            let options = stating(&witness, &policy, &context.0, !included.is_empty());
            if tries_left > 0 && holds(script.bytecode(), &witness, &context, &options) {
                tries_left -= 1;
                bounded += 1;
            }
        }
    }
    assert!(
        bounded > cases / 2,
        "only {bounded} spends were held against bounds"
    );
}

#[test]
fn on_more_signatures_than_paths_are_kept_apart() {
    let dice = &mut Dice::new(7);
    let context = Signing(Facts::default());
    for policy in [Policy::transaction(), Policy::program()] {
        // The first signature is checked twice, but takes its bytes once.
        let script = forth(&format!(
            "dup >r signed {} r> signed + 1 >",
            "swap signed + ".repeat(8)
        ));
        for _ in 0..4 {
            let others: String = (0..8).map(|_| dice.pick(&["S ", "0x "])).collect();
            let witness = witness_for(&script, &format!("{others} S"));
            assert!(holds(
                script.bytecode(),
                &witness,
                &context,
                &stating(&witness, &policy, &context.0, false)
            ));
        }
    }
}

#[test]
fn on_witnesses_made_to_cost_the_most() {
    let list = |length: usize| -> String {
        format!("{} nil {}", "1 ".repeat(length), "cons ".repeat(length))
    };
    let ids: String = (0..30).map(|number| format!("def {number} ; ")).collect();
    let witnesses = [
        format!("{} {}", list(100), "reverse ".repeat(200)),
        list(200),
        "1 ".repeat(300),
        "0x ".repeat(60),
        "def ; ".repeat(100),
        format!("{} nil {}", "def ; ".repeat(50), "cons ".repeat(50)),
        ids,
        format!("0x{}", "01".repeat(500)),
    ];
    let facts = Facts::default();
    for text in [
        "drop 1",
        "dup dup ++ dup ==2 swap drop",
        "is_list if reverse car then 1",
    ] {
        let script = forth(text);
        let held = witnesses
            .iter()
            .map(|witness| witness_for(&script, witness))
            .filter(|witness| {
                holds(
                    script.bytecode(),
                    witness,
                    &facts,
                    &stating(witness, &Policy::contract(), &facts, false),
                )
            });
        assert_eq!(held.count(), witnesses.len(), "{text}");
    }
}

/// Leaves more in a variable than the RAM up to which nothing pays for distance.
fn ballast() -> String {
    format!("S {} 1 !", "dup ++ ".repeat(12))
}

#[test]
fn on_runs_that_pay_for_distance() {
    let (policy, facts) = (Policy::contract(), Facts::default());
    let long_list = format!("nil {}", "1 swap cons ".repeat(8_200));
    for (text, witness) in [
        (
            format!("{} >r r> reverse dup ++ dup ==2", ballast()),
            "[ 1 , 2 , 3 ]".to_owned(),
        ),
        (
            format!("{} >r r> >r r> >r r> drop 1", ballast()),
            "A".to_owned(),
        ),
        (
            "drop 1".to_owned(),
            format!("{long_list} {}", "reverse ".repeat(20)),
        ),
    ] {
        let script = forth(&text);
        let witness = witness_for(&script, &witness);
        assert!(holds(
            script.bytecode(),
            &witness,
            &facts,
            &stating(&witness, &policy, &facts, false)
        ));
    }
}

/// With no witness and no choice, the analysis must come to the VM's own figures.
#[test]
fn prices_are_those_of_the_step_function() {
    let mut facts = facts(&mut Dice::new(1));
    facts.tx_hash = Some([9; 32]);
    facts.oracle_root = Some([1; 32]);
    for text in [
        "S S ++ 70 split bxor hash 7 rem drop S not S and S or 0 xor",
        "[ 1 , S , [ A ] ] dup reverse ++ 4 split == drop car cons ==2 not",
        "1 2 3 4 3 pickn 2 tuckn 40 ! 40 @ 9 ! >r r@ r> 2dup rot tuck long 5 dup mul64",
        ": f dup if drop then ; : g f call ; 1 2 g call def 3 ; call",
        "A S S verify_merkle drop oracle tx_hash band drop height drop",
        "S S A verify_sig",
        &format!(
            "{} 7 >r r> [ 1 , S ] >r r> dup reverse ++ 3 split ==2 not",
            ballast()
        ),
    ] {
        let script = forth(text);
        let policy = Policy::contract();
        let outcome =
            accepted(script.bytecode(), &[], &Signing(facts.clone()), &policy).expect(text);
        let report = check(script.bytecode(), &stating(&[], &policy, &facts, false)).unwrap();
        let bounds = report.bounds.unwrap();
        assert_eq!(
            (bounds.gas, bounds.ram),
            (outcome.gas_used, outcome.ram_peak),
            "{text}"
        );
    }
}

#[test]
fn every_opcode_is_followed() {
    for opcode in Opcode::ALL {
        let Ok(script) = Builder::new().op(*opcode).finish() else {
            continue;
        };
        let gaps: Vec<GapKind> = check(&script, &Options::default())
            .unwrap()
            .gaps
            .iter()
            .map(|gap| gap.kind)
            .collect();
        let expected: &[GapKind] = match opcode {
            Opcode::Host => &[GapKind::HostCall],
            Opcode::Call => &[GapKind::ChosenFunction],
            Opcode::PickN | Opcode::TuckN | Opcode::Store | Opcode::Fetch => {
                &[GapKind::ComputedIndex]
            }
            _ => &[],
        };
        assert_eq!(gaps, expected, "{opcode}");
    }
}
