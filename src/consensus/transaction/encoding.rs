//! A transaction's bytes, and the gas that depends on their number.
//!
//! Numbers are big-endian and of a fixed width, and nothing may follow the last unlock. So a
//! transaction has one encoding, and its hashes can be made from its parts.

use alloc::vec::Vec;

use super::{
    address::Address,
    chain::Chain,
    hash::Sink,
    parts::{Body, Input, Output, Transaction, Unlock},
    refusal::{Refusal, RefusalKind},
};

const FORMAT: u8 = 1;
/// Each byte of a body. A gas limit must likewise cover each byte of its script and witness.
pub(super) const BYTE_GAS: u64 = 10;
/// Each input: looking up its coin, hashing and removing it.
const INPUT_GAS: u64 = 2_000;

// The fewest bytes of each item, by which a count is checked against the bytes that are left.
const INPUT_BYTES: usize = 32 + 8 + 4;
const MIN_OUTPUT_BYTES: usize = 8 + 32 + 4;
const MIN_UNLOCK_BYTES: usize = 4 + 4 + 4;

/// A part that has an encoding.
pub(super) trait Encode {
    fn write(&self, sink: &mut impl Sink);

    fn encoded_length(&self) -> u64 {
        let mut counter = Counter(0);
        self.write(&mut counter);
        counter.0
    }
}

struct Counter(u64);

impl Sink for Counter {
    #[inline]
    fn put(&mut self, bytes: &[u8]) {
        self.0 += bytes.len() as u64;
    }
}

/// A length that does not fit is `malformed`, so what is written for it never counts.
fn write_length(length: usize, sink: &mut impl Sink) {
    sink.put(&u32::try_from(length).unwrap_or(u32::MAX).to_be_bytes());
}

fn write_bytes(bytes: &[u8], sink: &mut impl Sink) {
    write_length(bytes.len(), sink);
    sink.put(bytes);
}

pub(super) fn write_list<'a, T: Encode + 'a>(
    items: impl ExactSizeIterator<Item = &'a T>,
    sink: &mut impl Sink,
) {
    write_length(items.len(), sink);
    for item in items {
        item.write(sink);
    }
}

impl Encode for Input {
    fn write(&self, sink: &mut impl Sink) {
        sink.put(&self.coin);
        sink.put(&self.gas_limit.to_be_bytes());
        sink.put(&self.min_age.to_be_bytes());
    }
}

impl Encode for Output {
    fn write(&self, sink: &mut impl Sink) {
        sink.put(&self.amount.to_be_bytes());
        sink.put(&self.address.0);
        write_bytes(&self.data, sink);
    }
}

impl Encode for Unlock {
    fn write(&self, sink: &mut impl Sink) {
        sink.put(&self.policy.to_be_bytes());
        write_bytes(&self.script, sink);
        write_bytes(&self.witness, sink);
    }
}

impl Encode for Body {
    fn write(&self, sink: &mut impl Sink) {
        sink.put(&[FORMAT]);
        sink.put(&self.min_height.to_be_bytes());
        sink.put(&self.max_height.to_be_bytes());
        write_list(self.inputs.iter(), sink);
        write_list(self.outputs.iter(), sink);
        write_bytes(&self.extra, sink);
    }
}

impl Encode for Transaction {
    fn write(&self, sink: &mut impl Sink) {
        self.body.write(sink);
        // They have no count of their own: it is that of the inputs.
        for unlock in &self.unlocks {
            unlock.write(sink);
        }
    }
}

impl Body {
    /// The transaction's gas: its gas limits, 2,000 for each input, the chain's `output_gas` for
    /// each output, and 10 for each byte of the body. It is known before anyone signs.
    ///
    /// The sum is exact. That of a valid transaction fits a `u64`.
    pub fn gas(&self, chain: &Chain) -> u128 {
        let inputs: u128 = self
            .inputs
            .iter()
            .map(|input| u128::from(input.gas_limit) + u128::from(INPUT_GAS))
            .sum();
        let outputs = self.outputs.len() as u128 * u128::from(chain.output_gas);
        let bytes = u128::from(self.encoded_length()) * u128::from(BYTE_GAS);
        inputs + outputs + bytes
    }
}

impl Transaction {
    /// The transaction's bytes.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(usize::try_from(self.size()).unwrap_or(0));
        self.write(&mut bytes);
        bytes
    }

    /// The number of its bytes.
    pub fn size(&self) -> u64 {
        self.encoded_length()
    }

    /// Reads bytes from anyone. Time and memory are in proportion to their number, whatever
    /// counts and lengths they claim.
    ///
    /// # Errors
    /// `too_large` or `malformed`.
    pub fn decode(bytes: &[u8], chain: &Chain) -> Result<Self, Refusal> {
        check_size(bytes.len() as u64, chain)?;
        let transaction = Reader(bytes).transaction();
        transaction
            .filter(Self::is_well_formed)
            .ok_or_else(|| RefusalKind::Malformed.into())
    }

    /// Whether it has an input, and its bytes would decode to itself.
    pub(super) fn is_well_formed(&self) -> bool {
        let Self { body, unlocks } = self;
        let fits = |length: usize| u32::try_from(length).is_ok();
        let unlock_fits = |unlock: &Unlock| fits(unlock.script.len()) && fits(unlock.witness.len());

        !body.inputs.is_empty()
            && unlocks.len() == body.inputs.len()
            && fits(body.inputs.len())
            && fits(body.outputs.len())
            && fits(body.extra.len())
            && body.outputs.iter().all(|output| fits(output.data.len()))
            && unlocks.iter().all(unlock_fits)
    }
}

pub(super) fn check_size(bytes: u64, chain: &Chain) -> Result<(), Refusal> {
    if bytes > chain.max_gas / BYTE_GAS {
        return Err(RefusalKind::TooLarge.into());
    }
    Ok(())
}

/// The bytes that are left. Each method gives `None` if they do not hold what it reads.
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn transaction(mut self) -> Option<Transaction> {
        let body = self.body()?;
        let unlocks = self.items(body.inputs.len(), MIN_UNLOCK_BYTES, Self::unlock)?;
        self.0.is_empty().then_some(Transaction { body, unlocks })
    }

    fn body(&mut self) -> Option<Body> {
        if self.array()? != [FORMAT] {
            return None;
        }
        Some(Body {
            min_height: self.u32()?,
            max_height: self.u32()?,
            inputs: self.list(INPUT_BYTES, Self::input)?,
            outputs: self.list(MIN_OUTPUT_BYTES, Self::output)?,
            extra: self.bytes()?,
        })
    }

    fn input(&mut self) -> Option<Input> {
        Some(Input {
            coin: self.array()?,
            gas_limit: self.u64()?,
            min_age: self.u32()?,
        })
    }

    fn output(&mut self) -> Option<Output> {
        Some(Output {
            amount: self.u64()?,
            address: Address(self.array()?),
            data: self.bytes()?,
        })
    }

    fn unlock(&mut self) -> Option<Unlock> {
        Some(Unlock {
            policy: self.u32()?,
            script: self.bytes()?,
            witness: self.bytes()?,
        })
    }

    fn list<T>(&mut self, min_bytes: usize, read: fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let count = self.length()?;
        self.items(count, min_bytes, read)
    }

    fn items<T>(
        &mut self,
        count: usize,
        min_bytes: usize,
        read: fn(&mut Self) -> Option<T>,
    ) -> Option<Vec<T>> {
        // The count is only a claim, until the bytes that are left could bear it out.
        if count > self.0.len() / min_bytes {
            return None;
        }
        let mut items = Vec::with_capacity(count);
        for _ in 0..count {
            items.push(read(self)?);
        }
        Some(items)
    }

    fn bytes(&mut self) -> Option<Vec<u8>> {
        let length = self.length()?;
        let (bytes, rest) = self.0.split_at_checked(length)?;
        self.0 = rest;
        Some(bytes.into())
    }

    fn length(&mut self) -> Option<usize> {
        self.u32()?.try_into().ok()
    }

    fn u32(&mut self) -> Option<u32> {
        self.array().map(u32::from_be_bytes)
    }

    fn u64(&mut self) -> Option<u64> {
        self.array().map(u64::from_be_bytes)
    }

    fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (array, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*array)
    }
}
