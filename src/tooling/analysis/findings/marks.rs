//! Where the result of a test or of int arithmetic goes.
//!
//! Each such result gets a *mark*, and a value that is made from marked ones has the union of their
//! marks. A union is a node above the two that it unites, so each step takes constant time.

use std::collections::{BTreeSet, HashMap};

use crate::tooling::analysis::{code::Place, effort::Effort};

/// The default is that of a value with no mark.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark(u32);

impl Mark {
    pub(crate) const NONE: Self = Self(0);
}

/// One execution of an instruction, as far as paths have it in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Site {
    pub(crate) place: Place,
    /// A number for the calls in progress, since one caller may drop what another uses.
    pub(crate) context: u32,
    /// Which time round a loop, since a loop may keep only its last flag.
    pub(crate) turn: u32,
}

/// The most that a result has done on any path.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Use {
    #[default]
    Dropped,
    /// It went into an `and` or an `or` that the other operand had decided.
    Masked,
    /// It was signed, called, or an operand of an instruction that fails for some values.
    Operand,
    /// It decided a branch or the verdict.
    Tested,
}

#[derive(Default)]
struct Node {
    united: [Mark; 2],
    site: Option<Site>,
    most_use: Use,
    /// Whether it is, or unites, a result that some path has had a doubt of.
    is_doubted: bool,
    /// Whether a path that accepts has relied on it.
    is_needed: bool,
}

pub(crate) struct Marks {
    /// A union comes after what it unites.
    nodes: Vec<Node>,
    by_site: HashMap<Site, Mark>,
}

impl Default for Marks {
    fn default() -> Self {
        Self {
            nodes: vec![Node::default()],
            by_site: HashMap::new(),
        }
    }
}

impl Marks {
    pub(crate) fn of_site(&mut self, site: Site) -> Mark {
        *self.by_site.entry(site).or_insert_with(|| {
            self.nodes.push(Node {
                site: Some(site),
                ..Node::default()
            });
            Mark(self.nodes.len() as u32 - 1)
        })
    }

    pub(crate) fn union(&mut self, one: Mark, other: Mark) -> Mark {
        if one == other || one == Mark::NONE || other == Mark::NONE {
            return one.max(other);
        }
        self.nodes.push(Node {
            united: [one, other],
            is_doubted: self.is_doubted(one) || self.is_doubted(other),
            ..Node::default()
        });
        Mark(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn note_use(&mut self, mark: Mark, how: Use) {
        let node = &mut self.nodes[mark.0 as usize];
        node.most_use = node.most_use.max(how);
    }

    pub(crate) fn note_doubt(&mut self, mark: Mark) {
        self.nodes[mark.0 as usize].is_doubted = true;
    }

    pub(crate) fn is_doubted(&self, mark: Mark) -> bool {
        self.nodes[mark.0 as usize].is_doubted
    }

    pub(crate) fn note_needed(&mut self, mark: Mark) {
        self.nodes[mark.0 as usize].is_needed = true;
    }

    pub(crate) fn is_needed(&self, mark: Mark) -> bool {
        self.nodes[mark.0 as usize].is_needed
    }

    /// `union`, and all that it unites.
    pub(crate) fn members(&self, union: Mark, effort: &Effort) -> BTreeSet<Mark> {
        let (mut pending, mut seen) = (vec![union], BTreeSet::new());
        while let Some(next) = pending.pop() {
            effort.spend(1);
            if seen.insert(next) {
                pending.extend(self.nodes[next.0 as usize].united);
            }
        }
        seen
    }

    /// Hands each union's use down to what it unites. Call it once all paths have ended.
    pub(crate) fn finish(&mut self) {
        for index in (0..self.nodes.len()).rev() {
            let Node {
                united,
                most_use,
                is_needed,
                ..
            } = self.nodes[index];
            for mark in united {
                self.note_use(mark, most_use);
                self.nodes[mark.0 as usize].is_needed |= is_needed;
            }
        }
    }

    /// `None` for a union.
    pub(crate) fn site(&self, mark: Mark) -> Option<Site> {
        self.nodes[mark.0 as usize].site
    }

    pub(crate) fn most_use(&self, mark: Mark) -> Use {
        self.nodes[mark.0 as usize].most_use
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn to_test_a_sum_is_to_test_what_went_into_it() {
        let mut marks = Marks::default();
        let [first, second, dropped] = [0, 1, 2].map(|turn| {
            marks.of_site(Site {
                place: Place::START,
                context: 0,
                turn,
            })
        });
        let sum = marks.union(first, second);
        marks.union(sum, dropped);
        marks.note_use(sum, Use::Tested);
        marks.finish();
        let uses = [first, second, dropped].map(|mark| marks.most_use(mark));
        assert!(uses == [Use::Tested, Use::Tested, Use::Dropped]);
    }
}
