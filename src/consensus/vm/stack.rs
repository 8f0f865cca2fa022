//! Growing and rearranging the machine's stacks. Nothing here counts RAM.
//!
//! Each entry of a stack counts as a cell of RAM or more, so `max_ram` bounds its length. Growth
//! stops there, which keeps the heap in proportion to the limit.

use alloc::vec::Vec;

use crate::consensus::value::{CELL_RAM, Value};

/// Enough for a hash lock or a key spend.
pub(super) const FIRST_CAPACITY: usize = 4;
/// Enough for most other witnesses, and still under 1 KiB, up to which allocators are quick.
const SECOND_CAPACITY: usize = 60;

/// `Vec::push`, but it grows by [`make_room`].
#[inline(always)]
pub(super) fn push_within<T>(stack: &mut Vec<T>, entry: T, max_ram: u64) {
    if stack.len() == stack.capacity() {
        grow_and_push(stack, entry, max_ram);
    } else {
        stack.push(entry);
    }
}

#[cold]
#[inline(never)]
fn grow_and_push<T>(stack: &mut Vec<T>, entry: T, max_ram: u64) {
    make_room(stack, 1, max_ram);
    stack.push(entry);
}

/// Makes room for `more` entries. It doubles as `Vec` would, but not past what `max_ram` can fill.
#[cold]
#[inline(never)]
pub(super) fn make_room<T>(stack: &mut Vec<T>, more: usize, max_ram: u64) {
    // `2dup` may go two cells over the limit before it is refused.
    let most = (max_ram / CELL_RAM) as usize + 2;
    let wanted = match stack.capacity() {
        0 => FIRST_CAPACITY,
        capacity => (capacity * 2).max(SECOND_CAPACITY),
    };
    let wanted = wanted.min(most);
    stack.reserve_exact(wanted.saturating_sub(stack.len()).max(more));
}

/// Inserts at `index`, which is near the top.
#[inline(always)]
pub(super) fn insert_within(stack: &mut Vec<Value>, index: usize, value: Value, max_ram: u64) {
    push_within(stack, value, max_ram);
    sink(stack, index);
}

/// Moves the value at `index`, which is near the top, to the top.
#[inline(always)]
pub(super) fn lift(stack: &mut [Value], index: usize) {
    if let Some((top, below)) = stack[index..].split_last_mut() {
        // Each swap puts the top into its new place, and takes up the value that goes one lower.
        for value in below.iter_mut().rev() {
            value.swap(top);
        }
    }
}

/// Moves the top value to `index`, which is near the top.
#[inline(always)]
pub(super) fn sink(stack: &mut [Value], index: usize) {
    if let Some((top, below)) = stack[index..].split_last_mut() {
        for value in below {
            value.swap(top);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lift_and_sink_keep_the_order_of_the_others() {
        let mut stack = [0, 1, 2, 3].map(Value::int);
        lift(&mut stack, 1);
        assert_eq!(stack, [0, 2, 3, 1].map(Value::int));
        sink(&mut stack, 0);
        assert_eq!(stack, [1, 0, 2, 3].map(Value::int));
    }

    #[test]
    fn growth_stops_at_what_the_limit_can_fill() {
        let mut stack = Vec::new();
        for number in 0..66 {
            push_within(&mut stack, number, 64 * CELL_RAM);
        }
        assert_eq!(stack.capacity(), 66);
    }
}
