//! The warnings of one report.

use std::collections::BTreeMap;

use crate::tooling::analysis::{
    code::Place,
    warning::{Warning, WarningKind},
};

/// A report lists this many warnings of each kind.
const MAX_LISTED: usize = 64;

#[derive(Default)]
pub(crate) struct Warnings {
    by_kind: BTreeMap<WarningKind, BTreeMap<Place, Warning>>,
    first_left_out: Option<Place>,
}

impl Warnings {
    /// Keeps the first warning of a kind at a place.
    pub(super) fn keep(&mut self, warning: Warning) {
        let place = warning.place();
        let listed = self.by_kind.entry(warning.kind).or_default();
        if listed.len() < MAX_LISTED || listed.contains_key(&place) {
            listed.entry(place).or_insert(warning);
        } else {
            self.first_left_out.get_or_insert(place);
        }
    }

    /// A warning that says no more than its kind does.
    pub(super) fn add(&mut self, kind: WarningKind, place: Place) {
        self.keep(Warning::new(kind, place, kind.meaning()));
    }

    pub(super) fn has(&self, kind: WarningKind) -> bool {
        self.by_kind.contains_key(&kind)
    }

    pub(crate) fn first_left_out(&self) -> Option<Place> {
        self.first_left_out
    }

    /// In the order of the code.
    pub(crate) fn into_list(self) -> Vec<Warning> {
        let mut list: Vec<Warning> = self
            .by_kind
            .into_values()
            .flat_map(BTreeMap::into_values)
            .collect();
        list.sort_by_key(|warning| (warning.place(), warning.kind));
        list
    }
}
