//! From a seed, from bytes or from proptest to a spend.

use proptest::{
    arbitrary::any,
    collection::vec,
    strategy::{BoxedStrategy, Strategy},
};

use super::{
    Spend,
    dice::{Dice, ROW_BYTES, SplitMix},
    setting,
    writer::{self, HostFunction},
};
use crate::{Facts, Mode, Policy};

/// The tape starts with the choices of policy, facts and limits. Rows for the code follow.
const SETTING_BYTES: usize = 2 * ROW_BYTES;
const MAX_ROWS: usize = 160;

/// Writes random spends that get far: their stacks are well typed, their loops run hundreds of
/// times, and their signatures and proofs are real. Some have a fault planted, or a limit that
/// ends them at any point.
///
/// In one release, the same settings and input give the same spend on every platform.
#[derive(Clone, Debug, Default)]
pub struct Generator {
    policy: Option<Policy>,
    facts: Option<Facts>,
    host_functions: Vec<HostFunction>,
}

impl Generator {
    /// A generator that also picks each spend's policy and facts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Writes code for `policy`. Each spend gets it, with only `max_gas` and `max_ram` lowered.
    #[must_use]
    pub fn policy(mut self, policy: Policy) -> Self {
        self.policy = Some(policy);
        self
    }

    /// Writes code for a chain that knows `facts`: it signs their `tx_hash`, looks up their ids
    /// and fields, and seldom asks for one that is missing.
    #[must_use]
    pub fn facts(mut self, facts: Facts) -> Self {
        self.facts = Some(facts);
        self
    }

    /// Also calls the host function `number`, where the policy allows it. It gets `pops` operands,
    /// most of them ints, and is expected to leave `pushes` values.
    #[must_use]
    pub fn host_function(mut self, number: u32, pops: u8, pushes: u8) -> Self {
        self.host_functions.push(HostFunction {
            number,
            pops,
            pushes,
        });
        self
    }

    /// The spend that `seed` stands for.
    pub fn spend_from_seed(&self, seed: u64) -> Spend {
        let mut random = SplitMix(seed);
        let most_rows = (MAX_ROWS as u64) >> (random.next() % 4);
        let rows = 2 + random.next() % most_rows;
        self.spend_from_bytes(&random.bytes(SETTING_BYTES + rows as usize * ROW_BYTES))
    }

    /// The spend that a fuzzer's `bytes` stand for. Any bytes will do, and about 2.5 KiB are read.
    pub fn spend_from_bytes(&self, bytes: &[u8]) -> Spend {
        let (setting, rows) = bytes.split_at(bytes.len().min(SETTING_BYTES));
        let mut dice = Dice::new(setting);
        let mode = if dice.one_in(3) {
            Mode::Verify
        } else {
            Mode::Execute
        };
        let reckless = dice.one_in(3);
        let policy = self
            .policy
            .clone()
            .unwrap_or_else(|| setting::policy(&mut dice));
        let facts = self
            .facts
            .clone()
            .unwrap_or_else(|| setting::facts(&mut dice));
        let mut spend = Spend {
            mode,
            facts,
            ..Spend::new(Vec::new(), Vec::new(), policy)
        };

        let rows = Dice::new(&rows[..rows.len().min(MAX_ROWS * ROW_BYTES)]);
        (spend.witness, spend.script) = writer::write(rows, &spend, &self.host_functions, reckless);

        if spend.policy.canonical_witness {
            setting::make_witness_canonical(&mut dice, &mut spend, reckless);
        }

        dice.next_row();
        if reckless && dice.one_in(5) {
            setting::damage_code(&mut dice, &mut spend);
        }
        if self.policy.is_none() && dice.one_in(10) {
            setting::tighten_switches(&mut dice, &mut spend);
        }
        setting::lower_limits(&mut dice, &mut spend);
        spend
    }

    /// A proptest strategy. It shrinks by dropping statements, then by making each choice simpler.
    pub fn strategy(&self) -> impl Strategy<Value = Spend> + use<> {
        let generator = self.clone();
        (
            vec(any::<[u8; ROW_BYTES]>(), 0..MAX_ROWS / 2),
            any::<[u8; SETTING_BYTES]>(),
        )
            .prop_map(move |(rows, setting)| {
                generator.spend_from_bytes(&[&setting, rows.as_flattened()].concat())
            })
    }
}

impl<'a> arbitrary::Arbitrary<'a> for Spend {
    fn arbitrary(input: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Generator::new().spend_from_bytes(input.arbitrary()?))
    }

    fn arbitrary_take_rest(input: arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
        Ok(Generator::new().spend_from_bytes(input.take_rest()))
    }
}

impl proptest::arbitrary::Arbitrary for Spend {
    type Parameters = Generator;
    type Strategy = BoxedStrategy<Self>;

    fn arbitrary_with(generator: Generator) -> Self::Strategy {
        generator.strategy().boxed()
    }
}
