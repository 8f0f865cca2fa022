//! Lists every way through a path, judges it, and writes its witness by `docs/toll-bytecode.md`.

use std::ptr;

use tollscript::{
    Opcode, Value,
    bytecode::Builder,
    crypto::sha256,
    lang::Compiled,
    wallet::{Key, MerkleTree},
};

use super::{
    evaluate::{Evaluated, Scope, Stop},
    layout::{HeaderValue, Layout, as_choice},
    tree::{Expr, Path, Statement, Tree, Val},
    world::{KEYS, OWNERS, SECRETS, World},
};

#[derive(Clone, Debug)]
pub(super) enum Evidence {
    /// A key's signature at a place.
    Signature(Vec<u8>, u32),
    Attestation(Vec<u8>),
    Other(Value),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Way<'a> {
    /// The operands that it takes of each choice that it reaches.
    chosen: Vec<(&'a Expr, Vec<usize>)>,
    /// Where true evidence does not exist, this has the nearest thing to it.
    pub(super) evidence: Vec<Evidence>,
    /// How many things stop even one who has every key and secret.
    faults: usize,
    /// This spender lacks some of its evidence.
    pub(super) lacks: bool,
}

impl Way<'_> {
    pub(super) fn fails(&self) -> bool {
        self.faults > 0
    }

    fn when(holds: bool) -> Self {
        Self {
            faults: usize::from(!holds),
            ..Self::default()
        }
    }

    fn showing(evidence: Evidence, holds: bool, is_to_hand: bool) -> Self {
        Self {
            evidence: vec![evidence],
            lacks: !is_to_hand,
            ..Self::when(holds)
        }
    }
}

/// Each of the first ways, followed by each of the second.
fn product<'a>(first: Vec<Way<'a>>, second: Vec<Way<'a>>) -> Vec<Way<'a>> {
    let join = |first: &Way<'a>, second: &Way<'a>| Way {
        chosen: [&first.chosen[..], &second.chosen].concat(),
        evidence: [&first.evidence[..], &second.evidence].concat(),
        faults: first.faults + second.faults,
        lacks: first.lacks || second.lacks,
    };
    let after = |first| second.iter().map(move |second| join(first, second));
    first.iter().flat_map(after).collect()
}

/// Each selection of `count` numbers below `of`.
fn selections(count: usize, of: usize) -> impl Iterator<Item = Vec<usize>> {
    let sets = (0..1u32 << of).filter(move |set| set.count_ones() as usize == count);
    sets.map(move |set| (0..of).filter(|number| set & (1 << number) != 0).collect())
}

pub(super) fn owner(key: &[u8]) -> Option<&'static Key> {
    KEYS[..OWNERS].iter().find(|own| own.public_key() == key)
}

/// One path of a contract, in one world.
pub(super) struct Walk<'a> {
    tree: &'a Tree,
    number: usize,
    pub(super) path: &'a Path,
    layout: Layout<'a>,
    world: &'a World,
    tx_hash: [u8; 32],
}

impl<'a> Walk<'a> {
    /// One for each path.
    pub(super) fn all(tree: &'a Tree, world: &'a World) -> Vec<Self> {
        let tx_hash = world.spending().signing_hash(world.index).unwrap();
        let walk = |(number, path)| Self {
            tree,
            number,
            path,
            layout: Layout::of(tree, path).expect("a path that no spend can take has compiled"),
            world,
            tx_hash,
        };
        tree.paths.iter().enumerate().map(walk).collect()
    }

    /// Those with the fewest faults come first, as one fault may hide a missing test of another.
    pub(super) fn ways(&self) -> Vec<Way<'a>> {
        let scope = &mut Scope::new(self.tree, Some(self.world));
        let mut ways = self.block(&self.path.body, scope);
        ways.sort_by_key(|way| way.faults);
        ways
    }

    fn block(&self, block: &'a [Statement], scope: &mut Scope<'_>) -> Vec<Way<'a>> {
        let mut ways = vec![Way::default()];
        for statement in block {
            let next = match statement {
                Statement::Require(condition) => self.condition(condition, scope),
                Statement::Let(name, value) => vec![Way::when(scope.define(name, value).is_ok())],
                Statement::If(arms, otherwise) => {
                    match arms.iter().find(|(test, _)| scope.truth(test) != Ok(false)) {
                        Some((test, _)) if scope.truth(test).is_err() => vec![Way::when(false)],
                        Some((_, block)) => self.block(block, scope),
                        None => self.block(otherwise, scope),
                    }
                }
            };
            ways = product(ways, next);
        }
        ways
    }

    fn condition(&self, condition: &'a Expr, scope: &Scope<'_>) -> Vec<Way<'a>> {
        let inner = |operand| self.condition(operand, scope);
        if let Some((count, operands)) = as_choice(condition, scope) {
            let select = |chosen: Vec<usize>| {
                let way = Way {
                    chosen: vec![(condition, chosen.clone())],
                    ..Way::default()
                };
                let taken = chosen.into_iter().map(|number| inner(&operands[number]));
                taken.fold(vec![way], product)
            };
            return selections(count, operands.len()).flat_map(select).collect();
        }
        let ways = match condition {
            _ if !condition.is_condition() => {
                scope.truth(condition).map(|truth| vec![Way::when(truth)])
            }
            Expr::And(operands) => Ok(operands.iter().map(inner).reduce(product).unwrap()),
            Expr::Signers(count, keys) => self.signers(condition, count, keys, scope),
            _ => self.evidence(condition, scope).map(|way| vec![way]),
        };
        ways.unwrap_or_else(|_| vec![Way::when(false)])
    }

    fn signed(&self, key: Vec<u8>, place: u32) -> Way<'a> {
        let (holds, is_to_hand) = (owner(&key).is_some(), self.world.has(&key));
        Way::showing(Evidence::Signature(key, place), holds, is_to_hand)
    }

    fn signers(
        &self,
        condition: &Expr,
        count: &Expr,
        operands: &[Expr],
        scope: &Scope<'_>,
    ) -> Evaluated<Vec<Way<'a>>> {
        let mut keys = Vec::new();
        for operand in operands {
            match scope.value(operand)? {
                Val::Array(elements) => keys.extend(elements),
                key => keys.push(key),
            }
        }
        let count = scope.int(count)? as usize;
        let select = |chosen: Vec<usize>| {
            let is_first = |a: &usize| chosen.iter().all(|b| b >= a || keys[*a] != keys[*b]);
            let mut ways = vec![Way::when(
                chosen.len() == count && chosen.iter().all(is_first),
            )];
            for (number, key) in keys.iter().enumerate() {
                let seat = match chosen.contains(&number) {
                    true => self.signed(key.bytes(), self.layout.place(condition, number)),
                    false => Way::showing(Evidence::Other(Value::int(0)), true, true),
                };
                ways = product(ways, vec![seat]);
            }
            ways
        };
        let miscounted = [count - 1, count + 1].map(|wrong| selections(wrong, keys.len()).next());
        let all = selections(count, keys.len()).chain(miscounted.into_iter().flatten());
        Ok(all.flat_map(select).collect())
    }

    fn evidence(&self, condition: &Expr, scope: &Scope<'_>) -> Evaluated<Way<'a>> {
        let Expr::Call(name, operands) = condition else {
            return Err(Stop::Rejects);
        };
        let world = self.world;
        let first = scope.value(&operands[0])?;
        let fact = |name| scope.int(&Expr::Fact(name));
        let other = |bytes: &[u8]| Evidence::Other(Value::binary(bytes));
        Ok(match *name {
            "after" => Way::when(fact("tx.min_height")? >= first.int()),
            "before" => Way::when(fact("tx.max_height")? < first.int()),
            "aged" => Way::when(fact("coin.min_age")? >= first.int()),
            "signed" => self.signed(first.bytes(), self.layout.place(condition, 0)),
            "revealed" => {
                let found = SECRETS
                    .iter()
                    .find(|secret| sha256(*secret)[..] == first.bytes());
                let secret = found.unwrap_or(&SECRETS[0]);
                Way::showing(other(secret), found.is_some(), world.has(secret))
            }
            "attested" => {
                let oracle = owner(&first.bytes());
                let signature = oracle.unwrap_or(&KEYS[0]).sign(&scope.bytes(&operands[1])?);
                let evidence = Evidence::Attestation(signature.into());
                Way::showing(evidence, oracle.is_some(), world.has(&signature))
            }
            _ => {
                let (root, leaf) = (first.bytes(), scope.bytes(&operands[1])?);
                let mut trees = world.trees.iter();
                let Some(leaves) = trees.find(|leaves| MerkleTree::new(*leaves).root()[..] == root)
                else {
                    return Ok(Way::showing(other(&[]), false, false));
                };
                let index = leaves.iter().position(|known| *known == leaf);
                let proof = MerkleTree::new(leaves).proof(index.unwrap_or(0)).unwrap();
                Way::showing(other(&proof), index.is_some(), world.has(&root))
            }
        })
    }

    /// In the order in which the script takes them.
    pub(super) fn header(&self, way: &Way<'_>) -> Vec<HeaderValue> {
        let mut header = Vec::new();
        if self.tree.paths.len() > 1 {
            header.push(HeaderValue::below(self.number, self.tree.paths.len()));
        }
        for (name, ty) in &self.path.arguments {
            header.push(HeaderValue::argument(&self.world.arguments[name], ty));
        }
        let mut entries = Vec::new();
        for &(choice, count, of) in &self.layout.choices {
            let reached = way.chosen.iter().find(|(other, _)| ptr::eq(*other, choice));
            let chosen = reached.map_or_else(|| (0..count).collect(), |(_, chosen)| chosen.clone());
            match count {
                1 => entries.push(HeaderValue::below(chosen[0], of)),
                _ => entries.extend((0..of).map(|at| HeaderValue::counted(chosen.contains(&at)))),
            }
        }
        header.extend(entries.into_iter().rev());
        header
    }

    /// The values of a way's witness, the top one first. `sign` takes a key and a message.
    pub(super) fn values(
        &self,
        way: &Way<'_>,
        header: &[HeaderValue],
        sign: &mut dyn FnMut(&[u8], [u8; 32]) -> Value,
    ) -> Vec<Value> {
        let mut values = Vec::from_iter(header.iter().map(|part| part.value.clone()));
        let hashed = Vec::from_iter(header.iter().flat_map(HeaderValue::hashed));
        let digest = match header {
            [] => self.tx_hash,
            _ => sha256(&[&self.tx_hash[..], &hashed].concat()),
        };
        let message = |place: u32| match self.layout.places.len() {
            1 => digest,
            _ => sha256(&[&digest[..], &place.to_be_bytes()].concat()),
        };
        values.extend(way.evidence.iter().map(|evidence| match evidence {
            Evidence::Signature(key, place) => sign(key, message(*place)),
            Evidence::Attestation(signature) => Value::binary(signature),
            Evidence::Other(value) => value.clone(),
        }));
        values
    }

    /// The witness that leaves these values, the top one first.
    pub(super) fn witness(&self, script: &Compiled, values: &[Value]) -> Vec<u8> {
        let mut witness = Builder::new();
        let mut functions = script.functions().iter();
        if let Some(function) = functions.find(|function| function.name() == self.path.name) {
            witness
                .op(Opcode::Define)
                .raw(function.bytecode())
                .op(Opcode::EndDefine);
        }
        values.iter().rev().fold(&mut witness, Builder::value);
        witness.finish().unwrap()
    }
}
