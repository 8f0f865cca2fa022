//! Lists as shared chains of links.
//!
//! Dropping and comparing loop along a chain, and recurse only into elements of a depth that the
//! rules allow. Deeper ones, which only an embedder can build, wait in a work list.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator};

use triomphe::{Arc, UniqueArc};

use super::{
    repr::{Link, List, Repr, Value},
    size::{CELL_RAM, MAX_DEPTH},
};

#[inline(always)]
fn saturated(ram: u64) -> u32 {
    u32::try_from(ram).unwrap_or(u32::MAX)
}

impl Link {
    /// Puts this link before `tail`, and works out its measures.
    #[inline(always)]
    fn attach(&mut self, tail: List) {
        self.ram = saturated(tail.ram() + CELL_RAM + self.head.ram());
        self.length = tail.length().saturating_add(1);
        self.depth = tail.depth().max(self.head.depth().saturating_add(1));
        self.tail = tail;
    }

    /// Gives the link to its last owner. Unlike `try_unwrap`, this never drops it, and so never
    /// recurses, when another thread lets go too.
    #[inline(always)]
    fn into_last_owner(link: Arc<Self>) -> Option<Self> {
        Arc::into_unique(link).map(UniqueArc::into_inner)
    }
}

impl List {
    pub(crate) const EMPTY: Self = Self(None);

    pub(super) fn from_elements(elements: impl IntoIterator<Item = Value>) -> Self {
        let mut backwards = Self::EMPTY;
        for element in elements {
            backwards.push_front(element);
        }
        backwards.reverse()
    }

    #[inline]
    pub(crate) fn ram(&self) -> u64 {
        self.0.as_ref().map_or(CELL_RAM, |link| u64::from(link.ram))
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    #[inline]
    pub(crate) fn length(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.length)
    }

    #[inline]
    pub(crate) fn depth(&self) -> u32 {
        self.0.as_ref().map_or(1, |link| link.depth)
    }

    pub(super) fn elements(&self) -> Elements<'_> {
        Elements(self)
    }

    /// Moves the list out, and leaves the empty one.
    #[inline]
    pub(crate) fn take(&mut self) -> Self {
        Self(self.0.take())
    }

    #[inline(always)]
    pub(crate) fn push_front(&mut self, head: Value) {
        // It is filled in where it will stay, which is faster than moving it there.
        let mut link = UniqueArc::new(Link {
            head: Value::int(0),
            tail: Self::EMPTY,
            ram: 0,
            length: 0,
            depth: 0,
        });
        link.head.set(head);
        link.attach(self.take());
        self.0 = Some(link.shareable());
    }

    #[inline(always)]
    pub(crate) fn into_head_and_tail(mut self) -> Option<(Value, Self)> {
        match Arc::try_unwrap(self.0.take()?) {
            Ok(link) => Some((link.head, link.tail)),
            Err(shared) => {
                let parts = (shared.head.clone(), shared.tail.clone());
                // Another thread may have let go meanwhile, and left this the last owner.
                Self::free(shared);
                Some(parts)
            }
        }
    }

    /// Moves the first `count` elements, one by one, to the front of `target`. Links that nothing
    /// else shares are reused.
    fn move_reversed(&mut self, count: u32, target: &mut Self) {
        for moved in 0..count {
            let Some(mut first) = self.0.take() else {
                return;
            };
            let Some(link) = Arc::get_mut(&mut first) else {
                // All that follows a shared link is shared too.
                let shared = Self(Some(first));
                let mut rest = shared.elements();
                for element in rest.by_ref().take((count - moved) as usize) {
                    target.push_front(element.clone());
                }
                *self = rest.0.clone();
                return;
            };
            self.0 = link.tail.0.take();
            link.attach(target.take());
            target.0 = Some(first);
        }
    }

    pub(crate) fn reverse(mut self) -> Self {
        let mut backwards = Self::EMPTY;
        self.move_reversed(u32::MAX, &mut backwards);
        backwards
    }

    /// Passes over each link once, as each may be a cache miss. Those that nothing else shares are
    /// reused.
    pub(crate) fn append(mut self, back: Self) -> Self {
        let (more_ram, more_length, back_depth) =
            (back.ram() - CELL_RAM, back.length(), back.depth());
        let mut end = &mut self;
        while let Some(ref mut link) = end.0 {
            let link = Arc::make_mut(link);
            link.ram = saturated(u64::from(link.ram) + more_ram);
            link.length = link.length.saturating_add(more_length);
            link.depth = link.depth.max(back_depth);
            end = &mut link.tail;
        }
        *end = back;
        self
    }

    /// Removes the first `count` elements and returns them.
    pub(crate) fn split_off_front(&mut self, count: u32) -> Self {
        let mut backwards = Self::EMPTY;
        self.move_reversed(count, &mut backwards);
        backwards.reverse()
    }

    #[inline(always)]
    fn free(first: Arc<Link>) {
        if let Some(link) = Arc::into_unique(first) {
            Self::free_from(link);
        }
    }

    /// Frees links up to the first that another list shares. Dropping a link drops its head, which
    /// recurses by the head's depth. So a head deeper than the rules allow is taken out first.
    #[inline(never)]
    fn free_from(first: UniqueArc<Link>) {
        let mut too_deep = Vec::new();
        let mut next = Some(UniqueArc::into_inner(first));
        while let Some(mut link) = next.take().or_else(|| too_deep.pop()) {
            next = link.tail.0.take().and_then(Link::into_last_owner);
            if link.depth > MAX_DEPTH
                && let Repr::List(head) = &mut link.head.0
            {
                too_deep.extend(head.0.take().and_then(Link::into_last_owner));
            }
        }
    }
}

impl Drop for List {
    #[inline]
    fn drop(&mut self) {
        if let Some(first) = self.0.take() {
            Self::free(first);
        }
    }
}

impl PartialEq for List {
    fn eq(&self, other: &Self) -> bool {
        let mut too_deep = Vec::new();
        let (mut left, mut right) = (self, other);
        loop {
            match (&left.0, &right.0) {
                // Lists that share a link are equal from there on.
                (Some(x), Some(y)) if !Arc::ptr_eq(x, y) => {
                    // Equal sizes keep the work within the smaller operand, which is what is paid for.
                    if x.ram != y.ram {
                        return false;
                    }
                    match (&x.head.0, &y.head.0) {
                        (Repr::List(a), Repr::List(b)) if x.depth > MAX_DEPTH => {
                            too_deep.push((a, b))
                        }
                        (a, b) if a != b => return false,
                        _ => {}
                    }
                    (left, right) = (&x.tail, &y.tail);
                }
                (Some(_), None) | (None, Some(_)) => return false,
                // These two are equal, which leaves the heads that were put aside.
                _ => match too_deep.pop() {
                    Some(pair) => (left, right) = pair,
                    None => return true,
                },
            }
        }
    }
}

impl Eq for List {}

/// The elements of a list [`Value`], first to last.
#[derive(Clone)]
pub struct Elements<'a>(&'a List);

impl<'a> Iterator for Elements<'a> {
    type Item = &'a Value;

    #[inline]
    fn next(&mut self) -> Option<&'a Value> {
        let link = self.0.0.as_ref()?;
        self.0 = &link.tail;
        Some(&link.head)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = self.0.length() as usize;
        (length, Some(length))
    }
}

impl ExactSizeIterator for Elements<'_> {}

impl FusedIterator for Elements<'_> {}

impl fmt::Debug for Elements<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.clone()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ints(numbers: &[u32]) -> List {
        List::from_elements(numbers.iter().copied().map(Value::int))
    }

    #[test]
    fn reusing_links_never_changes_a_list_that_shares_them() {
        let shared = ints(&[2, 3, 4]);
        let longer = || {
            let mut list = shared.clone();
            list.push_front(Value::int(1));
            list
        };
        assert!(longer().reverse() == ints(&[4, 3, 2, 1]));
        assert!(longer().append(ints(&[5])) == ints(&[1, 2, 3, 4, 5]));
        let mut rest = longer();
        assert!(rest.split_off_front(2) == ints(&[1, 2]));
        assert!(rest == ints(&[3, 4]));
        assert!(shared == ints(&[2, 3, 4]));
    }

    #[test]
    fn the_measures_follow_the_elements() {
        let mut list = ints(&[1]).append(List::from_elements([Value::nil(), Value::int(2)]));
        assert_eq!((list.length(), list.depth(), list.ram()), (3, 2, 112));
        let first = list.split_off_front(1);
        assert_eq!((first.length(), first.depth(), first.ram()), (1, 1, 48));
    }
}
