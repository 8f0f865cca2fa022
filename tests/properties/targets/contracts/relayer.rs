//! What someone can do who has a valid witness and every secret, but none of the contract's keys.

use tollscript::{Facts, Policy, Value, execute};

use super::{
    judge::Judge,
    tree::{Type, Val},
    ways::{Evidence, Walk, Way},
    world::{KEYS, OWNERS, SECRETS, Tape, World},
};

/// How many changed witnesses of each sort are tried.
const TRIES: usize = 12;

pub(super) struct Relayer<'a> {
    pub(super) judge: &'a Judge<'a>,
    pub(super) walk: &'a Walk<'a>,
    pub(super) way: &'a Way<'a>,
    /// The valid witness's values, the top one first.
    pub(super) values: &'a [Value],
}

impl Relayer<'_> {
    /// Gives the number of witnesses that it has tried.
    pub(super) fn attack(&self, tape: &mut Tape<'_>) -> usize {
        let valid = self.walk.witness(self.judge.script(), self.values);
        let mut forged = self.other_ways(self.judge.world, tape);
        forged.extend(self.other_ways(&self.own_arguments(tape), tape));
        for _ in 0..TRIES {
            forged.push(
                self.walk
                    .witness(self.judge.script(), &self.changed_values(tape)),
            );
            forged.push(changed_bytes(&valid, tape));
        }
        forged.retain(|witness| *witness != valid);
        for witness in &forged {
            let is_safe = self.judge.gas(witness).is_none() || self.is_open(witness);
            let [valid, witness] = [&valid, witness].map(|code| Val::Bytes(code.clone()));
            assert!(is_safe, "a relayer makes {witness} of {valid}");
        }
        forged.len()
    }

    /// Whether an accepted witness takes an `open` path.
    fn is_open(&self, witness: &[u8]) -> bool {
        let paths = &self.judge.tree.paths;
        if let [only] = &paths[..] {
            return only.is_open;
        }
        let run = execute(&[], witness, &Facts::default(), &Policy::program()).unwrap();
        let number = run
            .into_result()
            .unwrap()
            .stack
            .last()
            .and_then(Value::as_int);
        paths[number.unwrap() as usize].is_open
    }

    /// The same transaction with other arguments, among which each key is the relayer's own.
    fn own_arguments(&self, tape: &mut Tape<'_>) -> World {
        let mut world = self.judge.world.clone();
        for (name, ty) in self
            .judge
            .tree
            .paths
            .iter()
            .flat_map(|path| &path.arguments)
        {
            if *ty == Type::Key {
                world
                    .arguments
                    .insert(name.clone(), Val::Bytes(KEYS[OWNERS].public_key().into()));
            } else if tape.one_in(3) {
                world.arguments.insert(name.clone(), tape.value(ty));
            }
        }
        world
    }

    /// Ways of every path, with the signatures that it has seen or can make.
    fn other_ways(&self, world: &World, tape: &mut Tape<'_>) -> Vec<Vec<u8>> {
        let evidence = &self.values[self.values.len() - self.way.evidence.len()..];
        let mut sign = |key: &[u8], message: [u8; 32]| {
            let by_key = |(evidence, _): &(&Evidence, _)| matches!(evidence, Evidence::Signature(by, _) if by == key);
            let seen = Vec::from_iter(self.way.evidence.iter().zip(evidence).filter(by_key));
            match seen.is_empty() {
                true => Value::binary(&KEYS[OWNERS].sign(&message)),
                false => tape.pick(&seen).1.clone(),
            }
        };
        let mut forged = Vec::new();
        for walk in Walk::all(self.judge.tree, world)
            .iter()
            .filter(|walk| !walk.path.is_open)
        {
            let ways = walk.ways();
            for way in ways.iter().step_by(ways.len().div_ceil(TRIES)) {
                let mut way = way.clone();
                // No oracle vouches for the relayer's key.
                for evidence in &mut way.evidence {
                    if matches!(evidence, Evidence::Attestation(given) if !self.judge.attestations.contains(given))
                    {
                        *evidence = Evidence::Attestation(vec![0; 64]);
                    }
                }
                let values = walk.values(&way, &walk.header(&way), &mut sign);
                forged.push(walk.witness(self.judge.script(), &values));
            }
        }
        forged
    }

    fn changed_values(&self, tape: &mut Tape<'_>) -> Vec<Value> {
        let mut values = self.values.to_vec();
        if values.is_empty() {
            return vec![Value::int(0)];
        }
        let [at, other] = [(); 2].map(|()| tape.below(values.len()));
        let bytes = values[at].as_bytes().unwrap().to_vec();
        let new = match tape.below(8) {
            0 => Value::int(tape.below(4) as u32),
            1 => Value::long(tape.int()),
            2 => Value::binary(&tape.pick(&SECRETS)),
            3 => values[other].clone(),
            // These have the value's length, its truth or its number, but are another value.
            4 => Value::list(vec![Value::int(0); bytes.len()]),
            5 => Value::binary(&[&[0; 4][..1 + tape.below(4)], &bytes].concat()),
            6 => Value::binary(&bytes[..bytes.len().saturating_sub(1)]),
            _ => tape.pick(&[Value::nil(), Value::binary(&[]), Value::binary(&[0; 64])]),
        };
        match tape.below(8) {
            0 => values.swap(at, other),
            1 => values.insert(at + tape.below(2), new),
            2 => drop(values.remove(at)),
            _ => values[at] = new,
        }
        values
    }
}

fn changed_bytes(witness: &[u8], tape: &mut Tape<'_>) -> Vec<u8> {
    let mut witness = witness.to_vec();
    let at = (tape.below(256) * 256 + tape.below(256)) % (witness.len() + 1);
    match tape.below(4) {
        0 | 1 if at < witness.len() => witness[at] ^= 1 << tape.below(8),
        2 if at < witness.len() => drop(witness.remove(at)),
        _ => witness.insert(at, tape.below(256) as u8),
    }
    witness
}
