//! The record that the paths write to.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    comparisons::Comparisons,
    history::History,
    marks::{Mark, Marks},
};
use crate::{
    consensus::error::{ErrorKind, Part},
    tooling::analysis::{
        code::{Place, Subject},
        cost::Cost,
        reach::FactsRead,
        reasoning::Wrap,
        report::{GapKind, Roles},
    },
};

/// Something amiss that one path shows. Of two that exclude each other, the graver comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Suspicion {
    Unsigned,
    UnsignedIfPossible,
    /// Over a piece of `tx_hash`, or something else that was computed from it.
    PartlyCovering,
    Replayable,
    /// Not over `tx_hash`, but beside a signature that is.
    Attestation,
    ChosenKey,
    ChosenCall,
    UndefinedCall,
    InvalidKey(KeyFlaw),
    /// These three name the other signature's check.
    DuplicateKey(Place),
    KeysNotDistinct(Place),
    KeyInTwoRoles(Place),
    LooseJoin,
    /// A signature over `tx_hash` is a value that the script has committed to.
    FixedSignature,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum KeyFlaw {
    AnyoneSigns,
    Size { has: usize, needs: usize },
    NobodySigns,
}

/// How far the paths got with an instruction.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Unreached,
    Reached,
    Passed,
}

/// Its parts are independent of each other, and only grow.
#[derive(Default)]
pub(crate) struct Findings {
    /// By offset, in the witness and in the script.
    progress: [Vec<Progress>; 2],
    pub(crate) faults: BTreeSet<(Place, ErrorKind)>,
    /// Where each kind first stopped a path.
    pub(crate) gaps: BTreeMap<GapKind, Place>,
    /// Where a value was first used that merging had made of values of different sizes.
    pub(crate) first_blurred: Option<Place>,
    pub(crate) suspicions: BTreeSet<(Place, Suspicion)>,
    /// Arithmetic that can wrap on an accepting path.
    pub(crate) wraps: BTreeMap<Mark, Wrap>,
    pub(crate) comparisons: Comparisons,
    pub(crate) marks: Marks,
    pub(crate) history: History,
    pub(crate) facts: FactsRead,
    /// The least bytes for each list of values and number of functions that some path accepts.
    pub(crate) witnesses: BTreeMap<(Vec<Roles>, usize), u64>,
    /// Where the accepting path that needs the fewest values first needs each.
    pub(crate) fewest_inputs: Option<Vec<Place>>,
    pub(crate) cost: Option<Cost>,
}

impl Findings {
    pub(crate) fn new(subject: &Subject<'_>) -> Self {
        let codes = [&subject.witness, &subject.script];
        Self {
            progress: codes.map(|code| vec![Progress::Unreached; code.bytes.len() + 1]),
            ..Self::default()
        }
    }

    fn advance(&mut self, place: Place, progress: Progress) {
        let so_far = &mut self.progress[usize::from(place.part == Part::Script)][place.offset];
        *so_far = progress.max(*so_far);
    }

    fn progress(&self, place: Place) -> Progress {
        self.progress[usize::from(place.part == Part::Script)][place.offset]
    }

    pub(crate) fn note_reached(&mut self, place: Place) {
        self.advance(place, Progress::Reached);
    }

    pub(crate) fn note_passed(&mut self, place: Place) {
        self.advance(place, Progress::Passed);
    }

    pub(crate) fn was_reached(&self, place: Place) -> bool {
        self.progress(place) != Progress::Unreached
    }

    /// Whether paths came to this instruction, and each ended there.
    pub(crate) fn always_faults(&self, place: Place) -> bool {
        self.progress(place) == Progress::Reached
    }

    pub(crate) fn suspect(&mut self, place: Place, suspicion: Suspicion) {
        self.suspicions.insert((place, suspicion));
    }

    /// Whether every path was followed to its end.
    pub(crate) fn is_complete(&self) -> bool {
        self.gaps.is_empty()
    }

    pub(crate) fn may_accept(&self) -> bool {
        !self.witnesses.is_empty()
    }
}
