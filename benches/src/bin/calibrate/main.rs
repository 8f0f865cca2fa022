//! Times the worst loops of each opcode, and the worst scripts to decode, per unit of gas, as a
//! ratio to a loop of signature checks.
//!
//! Words on the command line choose cases. `--all` prints every case and not each word's worst,
//! `--program` takes that preset's limits, `--ram=BYTES` another RAM limit, and `--svg=FILE` draws
//! the result.

mod plot;

use std::collections::BTreeMap;

use tollscript::{Engine, Opcode, Policy};
use tollscript_benches::{
    flag, forth,
    hostile::{attacks, one_shot_scripts},
    stopwatch::{Scale, signature_loop, time_loop, time_whole},
    wanted,
};

const ENGINES: [Engine; 2] = [Engine::Plain, Engine::Adaptive];
const ROUNDS: u32 = 5;
const LOOP_GAS: u64 = 4_000_000;
/// A loop that takes less for a unit of gas has run out of gas before its first step.
const LEAST_NANOSECONDS: f64 = 0.001;
/// A script longer than this also runs for all of `contract`'s gas, by when its translation is at
/// its largest.
const LONG_SCRIPT: usize = 2_000;
/// These end a run, so no loop can repeat them. `:` does what `def` does, less a push.
const UNREPEATABLE: [Opcode; 3] = [Opcode::Return, Opcode::Fail, Opcode::Define];

struct Case {
    target: &'static str,
    shape: String,
    script: Vec<u8>,
    /// How long a loop runs. Other scripts run once.
    loop_gas: Option<u64>,
    /// For each engine, the least nanoseconds per unit of gas; in the end, the ratio.
    costs: [f64; 2],
}

impl Case {
    fn new(target: &'static str, shape: String, script: Vec<u8>, loop_gas: Option<u64>) -> Self {
        Self {
            target,
            shape,
            script,
            loop_gas,
            costs: [f64::INFINITY; 2],
        }
    }

    fn measure(&mut self, policy: &Policy) {
        for (engine, least) in ENGINES.into_iter().zip(&mut self.costs) {
            let time = if let Some(gas) = self.loop_gas {
                time_loop(&self.script, engine, policy, gas).unwrap_or_else(|end| {
                    panic!("{} on {} ended early: {end}", self.target, self.shape)
                })
            } else {
                time_whole(&self.script, engine, policy)
            };
            assert!(
                time > LEAST_NANOSECONDS,
                "{} on {} did no work",
                self.target,
                self.shape
            );
            *least = least.min(time);
        }
    }

    fn worst(&self) -> f64 {
        self.costs[0].max(self.costs[1])
    }
}

fn cases(policy: &Policy) -> Vec<Case> {
    let attacks = attacks(policy);
    for opcode in Opcode::ALL
        .iter()
        .filter(|opcode| !UNREPEATABLE.contains(opcode))
    {
        assert!(
            attacks.iter().any(|attack| attack.target == opcode.word()),
            "nothing times `{opcode}`"
        );
    }
    let loops = attacks.iter().flat_map(|attack| {
        let script = forth(&attack.source());
        let long_run = (script.len() > LONG_SCRIPT).then(|| {
            let shape = format!("{}, a long run", attack.shape);
            Case::new(
                attack.target,
                shape,
                script.clone(),
                Some(Policy::contract().max_gas),
            )
        });
        let gas = LOOP_GAS.max(attack.least_gas);
        [Case::new(
            attack.target,
            attack.shape.clone(),
            script,
            Some(gas),
        )]
        .into_iter()
        .chain(long_run)
    });
    let signatures = [1 << 10, 1 << 18].map(|length| {
        Case::new(
            "verify_sig",
            format!("{length} bytes"),
            signature_loop(length),
            Some(LOOP_GAS),
        )
    });
    let one_shots = one_shot_scripts(policy.max_script_bytes as usize).into_iter();
    let one_shots =
        one_shots.map(|(shape, script)| Case::new("decoding", shape.into(), script, None));
    loops
        .chain(signatures)
        .chain(one_shots)
        .filter(|case| wanted(&format!("{} {}", case.target, case.shape)))
        .collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut policy = if flag("--program").is_some() {
        Policy::program()
    } else {
        Policy::contract()
    };
    policy.max_ram = flag("--ram=").map_or(Ok(policy.max_ram), |bytes| bytes.parse())?;
    let mut cases = cases(&policy);
    let mut scale = Scale::default();
    for _ in 0..ROUNDS {
        for case in &mut cases {
            scale.sample();
            case.measure(&policy);
        }
    }
    cases
        .iter_mut()
        .for_each(|case| case.costs = case.costs.map(|time| time / scale.least));
    cases.sort_by(|x, y| y.worst().total_cmp(&x.worst()));

    let mut worst_by_target: BTreeMap<&str, [f64; 2]> = BTreeMap::new();
    println!(
        "signature checks: {:.2} ns per unit of gas\n plain  tuned",
        scale.least
    );
    for Case {
        target,
        shape,
        costs: [plain, tuned],
        ..
    } in &cases
    {
        if !worst_by_target.contains_key(target) || flag("--all").is_some() {
            println!("{plain:5.2}x {tuned:5.2}x  {target:<14} {shape}");
        }
        let worst = worst_by_target.entry(target).or_default();
        *worst = [worst[0].max(*plain), worst[1].max(*tuned)];
    }
    match flag("--svg=") {
        Some(path) => plot::draw(&path, worst_by_target.into_iter().collect()),
        None => Ok(()),
    }
}
