//! All that is timed.

use std::{fs, path::Path};

use tollscript::{Engine, Opcode, Policy};
use tollscript_benches::{
    forth,
    hostile::{Attack, attacks, one_shot_scripts, tangled_function},
    stopwatch::{Code, signature_loop, time_loop, time_whole},
};

const LOOP_GAS: u64 = 4_000_000;
/// A script longer than this also runs for all of `contract`'s gas, by when its translation is at
/// its largest.
const LONG_SCRIPT: usize = 2_000;
/// These end a run, so no loop can repeat them. `:` does what `def` does, less a push.
const UNREPEATABLE: [Opcode; 3] = [Opcode::Return, Opcode::Fail, Opcode::Define];
/// So many different inputs of one kind are too many for the processor to learn.
const VARIANTS: u64 = 12;

enum Job {
    /// Only the loop of this script is timed.
    Loop(Vec<u8>),
    /// Each is timed from its bytes to its end.
    Whole(Vec<Code>),
}

pub struct Case {
    pub target: &'static str,
    pub shape: String,
    job: Job,
    gas: u64,
}

impl Case {
    fn looping(target: &'static str, shape: String, script: Vec<u8>, gas: u64) -> Self {
        let job = Job::Loop(script);
        Self {
            target,
            shape,
            job,
            gas,
        }
    }

    fn whole(target: &'static str, shape: &str, spends: Vec<Code>, gas: u64) -> Self {
        let (shape, job) = (shape.into(), Job::Whole(spends));
        Self {
            target,
            shape,
            job,
            gas,
        }
    }

    /// Nanoseconds per unit of gas.
    pub fn time(&self, engine: Engine, policy: &Policy) -> f64 {
        match &self.job {
            Job::Loop(script) => {
                time_loop(script, engine, policy, self.gas).unwrap_or_else(|end| {
                    panic!("{} on {} ended early: {end}", self.target, self.shape)
                })
            }
            Job::Whole(spends) => {
                let mut policy = policy.clone();
                policy.max_gas = self.gas;
                time_whole(spends, engine, &policy)
            }
        }
    }
}

fn loops(policy: &Policy) -> Vec<Case> {
    let attacks = attacks(policy);
    for opcode in Opcode::ALL {
        let is_timed = attacks.iter().any(|attack| attack.target == opcode.word());
        assert!(
            is_timed || UNREPEATABLE.contains(opcode),
            "nothing times `{opcode}`"
        );
    }
    let mut cases = Vec::new();
    for attack in attacks {
        let script = forth(&attack.source());
        let Attack { target, shape, .. } = attack;
        if script.len() > LONG_SCRIPT {
            let (shape, gas) = (format!("{shape}, a long run"), Policy::contract().max_gas);
            cases.push(Case::looping(target, shape, script.clone(), gas));
        }
        cases.push(Case::looping(
            target,
            shape,
            script,
            LOOP_GAS.max(attack.least_gas),
        ));
    }
    for length in [32, 1 << 10, 1 << 18] {
        let (shape, script) = (format!("{length} bytes"), signature_loop(length));
        cases.push(Case::looping("verify_sig", shape, script, LOOP_GAS));
    }
    cases
}

fn loading(policy: &Policy) -> Vec<Case> {
    let length = policy.max_script_bytes as usize;
    let case = |shape: &str, spends| Case::whole("decoding", shape, spends, policy.max_gas);
    let mut cases: Vec<Case> = one_shot_scripts(length)
        .into_iter()
        .map(|(shape, script)| case(shape, vec![(script, Vec::new())]))
        .collect();
    let functions = || (0..VARIANTS).map(|seed| tangled_function(length, seed));
    let in_witness = functions().map(|function| (forth("1"), function));
    cases.push(case("witnesses of bodies", in_witness.collect()));
    let ending_in =
        |opcode: Opcode| functions().map(move |code| [code, vec![opcode.byte()]].concat());
    let in_witness = ending_in(Opcode::Nop).map(|code| (forth("1"), code));
    cases.push(case(
        "witnesses whose last byte is no data",
        in_witness.collect(),
    ));
    let in_script = ending_in(Opcode::Host).map(|code| (code, Vec::new()));
    cases.push(case(
        "scripts whose last byte is denied",
        in_script.collect(),
    ));
    cases
}

/// Runs that end at each stage of the tuned path's start, so that nothing makes up for its cost.
fn short_runs() -> Vec<Case> {
    let mut cases = Vec::new();
    for (name, source) in [
        ("jumps", "label again jump again".to_owned()),
        ("`nop`s", format!("begin {} 0 until", "nop ".repeat(200))),
        ("sums", format!("1 begin {} 0 until", "dup + ".repeat(100))),
        (
            "branches",
            format!("1 begin {} 0 until", "dup if then ".repeat(100)),
        ),
        (
            "a list",
            "begin [1, 2, 3] begin car swap drop length not until drop 0 until".into(),
        ),
    ] {
        for gas in [
            20_000, 250_000, 300_000, 350_000, 450_000, 600_000, 1_000_000,
        ] {
            let shape = format!("{name}, for {gas} gas");
            let spends = vec![(forth(&source), Vec::new()); 8];
            cases.push(Case::whole("short runs", &shape, spends, gas));
        }
    }
    cases
}

/// The scripts in `hostile/`, as they are.
fn files() -> Vec<Case> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("hostile");
    let mut cases = Vec::new();
    for entry in fs::read_dir(folder).expect("a folder") {
        let path = entry.expect("a file").path();
        let name = path.file_name().expect("a name").to_string_lossy();
        let text = fs::read_to_string(&path).expect("text");
        let script = if name.ends_with(".hex") {
            let digits: Vec<u32> = text
                .chars()
                .filter_map(|digit| digit.to_digit(16))
                .collect();
            digits
                .chunks(2)
                .map(|pair| (pair[0] * 16 + pair[1]) as u8)
                .collect()
        } else {
            forth(&text)
        };
        // What the search finds starts the stopwatch itself.
        cases.push(if text.contains("0 host") {
            Case::looping("files", name.into(), script, LOOP_GAS)
        } else {
            Case::whole("files", &name, vec![(script, Vec::new())], 30_000_000)
        });
    }
    cases
}

pub fn all(policy: &Policy) -> Vec<Case> {
    let groups = [loops(policy), loading(policy), short_runs(), files()];
    groups.into_iter().flatten().collect()
}
