//! Generates expressions of each type. It knows the world, so it can aim at a value.

use tollscript::transaction::{Address, Chain};

use super::{
    evaluate::{Scope, Stop, fields, part},
    tree::{Expr, Type, Val},
    world::{Tape, World},
};

const INT_FACTS: [&str; 9] = [
    "coin.amount",
    "coin.min_age",
    "tx.index",
    "tx.input_count",
    "tx.output_count",
    "tx.fee",
    "tx.gas",
    "tx.min_height",
    "tx.max_height",
];
const DIGEST_FACTS: [&str; 4] = ["coin.id", "coin.line", "tx.outputs_hash", "tx.chain"];
/// The type of a coin's or an output's data.
const DATA: Type = Type::Bytes(0, 1 << 32);

pub(super) struct Generator<'a, 't> {
    pub(super) tape: &'a mut Tape<'t>,
    pub(super) world: &'a World,
    pub(super) state: &'a [(String, Type)],
    pub(super) names: Vec<(String, Type)>,
    pub(super) in_world: Scope<'a>,
    pub(super) constants: Scope<'a>,
    pub(super) trees: &'a mut Vec<Vec<Vec<u8>>>,
    /// Whether the way so far counts the paired output, and each of the first three sent ones.
    pub(super) is_counted: [bool; 4],
    /// How many more choices the path may have, so that its ways can be listed.
    pub(super) choices_left: usize,
    /// Whether the test beside a `signed` only looks as if it pinned the key.
    pub(super) has_false_pins: bool,
}

/// Where a key, an address or a digest is needed, a literal can do without its conversion.
pub(super) fn bare(expr: Expr) -> Expr {
    match expr {
        Expr::Call("key" | "address" | "digest", mut inner) if matches!(&inner[0], Expr::Literal(text, _) if text.starts_with("0x")) => {
            inner.remove(0)
        }
        other => other,
    }
}

impl Generator<'_, '_> {
    pub(super) fn literal(&mut self, ty: &Type, value: Val) -> Expr {
        let text = match (ty, &value) {
            (Type::Int, Val::Int(number @ 1_000..)) if self.tape.one_in(2) => {
                format!("{}_{:03}", number / 1_000, number % 1_000)
            }
            (Type::Bytes(..), Val::Bytes(bytes)) if bytes.iter().all(u8::is_ascii_graphic) => {
                format!("{:?}", String::from_utf8_lossy(bytes))
            }
            (Type::Address, Val::Bytes(bytes)) if self.tape.one_in(2) => {
                Address(bytes[..].try_into().unwrap()).to_text(&Chain::new(World::CHAIN))
            }
            (Type::Key, _) => return Expr::call("key", Expr::literal(value)),
            (Type::Address, _) => return Expr::call("address", Expr::literal(value)),
            (Type::Digest, _) => return Expr::call("digest", Expr::literal(value)),
            _ => value.to_string(),
        };
        Expr::Literal(text, value)
    }

    /// A constant of this value, by a name if there is one.
    pub(super) fn constant(&mut self, number: usize) -> Expr {
        let value = Ok(Val::Int(number as i64));
        let mut names = self.names.iter().map(|(name, _)| Expr::Name(name.clone()));
        let named = names.find(|name| self.constants.value(name) == value);
        named.unwrap_or_else(|| Expr::int(number as i64))
    }

    /// An expression that has this value in the world.
    pub(super) fn equal_to(&mut self, ty: &Type, value: Val) -> Expr {
        let sources = self.sources(|other, _| other == ty);
        let mut exact = Vec::from_iter(sources.into_iter().map(|(expr, _)| expr));
        exact.retain(|expr| self.in_world.value(expr).as_ref() == Ok(&value));
        if !exact.is_empty() && !self.tape.one_in(4) {
            return self.tape.pick(&exact);
        }
        if let Val::Int(wanted) = value {
            let near = self.of_type(ty, 1);
            let found = self.in_world.int(&near).ok();
            if let Some(rest) = found.and_then(|found| wanted.checked_sub(found)) {
                return Expr::binary("+", near, Expr::int(rest));
            }
        }
        self.literal(ty, value)
    }

    /// The names, fields and facts of the wanted types. `wanted` is also told if it is a name.
    fn sources(&self, wanted: impl Fn(&Type, bool) -> bool) -> Vec<(Expr, Type)> {
        let names = self
            .names
            .iter()
            .map(|(name, ty)| (Expr::Name(name.clone()), ty.clone()));
        let state = self
            .state
            .iter()
            .map(|(name, ty)| (Expr::State(name.clone()), ty.clone()));
        let facts = INT_FACTS.map(|name| (name, Type::Int)).into_iter();
        let facts = facts.chain(DIGEST_FACTS.map(|name| (name, Type::Digest)));
        let facts = facts.chain([("coin.address", Type::Address), ("coin.data", DATA)]);
        let all = names
            .chain(state)
            .chain(facts.map(|(name, ty)| (Expr::Fact(name), ty)));
        all.filter(|(expr, ty)| wanted(ty, !matches!(expr, Expr::Fact(_))))
            .collect()
    }

    /// A name, a fact, an array's element or a part of an entry, of a type that is wanted.
    fn leaf(&mut self, wanted: &dyn Fn(&Type) -> bool) -> Option<(Expr, Type)> {
        let entries = [
            ("amount", Type::Int),
            ("address", Type::Address),
            ("data", DATA),
            ("id", Type::Digest),
            ("line", Type::Digest),
        ];
        let entries = Vec::from_iter(entries.into_iter().filter(|(_, ty)| wanted(ty)));
        if self.tape.one_in(8) && !entries.is_empty() {
            let (field, ty) = self.tape.pick(&entries);
            let (list, count) = match ty == Type::Digest || self.tape.one_in(2) {
                true => ("coins", self.world.coins.len()),
                false => ("outputs", self.world.body.outputs.len()),
            };
            return Some((Expr::Entry(list, Box::new(self.index(count)), field), ty));
        }
        let only_names = !self.tape.one_in(3);
        let sources = self.sources(|ty, is_name| match ty {
            Type::Array(element, _) => wanted(element),
            _ => wanted(ty) && (is_name || !only_names),
        });
        if sources.is_empty() {
            return None;
        }
        Some(match self.tape.pick(&sources) {
            (array, Type::Array(element, count)) => (
                Expr::Index(Box::new(array), Box::new(self.index(count))),
                *element,
            ),
            source => source,
        })
    }

    /// An int that is below `count` if it is a constant, and otherwise mostly.
    fn index(&mut self, count: usize) -> Expr {
        let mut varying = self.sources(|ty, _| *ty == Type::Int);
        varying.retain(|(expr, _)| self.constants.value(expr).is_err());
        if !self.tape.one_in(8) {
            varying.retain(|(expr, _)| {
                self.in_world
                    .int(expr)
                    .is_ok_and(|at| (0..count as i64).contains(&at))
            });
        }
        if varying.is_empty() || self.tape.below(3) == 0 {
            return Expr::int(self.tape.below(count) as i64);
        }
        self.tape.pick(&varying).0
    }

    /// Whether to keep an expression: never if it is a constant that rejects, and seldom if it
    /// rejects in the world.
    fn is_kept(&mut self, expr: &Expr) -> bool {
        self.constants.value(expr) != Err(Stop::Rejects)
            && (self.in_world.value(expr).is_ok() || self.tape.one_in(6))
    }

    /// An expression whose type is just this one. Bytes must have one length.
    pub(super) fn of_type(&mut self, ty: &Type, depth: usize) -> Expr {
        let expr = match self.tape.below(if depth == 0 { 4 } else { 9 }) {
            0 => None,
            1..=3 => self.leaf(&|other| other == ty).map(|(expr, _)| expr),
            _ => Some(self.compound(ty, depth - 1)),
        };
        expr.filter(|expr| self.is_kept(expr)).unwrap_or_else(|| {
            let value = self.tape.value(ty);
            self.literal(ty, value)
        })
    }

    fn compound(&mut self, ty: &Type, depth: usize) -> Expr {
        let exactly = |length| Type::Bytes(length, length);
        match (ty, self.tape.below(10)) {
            (Type::Bool, _) => self.test(depth),
            (Type::Int, 0..=4) => {
                let operator = self.tape.pick(&["+", "-", "*", "/", "%"]);
                Expr::binary(operator, self.of_type(ty, depth), self.of_type(ty, depth))
            }
            (Type::Int, 5..=6) => {
                let name = self.tape.pick(&["min", "max"]);
                Expr::Call(name, vec![self.of_type(ty, depth), self.of_type(ty, depth)])
            }
            (Type::Int, 7) => Expr::Negate(Box::new(self.of_type(ty, depth))),
            (Type::Int, 8) => Expr::call("len", self.any_bytes(depth).0),
            (Type::Int, _) => Expr::call("int", self.of_type(&exactly(8), depth)),
            (Type::Key, 0..=1) => {
                let key = Expr::call("bytes", self.of_type(ty, depth));
                let join = Expr::binary("++", self.of_type(&exactly(3), 0), key);
                Expr::call(
                    "key",
                    Expr::Slice(Box::new([join, Expr::int(3), Expr::int(35)])),
                )
            }
            (Type::Address, 0..=1) => Expr::call("address", self.of_type(&exactly(32), depth)),
            (Type::Digest, 0..=1) => Expr::call("digest", self.of_type(&exactly(32), depth)),
            (Type::Digest, 2..=4) => Expr::call("sha256", self.any_bytes(depth).0),
            (Type::Digest, 5..=6) => Expr::call("sha256", self.named_bytes(depth)),
            (Type::Bytes(8, _), 0..=4) => Expr::call("bytes", self.of_type(&Type::Int, depth)),
            (Type::Bytes(32, _), 0..=6) => Expr::call("bytes", self.named_bytes(depth)),
            (&Type::Bytes(length, _), 0..=2 | 9) => {
                let first = self.tape.below(length + 1);
                let left = self.of_type(&exactly(first), depth);
                Expr::binary("++", left, self.of_type(&exactly(length - first), depth))
            }
            (&Type::Bytes(length, _), _) => match self.any_bytes(depth) {
                (whole, Type::Bytes(_, most)) if most >= length => {
                    let from = self.tape.below((most - length).min(8) + 1);
                    Expr::Slice(Box::new([
                        whole,
                        self.constant(from),
                        self.constant(from + length),
                    ]))
                }
                _ => self.of_type(ty, 0),
            },
            _ => self.of_type(ty, 0),
        }
    }

    pub(super) fn named_bytes(&mut self, depth: usize) -> Expr {
        let ty = self.tape.pick(&[Type::Key, Type::Address, Type::Digest]);
        self.of_type(&ty, depth)
    }

    /// Bytes whose length may vary, and their type.
    pub(super) fn any_bytes(&mut self, depth: usize) -> (Expr, Type) {
        let length = self.tape.pick(&[2, 0, 4, 8, 32, 9]);
        let exact = Type::Bytes(length, length);
        match self.tape.below(4) {
            1 | 2 => {
                let leaf = self.leaf(&|ty| matches!(ty, Type::Bytes(..)));
                if let Some(leaf) = leaf.filter(|(expr, _)| self.is_kept(expr)) {
                    return leaf;
                }
            }
            3 if depth > 0 => {
                if let (varying, Type::Bytes(least, most)) = self.any_bytes(depth - 1) {
                    let mut parts = [varying, self.of_type(&exact, depth - 1)];
                    parts.rotate_left(self.tape.below(2));
                    return (
                        Expr::Binary("++", Box::new(parts)),
                        Type::Bytes(least + length, most + length),
                    );
                }
            }
            _ => {}
        }
        (self.of_type(&exact, depth), exact)
    }

    /// A bool that is made of other values.
    pub(super) fn test(&mut self, depth: usize) -> Expr {
        let equality = self.tape.pick(&["==", "!="]);
        match self.tape.below(16) {
            0..=4 => {
                let left = self.of_type(&Type::Int, depth);
                let right = match self.in_world.int(&left) {
                    Ok(number) if self.tape.one_in(2) => self.near(number),
                    _ => self.of_type(&Type::Int, depth),
                };
                Expr::binary(
                    self.tape.pick(&["<", "<=", ">", ">=", equality]),
                    left,
                    right,
                )
            }
            5..=6 => {
                let (left, ty) = self.any_bytes(depth);
                let right = match self.in_world.value(&left) {
                    Ok(value) if self.tape.one_in(2) => self.equal_to(&ty, value),
                    _ => self.any_bytes(depth).0,
                };
                Expr::binary(equality, left, right)
            }
            7..=8 => {
                let ty = self
                    .tape
                    .pick(&[Type::Key, Type::Address, Type::Digest, Type::Bool]);
                let mut sides = [self.of_type(&ty, depth), bare(self.of_type(&ty, depth))];
                sides.rotate_left(self.tape.below(2));
                Expr::Binary(equality, Box::new(sides))
            }
            9 => Expr::Not(Box::new(self.of_type(&Type::Bool, depth))),
            10..=12 => {
                let count = 2 + self.tape.below(2);
                let operands = (0..count)
                    .map(|_| self.of_type(&Type::Bool, depth))
                    .collect();
                self.tape.pick(&[Expr::And, Expr::Or])(operands)
            }
            13 if self.tape.one_in(4) => {
                let fault = Expr::binary("/", Expr::int(1), Expr::int(0));
                let unreachable = Expr::binary("==", fault, Expr::int(0));
                Expr::And(vec![Expr::literal(Val::Bool(false)), unreachable])
            }
            _ => self.payment(),
        }
    }

    /// An int that is mostly this number, and otherwise one more or less.
    pub(super) fn near(&mut self, number: i64) -> Expr {
        let number = number.saturating_add(self.tape.pick(&[0, 0, 0, -1, 1]));
        self.equal_to(&Type::Int, Val::Int(number))
    }

    /// A `pays`, `continues` or `sends` that mostly holds, of an output that is not counted yet.
    pub(super) fn payment(&mut self) -> Expr {
        let world = self.world;
        let slot = self.tape.pick(&[0, 0, 0, 1, 1, 2, 3]);
        if std::mem::replace(&mut self.is_counted[slot], true) {
            return Expr::binary(">", Expr::Fact("coin.amount"), Expr::int(1));
        }
        let index = if slot == 0 {
            world.index
        } else {
            world.coins.len() + slot - 1
        };
        let own = &world.coin().output;
        let output = world.body.outputs.get(index).unwrap_or(own);
        let mut amount = self.near(output.amount as i64);
        if self.tape.one_in(4) {
            let free = self.of_type(&Type::Int, 1);
            if !matches!(self.constants.int(&free), Ok(..0)) {
                amount = free;
            }
        }
        let address = bare(self.equal_to(&Type::Address, part(output, "address")));
        if slot > 0 {
            return Expr::Call("sends", vec![self.constant(slot - 1), address, amount]);
        }
        if output.address != own.address || self.tape.one_in(8) {
            let mut arguments = vec![address, amount];
            if !output.data.is_empty() || self.tape.one_in(4) {
                arguments.push(self.equal_to(&DATA, part(output, "data")));
            }
            return Expr::Call("pays", arguments);
        }
        let mut changes = Vec::new();
        let (old, new) = (
            fields(self.state, &own.data),
            fields(self.state, &output.data),
        );
        let pairs = old.into_iter().flatten().zip(new.into_iter().flatten());
        for (((_, old), (_, new)), (name, ty)) in pairs.zip(self.state) {
            if old != new || self.tape.one_in(4) {
                let at = self.tape.below(changes.len() + 1);
                changes.insert(at, (name.clone(), bare(self.equal_to(ty, new))));
            }
        }
        Expr::Continues(Box::new(amount), changes)
    }
}
