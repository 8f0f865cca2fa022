//! Breeds the worst loops, starting from the calibration's attacks on single words. It is not shown
//! those on the tuned path.
//!
//! `--for=time` (per unit of gas), `--for=loss` (the default engine's time over the plain one's) and
//! `--for=work` (the tuned path's counted work per unit of gas) choose one aim; otherwise it has all
//! three. `--no-budget` counts the lasting work of `Engine::Tuned`, which has none. `--seconds=N`
//! sets how long, `--seed=N` where it starts, and `--save=FOLDER` keeps the best, for `calibrate` to
//! time.

use std::{
    collections::BTreeMap,
    fs,
    time::{Duration, Instant},
};

use fastrand::Rng;
use tollscript::{Engine, Opcode, Policy};
use tollscript_benches::{
    flag,
    hostile::{Attack, attacks, binary},
    stopwatch::{LEAST_NANOSECONDS, Scale, extra_work_per_gas, time_loop},
    try_forth,
};

/// Enough for translation to start and be paid for.
const TRIAL_GAS: u64 = 1_500_000;
const FINAL_GAS: u64 = 8_000_000;
const FINAL_PASSES: u32 = 5;
/// Longer sources, and setups that build megabytes, are left to the calibration: they would make
/// each trial slow.
const MOST_SOURCE_BYTES: usize = 2_000;
const SMALL_RAM: u64 = 1 << 18;
const SHOWN: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Aim {
    Time,
    Loss,
    Work,
}

impl Aim {
    fn name(self) -> &'static str {
        ["time", "loss", "work"][self as usize]
    }

    /// From the least of `rounds` times. `None` if the loop does not last.
    fn score(self, script: &[u8], gas: u64, rounds: u32) -> Option<f64> {
        if self == Self::Work {
            return match flag("--no-budget") {
                None => extra_work_per_gas(script, Engine::Adaptive, TRIAL_GAS),
                Some(_) => lasting_work_without_budget(script),
            };
        }
        let time = |engine| {
            let time = time_loop(script, engine, &Policy::contract(), gas).ok();
            time.filter(|time| *time > LEAST_NANOSECONDS)
        };
        let (mut plain, mut default) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..rounds {
            plain = plain.min(time(Engine::Plain)?);
            default = default.min(time(Engine::Adaptive)?);
        }
        Some(match self {
            Self::Time => plain.max(default),
            _ => default / plain,
        })
    }
}

/// The work per unit of gas in the second half of a run. Translating is done once, and would
/// otherwise hide what is lost in each round.
fn lasting_work_without_budget(script: &[u8]) -> Option<f64> {
    let in_all = extra_work_per_gas(script, Engine::Tuned, TRIAL_GAS)?;
    let in_first_half = extra_work_per_gas(script, Engine::Tuned, TRIAL_GAS / 2)?;
    Some(2.0 * in_all - in_first_half)
}

/// The bytecode of `attack`, if it is short and `contract` would allow its length.
fn script_of(attack: &Attack) -> Option<Vec<u8>> {
    let words = attack.body.split_whitespace().count() + 5;
    if attack.setup.len() + attack.body.len() > MOST_SOURCE_BYTES
        || words * attack.scattered_copies > 60_000
    {
        return None;
    }
    let script = try_forth(&attack.source()).ok()?;
    (script.len() as u64 <= Policy::contract().max_script_bytes).then_some(script)
}

fn random_word(dice: &mut Rng) -> String {
    match dice.u8(..8) {
        0 => (dice.u32(..) >> dice.u32(..32)).to_string(),
        1 => format!("long {}", dice.i64(..) >> dice.u32(..64)),
        2 => binary(dice.u64(..70) >> dice.u32(..4), dice.u8(..)),
        _ => Opcode::ALL[dice.usize(..Opcode::ALL.len())].word().into(),
    }
}

fn mutate(parent: &Attack, other: &Attack, dice: &mut Rng) -> Attack {
    let mut child = parent.clone();
    let mut words: Vec<String> = parent.body.split_whitespace().map(String::from).collect();
    for _ in 0..dice.u8(1..4) {
        let place = dice.usize(..=words.len());
        match dice.u8(..11) {
            0 | 1 => words.insert(place, random_word(dice)),
            2 if place < words.len() => words[place] = random_word(dice),
            3 | 4 => drop(words.drain(place..words.len().min(place + dice.usize(1..4)))),
            5 => words.insert(place, other.body.clone()),
            6 => child.setup = format!("{} {}", child.setup, random_word(dice)),
            7 => child.setup.clone_from(&other.setup),
            8 => child.spare_cells = dice.bool().then(|| 1 + (dice.u64(..64) >> dice.u32(..6))),
            _ => child.scattered_copies = dice.usize(..8_192) >> dice.u32(..16),
        }
    }
    child.body = words.join(" ");
    child
}

/// Whether the RAM is full, and whether the loop is one piece or many that jump to each other.
const FORMS: [&str; 4] = [
    "roomy-whole",
    "roomy-scattered",
    "full-whole",
    "full-scattered",
];

fn form_of(attack: &Attack) -> &'static str {
    FORMS[2 * usize::from(attack.spare_cells.is_some()) + usize::from(attack.scattered_copies > 0)]
}

/// A loop competes only with those of the same aim, form and ancestor. So one find does not crowd
/// out the rest.
type Niche = (Aim, &'static str, &'static str);

struct Find {
    attack: Attack,
    script: Vec<u8>,
    score: f64,
}

/// Gives the best of each niche, and the number of trials.
fn breed(aims: &[Aim], deadline: Instant, dice: &mut Rng) -> (BTreeMap<Niche, Find>, usize) {
    let mut small = Policy::contract();
    small.max_ram = SMALL_RAM;
    let mut founders = attacks(&small);
    founders.retain(|attack| attack.target != "translation" && script_of(attack).is_some());
    let (mut finds, mut trials) = (BTreeMap::<Niche, Find>::new(), 0);
    while Instant::now() < deadline {
        let founder = &founders[dice.usize(..founders.len())];
        let (aim, parent) = match dice.choice(&finds) {
            Some((niche, find)) if dice.u8(..4) > 0 => (niche.0, &find.attack),
            _ => (aims[dice.usize(..aims.len())], founder),
        };
        let attack = mutate(parent, &founders[dice.usize(..founders.len())], dice);
        let Some(script) = script_of(&attack) else {
            continue;
        };
        trials += 1;
        let niche = (aim, form_of(&attack), attack.target);
        let to_beat = finds.get(&niche).map_or(f64::MIN, |rival| rival.score);
        let beats = |rounds| {
            aim.score(&script, TRIAL_GAS, rounds)
                .filter(|score| *score > to_beat)
        };
        // One round is quick, and eight see through the noise.
        if let Some(score) = beats(1).and_then(|_| beats(8)) {
            finds.insert(
                niche,
                Find {
                    attack,
                    script,
                    score,
                },
            );
        }
    }
    (finds, trials)
}

/// Scores each find again. The passes lie far apart in time, so that no burst of noise meets all of
/// one loop's.
fn confirm(finds: &mut BTreeMap<Niche, Find>) {
    let mut scale = Scale::default();
    finds
        .values_mut()
        .for_each(|find| find.score = f64::INFINITY);
    for _ in 0..FINAL_PASSES {
        scale.sample();
        for ((aim, ..), find) in finds.iter_mut() {
            let score = aim.score(&find.script, FINAL_GAS, 2);
            find.score = find.score.min(score.unwrap_or(0.0));
        }
    }
    for (_, find) in finds.iter_mut().filter(|((aim, ..), _)| *aim == Aim::Time) {
        find.score /= scale.least;
    }
}

fn report(finds: &BTreeMap<Niche, Find>, aim: Aim, form: &str) -> std::io::Result<()> {
    let in_group = finds
        .iter()
        .filter(|(niche, _)| (niche.0, niche.1) == (aim, form));
    let mut best: Vec<&Find> = in_group.map(|(_, find)| find).collect();
    best.sort_by(|x, y| y.score.total_cmp(&x.score));
    let name = aim.name();
    println!("\n{name}, {form}:");
    for (rank, Find { attack, score, .. }) in best.iter().take(SHOWN).enumerate() {
        let Attack { setup, body, .. } = attack;
        let (copies, spare) = (attack.scattered_copies, attack.spare_cells);
        println!("{score:7.3}  `{setup}`, {spare:?} cells spare, {copies} scattered: `{body}`");
        if let Some(folder) = flag("--save=") {
            fs::write(
                format!("{folder}/{name}-{form}-{rank}.fs"),
                attack.source() + "\n",
            )?;
        }
    }
    Ok(())
}

fn main() -> std::io::Result<()> {
    // Now, so that a bad folder does not lose a long run's finds.
    if let Some(folder) = flag("--save=") {
        fs::create_dir_all(folder)?;
    }
    let number = |name: &str, default: u64| -> u64 {
        flag(name).map_or(default, |text| text.parse().expect("a number"))
    };
    let mut aims = vec![Aim::Time, Aim::Loss, Aim::Work];
    aims.retain(|aim| flag("--for=").is_none_or(|name| name == aim.name()));
    assert!(!aims.is_empty(), "--for takes time, loss or work");
    let deadline = Instant::now() + Duration::from_secs(number("--seconds=", 600));
    let (mut finds, trials) = breed(&aims, deadline, &mut Rng::with_seed(number("--seed=", 0)));
    confirm(&mut finds);
    println!("{trials} trials");
    for aim in aims {
        for form in FORMS {
            report(&finds, aim, form)?;
        }
    }
    Ok(())
}
