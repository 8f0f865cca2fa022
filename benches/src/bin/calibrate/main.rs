//! Times the worst loops of each opcode, and the worst scripts to load, per unit of gas, as a
//! ratio to signature checks. It also gives the default engine's time over the plain one's.
//!
//! Words on the command line choose cases. `--all` prints every case and not each word's worst,
//! `--program` takes that preset's limits, `--ram=BYTES` another RAM limit, `--rounds=N` how often
//! each is timed, and `--svg=FILE` draws the result.

mod cases;
mod plot;

use std::collections::BTreeMap;

use tollscript::{Engine, Policy};
use tollscript_benches::{
    flag,
    stopwatch::{LEAST_NANOSECONDS, Scale},
    wanted,
};

use cases::Case;

const ENGINES: [Engine; 2] = [Engine::Plain, Engine::Adaptive];
/// So many of the worst by each measure are timed again, as noise may have put them there.
const SUSPECTS: usize = 16;

struct Timed {
    case: Case,
    /// For each engine, the least nanoseconds per unit of gas.
    least: [f64; 2],
    times_measured: usize,
}

impl Timed {
    /// The engines take turns to go first, as the second finds the heap as the first has left it.
    fn measure(&mut self, policy: &Policy) {
        self.times_measured += 1;
        for turn in 0..ENGINES.len() {
            let engine = (self.times_measured + turn) % ENGINES.len();
            let time = self.case.time(ENGINES[engine], policy);
            let Case { target, shape, .. } = &self.case;
            assert!(time > LEAST_NANOSECONDS, "{target} on {shape} did no work");
            self.least[engine] = self.least[engine].min(time);
        }
    }

    fn worst(&self) -> f64 {
        self.least[0].max(self.least[1])
    }

    fn over_plain(&self) -> f64 {
        self.least[1] / self.least[0]
    }

    fn print(&self, scale: &Scale) {
        let [plain, default] = self.least.map(|time| time / scale.least);
        let (Case { target, shape, .. }, over_plain) = (&self.case, self.over_plain());
        println!("{plain:5.2}x  {default:5.2}x  {over_plain:9.2}x  {target:<14} {shape}");
    }
}

fn sort_by_worst(timed: &mut [Timed], measure: fn(&Timed) -> f64) {
    timed.sort_by(|x, y| measure(y).total_cmp(&measure(x)));
}

fn measure_all(timed: &mut [Timed], policy: &Policy, rounds: u32) -> Scale {
    let mut scale = Scale::default();
    for _ in 0..rounds {
        scale.sample();
        timed.iter_mut().for_each(|case| case.measure(policy));
    }
    for _ in 0..rounds {
        for measure in [Timed::over_plain, Timed::worst] {
            scale.sample();
            sort_by_worst(timed, measure);
            let suspects = timed.iter_mut().take(SUSPECTS);
            suspects.for_each(|case| case.measure(policy));
        }
    }
    scale
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut policy = if flag("--program").is_some() {
        Policy::program()
    } else {
        Policy::contract()
    };
    policy.max_ram = flag("--ram=").map_or(Ok(policy.max_ram), |bytes| bytes.parse())?;
    let rounds = flag("--rounds=").map_or(Ok(5), |count| count.parse())?;
    let least = [f64::INFINITY; 2];
    let mut timed: Vec<Timed> = cases::all(&policy)
        .into_iter()
        .filter(|case| wanted(&format!("{} {}", case.target, case.shape)))
        .map(|case| Timed {
            case,
            least,
            times_measured: 0,
        })
        .collect();
    let scale = measure_all(&mut timed, &policy, rounds);

    println!(
        "{} cases; signature checks: {:.2} ns per unit of gas",
        timed.len(),
        scale.least
    );
    println!(" plain default  over plain");
    sort_by_worst(&mut timed, Timed::worst);
    let mut worst_by_target: BTreeMap<&str, [f64; 2]> = BTreeMap::new();
    for case in &timed {
        if !worst_by_target.contains_key(case.case.target) || flag("--all").is_some() {
            case.print(&scale);
        }
        let worst = worst_by_target.entry(case.case.target).or_default();
        *worst = [0, 1].map(|engine| worst[engine].max(case.least[engine] / scale.least));
    }
    println!("\nWhere the default engine loses most to the plain one:");
    sort_by_worst(&mut timed, Timed::over_plain);
    timed.iter().take(8).for_each(|case| case.print(&scale));

    match flag("--svg=") {
        Some(path) => plot::draw(&path, worst_by_target.into_iter().collect()),
        None => Ok(()),
    }
}
