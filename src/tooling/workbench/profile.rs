//! Where the gas went.

use std::{cmp::Reverse, collections::BTreeMap, fmt, rc::Rc};

use serde::{Serialize, Serializer};
use serde_json::json;

use super::{
    ending::{Ending, VERSION},
    sites::{Line, Site},
};
use crate::Part;

/// The row for the gas that is paid before the first step.
const DECODING: &str = "(decoding)";

/// One row of a [`Profile`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// The opcode, the function, or `file:line`.
    pub name: String,
    /// The gas of its own instructions, without that of the functions that they call.
    pub gas: u64,
    /// How many instructions ran.
    pub steps: u64,
}

/// A run's gas, split three ways. Each list is dearest first, has a row `(decoding)`, and adds up
/// to [`Ending::gas_used`]. It displays as tables, and serialises as `trace --profile --json` prints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile {
    /// By opcode.
    pub by_opcode: Vec<Cost>,
    /// By function. Code outside any is `(script)` or `(witness)`.
    pub by_function: Vec<Cost>,
    /// By source line. A macro counts where it is used.
    pub by_line: Vec<Cost>,
    /// How the run ended.
    pub ending: Ending,
}

#[derive(Debug)]
struct Count {
    site: Rc<Site>,
    gas: u64,
    steps: u64,
}

/// The gas and steps of each instruction so far.
#[derive(Debug)]
pub(super) struct Profiler {
    decoding: u64,
    counts: BTreeMap<(Part, usize), Count>,
}

impl Profiler {
    pub(super) fn new(decoding: u64) -> Self {
        Self {
            decoding,
            counts: BTreeMap::new(),
        }
    }

    pub(super) fn add(&mut self, site: &Rc<Site>, gas: u64) {
        let fresh = || -> Count {
            Count {
                site: Rc::clone(site),
                gas: 0,
                steps: 0,
            }
        };
        let count = self
            .counts
            .entry((site.part, site.offset))
            .or_insert_with(fresh);
        count.gas += gas;
        count.steps += 1;
    }

    pub(super) fn into_profile(self, ending: Ending) -> Profile {
        let line = |site: &Site| -> (Line, String) {
            (site.source_line(), format!("{}:{}", site.file, site.line))
        };
        Profile {
            by_opcode: self.split(|site| ((), site.opcode.to_string())),
            by_function: self.split(|site| ((), site.owner())),
            by_line: self.split(line),
            ending,
        }
    }

    /// Rows of equal gas are in the order of their keys.
    fn split<K: Ord>(&self, key_and_name: impl Fn(&Site) -> (K, String)) -> Vec<Cost> {
        let mut sums: BTreeMap<(K, String), (u64, u64)> = BTreeMap::new();
        for count in self.counts.values() {
            let (gas, steps) = sums.entry(key_and_name(&count.site)).or_default();
            *gas += count.gas;
            *steps += count.steps;
        }
        let mut costs = vec![Cost {
            name: DECODING.into(),
            gas: self.decoding,
            steps: 0,
        }];
        costs.extend(
            sums.into_iter()
                .map(|((_, name), (gas, steps))| Cost { name, gas, steps }),
        );
        costs.sort_by_key(|cost| Reverse(cost.gas));
        costs
    }
}

impl Serialize for Profile {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = self.ending.to_json();
        object["type"] = "profile".into();
        object["version"] = VERSION.into();
        object["by_opcode"] = json!(self.by_opcode);
        object["by_function"] = json!(self.by_function);
        object["by_line"] = json!(self.by_line);
        object.serialize(serializer)
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total = self.ending.gas_used().max(1) as f64;
        for (title, costs) in [
            ("opcode", &self.by_opcode),
            ("function", &self.by_function),
            ("line", &self.by_line),
        ] {
            writeln!(out, "{:>12} {:>7} {:>10}  {title}", "gas", "share", "steps")?;
            for Cost { name, gas, steps } in costs {
                writeln!(
                    out,
                    "{gas:>12} {:>6.1}% {steps:>10}  {name}",
                    *gas as f64 * 100.0 / total
                )?;
            }
            writeln!(out)?;
        }
        self.ending.fmt(out)
    }
}
