//! Who has defined the functions of a path.

use std::collections::BTreeSet;

use crate::tooling::analysis::values::TermId;

/// By id. Only paths that agree on this are merged.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Functions {
    defined: BTreeSet<TermId>,
    /// Those that were called before the script defined them, so the witness must have.
    supplied: BTreeSet<TermId>,
}

impl Functions {
    /// Gives whether the machine lacked the function until now.
    pub(crate) fn define(&mut self, id: TermId) -> bool {
        self.defined.insert(id) && !self.supplied.contains(&id)
    }

    /// Whether the script has run its definition.
    pub(crate) fn is_defined(&self, id: TermId) -> bool {
        self.defined.contains(&id)
    }

    pub(crate) fn note_call(&mut self, id: TermId) {
        if !self.is_defined(id) {
            self.supplied.insert(id);
        }
    }

    pub(crate) fn supplied(&self) -> impl Iterator<Item = &TermId> {
        self.supplied.iter()
    }

    pub(super) fn entries(&self) -> usize {
        self.defined.len() + self.supplied.len()
    }
}
