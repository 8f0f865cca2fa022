//! Breeds loops that take the most time per unit of gas, starting from the calibration's attacks.
//!
//! `--seconds=N` sets how long, and `--seed=N` where it starts.

use std::time::{Duration, Instant};

use fastrand::Rng;
use tollscript::{Engine, Opcode, Policy};
use tollscript_benches::{
    flag,
    hostile::{Attack, attacks, binary},
    stopwatch::{Scale, time_loop},
    try_forth,
};

/// Enough for translation to start and be paid for.
const TRIAL_GAS: u64 = 400_000;
const FINAL_GAS: u64 = 8_000_000;
const FINAL_PASSES: u32 = 5;
/// Longer sources, and setups that build megabytes, are left to the calibration: they would make
/// each trial slow.
const MOST_SOURCE_BYTES: usize = 2_000;
const SMALL_RAM: u64 = 1 << 18;

/// The least of `rounds` times on the slower path; `None` if the loop does not last.
fn cost(attack: &Attack, gas: u64, rounds: u32) -> Option<f64> {
    let script = try_forth(&attack.source()).ok()?;
    let mut worst = 0.0_f64;
    for engine in [Engine::Plain, Engine::Adaptive] {
        let mut least = f64::INFINITY;
        for _ in 0..rounds {
            least = least.min(time_loop(&script, engine, &Policy::contract(), gas).ok()?);
        }
        worst = worst.max(least);
    }
    Some(worst)
}

fn random_word(dice: &mut Rng) -> String {
    match dice.u8(..8) {
        0 => (dice.u32(..) >> dice.u32(..32)).to_string(),
        1 => format!("long {}", dice.i64(..) >> dice.u32(..64)),
        2 => binary(dice.u64(..70), dice.u8(..)),
        _ => Opcode::ALL[dice.usize(..Opcode::ALL.len())].word().into(),
    }
}

fn mutate(parent: &Attack, other: &Attack, dice: &mut Rng) -> Attack {
    let mut setup = parent.setup.clone();
    let mut words: Vec<String> = parent.body.split_whitespace().map(String::from).collect();
    for _ in 0..dice.u8(1..4) {
        let place = dice.usize(..=words.len());
        match dice.u8(..7) {
            0 | 1 => words.insert(place, random_word(dice)),
            2 if place < words.len() => words[place] = random_word(dice),
            3 | 4 => drop(words.drain(place..words.len().min(place + dice.usize(1..4)))),
            5 => words.insert(place, other.body.clone()),
            _ if dice.bool() => setup = format!("{setup} {}", random_word(dice)),
            _ => setup.clone_from(&other.setup),
        }
    }
    Attack {
        setup,
        body: words.join(" "),
        ..parent.clone()
    }
}

fn is_short(attack: &Attack) -> bool {
    attack.setup.len() + attack.body.len() < MOST_SOURCE_BYTES
}

fn main() {
    let number = |name: &str, default: u64| -> u64 {
        flag(name).map_or(default, |text| text.parse().expect("a number"))
    };
    let deadline = Instant::now() + Duration::from_secs(number("--seconds=", 600));
    let mut dice = Rng::with_seed(number("--seed=", 0));
    let mut small = Policy::contract();
    small.max_ram = SMALL_RAM;
    let founders: Vec<Attack> = attacks(&small).into_iter().filter(is_short).collect();
    let mut population: Vec<(f64, Attack)> = Vec::new();
    let (mut scale, mut trials) = (Scale::default(), 0_usize);
    while Instant::now() < deadline {
        let founder = &founders[dice.usize(..founders.len())];
        let child = match founders.get(trials) {
            Some(unchanged) => unchanged.clone(),
            None if dice.bool() => {
                mutate(founder, &founders[dice.usize(..founders.len())], &mut dice)
            }
            None => mutate(
                &population[dice.usize(..population.len())].1,
                founder,
                &mut dice,
            ),
        };
        trials += 1;
        // A child competes only within its family, so that one find does not crowd out the rest.
        let rival = population
            .iter()
            .position(|(_, attack)| attack.target == child.target);
        let to_beat = rival.map_or(0.0, |rival| population[rival].0);
        let beats = |rounds: u32| -> Option<f64> {
            cost(&child, TRIAL_GAS, rounds).filter(|cost| *cost > to_beat)
        };
        if let Some(cost) = is_short(&child)
            .then(|| beats(1).and_then(|_| beats(8)))
            .flatten()
        {
            rival.map(|rival| population.swap_remove(rival));
            population.push((cost, child));
        }
    }
    // The passes lie far apart in time, so that no burst of noise meets all of one loop's.
    population
        .iter_mut()
        .for_each(|(time, _)| *time = f64::INFINITY);
    for _ in 0..FINAL_PASSES {
        for (time, attack) in &mut population {
            scale.sample();
            *time = time.min(cost(attack, FINAL_GAS, 1).unwrap_or(0.0));
        }
    }
    population.sort_by(|x, y| y.0.total_cmp(&x.0));
    println!(
        "{trials} trials; signature checks: {:.2} ns per unit of gas",
        scale.least
    );
    for (time, Attack { setup, body, .. }) in population.iter().take(10) {
        println!("{:5.2}x  {setup}  begin {body} 0 until", time / scale.least);
    }
}
