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
    Code,
}

#[derive(Clone, Copy)]
pub(crate) struct Row {
    pub(crate) opcode: Opcode,
    pub(crate) byte: u8,
    pub(crate) immediate: Immediate,
    pub(crate) pops: u8,
    pub(crate) pushes: u8,
    pub(crate) class: Class,
    pub(crate) gas: u8,
    /// The instruction's bytes, not counting the contents of a `binary`.
    pub(crate) width: u8,
    /// Its place in the table, and its bit in an [`OpcodeSet`].
    index: u8,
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
                        width: 1 + $immediate.width(), index: Index::$name as u8,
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
    Print        10   "print"         No,        0 -> 0, 6,   Code,       "--";
    Return       11   "return"        No,        0 -> 0, 6,   Code,       "--";
    Nop          12   "nop"           No,        0 -> 0, 6,   Code,       "--";
    Fail         13   "fail"          No,        0 -> 0, 6,   Code,       "--";
    Drop         20   "drop"          No,        1 -> 0, 6,   Code,       "a --";
    Dup          21   "dup"           No,        1 -> 2, 10,  Code,       "a -- a a";
    Swap         22   "swap"          No,        2 -> 2, 6,   Data,       "a b -- b a";
    Tuck         23   "tuck"          No,        3 -> 3, 6,   Code,       "a b c -- c a b";
    Rot          24   "rot"           No,        3 -> 3, 6,   Code,       "a b c -- b c a";
    TwoDup       25   "2dup"          No,        2 -> 4, 20,  Code,       "a b -- a b a b";
    TuckN        26   "tuckn"         No,        2 -> 1, 10,  Code,       "x n --";
    PickN        27   "pickn"         No,        1 -> 0, 10,  Code,       "n -- x";
    ToR          30   ">r"            No,        1 -> 0, 6,   Code,       "x --";
    FromR        31   "r>"            No,        0 -> 1, 6,   Code,       "-- x";
    CopyR        32   "r@"            No,        0 -> 1, 10,  Code,       "-- x";
    Hash         40   "hash"          No,        1 -> 1, 120, Code,       "b -- digest";
    VerifySig    41   "verify_sig"    No,        3 -> 1, 10,  Code,       "sig data pub -- flag";
    Pub2Addr     42   "pub2addr"      No,        1 -> 1, 30,  Code,       "pub -- address";
    Add          50   "+"             No,        2 -> 1, 6,   Code,       "x y -- z";
    Sub          51   "-"             No,        2 -> 1, 6,   Code,       "x y -- z";
    Mul          52   "*"             No,        2 -> 1, 6,   Code,       "x y -- z";
    Div          53   "/"             No,        2 -> 1, 10,  Code,       "x y -- z";
    Gt           54   ">"             No,        2 -> 1, 6,   Code,       "x y -- flag";
    Lt           55   "<"             No,        2 -> 1, 6,   Code,       "x y -- flag";
    Pow          56   "^"             No,        2 -> 1, 50,  Code,       "x y -- z";
    Rem          57   "rem"           No,        2 -> 1, 20,  Code,       "b y -- z";
    EqKeep       58   "=="            No,        2 -> 3, 10,  Code,       "x y -- x y flag";
    Eq           59   "==2"           No,        2 -> 1, 10,  Code,       "x y -- flag";
    If           70   "if"            No,        1 -> 0, 6,   Code,       "b --";
    Else         71   "else"          No,        0 -> 0, 6,   Code,       "--";
    Then         72   "then"          No,        0 -> 0, 6,   Code,       "--";
    Not          80   "not"           No,        1 -> 1, 10,  Code,       "b -- flag";
    And          81   "and"           No,        2 -> 1, 20,  Code,       "b b -- flag";
    Or           82   "or"            No,        2 -> 1, 20,  Code,       "b b -- flag";
    Xor          83   "xor"           No,        2 -> 1, 20,  Code,       "b b -- flag";
    BitAnd       84   "band"          No,        2 -> 1, 30,  Code,       "b b -- b";
    BitOr        85   "bor"           No,        2 -> 1, 30,  Code,       "b b -- b";
    BitXor       86   "bxor"          No,        2 -> 1, 30,  Code,       "b b -- b";
    StackSize    90   "stack_size"    No,        0 -> 1, 10,  Code,       "-- n";
    TotalCoins   91   "total_coins"   No,        0 -> 1, 30,  Code,       "-- long";
    Height       92   "height"        No,        0 -> 1, 30,  Code,       "-- n";
    Slash        93   "slash"         No,        0 -> 1, 30,  Code,       "-- flag";
    Gas          94   "gas"           No,        0 -> 1, 10,  Code,       "-- n";
    Ram          95   "ram"           No,        0 -> 1, 10,  Code,       "-- n";
    Id2Addr      96   "id2addr"       No,        1 -> 1, 30,  Code,       "id -- address";
    ManyVars     97   "many_vars"     No,        0 -> 1, 10,  Code,       "-- n";
    ManyFuns     98   "many_funs"     No,        0 -> 1, 10,  Code,       "-- n";
    Oracle       99   "oracle"        No,        0 -> 1, 30,  Code,       "-- root";
    IdOfCaller   100  "id_of_caller"  No,        0 -> 1, 30,  Code,       "-- id";
    Accounts     101  "accounts"      No,        0 -> 1, 30,  Code,       "-- root";
    Channels     102  "channels"      No,        0 -> 1, 30,  Code,       "-- root";
    VerifyMerkle 103  "verify_merkle" No,        3 -> 2, 30,  Code,       "root proof value -- value flag";
    Define       110  ":"             No,        0 -> 0, 200, Definition, "--";
    EndDefine    111  ";"             No,        0 -> 0, 20,  Definition, "--";
    Recurse      112  "recurse"       No,        0 -> 1, 8,   Recursion,  "-- id";
    Call         113  "call"          No,        1 -> 0, 20,  Calling,    "id --";
    Def          114  "def"           No,        0 -> 1, 200, Definition, "-- id";
    Store        120  "!"             No,        2 -> 0, 20,  Code,       "x slot --";
    Fetch        121  "@"             No,        1 -> 1, 30,  Code,       "slot -- x";
    Cons         130  "cons"          No,        2 -> 1, 120, Data,       "x list -- list";
    Car          131  "car"           No,        1 -> 2, 100, Code,       "list -- head tail";
    Nil          132  "nil"           No,        0 -> 1, 8,   Data,       "-- list";
    Append       134  "++"            No,        2 -> 1, 30,  Code,       "x y -- xy";
    Split        135  "split"         No,        2 -> 2, 120, Code,       "x n -- rest first";
    Reverse      136  "reverse"       No,        1 -> 1, 10,  Data,       "list -- list";
    IsList       137  "is_list"       No,        1 -> 2, 10,  Code,       "x -- x flag";
    Length       138  "length"        No,        1 -> 2, 10,  Code,       "x -- x n";
    Int0         140  "int0"          InByte,    0 -> 1, 8,   Data,       "-- n";
    Long         180  "long"          Long,      0 -> 1, 8,   Data,       "-- long";
    Add64        181  "add64"         No,        2 -> 1, 6,   Code,       "x y -- z";
    Sub64        182  "sub64"         No,        2 -> 1, 6,   Code,       "x y -- z";
    Mul64        183  "mul64"         No,        2 -> 1, 6,   Code,       "x y -- z";
    Div64        184  "div64"         No,        2 -> 1, 10,  Code,       "x y -- z";
    Rem64        185  "rem64"         No,        2 -> 1, 10,  Code,       "x y -- z";
    Gt64         186  "gt64"          No,        2 -> 1, 6,   Code,       "x y -- flag";
    Lt64         187  "lt64"          No,        2 -> 1, 6,   Code,       "x y -- flag";
    Widen        188  "widen"         No,        1 -> 1, 6,   Code,       "n -- long";
    Narrow       189  "narrow"        No,        1 -> 1, 6,   Code,       "long -- n";
    Jump         190  "jump"          Distance,  0 -> 0, 6,   Code,       "--";
    JumpIf       191  "jump_if"       Distance,  1 -> 0, 6,   Code,       "b --";
    TxHash       200  "tx_hash"       No,        0 -> 1, 30,  Code,       "-- digest";
    TxField      201  "tx_field"      No,        1 -> 1, 30,  Code,       "n -- x";
    Host         202  "host"          No,        1 -> 0, 30,  Embedder,   "... n -- ...";
}

/// Each byte's row.
pub(crate) static ROWS: [Option<Row>; 256] = {
    let mut rows = [None; 256];
    let mut index = 0;
    while index < Opcode::ALL.len() {
        let row = Opcode::ALL[index].row();
        let mut extra = if matches!(row.immediate, Immediate::InByte) {
            INT0_COUNT
        } else {
            1
        };
        while extra > 0 {
            extra -= 1;
            rows[(row.byte + extra) as usize] = Some(row);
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
        self.with_row(&opcode.row())
    }

    #[inline(always)]
    pub(crate) const fn with_row(self, row: &Row) -> Self {
        Self(self.0 | 1 << row.index)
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
