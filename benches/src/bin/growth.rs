//! Whether time is linear: the time per unit of gas at ten times the size of script, and at ten
//! times the length of run, as a ratio to that at the usual one.

use tollscript::{Engine, Policy};
use tollscript_benches::{
    forth,
    hostile::{attacks, one_shot_scripts},
    stopwatch::{time_loop, time_whole},
};

const ROUNDS: u32 = 9;
const USUAL_GAS: u64 = 4_000_000;

/// Prints what `time` gives for 10 against what it gives for 1.
fn compare(name: &str, time: impl Fn(usize) -> f64) {
    let (mut usual, mut tenfold) = (f64::INFINITY, f64::INFINITY);
    for _ in 0..ROUNDS {
        (usual, tenfold) = (usual.min(time(1)), tenfold.min(time(10)));
    }
    println!("{:5.2}x  {name}", tenfold / usual);
}

fn main() {
    let (usual, roomy) = (Policy::contract(), Policy::program());
    let length = usual.max_script_bytes as usize;
    for ((shape, short), (_, long)) in one_shot_scripts(length)
        .into_iter()
        .zip(one_shot_scripts(10 * length))
    {
        let (short, long) = ([(short, Vec::new())], [(long, Vec::new())]);
        compare(&format!("script size: {shape}"), |times| {
            time_whole(
                if times == 1 { &short } else { &long },
                Engine::Adaptive,
                &roomy,
            )
        });
    }
    let piles_up = |shape: &str| -> bool {
        ["grows", "new memory", "without end"]
            .iter()
            .any(|word| shape.contains(word))
    };
    for attack in attacks(&usual).iter().filter(|attack| {
        (attack.target == "translation" && attack.spare_cells.is_none()) || piles_up(&attack.shape)
    }) {
        let script = forth(&attack.source());
        compare(
            &format!("run length: {}, {}", attack.target, attack.shape),
            |times| {
                time_loop(&script, Engine::Adaptive, &roomy, USUAL_GAS * times as u64)
                    .expect("a loop that lasts")
            },
        );
    }
}
