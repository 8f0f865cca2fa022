//! Watches seeded spends step by step, and counts in how many of them each thing happens.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::ControlFlow,
};

use tollscript::{
    ErrorKind, Opcode, Part, Stepper, Value, Verdict,
    bytecode::{Instruction, Operand},
    crypto::sha256,
    fuzzing::{Generator, Spend},
};

const SEEDS: u64 = 1_000;
/// An instruction that has run this often stands in a hot loop.
const HOT: u32 = 50;

type Place = (Part, usize);

/// What has been seen at one instruction.
#[derive(Clone, Default)]
struct Site {
    runs: u32,
    last_top: Option<Value>,
    turns: u32,
    last_next: Option<Place>,
    callees: BTreeSet<Place>,
}

#[derive(Default)]
struct Watcher<'a> {
    seen: BTreeSet<&'static str>,
    opcodes: BTreeSet<Opcode>,
    /// For the script and for the witness, by offset.
    sites: [Vec<Site>; 2],
    /// The last instruction, and the calls in progress before it.
    previous: Option<(Part, Instruction<'a>, usize)>,
}

impl<'a> Watcher<'a> {
    fn site(&mut self, (part, offset): Place) -> &mut Site {
        let sites = &mut self.sites[usize::from(part == Part::Witness)];
        if sites.len() <= offset {
            sites.resize(offset + 1, Site::default());
        }
        &mut sites[offset]
    }

    fn note(&mut self, what: &'static str, happened: bool) {
        if happened {
            self.seen.insert(what);
        }
    }

    fn before(&mut self, stepper: &Stepper<'a>) {
        let (part, instruction) = stepper.next_instruction().unwrap();
        let (state, here) = (stepper.state(), (part, instruction.offset));
        let calls = state.calls().len();
        let previous = self.previous.replace((part, instruction, calls));
        if let Some((part, done, calls_before)) = previous {
            self.after(
                part,
                &done,
                here,
                state.stack().last(),
                calls == calls_before,
            );
        }
        let site = self.site(here);
        site.runs += 1;
        if site.runs == 1 {
            self.opcodes.insert(instruction.opcode);
        }
        if self.site(here).runs < HOT {
            return;
        }
        let follows_literal =
            previous.is_some_and(|(_, done, _)| matches!(done.operand, Operand::Int(_)));
        let top = state.stack().last();
        match instruction.opcode {
            Opcode::Store | Opcode::Fetch if follows_literal => {
                self.note("hot constant slot", true)
            }
            Opcode::Store | Opcode::Fetch => self.note("hot computed slot", true),
            Opcode::Mul => self.note("hot ints", true),
            Opcode::Add64 | Opcode::Mul64 => self.note("hot longs", true),
            Opcode::CopyR => self.note("hot return stack", true),
            Opcode::Call => {
                self.note("deep recursion", calls >= HOT as usize);
                self.note(
                    "hot call through a variable",
                    previous.is_some_and(|(_, done, _)| done.opcode == Opcode::Fetch),
                );
            }
            Opcode::Rot | Opcode::Tuck => {
                let moved = || state.stack().iter().rev().take(3);
                let has_number =
                    moved().any(|value| value.as_int().is_some() || value.as_long().is_some());
                self.note(
                    "hot shuffle of numbers and lists",
                    has_number && moved().any(Value::is_list),
                );
                let is_blob = |value: &Value| -> bool { !value.is_list() && value.length() > 8 };
                self.note(
                    "hot shuffle of numbers and binaries",
                    has_number && moved().any(is_blob),
                );
            }
            Opcode::Swap => {
                if let (Some(old), Some(new)) = (
                    std::mem::replace(&mut self.site(here).last_top, top.cloned()),
                    top,
                ) {
                    self.note("hot value changes type", old.is_list() != new.is_list());
                    self.note("hot value changes size", old.ram() != new.ram());
                }
            }
            _ => {}
        }
    }

    fn after(
        &mut self,
        part: Part,
        done: &Instruction<'_>,
        next: Place,
        top: Option<&Value>,
        same_calls: bool,
    ) {
        let truth = top.and_then(Value::truth) == Some(true);
        let site = self.site((part, done.offset));
        let runs = site.runs;
        match done.opcode {
            Opcode::If => {
                site.turns += u32::from(
                    site.last_next
                        .replace(next)
                        .is_some_and(|last| last != next),
                );
                let turns = site.turns;
                self.note("branch that keeps turning", turns >= HOT);
                self.note("branch that turns late", turns == 1 && runs >= HOT);
            }
            Opcode::Jump | Opcode::JumpIf if next.1 <= done.offset => {
                self.note("loop of 200 rounds", runs == 200);
                let head_runs = self.site(next).runs;
                // Only an outer loop brings the run to a head more often than its own jump does.
                self.note(
                    "nested loop",
                    head_runs >= HOT && head_runs > runs + 1 && part == Part::Script,
                );
            }
            Opcode::Call => {
                site.callees.insert(next);
                let callees = site.callees.len();
                self.note("call with two callees", callees > 1);
                self.note("hot tail call", same_calls && runs >= HOT);
                self.note(
                    "call of a witness's function",
                    part == Part::Script && next.0 == Part::Witness,
                );
            }
            Opcode::VerifySig => self.note(
                if truth {
                    "valid signature"
                } else {
                    "absent or bad signature"
                },
                true,
            ),
            Opcode::VerifyMerkle => {
                self.note(if truth { "valid proof" } else { "bad proof" }, true)
            }
            _ => {}
        }
    }

    fn ended(&mut self, verdict: &Verdict) {
        let Verdict::Rejected(rejection) = verdict else {
            return self.note("accepted", true);
        };
        let late = self.site((rejection.part, rejection.offset)).runs >= HOT;
        match rejection.kind {
            ErrorKind::OutOfGas => self.note(
                if late {
                    "out of gas in a loop"
                } else {
                    "out of gas early"
                },
                true,
            ),
            ErrorKind::OutOfRam => self.note(
                if late {
                    "out of RAM in a loop"
                } else {
                    "out of RAM early"
                },
                true,
            ),
            ErrorKind::Overflow => self.note("late overflow", late),
            ErrorKind::DivisionByZero => self.note("late division by zero", late),
            _ => {}
        }
    }
}

/// Each thing, and in how many of the spends it must happen at least.
const EXPECTED: &[(&str, u32)] = &[
    ("accepted", 450),
    ("loop of 200 rounds", 100),
    ("nested loop", 40),
    ("branch that keeps turning", 15),
    ("branch that turns late", 5),
    ("hot ints", 25),
    ("hot longs", 25),
    ("hot constant slot", 100),
    ("hot computed slot", 25),
    ("hot return stack", 25),
    ("hot shuffle of numbers and lists", 15),
    ("hot shuffle of numbers and binaries", 15),
    ("hot value changes type", 2),
    ("hot value changes size", 5),
    ("deep recursion", 8),
    ("hot tail call", 15),
    ("hot call through a variable", 15),
    ("call with two callees", 2),
    ("call of a witness's function", 40),
    ("valid signature", 50),
    ("absent or bad signature", 15),
    ("valid proof", 15),
    ("bad proof", 5),
    ("late overflow", 2),
    ("late division by zero", 2),
    ("out of gas early", 25),
    ("out of gas in a loop", 10),
    ("out of RAM early", 25),
    ("out of RAM in a loop", 3),
];

#[test]
fn the_generator_reaches_loops_calls_limits_and_every_opcode() {
    let generator = Generator::new().host_function(1, 1, 1);
    let mut counts: BTreeMap<&str, u32> = BTreeMap::new();
    let mut opcodes: BTreeSet<Opcode> = BTreeSet::new();
    let mut kinds: BTreeSet<ErrorKind> = BTreeSet::new();
    for seed in 0..SEEDS {
        let Spend {
            script,
            witness,
            mode,
            policy,
            facts,
            ..
        } = generator.spend_from_seed(seed);
        let mut watcher = Watcher::default();
        let mut stepper = Stepper::new(mode, &script, &witness, &policy).unwrap();
        let watch = stepper.run(&facts, |stepper| {
            watcher.before(stepper);
            ControlFlow::Continue(())
        });
        let verdict = watch.ok().and(stepper.verdict()).unwrap();
        watcher.ended(verdict);
        kinds.extend(
            verdict
                .clone()
                .into_result()
                .err()
                .map(|rejection| rejection.kind),
        );
        opcodes.extend(watcher.opcodes);
        watcher
            .seen
            .into_iter()
            .for_each(|what| *counts.entry(what).or_default() += 1);
    }
    let too_rare: Vec<_> = EXPECTED
        .iter()
        .filter(|(what, least)| counts.get(what).unwrap_or(&0) < least)
        .collect();
    let never_run: Vec<_> = Opcode::ALL
        .iter()
        .filter(|opcode| !opcodes.contains(opcode))
        .collect();
    let never_met: Vec<_> = ErrorKind::ALL
        .iter()
        .filter(|kind| !kinds.contains(kind))
        .collect();
    assert_eq!(
        (too_rare, never_run, never_met),
        (vec![], vec![], vec![]),
        "{counts:#?}"
    );
}

/// Gas prices do not enter here: they move only the limits.
#[test]
fn a_seed_gives_the_same_code_on_every_platform() {
    let spends = (0..40).map(|seed| Generator::new().spend_from_seed(seed));
    let code: Vec<u8> = spends
        .flat_map(|spend| [spend.witness, spend.script].concat())
        .collect();
    assert_eq!(hex::encode(&sha256(&code)[..8]), "a7cbcfbfb9a4884f");
}
