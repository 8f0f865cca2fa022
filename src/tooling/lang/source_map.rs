//! From offsets in bytecode back to the source.

use std::{borrow::Cow, collections::BTreeMap, iter, num::NonZeroU32, ops::Range};

use super::source::Span;
use crate::consensus::error::ErrorKind;

/// One use of a macro: its place in [`MacroUses`], from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct MacroUse(NonZeroU32);

/// A word, and the use of a macro that brought it here.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub(super) span: Span,
    pub(super) within: Option<MacroUse>,
}

impl Site {
    /// This word and the one after it as one place, unless a macro parts them.
    pub(super) fn joined(self, next: Self) -> Self {
        if self.within == next.within {
            Self {
                span: self.span.to(next.span),
                ..self
            }
        } else {
            self
        }
    }

    fn inherited(self) -> Self {
        Self {
            span: self.span.inherited(),
            ..self
        }
    }
}

/// Where each use of a macro stands.
#[derive(Clone, Debug, Default)]
pub(super) struct MacroUses(Vec<Site>);

impl MacroUses {
    pub(super) fn add(&mut self, site: Site) -> Option<MacroUse> {
        self.0.push(site);
        NonZeroU32::new(self.0.len() as u32).map(MacroUse)
    }

    /// The same uses under the same numbers, as a witness sees them in its script.
    pub(super) fn inherited(&self) -> Self {
        Self(self.0.iter().map(|site| site.inherited()).collect())
    }

    /// The span of `site`, and then that of each use around it.
    pub(super) fn outwards(&self, site: Site) -> impl Iterator<Item = Span> {
        let outer = |site: &Site| -> Option<Site> {
            site.within
                .map(|MacroUse(number)| self.0[number.get() as usize - 1])
        };
        iter::successors(Some(site), outer).map(|site| site.span)
    }
}

#[derive(Clone, Debug)]
struct Fault {
    from: usize,
    kind: ErrorKind,
    message: Cow<'static, str>,
}

/// A call or a return that a language compiles to a jump, and that the VM's calls do not show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transfer {
    Call,
    Return,
}

#[derive(Clone, Debug, Default)]
pub(super) struct SourceMap {
    /// Each site with the offset where its code starts, in order.
    sites: Vec<(u32, Site)>,
    pub(super) macro_uses: MacroUses,
    /// In order. Each holds to the end of its site's code.
    faults: Vec<Fault>,
    /// By the offset of the instruction that makes each.
    pub(super) transfers: BTreeMap<usize, Transfer>,
}

impl SourceMap {
    /// The code from `offset` on comes from `site`. An earlier site that gave no code is dropped.
    pub(super) fn begin(&mut self, offset: usize, site: Site) {
        self.sites.pop_if(|(start, _)| *start as usize == offset);
        while self.faults.pop_if(|fault| fault.from == offset).is_some() {}
        self.sites.push((offset as u32, site));
    }

    pub(super) fn add_fault(&mut self, from: usize, kind: ErrorKind, message: Cow<'static, str>) {
        self.faults.push(Fault {
            from,
            kind,
            message,
        });
    }

    /// Takes in the sites of other code, placed at `offset`, that shares this map's macro uses.
    pub(super) fn include(&mut self, offset: usize, other: &Self, from_script: bool) {
        for &(start, site) in &other.sites {
            self.begin(
                offset + start as usize,
                if from_script { site.inherited() } else { site },
            );
        }
        self.faults.extend(other.faults.iter().map(|fault| Fault {
            from: offset + fault.from,
            ..fault.clone()
        }));
    }

    /// Takes in the sites and faults of a `range` of other code, which now stands at `offset`.
    pub(super) fn copy(&mut self, other: &Self, range: Range<usize>, offset: usize) {
        let moved = |old: usize| -> usize { offset + (old - range.start) };
        if let Some(site) = other.site(range.start) {
            self.begin(offset, site);
        }
        let next = (other.sites).partition_point(|(start, _)| *start as usize <= range.start);
        for &(start, site) in &other.sites[next..] {
            if start as usize >= range.end {
                break;
            }
            self.begin(moved(start as usize), site);
        }
        let first = (other.faults).partition_point(|fault| fault.from < range.start);
        for fault in &other.faults[first..] {
            if fault.from >= range.end {
                break;
            }
            self.add_fault(moved(fault.from), fault.kind, fault.message.clone());
        }
    }

    fn site_at(&self, offset: usize) -> Option<&(u32, Site)> {
        self.sites[..self
            .sites
            .partition_point(|(start, _)| *start as usize <= offset)]
            .last()
    }

    pub(super) fn site(&self, offset: usize) -> Option<Site> {
        self.site_at(offset).map(|(_, site)| *site)
    }

    /// The word behind `offset`, and then each use of a macro around it, outwards.
    pub(super) fn spans(&self, offset: usize) -> impl Iterator<Item = Span> {
        self.site_at(offset)
            .into_iter()
            .flat_map(|(_, site)| self.macro_uses.outwards(*site))
    }

    pub(super) fn fault_message(&self, offset: usize, kind: ErrorKind) -> Option<&str> {
        let site_start = self.site_at(offset)?.0 as usize;
        let earlier = &self.faults[..self.faults.partition_point(|fault| fault.from <= offset)];
        let mut of_site = earlier
            .iter()
            .rev()
            .take_while(|fault| fault.from >= site_start);
        of_site
            .find(|fault| fault.kind == kind)
            .map(|fault| &*fault.message)
    }
}
