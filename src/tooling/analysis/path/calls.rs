//! Where a path is: its next instruction, its calls in progress, and how often it has looped.

use super::stop::{Step, Stop};
use crate::{
    consensus::error::ErrorKind,
    tooling::analysis::{code::Place, findings::Site, report::GapKind, values::TermId},
};

/// A path is followed around loops at most this many times.
const MAX_TURNS: u32 = 1_024;

/// How far a path is followed around a loop that it may have a choice of leaving.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Patience {
    /// Eight turns with a choice in them.
    Brief,
    /// 64, and a turn that also tests a counter or a list of the script's does not count.
    Long,
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) call: Place,
    pub(crate) function: TermId,
    /// A number that paths share if they have the same calls in progress, up to this one.
    pub(crate) context: u32,
    /// The VM keeps no frame for a tail call. Here one stays, so that recursion shows.
    pub(crate) is_tail: bool,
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
    has_counted_this_turn: bool,
    /// The start and the end of the loop that it last went round.
    last_loop: Option<(Place, Place)>,
    patience: Patience,
}

impl Calls {
    pub(super) fn new(patience: Patience) -> Self {
        Self {
            place: Place::START,
            frames: Vec::new(),
            turns: 0,
            chosen_turns: 0,
            has_forked_this_turn: false,
            has_counted_this_turn: false,
            last_loop: None,
            patience,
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

    /// Where it stands in the script's top level.
    pub(crate) fn outermost(&self) -> Place {
        self.frames.first().map_or(self.place, |frame| frame.call)
    }

    pub(crate) fn depth(&self) -> usize {
        self.frames.len()
    }

    pub(crate) fn is_inside(&self, function: TermId) -> bool {
        self.frames.iter().any(|frame| frame.function == function)
    }

    pub(crate) fn context(&self) -> u32 {
        self.frames.last().map_or(0, |frame| frame.context)
    }

    /// This execution of the instruction at `place`.
    pub(crate) fn site(&self, place: Place) -> Site {
        let is_in_loop = self.last_loop.is_some_and(|(start, end)| {
            let calls = self.frames.iter().map(|frame| frame.call);
            calls
                .chain([place])
                .any(|place| (start..=end).contains(&place))
        });
        Site {
            place,
            context: self.context(),
            turn: if is_in_loop { self.turns } else { 0 },
        }
    }

    pub(crate) fn enter(&mut self, frame: Frame, start: Place) {
        self.frames.push(frame);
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

    /// Notes a branch that constants alone decide.
    pub(crate) fn note_counted_test(&mut self) {
        self.has_counted_this_turn = true;
    }

    pub(crate) fn jump_back(&mut self, from: Place, offset: usize) -> Step {
        self.place = from.at(offset);
        self.last_loop = Some((self.place, from));
        self.turn()
    }

    /// Counts a backward jump or a recursive call.
    pub(crate) fn turn(&mut self) -> Step {
        let has_forked = std::mem::take(&mut self.has_forked_this_turn);
        let has_counted = std::mem::take(&mut self.has_counted_this_turn);
        let (is_chosen, most_chosen) = match self.patience {
            Patience::Brief => (has_forked, 8),
            Patience::Long => (has_forked && !has_counted, 64),
        };
        self.turns += 1;
        self.chosen_turns += u32::from(is_chosen);
        if self.turns > MAX_TURNS || self.chosen_turns > most_chosen {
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
        let mut calls = Calls::new(Patience::Brief);
        for (call, is_tail) in [(at(50), false), (at(15), true)] {
            calls.enter(
                Frame {
                    call,
                    function: TermId::NIL,
                    context: 0,
                    is_tail,
                },
                at(10),
            );
        }
        assert!(calls.leave().is_ok());
        assert!(calls.position() == [at(51)]);
    }
}
