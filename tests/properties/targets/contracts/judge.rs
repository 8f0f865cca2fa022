//! Holds the script and the planner against the evaluator, in one world.

use tollscript::{
    Facts, Policy, Value,
    lang::Compiled,
    toll::{Assets, Contract, SignersFile, SpendError},
    verify,
    wallet::MerkleTree,
};

use super::{
    tree::Tree,
    ways::{Evidence, Walk, Way, owner},
    world::{KEYS, World},
};

/// How many of a path's ways are run, of those that fail and of those that the spender cannot take.
const SAMPLE: usize = 6;

pub(super) struct Judge<'a> {
    pub(super) tree: &'a Tree,
    contract: &'a Contract,
    pub(super) world: &'a World,
    facts: Facts,
    /// Those that exist, whether or not the spender has them.
    pub(super) attestations: Vec<Vec<u8>>,
}

/// A way that the spender can take.
pub(super) struct Taken<'a> {
    pub(super) walk: &'a Walk<'a>,
    pub(super) way: Way<'a>,
    pub(super) values: Vec<Value>,
    pub(super) witness: Vec<u8>,
    pub(super) gas: u64,
}

fn sign(key: &[u8], message: [u8; 32]) -> Value {
    Value::binary(&owner(key).unwrap_or(&KEYS[0]).sign(&message))
}

impl<'a> Judge<'a> {
    pub(super) fn new(tree: &'a Tree, contract: &'a Contract, world: &'a World) -> Self {
        Self {
            tree,
            contract,
            world,
            facts: world.facts(),
            attestations: Vec::new(),
        }
    }

    pub(super) fn script(&self) -> &Compiled {
        self.contract.script()
    }

    /// What the VM charges, if it accepts.
    pub(super) fn gas(&self, witness: &[u8]) -> Option<u64> {
        self.gas_under(witness, &Policy::standard())
    }

    pub(super) fn gas_under(&self, witness: &[u8], policy: &Policy) -> Option<u64> {
        let verdict = verify(self.script().bytecode(), witness, &self.facts, policy).unwrap();
        Some(verdict.into_result().ok()?.gas_used)
    }

    /// The VM accepts just the ways that hold. Gives all that the spender can take.
    pub(super) fn run_ways(&mut self, walks: &'a [Walk<'a>]) -> Vec<Taken<'a>> {
        let mut taken = Vec::new();
        for walk in walks {
            let (mut failing, mut lacking) = (0, 0);
            for way in walk.ways() {
                for evidence in &way.evidence {
                    if let Evidence::Attestation(signature) = evidence
                        && !self.attestations.contains(signature)
                    {
                        self.attestations.push(signature.clone());
                    }
                }
                if way.fails() || way.lacks {
                    let count = if way.fails() {
                        &mut failing
                    } else {
                        &mut lacking
                    };
                    *count += 1;
                    if *count > SAMPLE {
                        continue;
                    }
                }
                let values = walk.values(&way, &walk.header(&way), &mut sign);
                let witness = walk.witness(self.script(), &values);
                let gas = self.gas(&witness);
                let name = &walk.path.name;
                assert_eq!(
                    gas.is_none(),
                    way.fails(),
                    "the verdict on path {name}: {way:?}"
                );
                let is_signature = |evidence| matches!(evidence, &Evidence::Signature(..));
                let is_signed = way.evidence.iter().any(is_signature);
                assert!(
                    way.fails() || is_signed || walk.path.is_open,
                    "nobody signs {way:?}"
                );
                if let Some(gas) = gas.filter(|_| !way.lacks) {
                    taken.push(Taken {
                        walk,
                        way,
                        values,
                        witness,
                        gas,
                    });
                }
            }
        }
        taken
    }

    /// Not even the owners, who can sign it, get a value of the wrong type or range into a header.
    pub(super) fn check_misfits(&self, Taken { walk, way, .. }: &Taken<'_>) {
        let header = walk.header(way);
        for (at, part) in header.iter().enumerate() {
            for misfit in &part.misfits {
                let mut header = header.clone();
                header[at].value = misfit.clone();
                let witness = walk.witness(self.script(), &walk.values(way, &header, &mut sign));
                assert_eq!(
                    self.gas(&witness),
                    None,
                    "{misfit:?} as value {at} of {way:?}"
                );
            }
        }
    }

    /// All that the spender has but the keys.
    fn evidence(&self) -> Assets {
        let world = self.world;
        let attestations = self
            .attestations
            .iter()
            .filter(|signature| world.has(signature));
        let assets = attestations
            .cloned()
            .fold(world.assets(), Assets::attestation);
        let trees = world
            .trees
            .iter()
            .filter(|leaves| world.has(&MerkleTree::new(*leaves).root()));
        trees.cloned().fold(assets, Assets::leaves)
    }

    /// The planner finds a way just if there is one, and the cheapest, with a path named or not.
    pub(super) fn check_spend(&self, taken: &[Taken<'_>]) {
        let keys = self.world.keys().cloned();
        let assets = keys.fold(self.evidence(), Assets::key);
        let names = self.tree.paths.iter().map(|path| Some(&path.name));
        for name in names.chain([None]) {
            let is_wanted =
                |taken: &&Taken<'_>| name.is_none_or(|name| *name == taken.walk.path.name);
            let ways = Vec::from_iter(taken.iter().filter(is_wanted));
            let least = ways.iter().map(|taken| taken.gas).min();
            let assets = name.into_iter().fold(assets.clone(), Assets::path);
            match self.contract.spend(&assets, &self.facts) {
                Ok(spend) => {
                    assert_eq!(Some(spend.gas_used), least, "the gas of {spend:?}");
                    let way = ways.iter().find(|taken| taken.witness == spend.witness);
                    let way = way.map(|taken| (&taken.walk.path.name, taken.gas));
                    assert_eq!(way, Some((&spend.path, spend.gas_used)), "{spend:?}");
                }
                Err(SpendError::Unsatisfiable(paths)) if least.is_none() => {
                    assert!(paths.iter().all(|path| !path.needs.is_empty()), "{paths:?}");
                }
                Err(error) => panic!("path {name:?} costs {least:?}, but: {error}"),
            }
        }
    }

    /// A plan from public keys, signed by one signer at a time, ends in a spend within its gas
    /// limit. `least` is the gas of the cheapest way of the draft, if no plan can change that.
    pub(super) fn check_plan(&self, least: Option<u64>) -> bool {
        let (contract, index) = (self.contract, self.world.index);
        let signers = self.world.keys().map(|key| key.public_key());
        let expected = signers.fold(self.evidence(), Assets::expect_signer);
        let mut file = SignersFile::new(self.world.file());
        let plan = match contract.plan(&expected, &mut file, index) {
            Ok(plan) => plan,
            Err(SpendError::Unsatisfiable(_)) if least.is_none() => return false,
            Err(error) => panic!("no plan: {error}"),
        };
        assert!(
            least.is_none_or(|least| plan.gas_limit <= least),
            "{plan:?}, but {least:?}"
        );
        let requests = contract.review(&file, index).unwrap().requests;
        for key in self.world.keys() {
            if requests
                .iter()
                .any(|request| request.key == key.public_key())
            {
                contract.sign(&mut file, index, key).unwrap();
            }
        }
        let spend = contract.finish(&self.evidence(), &mut file, index);
        let spend = spend.unwrap_or_else(|error| panic!("{plan:?} ends in: {error}"));

        let mut world = self.world.clone();
        world.body = file.transaction().transaction.body.clone();
        let gas = Judge::new(self.tree, contract, &world).gas(&spend.witness);
        assert_eq!(gas, Some(spend.gas_used));
        assert!(
            spend.gas_used == plan.gas_limit
                || (least.is_none() && spend.gas_used < plan.gas_limit),
            "{plan:?} {spend:?}"
        );
        true
    }
}
