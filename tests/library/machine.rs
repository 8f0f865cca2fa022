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
