//! The functions that a run has defined.
//!
//! A body is hashed once, when its definition first runs: `:` pays for the first block, and the
//! price per byte of code for the rest. So dead definitions cost no more than other bytes.

use alloc::{collections::BTreeMap, vec::Vec};

use super::program::{Address, Program};
use crate::consensus::{crypto::sha256, error::Part, value::Value};

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub(super) id: Value,
    pub(super) start: Address,
    /// Kept only with loops off, where no function may be entered twice.
    pub(super) running: bool,
    called: bool,
}

/// An id as words, which compare without a call.
type Key = (u64, u64, u64, u64);

fn key(id: &[u8]) -> Option<Key> {
    let (&[a, b, c, d], []) = id.as_chunks() else {
        return None;
    };
    Some((
        u64::from_be_bytes(a),
        u64::from_be_bytes(b),
        u64::from_be_bytes(c),
        u64::from_be_bytes(d),
    ))
}

#[derive(Clone, Debug, Default)]
pub(super) struct Functions {
    pub(super) defined: Vec<Function>,
    by_id: BTreeMap<Key, u32>,
    /// For each part, by the index of a body in its layout.
    by_body: [Vec<Option<u32>>; 2],
}

impl Functions {
    pub(super) fn clear(&mut self) {
        self.defined.clear();
        self.by_id.clear();
        self.by_body.iter_mut().for_each(Vec::clear);
    }

    #[inline]
    pub(super) fn id(&self, function: u32) -> Value {
        self.defined[function as usize].id.clone()
    }

    #[inline]
    pub(super) fn with_id(&self, id: &[u8]) -> Option<u32> {
        self.by_id.get(&key(id)?).copied()
    }

    #[inline(always)]
    pub(super) fn mark_called(&mut self, function: u32) {
        self.defined[function as usize].called = true;
    }

    /// The first definition in the witness whose function has never been called.
    pub(super) fn first_uncalled_in_witness(&self) -> Option<Address> {
        // The witness runs first and has no jumps, so its functions lead, in the order of its code.
        let in_witness = |function: &&Function| function.start.part() == Part::Witness;
        let mut functions = self.defined.iter().take_while(in_witness);
        let start = functions.find(|function| !function.called)?.start;
        Some(start.at(start.offset() as u32 - 1))
    }

    /// The function of the `:`, `def` or `recurse` at `address`, once its definition has run.
    #[inline]
    pub(super) fn at(&self, program: &Program<'_>, address: Address) -> Option<u32> {
        let body = program.code(address).layout.body_index(address.offset());
        *self.by_body[address.part_index()].get(body)?
    }

    /// Runs the definition at `address` for the first time. A body that is known adds nothing.
    pub(super) fn define(&mut self, program: &Program<'_>, address: Address) -> u32 {
        let code = program.code(address);
        let body_index = code.layout.body_index(address.offset());
        let body = code.layout.bodies[body_index];
        let id = sha256(&code.bytes[body.start as usize..body.end as usize]);
        let function = *self
            .by_id
            .entry(key(&id).unwrap_or_default())
            .or_insert_with(|| {
                self.defined.push(Function {
                    id: Value::digest(id),
                    start: address.at(body.start),
                    running: false,
                    called: false,
                });
                self.defined.len() as u32 - 1
            });
        let by_body = &mut self.by_body[address.part_index()];
        by_body.resize(code.layout.bodies.len(), None);
        by_body[body_index] = Some(function);
        function
    }
}
