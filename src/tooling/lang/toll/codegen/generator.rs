//! The state of generating one path, and its smallest pieces.

use std::{collections::HashMap, mem};

use crate::{
    consensus::{opcode::Opcode, value::Value},
    tooling::lang::{
        source::Span,
        toll::{
            contract::{Id, Nodes},
            limits::Work,
            steps::{Arm, Branch, Charge, Need, Size, Step, When},
        },
    },
};

pub(super) struct Generator<'a> {
    pub(super) nodes: &'a Nodes,
    pub(super) work: &'a mut Work,
    steps: Vec<Step>,
    /// What the code now being added comes from.
    span: Span,
    /// The last `At` among `steps`.
    marked: Option<Span>,
    /// Each variable's name, if it has one.
    pub(super) variables: Vec<Option<Span>>,
    /// By identity, the values that are in a variable on every way to here.
    known: HashMap<Id, u32>,
    known_in_order: Vec<Id>,
    /// The variable of the digest, unless that is `tx_hash` itself.
    pub(super) digest: Option<u32>,
    pub(super) places: u32,
    pub(super) next_place: u32,
    /// For each entry of a choice, its variable, unless it waits on the return stack.
    pub(super) entries: Vec<Option<u32>>,
    pub(super) next_entry: u32,
}

impl<'a> Generator<'a> {
    pub(super) fn new(nodes: &'a Nodes, work: &'a mut Work, span: Span) -> Self {
        Self {
            nodes,
            work,
            steps: Vec::new(),
            span,
            marked: None,
            variables: Vec::new(),
            known: HashMap::new(),
            known_in_order: Vec::new(),
            digest: None,
            places: 0,
            next_place: 0,
            entries: Vec::new(),
            next_entry: 0,
        }
    }

    /// Adds code that comes from `span`.
    pub(super) fn at<T>(&mut self, span: Span, add: impl FnOnce(&mut Self) -> T) -> T {
        let outer = mem::replace(&mut self.span, span);
        let result = add(self);
        self.span = outer;
        result
    }

    /// Once the work is spent nothing more is kept, and the caller reports that.
    pub(super) fn add(&mut self, step: Step) -> &mut Self {
        self.work.add(1);
        if self.work.is_spent() {
            return self;
        }
        if self.marked.replace(self.span) != Some(self.span) {
            self.steps.push(Step::At(self.span));
        }
        if matches!(step, Step::Branch(_) | Step::Select(_)) {
            self.marked = None;
        }
        self.steps.push(step);
        self
    }

    pub(super) fn op(&mut self, opcode: Opcode) -> &mut Self {
        self.add(Step::Op(opcode))
    }

    pub(super) fn ops(&mut self, opcodes: &[Opcode]) -> &mut Self {
        opcodes.iter().fold(self, |code, opcode| code.op(*opcode))
    }

    /// An instruction with its further gas.
    pub(super) fn charged(&mut self, opcode: Opcode, charge: Charge) -> &mut Self {
        self.add(Step::Charge(charge)).op(opcode)
    }

    pub(super) fn int(&mut self, number: u32) -> &mut Self {
        self.add(Step::Push(Value::int(number)))
    }

    /// Pushes a constant. An int and `widen` are shorter than a long.
    pub(super) fn constant(&mut self, value: &Value) -> &mut Self {
        self.work.add_bytes(value.length());
        match value.as_long().map(u32::try_from) {
            Some(Ok(small)) => self.int(small).op(Opcode::Widen),
            _ => self.add(Step::Push(value.clone())),
        }
    }

    pub(super) fn need(&mut self, need: Need) -> &mut Self {
        self.add(Step::Need(need, self.span))
    }

    pub(super) fn size(&self, id: Id) -> Size {
        let lengths = self.nodes[id].lengths;
        if !lengths.varies() {
            return Size::fixed(lengths.most);
        }
        Size {
            fixed: 0,
            varying: vec![id],
        }
    }

    pub(super) fn variable(&mut self, name: Option<Span>) -> u32 {
        self.variables.push(name);
        self.variables.len() as u32 - 1
    }

    /// The variable that holds the value of `id`, if one does.
    pub(super) fn holder(&self, id: Id) -> Option<u32> {
        self.known.get(&self.nodes[id].identity).copied()
    }

    /// A variable that will hold the value of `id`, to the end of the scope.
    pub(super) fn hold(&mut self, id: Id, name: Option<Span>) -> u32 {
        let (variable, identity) = (self.variable(name), self.nodes[id].identity);
        self.known.insert(identity, variable);
        self.known_in_order.push(identity);
        variable
    }

    /// The steps that `add` adds, which run whenever those before them do.
    pub(super) fn capture(&mut self, add: impl FnOnce(&mut Self)) -> Vec<Step> {
        let outer = mem::take(&mut self.steps);
        let marked = self.marked.take();
        add(self);
        self.marked = marked;
        mem::replace(&mut self.steps, outer)
    }

    /// The same for steps that may not run, so that later code cannot use what they store.
    pub(super) fn optional(&mut self, add: impl FnOnce(&mut Self)) -> Vec<Step> {
        let known = self.known_in_order.len();
        let steps = self.capture(add);
        self.forget_since(known);
        steps
    }

    fn forget_since(&mut self, known: usize) {
        for identity in self.known_in_order.drain(known..) {
            self.known.remove(&identity);
        }
    }

    /// `test` leaves what the `if` takes.
    pub(super) fn arm(
        &mut self,
        when: When,
        test: impl FnOnce(&mut Self),
        body: impl FnOnce(&mut Self),
    ) -> Arm {
        let test = self.capture(|code| {
            test(code);
            code.op(Opcode::If);
        });
        let body = self.optional(body);
        Arm { test, when, body }
    }

    /// An arm for each of `items`, and then `otherwise`.
    pub(super) fn branch<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut arm: impl FnMut(&mut Self, T) -> Arm,
        otherwise: impl FnOnce(&mut Self),
    ) -> &mut Self {
        let mut arms = Vec::new();
        let mut known_after_first = None;
        for item in items {
            arms.push(arm(self, item));
            known_after_first.get_or_insert(self.known_in_order.len());
        }
        let otherwise = self.optional(otherwise);
        // Only the first test always runs.
        self.forget_since(known_after_first.unwrap_or(self.known_in_order.len()));
        self.add(Step::Branch(Branch { arms, otherwise }))
    }

    /// `if body else otherwise then`, on what is on top.
    pub(super) fn if_else(
        &mut self,
        when: When,
        body: impl FnOnce(&mut Self),
        otherwise: impl FnOnce(&mut Self),
    ) -> &mut Self {
        let arms = vec![self.arm(when, |_| {}, body)];
        let otherwise = self.optional(otherwise);
        self.add(Step::Branch(Branch { arms, otherwise }))
    }
}
