//! What the tuned path costs, by its own count: no test here reads a clock.

use tollscript::{
    Engine, ErrorKind, Facts, Machine, Mode, Opcode, Opcode::*, Policy, bytecode::Builder,
};

/// Enough for the tuned path to have started.
const GAS: u64 = 900_000;
/// What may be left over from earlier gains.
const MOST_SAVINGS: i64 = 200_000;

fn extra_work(script: &[u8], engine: Engine, max_gas: u64) -> i64 {
    let mut policy = Policy::contract();
    (policy.max_gas, policy.max_ram) = (max_gas, 1 << 18);
    let mut machine = Machine::with_engine(engine);
    let verdict = machine.run(Mode::Execute, script, &[], &Facts::default(), &policy);
    let end = verdict.unwrap().into_result().unwrap_err();
    assert_eq!(end.kind, ErrorKind::OutOfGas);
    machine.extra_work()
}

fn script(write: impl FnOnce(&mut Builder)) -> Vec<u8> {
    let mut code = Builder::new();
    write(&mut code);
    code.finish().unwrap()
}

fn for_ever(code: &mut Builder, body: impl FnOnce(&mut Builder)) {
    let again = code.label();
    body(code.bind(again));
    code.jump(again);
}

/// Takes a count from the stack, and runs `body` that often.
fn counted(code: &mut Builder, body: &[Opcode]) {
    let again = code.label();
    code.bind(again).op(ToR).ops(body).op(FromR);
    code.int(1).ops(&[Sub, Dup]).jump_if(again).op(Drop);
}

/// Leaves a list of 32 * 2^`doublings` - 16 bytes.
fn shared_list(code: &mut Builder, doublings: usize) {
    code.op(Nil).ops(&[Dup, Cons].repeat(doublings));
}

/// With the budget off these lose many times what the step function takes.
fn assert_is_given_up(script: &[u8]) {
    assert!(extra_work(script, Engine::Tuned, GAS / 9) > GAS as i64 / 9);
    let early = extra_work(script, Engine::Adaptive, GAS);
    assert!(0 < early && early <= GAS as i64 / 6, "{early}");
    // It then takes only a small part of its share.
    let later = extra_work(script, Engine::Adaptive, 2 * GAS) - early;
    assert!(later <= GAS as i64 / 60, "{later}");
}

#[test]
fn code_that_only_exits_is_given_up() {
    assert_is_given_up(&script(|code| {
        code.binary(&[1]).int(1).int(2);
        for_ever(code, |code| {
            code.ops(&[Rot, Dup, If, Then, Tuck]);
        });
    }));
}

#[test]
fn code_that_has_no_room_is_given_up() {
    assert_is_given_up(&script(|code| {
        // One cell short of the limit.
        shared_list(code, 13);
        for_ever(code, |_| {});
    }));
}

/// Each try at translating one of the two jumps could add an exit to a row that
/// does nothing. A jump at the end of such a row would go round without gas.
#[test]
fn two_jumps_that_have_no_room_still_run_out_of_gas() {
    assert_is_given_up(&script(|code| {
        // Two cells short: enough to enter, but not to translate.
        shared_list(code, 12);
        code.op(Dup);
        let [first, second, third] = [(); 3].map(|()| code.label());
        code.bind(first).jump(third);
        code.bind(second).jump(first);
        code.bind(third).jump(second);
    }));
}

#[test]
fn a_guard_that_fails_for_good_cannot_spend_what_it_gained() {
    let script = script(|code| {
        code.op(Def);
        counted(code, &[Dup, If, Then]);
        code.op(EndDefine).int(1).op(Store);
        code.int(1).int(20_000).int(1).ops(&[Fetch, Call]);
        code.binary(&[1]).int(u32::MAX).int(1).ops(&[Fetch, Call]);
    });
    let after_gains = extra_work(&script, Engine::Adaptive, 1_300_000);
    assert!(after_gains < -MOST_SAVINGS, "{after_gains}");
    let lost = extra_work(&script, Engine::Adaptive, 1_300_000 + GAS) - after_gains;
    assert!(lost <= GAS as i64 / 6, "{lost}");
}

#[test]
fn code_is_taken_up_again_when_the_ram_frees() {
    let script = script(|code| {
        code.op(Def);
        counted(
            code,
            &[Nil, Nil, Nil, Nil, Nil, Drop, Drop, Drop, Drop, Drop],
        );
        code.op(EndDefine).int(1).op(Store);
        // This leaves room for the loop's five cells, but not for a margin.
        for doublings in 3..13 {
            shared_list(code, doublings);
        }
        code.ops(&[Nil; 12]).int(8_000).int(1).ops(&[Fetch, Call]);
        code.ops(&[Drop; 20])
            .int(u32::MAX)
            .int(1)
            .ops(&[Fetch, Call]);
    });
    assert!(extra_work(&script, Engine::Adaptive, GAS) > 0);
    assert!(extra_work(&script, Engine::Adaptive, 3 * GAS) < 0);
}

#[test]
fn a_loop_of_numbers_gains() {
    let script = script(|code| {
        code.int(1).int(u32::MAX);
        counted(code, &[Dup, Mul]);
    });
    assert!(extra_work(&script, Engine::Adaptive, 2 * GAS) < -(GAS as i64) / 2);
}

#[test]
fn a_short_run_never_meets_the_tuned_path() {
    let script = script(|code| for_ever(code, |_| {}));
    assert_eq!(extra_work(&script, Engine::Adaptive, 100_000), 0);
}
