//! Where a path is: its next instruction, its calls in progress, and how often it has looped.

use super::stop::{Step, Stop};
use crate::{
    consensus::error::ErrorKind,
    tooling::analysis::{code::Place, report::GapKind, values::TermId},
};

/// A path is followed around loops this many times,
const MAX_TURNS: u32 = 1_024;
/// or this many if it had a choice each time.
const MAX_CHOSEN_TURNS: u32 = 8;

#[derive(Clone, Copy)]
struct Frame {
    call: Place,
    function: TermId,
    /// The VM keeps no frame for a tail call. Here one stays, so that recursion shows.
    is_tail: bool,
}

#[derive(Clone)]
pub(crate) struct Calls {
    place: Place,
    frames: Vec<Frame>,
    /// Backward jumps and recursive calls.
    turns: u32,
    /// The turns that came after a choice between paths.
    chosen_turns: u32,
    has_forked_this_turn: bool,
}

impl Calls {
    pub(super) fn new() -> Self {
        Self {
            place: Place::START,
            frames: Vec::new(),
            turns: 0,
            chosen_turns: 0,
            has_forked_this_turn: false,
        }
    }

    /// Of the next instruction.
    pub(crate) fn place(&self) -> Place {
        self.place
    }

    pub(crate) fn go_to(&mut self, place: Place) {
        self.place = place;
    }

    /// The calls in progress, and then the next instruction. Paths meet where this is the same.
    pub(crate) fn position(&self) -> Vec<Place> {
        let calls = self.frames.iter().map(|frame| frame.call);
        calls.chain([self.place]).collect()
    }

    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }

    pub(crate) fn is_inside(&self, function: TermId) -> bool {
        self.frames.iter().any(|frame| frame.function == function)
    }

    pub(crate) fn enter(&mut self, call: Place, function: TermId, start: Place, is_tail: bool) {
        self.frames.push(Frame {
            call,
            function,
            is_tail,
        });
        self.place = start;
    }

    /// Goes on after the innermost call that was no tail call.
    pub(crate) fn leave(&mut self) -> Step {
        while let Some(Frame { call, is_tail, .. }) = self.frames.pop() {
            if !is_tail {
                self.place = call.at(call.offset + 1);
                return Ok(());
            }
        }
        Err(ErrorKind::Unbalanced.into())
    }

    pub(crate) fn leave_all(&mut self, end: Place) {
        self.frames.clear();
        self.place = end;
    }

    pub(crate) fn note_fork(&mut self) {
        self.has_forked_this_turn = true;
    }

    /// Counts a backward jump or a recursive call.
    pub(crate) fn turn(&mut self) -> Step {
        self.turns += 1;
        self.chosen_turns += u32::from(std::mem::take(&mut self.has_forked_this_turn));
        if self.turns > MAX_TURNS || self.chosen_turns > MAX_CHOSEN_TURNS {
            return Err(Stop::Gap(GapKind::Loop));
        }
        Ok(())
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.turns = self.turns.max(other.turns);
        self.chosen_turns = self.chosen_turns.max(other.chosen_turns);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tail_call_returns_for_its_caller() {
        let at = |offset: usize| -> Place { Place::START.at(offset) };
        let mut calls = Calls::new();
        calls.enter(at(50), TermId::NIL, at(10), false);
        calls.enter(at(15), TermId::NIL, at(20), true);
        assert!(calls.leave().is_ok());
        assert!(calls.position() == [at(51)]);
    }
}
