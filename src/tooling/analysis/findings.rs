//! What the paths have shown.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    code::{Place, Subject},
    cost::Cost,
    reach::FactsRead,
    report::{GapKind, Roles},
};
use crate::consensus::error::{ErrorKind, Part};

/// One bit for each `verify_sig` or `many_funs` whose result has gone into a value.
pub(crate) type Marks = u128;

/// Something amiss that one path shows. Of two that exclude each other, the graver comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Suspicion {
    Unsigned,
    UnsignedIfPossible,
    Replayable,
    /// Not over `tx_hash`, but beside a signature that is.
    Attestation,
    ChosenKey,
    ChosenCall,
    UndefinedCall,
}

#[derive(Default)]
pub(crate) struct Findings {
    /// By offset in the script.
    pub(crate) reached: Vec<bool>,
    passed: BTreeSet<Place>,
    pub(crate) faults: BTreeSet<(Place, ErrorKind)>,
    /// Where each kind first stopped a path.
    pub(crate) gaps: BTreeMap<GapKind, Place>,
    pub(crate) suspicions: BTreeSet<(Place, Suspicion)>,
    pub(crate) facts: FactsRead,
    /// The least bytes for each list of values and number of functions that some path accepts.
    pub(crate) witnesses: BTreeMap<(Vec<Roles>, usize), u64>,
    /// Where the accepting path that needs the fewest values first needs each.
    pub(crate) fewest_inputs: Option<Vec<Place>>,
    pub(crate) cost: Option<Cost>,
    pub(crate) marks: BTreeMap<Place, Marks>,
    /// The marks that have reached a branch or the verdict.
    pub(crate) decisive: Marks,
    pub(crate) made_on_accepting_paths: Marks,
}

impl Findings {
    pub(crate) fn new(subject: &Subject<'_>) -> Self {
        Self {
            reached: vec![false; subject.script.bytes.len()],
            ..Self::default()
        }
    }

    pub(crate) fn note_reached(&mut self, place: Place) {
        if place.part == Part::Script {
            self.reached[place.offset] = true;
        }
    }

    pub(crate) fn note_passed(&mut self, place: Place) {
        self.passed.insert(place);
    }

    pub(crate) fn suspect(&mut self, place: Place, suspicion: Suspicion) {
        self.suspicions.insert((place, suspicion));
    }

    pub(crate) fn was_passed(&self, place: Place) -> bool {
        self.passed.contains(&place)
    }

    /// Each marked instruction on an accepting path, and whether its result decides anything.
    pub(crate) fn marked(&self) -> impl Iterator<Item = (Place, bool)> {
        let marks = self
            .marks
            .iter()
            .filter(|(_, mark)| *mark & self.made_on_accepting_paths != 0);
        marks.map(|(place, mark)| (*place, mark & self.decisive != 0))
    }
}
