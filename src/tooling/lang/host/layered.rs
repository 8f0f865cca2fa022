//! A context with the standard host laid over it.

use super::function::FIRST_NUMBER;
use crate::{Answer, Context, HostCall, consensus::context::forward};

pub(super) struct Layered<'a, S, C: ?Sized> {
    pub(super) standard: &'a S,
    pub(super) inner: &'a C,
}

#[deny(
    clippy::missing_trait_methods,
    reason = "a default would hide the inner context's answer"
)]
impl<S: Context, C: Context + ?Sized> Context for Layered<'_, S, C> {
    forward!(facts, signatures to |layered| layered.inner);

    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        if number < FIRST_NUMBER {
            self.inner.host(number, call)
        } else {
            self.standard.host(number, call)
        }
    }
}
