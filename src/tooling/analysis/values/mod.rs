//! Values that are not known before a run: how each was made, and what a path has shown of it.

mod id;
mod knowledge;
mod shape;
mod terms;

pub(super) use id::TermId;
pub(super) use knowledge::Knowledge;
pub(super) use shape::{DIGEST_BYTES, Shape, Span};
pub(super) use terms::{Operands, Origin, Terms};
