//! The numbers, names and types of what `tx_field` gives in a standard transaction.

use core::fmt;

const FIRST_OUTPUT: u32 = 1 << 30;
const FIRST_COIN: u32 = 1 << 31;

/// A number that `tx_field` answers from the transaction and its coins. Each is signed, or
/// fixed for good by a coin's id, so a script that reads only these has the same verdict at every
/// height.
///
/// ```
/// use tollscript::transaction::{Field, FieldType};
///
/// assert_eq!(Field::from_number(12), Some(Field::FEE));
/// assert_eq!((Field::FEE.name(), Field::FEE.value_type()), ("fee", FieldType::Long));
/// assert_eq!(Field::output(2).unwrap().to_string(), "output_entry 2");
/// assert_eq!(Field::from_number(17), None);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Field(u32);

/// What a [`Field`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FieldType {
    /// 4 bytes.
    Int,
    /// 8 bytes, of a number that is not negative.
    Long,
    /// 32 bytes.
    Digest,
    /// A binary of any length that the chain allows.
    Bytes,
    /// The list of an amount (a long), an address and data; or the empty list.
    OutputEntry,
    /// The list of an amount (a long), an address, data, an id and a line; or the empty list.
    CoinEntry,
}

macro_rules! fixed_fields {
    ($($number:literal $constant:ident $name:literal $type:ident $meaning:literal;)*) => {
        impl Field {
            $(#[doc = concat!("Field ", $number, ": ", $meaning, ".")]
            pub const $constant: Self = Self($number);)*

            /// Fields 0 to 16, in order.
            pub const FIXED: &'static [Self] = &[$(Self::$constant),*];

            /// Its name in Forth, in traces and in the debugger, without the index of an entry.
            pub const fn name(self) -> &'static str {
                match self.0 {
                    $($number => $name,)*
                    FIRST_COIN.. => "coin_entry",
                    _ => "output_entry",
                }
            }

            /// What it holds.
            pub const fn value_type(self) -> FieldType {
                match self.0 {
                    $($number => FieldType::$type,)*
                    FIRST_COIN.. => FieldType::CoinEntry,
                    _ => FieldType::OutputEntry,
                }
            }
        }
    };
}

fixed_fields! {
    0 COIN_AMOUNT "coin_amount" Long "the amount of the coin that this input spends";
    1 COIN_ADDRESS "coin_address" Digest "that coin's address";
    2 COIN_DATA "coin_data" Bytes "that coin's data";
    3 COIN_ID "coin_id" Digest "that coin's id";
    4 COIN_LINE "coin_line" Digest "that coin's line";
    5 INPUT_INDEX "input_index" Int "the place of this input, from 0";
    6 INPUT_COUNT "input_count" Int "the number of inputs";
    7 OUTPUT_COUNT "output_count" Int "the number of outputs";
    8 MIN_HEIGHT "min_height" Int "the lowest block that may hold the transaction";
    9 MAX_HEIGHT "max_height" Int "the highest block that may hold it";
    10 MIN_AGE "min_age" Int "this input's min_age";
    11 PAIRED_OUTPUT "paired_output" OutputEntry "the output whose place is this input's";
    12 FEE "fee" Long "the fee";
    13 TX_GAS "tx_gas" Long "the transaction's gas";
    14 OUTPUTS_HASH "outputs_hash" Digest "the hash of all outputs";
    15 CHAIN_ID "chain_id" Digest "the chain's id";
    16 EXTRA "extra" Bytes "the body's `extra`";
}

impl Field {
    /// Numbers from this up to the first output's entry are the chain's own. Those between
    /// [`EXTRA`](Self::EXTRA) and this are reserved, and `unavailable`.
    pub const FIRST_OF_CHAIN: u32 = 1_024;

    /// The number of the first output's entry. Every number from here up is an entry.
    pub const FIRST_ENTRY: u32 = FIRST_OUTPUT;

    /// The field with this number, unless it is reserved or the chain's own.
    pub const fn from_number(number: u32) -> Option<Self> {
        if number <= Self::EXTRA.0 || number >= FIRST_OUTPUT {
            Some(Self(number))
        } else {
            None
        }
    }

    /// The entry of the output at `index`, which must be below 2^30.
    pub const fn output(index: u32) -> Option<Self> {
        if index < FIRST_COIN - FIRST_OUTPUT {
            Some(Self(FIRST_OUTPUT + index))
        } else {
            None
        }
    }

    /// The entry of the coin that the input at `index` spends, which must be below 2^31.
    pub const fn coin(index: u32) -> Option<Self> {
        match FIRST_COIN.checked_add(index) {
            Some(number) => Some(Self(number)),
            None => None,
        }
    }

    /// What a script gives to `tx_field`.
    pub const fn number(self) -> u32 {
        self.0
    }

    /// The index that [`output`](Self::output) or [`coin`](Self::coin) was given.
    pub const fn index(self) -> Option<u32> {
        match self.0 {
            ..FIRST_OUTPUT => None,
            FIRST_OUTPUT..FIRST_COIN => Some(self.0 - FIRST_OUTPUT),
            FIRST_COIN.. => Some(self.0 - FIRST_COIN),
        }
    }
}

/// The name, and the index if it has one.
impl fmt::Display for Field {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.index() {
            Some(index) => write!(out, "{} {index}", self.name()),
            None => out.write_str(self.name()),
        }
    }
}
