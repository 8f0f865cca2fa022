//! The standard host's numbers and base prices. Compiled programs hold the numbers, so they are fixed.

/// Lower numbers are the embedder's.
pub(super) const FIRST_NUMBER: u32 = 1 << 31;

/// A read or a write, which may be a system call.
const STREAM_GAS: u64 = 1_000;
const FORMAT_GAS: u64 = 100;
const ARITHMETIC_GAS: u64 = 20;

macro_rules! host_functions {
    ($($name:ident $index:literal $gas:ident $picture:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum HostFunction {
            $(#[doc = $picture] $name = $index,)*
        }

        impl HostFunction {
            pub(crate) fn from_number(number: u32) -> Option<Self> {
                match number.checked_sub(FIRST_NUMBER)? {
                    $($index => Some(Self::$name),)*
                    _ => None,
                }
            }

            pub(crate) const fn number(self) -> u32 {
                FIRST_NUMBER + self as u32
            }

            pub(super) const fn gas(self) -> u64 {
                match self { $(Self::$name => $gas,)* }
            }
        }
    };
}

host_functions! {
    Write           0  STREAM_GAS     "text --";
    WriteLine       1  STREAM_GAS     "text --";
    ReadLine        2  STREAM_GAS     "-- text";
    ReadBytes       3  STREAM_GAS     "-- 0 last ... first";
    ReadNumber      4  STREAM_GAS     "-- n";
    Input           5  ARITHMETIC_GAS "-- tagged";
    FormatInt       6  FORMAT_GAS     "n -- text";
    FormatLong      7  FORMAT_GAS     "long -- text";
    FormatFloat     8  FORMAT_GAS     "float -- text";
    FormatCharacter 9  ARITHMETIC_GAS "n -- text";
    FormatTagged    10 FORMAT_GAS     "tagged -- text";
    FloatOfLong     11 ARITHMETIC_GAS "long -- float";
    FloatAdd        12 ARITHMETIC_GAS "x y -- z";
    FloatSubtract   13 ARITHMETIC_GAS "x y -- z";
    FloatMultiply   14 ARITHMETIC_GAS "x y -- z";
    FloatDivide     15 ARITHMETIC_GAS "x y -- z";
}
