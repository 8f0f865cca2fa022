//! The opcode table. The decoder, names, stack effects, base prices and policy gate derive from it.

use core::fmt;

/// What follows an opcode's byte.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Immediate {
    No,
    /// The int is the byte less that of the first `int0`.
    InByte,
    /// An int of this many bytes.
    Int(u8),
    Long,
    /// A 4-byte length, then that many bytes.
    Sized,
    /// A 4-byte signed distance.
    Distance,
}

/// What the policy gate needs to know of an opcode.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Class {
    /// May stand at the top level of a witness.
    Data,
    /// May stand there too, and needs `functions`.
    Definition,
    /// Needs `functions`.
    Calling,
    /// Needs `functions` and `loops`.
    Recursion,
    /// Needs `host`.
    Embedder,
    /// Needs nothing.
    General,
}

/// All that the table says of one opcode.
#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) opcode: Opcode,
    pub(crate) byte: u8,
    pub(crate) immediate: Immediate,
    pub(crate) pops: u8,
    pub(crate) pushes: u8,
    pub(crate) class: Class,
    /// The base price.
    pub(crate) gas: u32,
    /// The instruction's bytes, not counting the contents of a `binary`.
    pub(crate) width: u8,
    /// The set of this opcode alone.
    pub(crate) as_set: OpcodeSet,
}

impl Immediate {
    const fn width(self) -> u8 {
        match self {
            Self::No | Self::InByte => 0,
            Self::Int(width) => width,
            Self::Long => 8,
            Self::Sized | Self::Distance => 4,
        }
    }
}

/// `int0` takes this many bytes of the table, for the ints from 0 up.
pub(crate) const INT0_COUNT: u8 = 36;

macro_rules! opcodes {
    ($($name:ident $byte:literal $word:literal $immediate:expr, $pops:literal -> $pushes:literal,
       $gas:literal, $class:ident, $picture:literal;)*) => {
        /// An instruction without its immediate. Stack pictures have the top on the right.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        #[repr(u8)]
        pub enum Opcode {
            $(#[doc = concat!("`", $word, "`: `", $picture, "`")] $name = $byte,)*
        }

        /// An opcode's place in the table, which is its bit in an [`OpcodeSet`].
        enum Index { $($name,)* }

        impl Opcode {
            /// Every opcode, in the order of their bytes.
            pub const ALL: &'static [Opcode] = &[$(Self::$name),*];

            /// Its name in Forth source and in a policy's `deny` list.
            pub const fn word(self) -> &'static str {
                match self { $(Self::$name => $word,)* }
            }

            /// What it takes from the stack and leaves there, such as `a b -- b a`.
            pub const fn stack_picture(self) -> &'static str {
                match self { $(Self::$name => $picture,)* }
            }

            #[inline]
            pub(crate) const fn row(self) -> Row {
                use Immediate::*;
                match self {
                    $(Self::$name => Row {
                        opcode: self, byte: $byte, immediate: $immediate, pops: $pops,
                        pushes: $pushes, class: Class::$class, gas: $gas,
                        width: 1 + $immediate.width(), as_set: OpcodeSet(1 << Index::$name as u32),
                    },)*
                }
            }
        }
    };
}

opcodes! {
//  name         byte word            immediate  stack   gas class       picture
    Int4         0    "int4"          Int(4),    0 -> 1, 8,   Data,       "-- n";
    Binary       2    "binary"        Sized,     0 -> 1, 120, Data,       "-- b";
    Int1         3    "int1"          Int(1),    0 -> 1, 8,   Data,       "-- n";
    Int2         4    "int2"          Int(2),    0 -> 1, 8,   Data,       "-- n";
    Print        10   "print"         No,        0 -> 0, 6,   General,    "--";
    Return       11   "return"        No,        0 -> 0, 6,   General,    "--";
    Nop          12   "nop"           No,        0 -> 0, 6,   General,    "--";
    Fail         13   "fail"          No,        0 -> 0, 6,   General,    "--";
    Drop         20   "drop"          No,        1 -> 0, 6,   General,    "a --";
    Dup          21   "dup"           No,        1 -> 2, 10,  General,    "a -- a a";
    Swap         22   "swap"          No,        2 -> 2, 6,   Data,       "a b -- b a";
    Tuck         23   "tuck"          No,        3 -> 3, 6,   General,    "a b c -- c a b";
    Rot          24   "rot"           No,        3 -> 3, 6,   General,    "a b c -- b c a";
    TwoDup       25   "2dup"          No,        2 -> 4, 20,  General,    "a b -- a b a b";
    TuckN        26   "tuckn"         No,        2 -> 1, 10,  General,    "x n --";
    PickN        27   "pickn"         No,        1 -> 0, 10,  General,    "n -- x";
    ToR          30   ">r"            No,        1 -> 0, 6,   General,    "x --";
    FromR        31   "r>"            No,        0 -> 1, 6,   General,    "-- x";
    CopyR        32   "r@"            No,        0 -> 1, 10,  General,    "-- x";
    Hash         40   "hash"          No,        1 -> 1, 120, General,    "b -- digest";
    VerifySig    41   "verify_sig"    No,        3 -> 1, 10,  General,    "sig data pub -- flag";
    Pub2Addr     42   "pub2addr"      No,        1 -> 1, 30,  General,    "pub -- address";
    Add          50   "+"             No,        2 -> 1, 6,   General,    "x y -- z";
    Sub          51   "-"             No,        2 -> 1, 6,   General,    "x y -- z";
    Mul          52   "*"             No,        2 -> 1, 6,   General,    "x y -- z";
    Div          53   "/"             No,        2 -> 1, 10,  General,    "x y -- z";
    Gt           54   ">"             No,        2 -> 1, 6,   General,    "x y -- flag";
    Lt           55   "<"             No,        2 -> 1, 6,   General,    "x y -- flag";
    Pow          56   "^"             No,        2 -> 1, 50,  General,    "x y -- z";
    Rem          57   "rem"           No,        2 -> 1, 20,  General,    "b y -- z";
    EqKeep       58   "=="            No,        2 -> 3, 10,  General,    "x y -- x y flag";
    Eq           59   "==2"           No,        2 -> 1, 10,  General,    "x y -- flag";
    If           70   "if"            No,        1 -> 0, 6,   General,    "b --";
    Else         71   "else"          No,        0 -> 0, 6,   General,    "--";
    Then         72   "then"          No,        0 -> 0, 6,   General,    "--";
    Not          80   "not"           No,        1 -> 1, 10,  General,    "b -- flag";
    And          81   "and"           No,        2 -> 1, 20,  General,    "b b -- flag";
    Or           82   "or"            No,        2 -> 1, 20,  General,    "b b -- flag";
    Xor          83   "xor"           No,        2 -> 1, 20,  General,    "b b -- flag";
    BitAnd       84   "band"          No,        2 -> 1, 30,  General,    "b b -- b";
    BitOr        85   "bor"           No,        2 -> 1, 30,  General,    "b b -- b";
    BitXor       86   "bxor"          No,        2 -> 1, 30,  General,    "b b -- b";
    StackSize    90   "stack_size"    No,        0 -> 1, 10,  General,    "-- n";
    TotalCoins   91   "total_coins"   No,        0 -> 1, 30,  General,    "-- long";
    Height       92   "height"        No,        0 -> 1, 30,  General,    "-- n";
    Slash        93   "slash"         No,        0 -> 1, 30,  General,    "-- flag";
    Gas          94   "gas"           No,        0 -> 1, 10,  General,    "-- n";
    Ram          95   "ram"           No,        0 -> 1, 10,  General,    "-- n";
    Id2Addr      96   "id2addr"       No,        1 -> 1, 30,  General,    "id -- address";
    ManyVars     97   "many_vars"     No,        0 -> 1, 10,  General,    "-- n";
    ManyFuns     98   "many_funs"     No,        0 -> 1, 10,  General,    "-- n";
    Oracle       99   "oracle"        No,        0 -> 1, 30,  General,    "-- root";
    IdOfCaller   100  "id_of_caller"  No,        0 -> 1, 30,  General,    "-- id";
    Accounts     101  "accounts"      No,        0 -> 1, 30,  General,    "-- root";
    Channels     102  "channels"      No,        0 -> 1, 30,  General,    "-- root";
    VerifyMerkle 103  "verify_merkle" No,        3 -> 2, 30,  General,    "root proof value -- value flag";
    Define       110  ":"             No,        0 -> 0, 200, Definition, "--";
    EndDefine    111  ";"             No,        0 -> 0, 20,  Definition, "--";
    Recurse      112  "recurse"       No,        0 -> 1, 8,   Recursion,  "-- id";
    Call         113  "call"          No,        1 -> 0, 20,  Calling,    "id --";
    Def          114  "def"           No,        0 -> 1, 200, Definition, "-- id";
    Store        120  "!"             No,        2 -> 0, 20,  General,    "x slot --";
    Fetch        121  "@"             No,        1 -> 1, 30,  General,    "slot -- x";
    Cons         130  "cons"          No,        2 -> 1, 120, Data,       "x list -- list";
    Car          131  "car"           No,        1 -> 2, 100, General,    "list -- head tail";
    Nil          132  "nil"           No,        0 -> 1, 8,   Data,       "-- list";
    Append       134  "++"            No,        2 -> 1, 30,  General,    "x y -- xy";
    Split        135  "split"         No,        2 -> 2, 120, General,    "x n -- rest first";
    Reverse      136  "reverse"       No,        1 -> 1, 10,  Data,       "list -- list";
    IsList       137  "is_list"       No,        1 -> 2, 10,  General,    "x -- x flag";
    Length       138  "length"        No,        1 -> 2, 10,  General,    "x -- x n";
    Int0         140  "int0"          InByte,    0 -> 1, 8,   Data,       "-- n";
    Long         180  "long"          Long,      0 -> 1, 8,   Data,       "-- long";
    Add64        181  "add64"         No,        2 -> 1, 6,   General,    "x y -- z";
    Sub64        182  "sub64"         No,        2 -> 1, 6,   General,    "x y -- z";
    Mul64        183  "mul64"         No,        2 -> 1, 6,   General,    "x y -- z";
    Div64        184  "div64"         No,        2 -> 1, 10,  General,    "x y -- z";
    Rem64        185  "rem64"         No,        2 -> 1, 10,  General,    "x y -- z";
    Gt64         186  "gt64"          No,        2 -> 1, 6,   General,    "x y -- flag";
    Lt64         187  "lt64"          No,        2 -> 1, 6,   General,    "x y -- flag";
    Widen        188  "widen"         No,        1 -> 1, 6,   General,    "n -- long";
    Narrow       189  "narrow"        No,        1 -> 1, 6,   General,    "long -- n";
    Jump         190  "jump"          Distance,  0 -> 0, 6,   General,    "--";
    JumpIf       191  "jump_if"       Distance,  1 -> 0, 6,   General,    "b --";
    TxHash       200  "tx_hash"       No,        0 -> 1, 30,  General,    "-- digest";
    TxField      201  "tx_field"      No,        1 -> 1, 30,  General,    "n -- x";
    Host         202  "host"          No,        1 -> 0, 30,  Embedder,   "... n -- ...";
}

/// Each byte's row.
pub(crate) static ROWS: [Option<Row>; 256] = {
    let mut rows = [None; 256];
    let mut index = 0;
    while index < Opcode::ALL.len() {
        let row = Opcode::ALL[index].row();
        let byte_count = match row.immediate {
            Immediate::InByte => INT0_COUNT,
            _ => 1,
        };
        let mut byte = row.byte;
        while byte < row.byte + byte_count {
            rows[byte as usize] = Some(row);
            byte += 1;
        }
        index += 1;
    }
    rows
};

impl Opcode {
    /// The opcode that `byte` encodes. Bytes 140 to 175 are all `int0`.
    pub fn from_byte(byte: u8) -> Option<Self> {
        ROWS[usize::from(byte)].map(|row| row.opcode)
    }

    /// The opcode with this [`word`](Self::word).
    pub fn from_word(word: &str) -> Option<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|opcode| opcode.word() == word)
    }

    /// The opcode that pushes `number` in the fewest bytes.
    pub(crate) const fn shortest_for_int(number: u32) -> Self {
        match number {
            _ if number < INT0_COUNT as u32 => Self::Int0,
            ..=0xff => Self::Int1,
            0x100..=0xffff => Self::Int2,
            _ => Self::Int4,
        }
    }

    /// Its byte; for `int0`, the first of them.
    pub const fn byte(self) -> u8 {
        self as u8
    }

    /// How many values must be on the stack. `tuckn`, `pickn` and `host` may need more.
    pub const fn pops(self) -> u32 {
        self.row().pops as u32
    }

    /// How many values stand afterwards in place of the [`pops`](Self::pops), not counting what
    /// a called or host function does.
    pub const fn pushes(self) -> u32 {
        self.row().pushes as u32
    }
}

impl fmt::Display for Opcode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.word())
    }
}

/// A set of opcodes, such as a policy's `deny` list.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct OpcodeSet(u128);

impl OpcodeSet {
    /// The empty set.
    pub const fn new() -> Self {
        Self(0)
    }

    /// The opcodes of a class.
    pub(crate) const fn of_class(class: Class) -> Self {
        let (mut set, mut index) = (Self::new(), 0);
        while index < Opcode::ALL.len() {
            if Opcode::ALL[index].row().class as u8 == class as u8 {
                set = set.with(Opcode::ALL[index]);
            }
            index += 1;
        }
        set
    }

    /// This set and `opcode`.
    #[must_use]
    pub const fn with(self, opcode: Opcode) -> Self {
        self.union(opcode.row().as_set)
    }

    #[inline(always)]
    pub(crate) const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Only to test against: it also has the bits that stand for no opcode.
    pub(crate) const fn complement(self) -> Self {
        Self(!self.0)
    }

    /// This set less `opcode`.
    #[must_use]
    pub const fn without(self, opcode: Opcode) -> Self {
        Self(self.0 & !Self::new().with(opcode).0)
    }

    /// Whether `opcode` is in the set.
    pub const fn contains(&self, opcode: Opcode) -> bool {
        self.overlaps(&Self::new().with(opcode))
    }

    /// The members, in the order of their bytes.
    pub fn iter(&self) -> impl Iterator<Item = Opcode> + use<> {
        let set = *self;
        Opcode::ALL
            .iter()
            .copied()
            .filter(move |opcode| set.contains(*opcode))
    }

    #[inline]
    pub(crate) const fn overlaps(&self, other: &Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl FromIterator<Opcode> for OpcodeSet {
    fn from_iter<I: IntoIterator<Item = Opcode>>(opcodes: I) -> Self {
        opcodes.into_iter().fold(Self::new(), Self::with)
    }
}

impl fmt::Debug for OpcodeSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.iter()).finish()
    }
}
