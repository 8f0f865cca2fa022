//! Which ways the paths took, and how they ended.
//!
//! All paths share one graph, in which each is a [`Point`]. Once they have ended, a pass from the
//! ends back to the start shows which ways lead to an accepted spend. A merge has both its paths as
//! parents and keeps what each had paid, so it hides neither a way nor its cost.

use std::collections::{BTreeMap, BTreeSet};

use super::marks::Mark;
use crate::{consensus::error::ErrorKind, tooling::analysis::code::Place};

/// The default is the start of the script.
#[derive(Clone, Copy, Default)]
pub(crate) struct Point(u32);

/// Something that an author means some spend to do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Way {
    /// The side of a branch for this truth of its condition.
    Branch(Place, bool),
    /// A valid signature at this `verify_sig`, under these calls.
    Signed(Place, u32),
    /// The function that starts here, picked from several.
    Called(Place),
}

#[derive(Clone, Copy)]
pub(crate) enum Event {
    Took(Way),
    /// A comparison, a proof or a signature was checked here, and its flag got this mark.
    Checked(Place, Mark),
    /// Likewise, but it only tells the witness's choices apart. A table of cases that is written
    /// out several times may well have one that cannot be picked at one of those places.
    Selected(Place, Mark),
}

enum Node {
    Start,
    After(Point, Event),
    /// Each with the gas that it had paid beyond the cheaper one.
    Merge([(Point, u64); 2]),
}

/// Why the runs along a way are rejected.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reason {
    /// By a fault that a script may well use to reject.
    Refused(Place, ErrorKind),
    /// By one that no author means.
    Fault(Place, ErrorKind),
    /// This comparison of different sizes is never true.
    Sizes(Place),
}

pub(crate) struct DeadWay {
    pub(crate) way: Way,
    pub(crate) reason: Reason,
}

pub(crate) struct History {
    /// A node comes after its parents.
    nodes: Vec<Node>,
    /// Each with the gas that its cheapest spend leaves.
    accepted: Vec<(Point, u64)>,
    rejected: Vec<(Point, Place, ErrorKind)>,
    /// Those of the rejected that end with a false literal as their result.
    declined: Vec<Point>,
}

/// What the history shows of the script as a whole.
pub(crate) struct Survey {
    /// The marks of the checks on accepting paths.
    pub(crate) live_checks: BTreeSet<Mark>,
    /// The outermost ways that never accept, although they are not written to reject.
    pub(crate) dead_ways: Vec<DeadWay>,
}

/// What becomes of the runs that pass a node.
#[derive(Clone, Copy, Default)]
struct Fate {
    /// The most gas that an accepted one has left; `None` if none is accepted.
    spare_gas: Option<u64>,
    /// The most telling reason for which one is rejected.
    reason: Option<Reason>,
    /// Whether one ends with a false literal.
    declines: bool,
}

impl Default for History {
    fn default() -> Self {
        Self {
            nodes: vec![Node::Start],
            accepted: Vec::new(),
            rejected: Vec::new(),
            declined: Vec::new(),
        }
    }
}

impl History {
    pub(crate) fn after(&mut self, point: Point, event: Event) -> Point {
        self.add(Node::After(point, event))
    }

    /// Each path comes with the least gas that it has paid.
    pub(crate) fn merge(&mut self, paths: [(Point, u64); 2]) -> Point {
        let least = paths[0].1.min(paths[1].1);
        self.add(Node::Merge(paths.map(|(point, gas)| (point, gas - least))))
    }

    fn add(&mut self, node: Node) -> Point {
        self.nodes.push(node);
        Point(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn accept(&mut self, point: Point, spare_gas: u64) {
        self.accepted.push((point, spare_gas));
    }

    pub(crate) fn reject(&mut self, point: Point, place: Place, kind: ErrorKind) {
        self.rejected.push((point, place, kind));
    }

    pub(crate) fn decline(&mut self, point: Point) {
        self.declined.push(point);
    }

    /// `is_slip` says whether a fault is one that no author means. `mismatches` are the comparisons
    /// of different sizes, and `end` is where a spend's gas is counted.
    pub(crate) fn survey(
        &self,
        is_slip: impl Fn(Place, ErrorKind) -> bool,
        mismatches: &BTreeSet<Place>,
        end: Place,
    ) -> Survey {
        let mut fates = vec![Fate::default(); self.nodes.len()];
        for (point, gas) in &self.accepted {
            let fate = &mut fates[point.0 as usize];
            fate.spare_gas = fate.spare_gas.max(Some(*gas));
        }
        for &(point, place, kind) in &self.rejected {
            let reason = if is_slip(place, kind) {
                Reason::Fault(place, kind)
            } else {
                Reason::Refused(place, kind)
            };
            let fate = &mut fates[point.0 as usize];
            fate.reason = fate.reason.max(Some(reason));
        }
        for point in &self.declined {
            fates[point.0 as usize].declines = true;
        }
        self.hand_back(&mut fates, mismatches, end);

        let (mut live_checks, mut live_places, mut live_ways) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        for (node, _) in self
            .nodes
            .iter()
            .zip(&fates)
            .filter(|(_, fate)| fate.spare_gas.is_some())
        {
            match *node {
                Node::After(_, Event::Took(way)) => _ = live_ways.insert(way),
                Node::After(_, Event::Checked(place, mark)) => {
                    live_places.insert(place);
                    live_checks.insert(mark);
                }
                Node::After(_, Event::Selected(_, mark)) => _ = live_checks.insert(mark),
                _ => {}
            }
        }
        let dead = self.slips(&fates, &live_ways, &live_places);
        Survey {
            live_checks,
            dead_ways: self.outermost(&dead),
        }
    }

    /// Gives each node the fates of those after it.
    fn hand_back(&self, fates: &mut [Fate], mismatches: &BTreeSet<Place>, end: Place) {
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let mut fate = fates[index];
            if let Node::After(_, Event::Checked(place, _) | Event::Selected(place, _)) = node
                && mismatches.contains(place)
            {
                fate.reason = fate.reason.max(Some(Reason::Sizes(*place)));
            }
            for (parent, extra_gas) in node.parents() {
                let spare_gas = fate.spare_gas.and_then(|gas| gas.checked_sub(extra_gas));
                let is_too_dear = fate.spare_gas.is_some() && spare_gas.is_none();
                let too_dear = is_too_dear.then_some(Reason::Fault(end, ErrorKind::OutOfGas));
                let theirs = &mut fates[parent.0 as usize];
                theirs.spare_gas = theirs.spare_gas.max(spare_gas);
                theirs.declines |= fate.declines;
                theirs.reason = theirs.reason.max(fate.reason).max(too_dear);
            }
        }
    }

    /// The ways that never accept and were meant to: those that end in a slip, that have a valid
    /// signature, or that make a check of their own. `else 0 then` is meant to reject.
    fn slips(
        &self,
        fates: &[Fate],
        live_ways: &BTreeSet<Way>,
        live_places: &BTreeSet<Place>,
    ) -> BTreeMap<Way, Reason> {
        let mut holds_dead_check = vec![false; self.nodes.len()];
        let mut slips = BTreeMap::new();
        for (index, node) in self.nodes.iter().enumerate().rev() {
            match *node {
                Node::After(_, Event::Checked(place, _)) => {
                    holds_dead_check[index] |= !live_places.contains(&place)
                }
                Node::After(_, Event::Took(way)) if !live_ways.contains(&way) => {
                    let is_in_earnest = matches!(way, Way::Signed(..))
                        || (holds_dead_check[index] && !fates[index].declines);
                    let is_slip = |reason: &Reason| -> bool {
                        is_in_earnest || !matches!(reason, Reason::Refused(..))
                    };
                    if let Some(reason) = fates[index].reason.filter(is_slip) {
                        let so_far = slips.entry(way).or_insert(reason);
                        *so_far = reason.max(*so_far);
                    }
                }
                _ => {}
            }
            for (parent, _) in node.parents() {
                holds_dead_check[parent.0 as usize] |= holds_dead_check[index];
            }
        }
        slips
    }

    /// Leaves out the ways that lie wholly within another.
    fn outermost(&self, dead: &BTreeMap<Way, Reason>) -> Vec<DeadWay> {
        let mut is_within = vec![false; self.nodes.len()];
        let mut outermost = BTreeMap::new();
        for (index, node) in self.nodes.iter().enumerate().skip(1) {
            is_within[index] = node
                .parents()
                .all(|(parent, _)| is_within[parent.0 as usize]);
            if let (Node::After(_, Event::Took(way)), false) = (node, is_within[index])
                && let Some(reason) = dead.get(way)
            {
                outermost.insert(*way, *reason);
                is_within[index] = true;
            }
        }
        outermost
            .into_iter()
            .map(|(way, reason)| DeadWay { way, reason })
            .collect()
    }
}

impl Node {
    fn parents(&self) -> impl Iterator<Item = (Point, u64)> {
        let parents = match *self {
            Self::Start => [None, None],
            Self::After(parent, _) => [Some((parent, 0)), None],
            Self::Merge(parents) => parents.map(Some),
        };
        parents.into_iter().flatten()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_merge_does_not_hide_that_one_way_is_too_dear() {
        let dead_ways_with = |spare_gas: u64| -> Vec<Way> {
            let mut history = History::default();
            let [cheap, dear] = [true, false].map(|side| {
                history.after(
                    Point::default(),
                    Event::Took(Way::Branch(Place::START, side)),
                )
            });
            let merged = history.merge([(cheap, 100), (dear, 600)]);
            history.accept(merged, spare_gas);
            let survey = history.survey(|_, _| false, &BTreeSet::new(), Place::START);
            survey.dead_ways.iter().map(|dead| dead.way).collect()
        };
        assert!(dead_ways_with(499) == [Way::Branch(Place::START, false)]);
        assert!(dead_ways_with(500).is_empty());
    }
}
