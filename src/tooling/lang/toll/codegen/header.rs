//! The start of a path: it checks the header, keeps its values, and makes the digest.

use super::{conditions::share_a_place, generator::Generator};
use crate::{
    consensus::{opcode::Opcode::*, value::Value},
    tooling::lang::{
        source::Span,
        toll::{
            contract::{Condition, Declared, Id, Kind, Nodes, Path, Statement},
            steps::{Charge, Need, Reason, Size, Step},
            types::{DIGEST_BYTES, INT_BYTES, Type},
        },
    },
};

/// The places and choices of a path.
#[derive(Default)]
struct Layout {
    places: u32,
    choices: Vec<Choice>,
}

struct Choice {
    span: Span,
    count: u32,
    operands: u32,
    is_always_reached: bool,
}

impl Choice {
    fn entries(&self) -> u32 {
        if self.count == 1 { 1 } else { self.operands }
    }
}

impl Layout {
    fn add_block(&mut self, nodes: &Nodes, block: &[Statement], is_always_reached: bool) {
        for statement in block {
            match statement {
                Statement::Require(_, condition) => self.add(nodes, condition, is_always_reached),
                Statement::Let { .. } => {}
                Statement::If { arms, otherwise } => {
                    for (_, block) in arms {
                        self.add_block(nodes, block, false);
                    }
                    self.add_block(nodes, otherwise, is_always_reached && arms.is_empty());
                }
            }
        }
    }

    fn add(&mut self, nodes: &Nodes, condition: &Condition, mut is_always_reached: bool) {
        match &condition.kind {
            Kind::Signers { keys, .. } if !share_a_place(nodes, keys) => {
                self.places += keys.len() as u32;
            }
            Kind::Signed(_) | Kind::Signers { .. } => self.places += 1,
            Kind::Choice { count, operands } => {
                self.choices.push(Choice {
                    span: condition.span,
                    count: *count,
                    operands: operands.len() as u32,
                    is_always_reached,
                });
                is_always_reached = false;
            }
            _ => {}
        }
        for operand in condition.operands() {
            self.add(nodes, operand, is_always_reached);
        }
    }
}

/// The size of what is joined so far for the digest, which lies on top of the values still to
/// take. A path without a place makes no digest, and has `None`.
type Joined = Option<Size>;

impl Generator<'_> {
    /// If `has_number`, the path's number is on top.
    pub(super) fn header(&mut self, path: &Path, has_number: bool) {
        let mut layout = Layout::default();
        layout.add_block(self.nodes, &path.body, true);
        self.places = layout.places;
        let is_empty = !has_number && path.arguments.is_empty() && layout.choices.is_empty();
        let mut joined = (layout.places > 0 && !is_empty).then(|| Size::fixed(DIGEST_BYTES));
        if joined.is_some() {
            self.tx_hash();
        }
        if has_number {
            self.op(if joined.is_some() { Swap } else { Drop });
            self.join(&mut joined, Size::fixed(INT_BYTES));
        }
        for (argument, id) in &path.arguments {
            self.at(argument.name, |code| {
                code.argument(argument, *id, &mut joined)
            });
        }

        for choice in &layout.choices {
            for _ in 0..choice.entries() {
                let variable = (!choice.is_always_reached).then(|| self.variable(None));
                self.entries.push(variable);
            }
        }
        // The last entry goes to the return stack first, so that the first comes back first.
        let mut first = self.entries.len() as u32;
        for choice in layout.choices.iter().rev() {
            first -= choice.entries();
            self.at(choice.span, |code| match choice.count {
                1 => code.number_of_operand(choice, first, &mut joined),
                _ => code.flags(choice, first, &mut joined),
            });
        }

        if let Some(size) = joined {
            let digest = self.variable(None);
            self.charged(Hash, Charge::Hashing(size))
                .add(Step::Store(digest));
            self.digest = Some(digest);
        }
    }

    fn join(&mut self, joined: &mut Joined, more: Size) {
        if let Some(size) = joined {
            size.add(more);
            self.charged(Append, Charge::Bytes(size.clone()));
        }
    }

    fn argument(&mut self, Declared { name, ty }: &Declared, id: Id, joined: &mut Joined) {
        let (lengths, bad) = (ty.lengths(), Reason::BadArgument);
        self.need(Need::Argument(id));
        if joined.is_some() {
            self.op(Swap);
        }
        match ty {
            Type::Int => self.constant(&Value::long(0)).op(Add64),
            Type::Bool => self.below(2, bad),
            _ if lengths.varies() => self
                .op(Length)
                .int(lengths.most)
                .op(Gt)
                .add(Step::Refuse(bad)),
            _ => self
                .op(Length)
                .int(lengths.most)
                .op(Eq)
                .add(Step::Check(bad)),
        };
        let variable = self.hold(id, Some(*name));
        if joined.is_none() {
            // A list has a length too. Where there is a digest, `++` refuses one.
            if !matches!(ty, Type::Int | Type::Bool) {
                self.op(IsList).add(Step::Refuse(bad));
            }
            self.add(Step::Store(variable));
            return;
        }
        self.add(Step::Keep(variable));
        let mut size = self.size(id);
        if lengths.varies() {
            size.add(Size::fixed(INT_BYTES));
            self.ops(&[Length, Swap])
                .charged(Append, Charge::Bytes(size.clone()));
        }
        self.join(joined, size);
    }

    /// Rejects unless the value on top is an int below `limit`.
    pub(super) fn below(&mut self, limit: u32, reason: Reason) -> &mut Self {
        self.op(Dup).int(limit).op(Lt).add(Step::Check(reason))
    }

    fn number_of_operand(&mut self, choice: &Choice, entry: u32, joined: &mut Joined) {
        self.need(Need::Entry { entry, default: 0 });
        if joined.is_some() {
            self.op(Swap)
                .below(choice.operands, Reason::BadChoice)
                .op(Dup);
        } else {
            self.below(choice.operands, Reason::BadChoice);
        }
        self.put_away(entry);
        self.join(joined, Size::fixed(INT_BYTES));
    }

    /// Each flag is 0 or 1 before it is added, so the sum counts them, and cannot wrap.
    fn flags(&mut self, choice: &Choice, first: u32, joined: &mut Joined) {
        let has_digest = joined.is_some();
        self.int(0);
        if has_digest {
            self.op(Swap);
        }
        for operand in (0..choice.operands).rev() {
            let (entry, default) = (first + operand, u32::from(operand < choice.count));
            self.need(Need::Entry { entry, default });
            self.op(if has_digest { Rot } else { Swap });
            self.below(2, Reason::BadChoice).op(Dup).put_away(entry);
            if has_digest {
                // From `sum joined flag` to `sum' joined flag`.
                self.op(Dup)
                    .int(3)
                    .charged(PickN, Charge::Passing(3))
                    .ops(&[Add, Tuck]);
                self.join(joined, Size::fixed(INT_BYTES));
            } else {
                self.op(Add);
            }
        }
        if has_digest {
            self.op(Swap);
        }
        self.int(choice.count)
            .op(Eq)
            .add(Step::Check(Reason::BadChoice));
    }

    fn put_away(&mut self, entry: u32) {
        match self.entries[entry as usize] {
            Some(variable) => self.add(Step::Store(variable)),
            None => self.op(ToR),
        };
    }
}
