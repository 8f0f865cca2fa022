//! Code that is too long or too regular for the generator, on each engine.

use tollscript::{Facts, Opcode::*, Policy, bytecode::Builder};

use crate::run;

/// Round after round, leaves a row of `jump_if`s one link later than before. So each link is
/// translated from the exit of the one before it.
fn row_of_exits(links: u32) -> Vec<u8> {
    let mut code = Builder::new();
    let [round, ones, past_the_row] = [(); 3].map(|()| code.label());
    code.int(0).int(1).op(Store).bind(round);
    code.int(0).int(1).op(Fetch).int(1).op(Add).bind(ones);
    code.int(1)
        .op(Swap)
        .int(1)
        .ops(&[Sub, Dup])
        .jump_if(ones)
        .op(Drop);
    for _ in 0..links + 2 {
        let next = code.label();
        code.jump_if(next).jump(past_the_row).bind(next);
    }
    code.bind(past_the_row)
        .int(1)
        .op(Fetch)
        .int(1)
        .ops(&[Add, Dup])
        .int(1)
        .op(Store);
    code.int(links)
        .op(Lt)
        .jump_if(round)
        .op(Ram)
        .finish()
        .unwrap()
}

#[test]
fn a_long_row_of_exits_keeps_its_count_of_gas_and_ram() {
    // Debug builds check the length of a trail, long before its tally would overflow.
    let links = if cfg!(debug_assertions) { 300 } else { 2_100 };
    assert_eq!(
        run(&row_of_exits(links), &Facts::default(), &Policy::program())
            .unwrap()
            .stack
            .len(),
        1
    );
}

/// A loop of three rounds, which counts in slot 1, over ten ints and the slots up to 14.
fn looped(body: impl FnOnce(&mut Builder)) -> Vec<u8> {
    let mut code = Builder::new();
    for slot in 1..=14 {
        code.int(slot).int(slot).op(Store);
    }
    for number in 0..10 {
        code.int(number);
    }
    let round = code.label();
    body(code.bind(round));
    code.int(1)
        .op(Fetch)
        .int(1)
        .ops(&[Add, Dup])
        .int(1)
        .op(Store);
    code.int(4).op(Lt).jump_if(round).finish().unwrap()
}

/// The engines must agree on `script`, also when gas runs out all along it, or RAM near its peak.
#[track_caller]
fn assert_alike_under_limits(script: &[u8]) {
    let (facts, mut policy) = (Facts::default(), Policy::program());
    let outcome = run(script, &facts, &policy).unwrap();
    for cells in 0..4 {
        policy.max_ram = outcome.ram_peak - 16 * cells;
        assert_eq!(run(script, &facts, &policy).is_ok(), cells == 0);
    }
    policy.max_ram = outcome.ram_peak;
    for max_gas in (0..=outcome.gas_used)
        .rev()
        .step_by(outcome.gas_used as usize / 23)
    {
        policy.max_gas = max_gas;
        assert_eq!(
            run(script, &facts, &policy).is_ok(),
            max_gas == outcome.gas_used
        );
    }
}

#[test]
fn constants_may_outnumber_the_registers() {
    assert_alike_under_limits(&looped(|code| {
        for number in 1_000..1_300 {
            code.int(number).op(Add);
        }
        // By now a new slot, depth or condition has no register of its own.
        code.op(Dup)
            .int(20)
            .op(Store)
            .int(20)
            .ops(&[Fetch, Mul])
            .int(2_000)
            .ops(&[If, Swap, Then]);
    }));
}

#[test]
fn stacks_and_variables_may_outgrow_the_shadow() {
    assert_alike_under_limits(&looped(|code| {
        for slot in (2..=14).cycle().take(50) {
            code.int(slot)
                .ops(&[Fetch, TwoDup, Mul, Dup, ToR])
                .int(slot)
                .op(Store)
                .int(slot % 10)
                .op(PickN);
        }
        for depth in (0..10).cycle().take(50) {
            code.ops(&[FromR, Add, BitXor]).int(depth).op(TuckN);
        }
    }));
}

#[test]
fn calls_may_nest_deeper_than_they_are_inlined() {
    assert_alike_under_limits(&looped(|code| {
        code.ops(&[Def, Swap, EndDefine]).int(20).op(Store);
        for slot in 20..60 {
            code.ops(&[Def, Dup])
                .int(slot)
                .ops(&[Fetch, Call, Add, EndDefine])
                .int(slot + 1)
                .op(Store);
        }
        code.int(60).ops(&[Fetch, Call]);
    }));
}

/// Stores in every `stride`th slot up to 60, and sometimes in the one after it too.
fn filled_array(stride: u32) -> Vec<u8> {
    let mut code = Builder::new();
    let round = code.label();
    code.int(0).bind(round).int(stride);
    code.ops(&[Add, Dup, Dup, Store, Dup]).int(7);
    code.ops(&[Rem, Not, If, Nil, TwoDup, Drop]).int(1);
    code.ops(&[Add, Store, Then, Dup]).int(60);
    code.op(Lt).jump_if(round).op(Fetch).finish().unwrap()
}

#[test]
fn an_array_opens_its_slots_at_any_stride_and_no_further_than_the_limit() {
    for stride in 1..=6 {
        let script = filled_array(stride);
        assert_alike_under_limits(&script);
        let mut policy = Policy::program();
        for max_variables in 54..=60 {
            policy.max_variables = max_variables;
            let is_accepted = run(&script, &Facts::default(), &policy).is_ok();
            assert_eq!(is_accepted, max_variables == 60);
        }
    }
}
