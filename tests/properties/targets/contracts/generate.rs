//! Generates a contract's declarations, statements and conditions, and a world that mostly suits it.

use tollscript::{crypto::sha256, wallet::MerkleTree};

use super::{
    evaluate::Scope,
    tree::{Expr, Path, Statement, Tree, Type, Val},
    values::{Generator, bare},
    world::{Tape, World},
};

pub(super) struct Generated {
    pub(super) tree: Tree,
    pub(super) world: World,
    /// Whether a path that is not `open` was written with no care for a pinned signer.
    pub(super) is_careless: bool,
}

fn field_type(tape: &mut Tape<'_>) -> Type {
    let length = tape.pick(&[4, 0, 1, 8, 32, 33]);
    let exact = Type::Bytes(length, length);
    tape.pick(&[
        Type::Int,
        Type::Int,
        Type::Key,
        Type::Key,
        Type::Address,
        Type::Digest,
        exact,
    ])
}

fn argument_type(tape: &mut Tape<'_>) -> Type {
    match tape.below(8) {
        6 => Type::Bool,
        7 => Type::Bytes(0, tape.pick(&[4, 1, 9, 40])),
        _ => field_type(tape),
    }
}

pub(super) fn generate(tape: &mut Tape<'_>) -> Generated {
    let mut tree = Tree::default();
    for number in 0..tape.below(7) {
        let mut ty = argument_type(tape);
        if tape.one_in(3) {
            ty = Type::Array(Box::new(ty), 1 + tape.below(4));
        }
        let value = tape.value(&ty);
        tree.parameters.push((format!("p{number}"), ty, value));
    }
    for number in 0..tape.below(6).saturating_sub(2) {
        tree.state.push((format!("s{number}"), field_type(tape)));
    }
    for name in ["a", "b", "c", "d", "e"]
        .into_iter()
        .take(tape.pick(&[1, 1, 2, 2, 3, 5]))
    {
        let arguments = 0..tape.below(4);
        tree.paths.push(Path {
            name: name.into(),
            arguments: arguments
                .map(|number| (format!("{name}{number}"), argument_type(tape)))
                .collect(),
            is_open: tape.one_in(4),
            is_hidden: tape.one_in(4),
            body: Vec::new(),
        });
    }

    // The first path may lean on a key that the spender picks, which the compiler has to see.
    let is_gullible = tape.one_in(8);
    if is_gullible {
        tree.paths[0].arguments.push(("signer".into(), Type::Key));
    }

    let mut world = World::new(tape, &tree);
    let (mut trees, mut is_careless) = (Vec::new(), false);
    for number in 0..tree.paths.len() {
        let path = &tree.paths[number];
        let parameters = tree
            .parameters
            .iter()
            .map(|(name, ty, _)| (name.clone(), ty.clone()));
        let has_false_pins = is_gullible && number == 0;
        let mut generator = Generator {
            tape,
            world: &world,
            state: &tree.state,
            names: parameters.chain(path.arguments.clone()).collect(),
            in_world: Scope::new(&tree, Some(&world)),
            constants: Scope::new(&tree, None),
            trees: &mut trees,
            is_counted: [false; 4],
            choices_left: 3,
            has_false_pins,
        };
        let must_sign = !path.is_open && !generator.tape.one_in(12);
        is_careless |= !path.is_open && (!must_sign || has_false_pins);
        tree.paths[number].body = generator.block(2, must_sign);
    }
    world.trees = trees;
    Generated {
        tree,
        world,
        is_careless,
    }
}

impl Generator<'_, '_> {
    /// With `must_sign`, every way through the block has a pinned signer.
    fn block(&mut self, depth: usize, must_sign: bool) -> Vec<Statement> {
        let outer_names = self.names.len();
        let count = usize::from(must_sign) + self.tape.below(3 + depth);
        let signing = must_sign.then(|| self.tape.below(count));
        let mut block = Vec::new();
        for number in 0..count {
            let must_sign = signing == Some(number);
            block.push(match self.tape.below(10) {
                6..=7 if depth > 0 => self.branches(depth - 1, must_sign),
                8..=9 if !must_sign => self.definition(),
                _ => Statement::Require(self.condition(2, must_sign)),
            });
            // The test that pins a key may be a `require` of its own, before the `signed` or after.
            if must_sign
                && let Some(Statement::Require(Expr::And(operands))) = block.last()
                && self.tape.one_in(2)
            {
                let operands = operands.clone();
                block.pop();
                block.extend(operands.into_iter().map(Statement::Require));
            }
        }
        self.names.truncate(outer_names);
        block
    }

    fn definition(&mut self) -> Statement {
        let name = format!("v{}", self.names.len());
        let (value, ty) = match argument_type(self.tape) {
            Type::Bytes(..) => self.any_bytes(2),
            ty => (self.of_type(&ty, 2), ty),
        };
        self.in_world.define(&name, &value).ok();
        self.constants.define(&name, &value).ok();
        self.names.push((name.clone(), ty));
        Statement::Let(name, value)
    }

    fn branches(&mut self, depth: usize, must_sign: bool) -> Statement {
        let tests = Vec::from_iter((0..self.tape.pick(&[1, 1, 2, 3])).map(|_| self.bool_value()));
        let mut blocks = self.alternatives(tests.len() + 1, |generator| {
            if generator.tape.one_in(16) {
                return vec![Statement::Require(Expr::literal(Val::Bool(false)))];
            }
            generator.block(depth, must_sign)
        });
        let otherwise = blocks.pop().unwrap();
        Statement::If(tests.into_iter().zip(blocks).collect(), otherwise)
    }

    /// Parts of which a way takes one, so that each may count the same output.
    fn alternatives<T>(&mut self, count: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let (before, mut after) = (self.is_counted, self.is_counted);
        let mut parts = Vec::new();
        for _ in 0..count {
            self.is_counted = before;
            parts.push(make(self));
            after = std::array::from_fn(|slot| after[slot] || self.is_counted[slot]);
        }
        self.is_counted = after;
        parts
    }

    fn bool_value(&mut self) -> Expr {
        match self.tape.one_in(5) {
            true => self.of_type(&Type::Bool, 0),
            false => self.test(2),
        }
    }

    fn condition(&mut self, depth: usize, must_sign: bool) -> Expr {
        match self.tape.below(20) {
            11..=13 if depth > 0 => {
                let count = 2 + self.tape.below(2);
                let signing = self.tape.below(count);
                let operand = |number| self.condition(depth - 1, must_sign && number == signing);
                Expr::And((0..count).map(operand).collect())
            }
            14..=17 if depth > 0 && self.choices_left > 0 => self.choice(depth - 1, must_sign),
            18..=19 if self.choices_left > 0 => self.signers(must_sign),
            _ if must_sign => self.pinned_signer(),
            0 => Expr::call("signed", bare(self.of_type(&Type::Key, 1))),
            1 => {
                let locks = [
                    ("after", "tx.min_height", 0),
                    ("before", "tx.max_height", 1),
                    ("aged", "coin.min_age", 0),
                ];
                let (lock, fact, margin) = self.tape.pick(&locks);
                let bound = self.in_world.int(&Expr::Fact(fact)).unwrap() + margin;
                match self.tape.one_in(4) {
                    true => Expr::call(lock, self.of_type(&Type::Int, 1)),
                    false => Expr::call(lock, self.near(bound)),
                }
            }
            2 => Expr::call("revealed", bare(self.of_type(&Type::Digest, 0))),
            3 => {
                let oracle = self.of_type(&Type::Key, 1);
                let (statement, ty) = self.any_bytes(2);
                self.attested(oracle, statement, &ty)
            }
            4 => {
                let leaf = match self.tape.below(3) {
                    0 => self.any_bytes(1).0,
                    1 => self.named_bytes(1),
                    _ => self.of_type(&Type::Int, 1),
                };
                self.member(leaf)
            }
            5..=6 => self.payment(),
            _ => {
                let test = self.bool_value();
                match self.in_world.truth(&test) {
                    Ok(false) if !self.tape.one_in(10) => Expr::Not(Box::new(test)),
                    _ => test,
                }
            }
        }
    }

    fn attested(&mut self, oracle: Expr, mut statement: Expr, ty: &Type) -> Expr {
        if matches!(ty, Type::Bytes(..=32, 32..)) {
            let hash = Expr::call("bytes", Expr::call("sha256", statement));
            let label = self.literal(ty, Val::Bytes(br#"a"b\"#.into()));
            statement = Expr::binary("++", label, hash);
        }
        Expr::Call("attested", vec![bare(oracle), statement])
    }

    /// A `member` under a constant root, whose tree mostly has the leaf.
    fn member(&mut self, leaf: Expr) -> Expr {
        let others = 0..self.tape.below(6) as u8;
        let mut leaves = Vec::from_iter(others.map(|number| vec![0x77, number, 0x77]));
        let value = self
            .in_world
            .bytes(&leaf)
            .ok()
            .filter(|_| !self.tape.one_in(10));
        leaves.insert(
            self.tape.below(leaves.len() + 1),
            value.unwrap_or(vec![0x78]),
        );
        let root = MerkleTree::new(&leaves).root();
        self.trees.push(leaves);
        Expr::Call("member", vec![Expr::bytes(&root), leaf])
    }

    fn choice(&mut self, depth: usize, must_sign: bool) -> Expr {
        self.choices_left -= 1;
        let of = self.tape.pick(&[2, 2, 3, 3, 4, 1]);
        let count = 1 + self.tape.below(2 * of).saturating_sub(of);
        // Fewer than K operands may do without a signer.
        let mut unsigned_left = count - 1;
        let mut constant_signers = Vec::new();
        let mut operand = |generator: &mut Self| {
            let is_free = unsigned_left > 0 && generator.tape.one_in(2);
            unsigned_left -= usize::from(is_free);
            let operand = generator.condition(depth, must_sign && !is_free);
            if let Expr::Call("signed", key) = &operand
                && let Ok(key) = generator.constants.value(&key[0])
            {
                // One constant key may not be two of the operands.
                if constant_signers.contains(&key) {
                    return Expr::And(vec![operand, Expr::call("aged", Expr::int(1))]);
                }
                constant_signers.push(key);
            }
            operand
        };
        let operands = match count {
            1 => self.alternatives(of, operand),
            _ => (0..of).map(|_| operand(self)).collect(),
        };
        if count == 1 && of > 1 && !self.tape.one_in(4) {
            return Expr::Or(operands);
        }
        Expr::Choice(Box::new(self.constant(count)), operands)
    }

    fn signers(&mut self, must_sign: bool) -> Expr {
        self.choices_left -= 1;
        for (name, ty) in self.names.clone() {
            let array = Expr::Name(name);
            if matches!(&ty, Type::Array(element, _) if **element == Type::Key)
                && let Ok(Val::Array(keys)) = self.constants.value(&array)
                && (0..keys.len()).all(|at| !keys[..at].contains(&keys[at]))
                && !self.tape.one_in(3)
            {
                let count = 1 + self.tape.below(keys.len());
                return Expr::Signers(Box::new(self.constant(count)), vec![array]);
            }
        }
        let (mut keys, mut constants, mut loose) = (Vec::new(), Vec::new(), 0);
        for number in 0..1 + self.tape.below(4) {
            let is_loose = number > 0 && self.tape.one_in(2);
            let key = if is_loose {
                self.of_type(&Type::Key, 1)
            } else {
                self.fixed_key()
            };
            match self.constants.value(&key) {
                Ok(value) if constants.contains(&value) => continue,
                Ok(value) => constants.push(value),
                Err(_) => loose += usize::from(is_loose),
            }
            keys.insert(self.tape.below(keys.len() + 1), bare(key));
        }
        let least = 1 + if must_sign { loose } else { 0 };
        let count = least + self.tape.below(keys.len() - least + 1);
        Expr::Signers(Box::new(self.constant(count)), keys)
    }

    /// A literal, a parameter, an element of one, or a field of `state`.
    fn fixed_key(&mut self) -> Expr {
        let key = self.of_type(&Type::Key, 0);
        if matches!(key, Expr::Name(_)) && self.constants.value(&key).is_err() {
            let value = self.tape.value(&Type::Key);
            return self.literal(&Type::Key, value);
        }
        key
    }

    fn pinned_signer(&mut self) -> Expr {
        let mut loose = self.names.iter().rev().filter(|(_, ty)| *ty == Type::Key);
        let key = loose.next().map(|(name, _)| Expr::Name(name.clone()));
        let value = key.as_ref().and_then(|key| self.in_world.bytes(key).ok());
        let Some((key, value)) = key
            .zip(value)
            .filter(|_| self.has_false_pins || self.tape.one_in(2))
        else {
            return Expr::call("signed", bare(self.fixed_key()));
        };
        let (rest, _) = self.any_bytes(0);
        let join = Expr::binary("++", rest, Expr::call("bytes", key.clone()));
        let pin = match self.tape.below(5) {
            _ if self.has_false_pins => self.false_pin(&key, &value),
            0 => Expr::binary("==", key.clone(), Expr::bytes(&value)),
            1 => Expr::binary(
                "==",
                Expr::bytes(&sha256(&value)),
                Expr::call("sha256", key.clone()),
            ),
            2 => self.member(key.clone()),
            3 => self.member(join),
            _ => {
                let (oracle, label) = (self.fixed_key(), Expr::bytes(b"key"));
                Expr::Call(
                    "attested",
                    vec![bare(oracle), Expr::binary("++", label, join)],
                )
            }
        };
        let mut operands = vec![pin, Expr::call("signed", key)];
        operands.rotate_left(self.tape.below(2));
        Expr::And(operands)
    }

    /// A test that the key with this value passes, and so would a thief's.
    fn false_pin(&mut self, key: &Expr, value: &[u8]) -> Expr {
        let hash = Expr::call("sha256", key.clone());
        let true_pin = Expr::binary("==", key.clone(), Expr::bytes(value));
        match self.tape.below(5) {
            0 => Expr::binary("!=", hash, Expr::bytes(&[0; 32])),
            1 => Expr::binary("==", hash.clone(), hash),
            2 => Expr::Or(vec![true_pin, Expr::call("aged", Expr::int(1))]),
            3 => Expr::Or(vec![true_pin.clone(), Expr::Not(Box::new(true_pin))]),
            _ => {
                let statement =
                    Expr::binary("++", Expr::bytes(b"key"), Expr::call("bytes", key.clone()));
                Expr::Call("attested", vec![key.clone(), statement])
            }
        }
    }
}
