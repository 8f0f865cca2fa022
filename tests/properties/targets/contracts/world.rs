//! A transaction, the arguments of a spend, and what its spender has.

use std::{collections::BTreeMap, sync::LazyLock};

use tollscript::{
    Facts,
    crypto::sha256,
    toll::Assets,
    transaction::{
        Address, Body, Chain, Coin, Input, Output, Spending, Transaction, TransactionFile, Unlock,
    },
    wallet::Key,
};

use super::tree::{Tree, Type, Val};

/// The generator's choices. When they run out each is 0, which gives the simplest thing.
pub(super) struct Tape<'a>(pub(super) &'a [u8]);

impl Tape<'_> {
    pub(super) fn below(&mut self, count: usize) -> usize {
        self.0
            .split_off_first()
            .map_or(0, |byte| usize::from(*byte) % count)
    }

    pub(super) fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub(super) fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    pub(super) fn int(&mut self) -> i64 {
        // `1 << 27` times a key's 32 bytes wraps to 0 in 32 bits.
        const EDGES: [i64; 10] = [
            i64::MAX,
            i64::MIN,
            -1,
            1 << 27,
            1 << 30,
            1 << 31,
            (1 << 32) - 1,
            1 << 32,
            (1 << 32) + 1,
            -(1 << 32),
        ];
        match self.below(8) {
            0..=3 => self.below(4) as i64,
            4..=5 => self.below(256) as i64 * 4,
            6 => -(self.below(9) as i64),
            _ => self.pick(&EDGES),
        }
    }

    pub(super) fn value(&mut self, ty: &Type) -> Val {
        match ty {
            Type::Int => Val::Int(self.int()),
            Type::Bool => Val::Bool(self.one_in(2)),
            Type::Bytes(least, most) => {
                let length = most - self.below(most - least + 1);
                let first = self.pick(&[0u8, 0, 1, b'a', 0xfe]);
                let step = self.below(2);
                Val::Bytes(Vec::from_iter(
                    (0..length).map(|at| first.wrapping_add((at * step) as u8)),
                ))
            }
            Type::Key => Val::Bytes(KEYS[self.below(OWNERS)].public_key().into()),
            Type::Address => Val::Bytes(self.address().0.into()),
            Type::Digest => Val::Bytes(sha256(&self.pick(&SECRETS)).into()),
            Type::Array(element, count) => {
                // Most arrays of keys have no key twice, so that they can stand in a `K of signed`.
                if **element == Type::Key && !self.one_in(4) {
                    let keys = KEYS[self.below(OWNERS - count + 1)..].iter().take(*count);
                    return Val::Array(
                        keys.map(|key| Val::Bytes(key.public_key().into()))
                            .collect(),
                    );
                }
                Val::Array((0..*count).map(|_| self.value(element)).collect())
            }
        }
    }

    fn address(&mut self) -> Address {
        Address([1 + self.below(3) as u8; 32])
    }
}

/// So many of the keys stand in contracts. The one after them is a thief's.
pub(super) const OWNERS: usize = 5;
pub(super) static KEYS: LazyLock<[Key; OWNERS + 1]> =
    LazyLock::new(|| std::array::from_fn(|number| Key::from_secret(&[number as u8 + 1; 32])));
pub(super) const SECRETS: [[u8; 32]; 3] = [[0x51; 32], [0x52; 32], [0x53; 32]];

#[derive(Clone, Debug)]
pub(super) struct World {
    pub(super) body: Body,
    pub(super) coins: Vec<Coin>,
    /// The input that spends the contract.
    pub(super) index: usize,
    /// Those of all paths, whose names differ.
    pub(super) arguments: BTreeMap<String, Val>,
    /// The leaves of each Merkle tree that exists.
    pub(super) trees: Vec<Vec<Vec<u8>>>,
    /// The spender lacks each key, secret, tree or attestation whose hash picks a set bit.
    lacks: u8,
}

impl World {
    pub(super) const CHAIN: [u8; 32] = [0xc4; 32];
    const HEIGHT: u32 = 600;

    /// `tree` need not have the paths' bodies yet.
    pub(super) fn new(tape: &mut Tape<'_>, tree: &Tree) -> Self {
        let own = Address([0xaa; 32]);
        let inputs = 1 + tape.below(3);
        let index = tape.below(inputs);
        let mut coins = Vec::from_iter((0..inputs as u8).map(|number| Coin {
            id: [0x10 + number; 32],
            output: Output::new(tape.address(), 10_000 + u64::from(number)),
            height: 100,
            line: [0x20 + number; 32],
        }));
        let state = Vec::from_iter(tree.state.iter().map(|(_, ty)| tape.value(ty).bytes()));
        coins[index].output.address = own;
        coins[index].output.data = match tree.state.is_empty() {
            true => tape.value(&Type::Bytes(0, 12)).bytes(),
            false => state.concat(),
        };

        let mut outputs = Vec::new();
        for number in 0..inputs + 2 - tape.below(4).saturating_sub(1) {
            let mut output = Output::new(tape.address(), 1 + tape.below(200) as u64);
            match tape.below(4) {
                _ if number >= inputs => output.data = coins[index].id.into(),
                0 => {}
                1 => output.data = tape.value(&Type::Bytes(0, 12)).bytes(),
                _ if state.is_empty() => {
                    (output.address, output.data) = (own, coins[index].output.data.clone());
                }
                _ => {
                    output.address = own;
                    for (old, (_, ty)) in state.iter().zip(&tree.state) {
                        let new = tape.value(ty).bytes();
                        output.data.extend(if tape.one_in(2) { &new } else { old });
                    }
                }
            }
            outputs.push(output);
        }
        let input = |coin: &Coin| Input {
            coin: coin.id,
            gas_limit: 1_000_000,
            min_age: 40,
        };
        let body = Body {
            min_height: tape.pick(&[500, 0, Self::HEIGHT]),
            max_height: tape.pick(&[u32::MAX, 700, Self::HEIGHT]),
            inputs: coins.iter().map(input).collect(),
            outputs,
            extra: Vec::new(),
        };
        let declared = tree.paths.iter().flat_map(|path| &path.arguments);
        Self {
            body,
            coins,
            index,
            arguments: declared
                .map(|(name, ty)| (name.clone(), tape.value(ty)))
                .collect(),
            trees: Vec::new(),
            lacks: 0,
        }
    }

    /// Moves the coin to the contract's address, which is known only once it is compiled.
    pub(super) fn move_to(&mut self, address: Address) {
        let old = std::mem::replace(&mut self.coins[self.index].output.address, address);
        for output in self
            .body
            .outputs
            .iter_mut()
            .filter(|output| output.address == old)
        {
            output.address = address;
        }
    }

    /// The same but for a few small changes, which put some tests on their other side.
    pub(super) fn varied(&self, tape: &mut Tape<'_>, tree: &Tree) -> Self {
        let mut world = self.clone();
        world.lacks = tape.below(256) as u8 & tape.below(256) as u8;
        for (name, ty) in tree.paths.iter().flat_map(|path| &path.arguments) {
            if tape.one_in(4) {
                world.arguments.insert(name.clone(), tape.value(ty));
            }
        }
        let (body, own) = (&mut world.body, &mut world.coins[self.index].output);
        let last = body.outputs.len() - 1;
        let output = &mut body.outputs[tape.pick(&[self.index.min(last), last])];
        match tape.below(16) {
            0 => body.min_height = body.min_height.saturating_sub(1),
            1 => body.max_height = body.max_height.saturating_add(1),
            2 => body.inputs[self.index].min_age -= 1,
            3 => output.amount = (output.amount - 1).max(1),
            4 => output.address = tape.address(),
            5 => output.data.push(0),
            6 => output.data.clear(),
            7 => body.outputs.truncate(tape.below(last + 1)),
            8 => own.amount += 1,
            9 => own.data.clear(),
            10 => {
                own.data.push(0);
                output.data.push(0);
            }
            _ => {}
        }
        world
    }

    pub(super) fn has(&self, thing: &[u8]) -> bool {
        self.lacks & (1 << (sha256(thing)[0] % 8)) == 0
    }

    /// Those that the spender has.
    pub(super) fn keys(&self) -> impl Iterator<Item = &'static Key> {
        KEYS[..OWNERS]
            .iter()
            .filter(|key| self.has(&key.public_key()))
    }

    /// The spender's secrets and arguments.
    pub(super) fn assets(&self) -> Assets {
        let secrets = SECRETS.into_iter().filter(|secret| self.has(secret));
        let assets = secrets.fold(Assets::new(), Assets::secret);
        let arguments = self.arguments.iter();
        arguments.fold(assets, |assets, (name, value)| {
            assets.argument(name, value.to_string())
        })
    }

    pub(super) fn coin(&self) -> &Coin {
        &self.coins[self.index]
    }

    pub(super) fn spending(&self) -> Spending<'_> {
        Spending::new(&Chain::new(Self::CHAIN), &self.body, self.coins.clone()).unwrap()
    }

    /// They lack the height, so a script that asked for it would be rejected.
    pub(super) fn facts(&self) -> Facts {
        let mut facts = self.spending().facts(self.index, Self::HEIGHT).unwrap();
        facts.height = None;
        facts
    }

    pub(super) fn file(&self) -> TransactionFile {
        let unlock = Unlock {
            policy: Chain::STANDARD_POLICY,
            script: Vec::new(),
            witness: Vec::new(),
        };
        let transaction = Transaction {
            body: self.body.clone(),
            unlocks: vec![unlock; self.coins.len()],
        };
        let chain = Chain::new(Self::CHAIN);
        TransactionFile::new(chain, Self::HEIGHT, transaction, self.coins.clone())
    }
}
