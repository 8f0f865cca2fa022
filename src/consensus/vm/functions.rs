//! The functions that a run has defined. Each is known by its index, in the order of definition.
//!
//! A body is hashed once, when its definition first runs: `:` pays for the first block, and the
//! price per byte of code for the rest. So dead definitions cost no more than other bytes.

use alloc::{collections::BTreeMap, vec::Vec};

use super::program::{Address, Program};
use crate::consensus::{
    bytecode::id_key::IdKey,
    crypto::sha256,
    error::{ErrorKind, Part},
    value::Value,
};

#[derive(Clone, Debug)]
struct Function {
    id: Value,
    /// The first instruction of its body.
    start: Address,
    /// Whether it is in [`Functions::running`].
    is_running: bool,
    was_called: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Functions {
    defined: Vec<Function>,
    by_id: BTreeMap<IdKey, u32>,
    /// For each part, by the index of a body in its layout.
    by_body: [Vec<Option<u32>>; 2],
    /// With loops off, the function of each call in progress, outermost first.
    running: Vec<u32>,
}

impl Functions {
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        // The others are filled only by a definition, and most runs have none.
        if self.defined.is_empty() {
            return;
        }
        self.defined.clear();
        self.by_id.clear();
        self.running.clear();
        for by_body in &mut self.by_body {
            by_body.clear();
        }
    }

    #[inline(always)]
    pub(super) fn count(&self) -> u64 {
        self.defined.len() as u64
    }

    #[inline(always)]
    pub(super) fn id(&self, function: u32) -> Value {
        self.id_ref(function).clone()
    }

    #[inline(always)]
    pub(super) fn id_ref(&self, function: u32) -> &Value {
        &self.defined[function as usize].id
    }

    /// The first instruction of its body.
    #[inline(always)]
    pub(super) fn start(&self, function: u32) -> Address {
        self.defined[function as usize].start
    }

    /// Begins a call with loops off, where a function may not be entered while it is running.
    #[inline(always)]
    pub(super) fn enter_once(&mut self, function: u32) -> Result<(), ErrorKind> {
        let callee = &mut self.defined[function as usize];
        if callee.is_running {
            return Err(ErrorKind::LoopForbidden);
        }
        callee.is_running = true;
        self.running.push(function);
        Ok(())
    }

    /// Ends the innermost call that [`enter_once`](Self::enter_once) began, if there is one.
    #[inline(always)]
    pub(super) fn leave(&mut self) {
        if let Some(function) = self.running.pop() {
            self.defined[function as usize].is_running = false;
        }
    }

    #[inline(always)]
    pub(super) fn mark_called(&mut self, function: u32) {
        self.defined[function as usize].was_called = true;
    }

    #[inline]
    pub(super) fn with_id(&self, id: &[u8]) -> Option<u32> {
        let id = id.try_into().ok()?;
        self.by_id.get(&IdKey::new(id)).copied()
    }

    /// The function of the `:`, `def` or `recurse` at `address`, once its definition has run.
    #[inline]
    pub(super) fn at(&self, program: &Program<'_>, address: Address) -> Option<u32> {
        let body_index = program.layout(address).body_index(address.offset());
        *self.by_body[address.part_index()].get(body_index)?
    }

    /// The function of the `:` or `def` at `address`. It is added unless its id is known.
    pub(super) fn define(&mut self, program: &Program<'_>, address: Address) -> u32 {
        if let Some(function) = self.at(program, address) {
            return function;
        }
        let layout = program.layout(address);
        let body_index = layout.body_index(address.offset());
        let body = layout.bodies()[body_index];
        let id = sha256(body.bytes(program.bytes(address)));

        let next_index = self.defined.len() as u32;
        let function = *self.by_id.entry(IdKey::new(&id)).or_insert(next_index);
        if function == next_index {
            self.defined.push(Function {
                id: Value::digest(id),
                start: address.at(body.start),
                is_running: false,
                was_called: false,
            });
        }
        let by_body = &mut self.by_body[address.part_index()];
        by_body.resize(layout.bodies().len(), None);
        by_body[body_index] = Some(function);
        function
    }

    /// The first definition in the witness whose function has never been called.
    #[inline]
    pub(super) fn first_uncalled_in_witness(&self) -> Option<Address> {
        // The witness runs first and straight through, so its functions lead, in its own order.
        let uncalled = self
            .defined
            .iter()
            .take_while(|function| function.start.part() == Part::Witness)
            .find(|function| !function.was_called)?;
        Some(uncalled.start.previous())
    }
}
