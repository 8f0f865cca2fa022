//! Values that are not known before a run: how each was made, and what a path has shown of it.

mod id;
mod shape;

mod fields;
mod rules;
mod terms;

mod knowledge;

mod derive;
mod folding;
mod lists;

pub(super) use fields::{is_beyond_spender, is_reserved_field, is_standard_answer};
pub(super) use id::TermId;
pub(super) use knowledge::Knowledge;
pub(super) use rules::{result_shape, result_types};
pub(super) use shape::{DIGEST_BYTES, INT_VALUES, Shape, Span, UNGUESSABLE_BYTES};
pub(super) use terms::{Operands, Origin, Terms};
