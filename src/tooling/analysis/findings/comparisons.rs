//! Comparisons whose outcome the operands' types settle, whatever their values.

use std::{
    collections::{BTreeMap, BTreeSet},
    num::NonZeroU32,
};

use crate::tooling::analysis::{
    code::Place,
    values::{Shape, TermId},
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ComparisonSite {
    pub(crate) place: Place,
    /// As in [`Site`](super::marks::Site).
    pub(crate) context: u32,
    /// The key or digest that is compared with. A loop over a list meets each at the same place.
    pub(crate) constant: Option<TermId>,
    /// Whether it has a constant that may stand for "none so far": any bound, or 0 or an empty
    /// value in the place of a key.
    pub(crate) has_placeholder: bool,
    /// The variable that held this constant.
    pub(crate) variable: Option<NonZeroU32>,
}

/// Why the outcome is known beforehand.
#[derive(Clone, Copy)]
pub(crate) enum Foregone {
    /// Values of these types or lengths are never equal.
    Sizes(Shape, Shape),
    /// Likewise, where the first is one entry of a table.
    Entry(Shape, Shape),
    /// Likewise, where the first is the usual size of a key's address.
    Address(Shape, Shape),
    /// A Merkle root of this size is no digest.
    Root(Shape),
    /// Every number of this type is on one side of the constant.
    Range { outcome: bool, number: Shape },
    /// A value is compared with itself.
    SameValue { outcome: bool },
}

#[derive(Default)]
pub(crate) struct Comparisons {
    /// A site stays `Some` only while each path that comes to it finds the outcome foregone.
    sites: BTreeMap<ComparisonSite, Option<Foregone>>,
    /// The variables that some path has stored to more than once.
    overwritten: BTreeSet<u32>,
}

impl Comparisons {
    pub(crate) fn note(&mut self, site: ComparisonSite, foregone: Option<Foregone>) {
        let so_far = self.sites.entry(site).or_insert(foregone);
        *so_far = foregone.and(*so_far);
    }

    pub(crate) fn note_overwritten(&mut self, slot: u32) {
        self.overwritten.insert(slot);
    }

    pub(crate) fn foregone(&self) -> impl Iterator<Item = (Place, Foregone)> {
        let open = self.sites.iter().filter(|(_, foregone)| foregone.is_none());
        let open: BTreeSet<Place> = open.map(|(site, _)| site.place).collect();
        // Code that compares each key or index with the last has none to compare the first with.
        let is_first_of_several = move |site: &ComparisonSite| -> bool {
            let is_replaced = site
                .variable
                .is_some_and(|slot| self.overwritten.contains(&slot.get()));
            site.has_placeholder && (is_replaced || open.contains(&site.place))
        };
        self.sites
            .iter()
            .filter(move |(site, _)| !is_first_of_several(site))
            .filter_map(|(site, foregone)| Some((site.place, (*foregone)?)))
    }
}
