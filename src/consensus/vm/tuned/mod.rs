//! The tuned path.

use super::{
    machine::Engine,
    run::{Run, Step},
};
use crate::consensus::policy::Policy;

pub(super) struct Tuner;

impl Tuner {
    pub(super) fn new(_: Engine, _: &Policy) -> Self {
        Self
    }

    pub(super) fn is_eager(&self) -> bool {
        false
    }

    pub(super) fn visit(&mut self, _: &mut Run<'_>) -> Step {
        Ok(())
    }
}
