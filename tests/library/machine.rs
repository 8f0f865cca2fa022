//! A machine keeps nothing from one run that the next could see.

use tollscript::{
    Facts, Machine, Mode,
    Opcode::{self, *},
    Policy,
    bytecode::Builder,
    crypto::sha256,
    execute,
};

use crate::ENGINES;

#[test]
fn a_run_that_ends_anywhere_leaves_no_trace() {
    let mut policy = Policy::contract();
    // A function that is left running could not be called again.
    policy.loops = false;
    let litter = |last: Opcode| -> Vec<u8> {
        let mut script = Builder::new();
        script
            .int(1)
            .int(2)
            .op(ToR)
            .int(3)
            .int(9)
            .ops(&[Store, Def, last, EndDefine, Call])
            .finish()
            .unwrap()
    };
    let probes = [
        Builder::new()
            .ops(&[StackSize, ManyFuns, ManyVars, Ram, Gas])
            .int(9)
            .op(Fetch)
            .finish()
            .unwrap(),
        Builder::new().op(FromR).finish().unwrap(),
        Builder::new()
            .binary(&sha256(&[Return.byte()]))
            .op(Call)
            .finish()
            .unwrap(),
        litter(Return),
    ];
    for engine in ENGINES {
        let mut machine = Machine::with_engine(engine);
        for probe in &probes {
            for script in [litter(Nop), litter(Return), litter(Fail)]
                .iter()
                .flat_map(|first| [first, probe])
            {
                assert_eq!(
                    machine
                        .run(Mode::Execute, script, &[], &Facts::default(), &policy)
                        .unwrap(),
                    execute(script, &[], &Facts::default(), &policy).unwrap()
                );
            }
        }
    }
}

#[test]
fn an_invalid_policy_leaves_the_state_of_the_run_before() {
    let mut script = Builder::new();
    script.int(1).op(ToR).int(2).int(1).op(Store).int(3);
    let script = script.ops(&[Def, Fail, EndDefine, Call]).finish().unwrap();
    let (facts, mut policy) = (Facts::default(), Policy::contract());
    let mut machine = Machine::new();
    let mut left_by_run = |policy: &Policy| {
        let has_verdict = machine
            .run(Mode::Execute, &script, &[], &facts, policy)
            .is_ok();
        let state = machine.state();
        let values = [state.stack(), state.return_stack(), state.variables()].map(<[_]>::len);
        let meters = [state.gas_used(), state.ram_used(), state.ram_peak()];
        (
            has_verdict,
            values,
            state.calls().len(),
            meters.map(|meter| meter > 0),
        )
    };
    assert_eq!(left_by_run(&policy), (true, [1; 3], 1, [true; 3]));
    policy.version = 0;
    assert_eq!(left_by_run(&policy), (false, [1; 3], 1, [true; 3]));
}
