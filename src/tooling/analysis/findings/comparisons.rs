//! Comparisons whose outcome the operands' types settle, whatever their values.

use std::collections::BTreeMap;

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
}

/// Why the outcome is known beforehand.
#[derive(Clone, Copy)]
pub(crate) enum Foregone {
    /// Values of these types or lengths are never equal.
    Sizes(Shape, Shape),
    /// Every number of this type is on one side of the constant.
    Range { outcome: bool, number: Shape },
    /// A value is compared with itself.
    SameValue { outcome: bool },
}

/// A site stays `Some` only while each path that comes to it finds the outcome foregone.
#[derive(Default)]
pub(crate) struct Comparisons(BTreeMap<ComparisonSite, Option<Foregone>>);

impl Comparisons {
    pub(crate) fn note(&mut self, site: ComparisonSite, foregone: Option<Foregone>) {
        let so_far = self.0.entry(site).or_insert(foregone);
        *so_far = foregone.and(*so_far);
    }

    pub(crate) fn foregone(&self) -> impl Iterator<Item = (Place, Foregone)> {
        self.0
            .iter()
            .filter_map(|(site, foregone)| Some((site.place, (*foregone)?)))
    }
}
