//! What a path has paid and held so far, in terms of values whose size may not be known yet.

use std::collections::BTreeMap;

use crate::{
    consensus::{
        gas,
        policy::Policy,
        value::{CELL_RAM, Value, binary_ram},
    },
    tooling::analysis::values::{Knowledge, Shape, TermId, Terms},
};

/// Beyond this many candidates for the peak, two are replaced by one that is above both.
const MAX_PEAKS: usize = 24;

/// The most that a value may measure. A measure that does not apply to it is 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub(super) bytes: u64,
    pub(super) elements: u64,
    pub(super) list_ram: u64,
}

impl Extent {
    /// `None` unless `shape` fixes the size.
    fn fixed(terms: &Terms, shape: Shape) -> Option<Self> {
        match shape.exact.and_then(|id| terms.get(id).value.as_ref()) {
            Some(list) if list.is_list() => Some(Self {
                bytes: 0,
                elements: list.length(),
                list_ram: list.ram(),
            }),
            _ => Some(Self {
                bytes: shape.byte_length()? as u64,
                ..Self::default()
            }),
        }
    }

    fn is_one_cell(self) -> bool {
        binary_ram(self.bytes).max(self.list_ram) == CELL_RAM
    }

    fn whole_gas(self, ram_in_use: u64) -> u64 {
        gas::bytes(self.bytes).max(gas::deep_list(self.list_ram, ram_in_use))
    }
}

/// A price that the step function takes from an operand's size. Each grows with that size.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Charge {
    /// Reading or building all of a value.
    Whole(TermId),
    Hashing(TermId),
    Division(TermId),
    Proof(TermId),
    Comparison(TermId, TermId),
    /// The bytes of one value if they are binaries, or the elements of the other if lists.
    Copying {
        binary: TermId,
        list: TermId,
    },
    /// Each element of a list; nothing for a binary.
    Elements(TermId),
    /// From one stack to the other.
    Moving(TermId),
}

impl Charge {
    fn terms(self) -> [TermId; 2] {
        match self {
            Self::Whole(id)
            | Self::Hashing(id)
            | Self::Division(id)
            | Self::Proof(id)
            | Self::Elements(id)
            | Self::Moving(id) => [id, id],
            Self::Comparison(x, y) | Self::Copying { binary: x, list: y } => [x, y],
        }
    }

    fn price(self, policy: &Policy, [x, y]: [Extent; 2], ram_in_use: u64) -> u64 {
        match self {
            Self::Whole(_) => x.whole_gas(ram_in_use),
            Self::Hashing(_) => gas::hashing(x.bytes),
            Self::Division(_) => gas::bytes(x.bytes) * gas::DIVISION_FACTOR,
            Self::Proof(_) => gas::proof(x.bytes, policy.proof_step_gas),
            Self::Comparison(..) => x.whole_gas(ram_in_use).min(y.whole_gas(ram_in_use)),
            Self::Elements(_) => gas::elements(x.elements, ram_in_use),
            Self::Copying { .. } => gas::bytes(x.bytes).max(gas::elements(y.elements, ram_in_use)),
            Self::Moving(_) if x.is_one_cell() => 0,
            Self::Moving(_) => gas::distance(ram_in_use),
        }
    }
}

/// The RAM in use, less what the witness left.
#[derive(Clone, Default)]
pub(super) struct Holdings {
    pub(super) fixed: i64,
    /// Of each value of open size; -1 for one of the witness that is gone.
    pub(super) copies: BTreeMap<TermId, i64>,
}

impl Holdings {
    fn copies_of(&self, id: TermId) -> i64 {
        self.copies.get(&id).copied().unwrap_or(0)
    }

    fn covers(&self, other: &Self) -> bool {
        self.fixed >= other.fixed
            && other
                .copies
                .iter()
                .all(|(id, copies)| self.copies_of(*id) >= *copies)
            && self
                .copies
                .iter()
                .all(|(id, copies)| *copies >= other.copies_of(*id))
    }

    fn raised_to(&self, other: &Self) -> Self {
        let ids = self.copies.keys().chain(other.copies.keys());
        Self {
            fixed: self.fixed.max(other.fixed),
            copies: ids
                .map(|id| (*id, self.copies_of(*id).max(other.copies_of(*id))))
                .collect(),
        }
    }
}

/// The two differ only once paths have been merged.
#[derive(Clone, Copy, Default)]
struct Times {
    least: u64,
    most: u64,
}

#[derive(Clone)]
pub(crate) struct Ledger {
    /// What every run has paid, with some of what it pays for its code.
    least_gas: u64,
    /// The most that a run has paid for its instructions, but for the charges below.
    settled_gas: u64,
    /// What the settled charges cost beyond that, if so much RAM is in use that distance is paid.
    distance_gas: u64,
    /// How many times each charge of open size was made.
    open_charges: BTreeMap<Charge, Times>,
    now: Holdings,
    has_grown: bool,
    /// Whatever the sizes, one of these is at least the peak.
    peaks: Vec<Holdings>,
}

impl Ledger {
    pub(crate) fn new() -> Self {
        Self {
            least_gas: 0,
            settled_gas: 0,
            distance_gas: 0,
            open_charges: BTreeMap::new(),
            now: Holdings::default(),
            has_grown: false,
            peaks: vec![Holdings::default()],
        }
    }

    pub(crate) fn entries(&self) -> usize {
        let holdings = self.peaks.iter().chain([&self.now]);
        self.open_charges.len()
            + holdings
                .map(|held| 1 + held.copies.len() / 2)
                .sum::<usize>()
    }

    pub(crate) fn least_gas(&self) -> u64 {
        self.least_gas
    }

    /// The same, with each open charge at the least size that the path allows.
    pub(crate) fn least_total(&self, policy: &Policy, terms: &Terms, knowledge: &Knowledge) -> u64 {
        let least = |id: TermId| -> Extent {
            let shape = knowledge.shape(terms, id);
            let bytes = if shape.may_be_list {
                0
            } else {
                shape.length.low as u64
            };
            Extent {
                bytes,
                ..Extent::default()
            }
        };
        self.open_charges
            .iter()
            .fold(self.least_gas, |gas, (charge, times)| {
                let each = charge.price(policy, charge.terms().map(least), 0);
                gas.saturating_add(each.saturating_mul(times.least))
            })
    }

    /// What the values of known size take now.
    pub(crate) fn least_ram(&self) -> u64 {
        self.now.fixed.max(0) as u64
    }

    /// For gas that the upper bound counts in another way.
    pub(crate) fn pay_at_least(&mut self, gas: u64) {
        self.least_gas = self.least_gas.saturating_add(gas);
    }

    pub(crate) fn pay(&mut self, gas: u64) {
        self.least_gas = self.least_gas.saturating_add(gas);
        self.settled_gas = self.settled_gas.saturating_add(gas);
    }

    pub(crate) fn charge(
        &mut self,
        charge: Charge,
        policy: &Policy,
        terms: &Terms,
        knowledge: &Knowledge,
    ) {
        match charge
            .terms()
            .map(|id| Extent::fixed(terms, knowledge.shape(terms, id)))
        {
            [Some(x), Some(y)] => {
                let [near, far] =
                    [0, u64::MAX].map(|ram_in_use| charge.price(policy, [x, y], ram_in_use));
                self.pay(near);
                self.distance_gas = self.distance_gas.saturating_add(far - near);
            }
            _ => {
                let times = self.open_charges.entry(charge).or_default();
                times.least += 1;
                times.most += 1;
            }
        }
    }

    /// Takes `ram` into use, or frees it if it is negative.
    pub(crate) fn occupy(&mut self, ram: i64) {
        self.now.fixed += ram;
        self.has_grown |= ram > 0;
    }

    /// Holds more `copies` of a value, or fewer if that is negative.
    pub(crate) fn hold(&mut self, terms: &Terms, id: TermId, copies: i64) {
        let term = terms.get(id);
        let fixed_ram = term
            .shape
            .byte_length()
            .map(|length| binary_ram(length as u64));
        if let Some(ram) = term.value.as_ref().map(Value::ram).or(fixed_ram) {
            return self.occupy(ram as i64 * copies);
        }
        self.has_grown |= copies > 0;
        match self.now.copies_of(id) + copies {
            0 => self.now.copies.remove(&id),
            held => self.now.copies.insert(id, held),
        };
    }

    /// Call it after each instruction, which is when the VM counts RAM.
    pub(crate) fn note_peak(&mut self, terms: &Terms) {
        if std::mem::take(&mut self.has_grown) {
            Self::add_peak(&mut self.peaks, &self.now, terms);
        }
    }

    fn add_peak(peaks: &mut Vec<Holdings>, held: &Holdings, terms: &Terms) {
        terms.effort.spend(
            peaks
                .iter()
                .map(|peak| peak.copies.len() + held.copies.len())
                .sum::<usize>()
                / 4,
        );
        if peaks.iter().any(|peak| peak.covers(held)) {
            return;
        }
        peaks.retain(|peak| !held.covers(peak));
        let surplus = if peaks.len() < MAX_PEAKS {
            None
        } else {
            peaks.pop()
        };
        peaks.push(surplus.map_or_else(|| held.clone(), |peak| peak.raised_to(held)));
    }

    /// Covers `other` too, which holds the same values now.
    pub(crate) fn join(&mut self, other: &Self, terms: &Terms) {
        self.least_gas = self.least_gas.min(other.least_gas);
        self.settled_gas = self.settled_gas.max(other.settled_gas);
        self.distance_gas = self.distance_gas.max(other.distance_gas);
        for (charge, ours) in &mut self.open_charges {
            ours.least = ours.least.min(
                other
                    .open_charges
                    .get(charge)
                    .map_or(0, |theirs| theirs.least),
            );
        }
        for (charge, times) in &other.open_charges {
            let ours = self.open_charges.entry(*charge).or_default();
            ours.most = ours.most.max(times.most);
        }
        for peak in &other.peaks {
            Self::add_peak(&mut self.peaks, peak, terms);
        }
    }

    /// The values whose sizes the totals depend on.
    pub(super) fn terms(&self) -> Vec<TermId> {
        let held = self
            .peaks
            .iter()
            .flat_map(|peak| peak.copies.keys().copied());
        self.open_charges
            .keys()
            .flat_map(|charge| charge.terms())
            .chain(held)
            .collect()
    }

    pub(super) fn peaks(&self) -> &[Holdings] {
        &self.peaks
    }

    /// For a run that never has more than `most_ram` in use.
    pub(super) fn most_gas(
        &self,
        policy: &Policy,
        most_ram: u64,
        extent: impl Fn(TermId) -> Extent,
    ) -> u64 {
        let distance = if most_ram > gas::NEAR_RAM {
            self.distance_gas
        } else {
            0
        };
        self.open_charges.iter().fold(
            self.settled_gas.saturating_add(distance),
            |gas, (charge, times)| {
                let each = charge.price(policy, charge.terms().map(&extent), most_ram);
                gas.saturating_add(each.saturating_mul(times.most))
            },
        )
    }
}
