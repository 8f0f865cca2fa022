//! A contract as the generator holds it, and its source. Nothing here is the compiler's.

use std::fmt::{self, Display, Formatter};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Type {
    Int,
    Bool,
    /// The least and the most bytes.
    Bytes(usize, usize),
    Key,
    Address,
    Digest,
    Array(Box<Type>, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Val {
    Int(i64),
    Bool(bool),
    /// Also a key, an address or a digest.
    Bytes(Vec<u8>),
    Array(Vec<Val>),
}

impl Val {
    pub(super) fn int(&self) -> i64 {
        match self {
            Self::Int(number) => *number,
            other => panic!("{other:?} is no int"),
        }
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        match self {
            Self::Int(number) => number.to_be_bytes().into(),
            Self::Bytes(bytes) => bytes.clone(),
            other => panic!("{other:?} has no bytes"),
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Expr {
    /// How it is spelled, and what it means.
    Literal(String, Val),
    Name(String),
    /// `coin.amount`, `tx.fee` and the like.
    Fact(&'static str),
    State(String),
    /// `tx.LIST[index].FIELD`
    Entry(&'static str, Box<Expr>, &'static str),
    Index(Box<Expr>, Box<Expr>),
    Slice(Box<[Expr; 3]>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    Binary(&'static str, Box<[Expr; 2]>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    Call(&'static str, Vec<Expr>),
    Continues(Box<Expr>, Vec<(String, Expr)>),
    /// `K of signed(…)`
    Signers(Box<Expr>, Vec<Expr>),
    /// `K of (…)`
    Choice(Box<Expr>, Vec<Expr>),
}

const CONDITIONS: [&str; 7] = [
    "signed", "after", "before", "aged", "revealed", "attested", "member",
];

impl Expr {
    pub(super) fn literal(value: Val) -> Self {
        Self::Literal(value.to_string(), value)
    }

    pub(super) fn int(number: i64) -> Self {
        Self::literal(Val::Int(number))
    }

    pub(super) fn bytes(bytes: &[u8]) -> Self {
        Self::literal(Val::Bytes(bytes.into()))
    }

    pub(super) fn binary(operator: &'static str, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    pub(super) fn call(name: &'static str, argument: Self) -> Self {
        Self::Call(name, vec![argument])
    }

    pub(super) fn is_condition(&self) -> bool {
        match self {
            Self::Call(name, _) => CONDITIONS.contains(name),
            Self::And(operands) | Self::Or(operands) => operands.iter().any(Self::is_condition),
            Self::Signers(..) | Self::Choice(..) => true,
            _ => false,
        }
    }

    /// How tightly it binds.
    fn rank(&self) -> u8 {
        match self {
            Self::Or(_) => 0,
            Self::And(_) => 1,
            Self::Not(_) => 2,
            Self::Binary("++", _) => 4,
            Self::Binary("+" | "-", _) => 5,
            Self::Binary("*" | "/" | "%", _) => 6,
            Self::Binary(..) => COMPARISON,
            Self::Negate(_) | Self::Literal(_, Val::Int(..0)) => 7,
            _ => TIGHTEST,
        }
    }

    /// Its text where this rank is needed. Brackets stand only where they must, which tests the
    /// parser's precedence.
    fn at(&self, rank: u8) -> String {
        if self.rank() < rank {
            return format!("({self})");
        }
        self.to_string()
    }
}

const COMPARISON: u8 = 3;
const TIGHTEST: u8 = 8;

#[derive(Debug)]
pub(super) enum Statement {
    Require(Expr),
    Let(String, Expr),
    If(Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
}

#[derive(Debug)]
pub(super) struct Path {
    pub(super) name: String,
    pub(super) is_open: bool,
    pub(super) is_hidden: bool,
    pub(super) arguments: Vec<(String, Type)>,
    pub(super) body: Vec<Statement>,
}

#[derive(Debug, Default)]
pub(super) struct Tree {
    pub(super) parameters: Vec<(String, Type, Val)>,
    pub(super) state: Vec<(String, Type)>,
    pub(super) paths: Vec<Path>,
}

fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(separator)
}

impl Display for Type {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int => write!(out, "int"),
            Self::Bool => write!(out, "bool"),
            Self::Bytes(least, most) if least == most => write!(out, "bytes[{most}]"),
            Self::Bytes(_, most) => write!(out, "bytes[..{most}]"),
            Self::Key => write!(out, "key"),
            Self::Address => write!(out, "address"),
            Self::Digest => write!(out, "digest"),
            Self::Array(element, count) => write!(out, "[{element}; {count}]"),
        }
    }
}

impl Display for Val {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(number) => write!(out, "{number}"),
            Self::Bool(truth) => write!(out, "{truth}"),
            Self::Bytes(bytes) => {
                write!(out, "0x")?;
                bytes.iter().try_for_each(|byte| write!(out, "{byte:02x}"))
            }
            Self::Array(elements) => write!(out, "[{}]", joined(elements, ", ")),
        }
    }
}

impl Display for Expr {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let rank = self.rank();
        let tighter = |operands: &[Self], word| {
            joined(operands.iter().map(|operand| operand.at(rank + 1)), word)
        };
        match self {
            Self::Literal(text, _) | Self::Name(text) => write!(out, "{text}"),
            Self::Fact(name) => write!(out, "{name}"),
            Self::State(name) => write!(out, "state.{name}"),
            Self::Entry(list, index, field) => write!(out, "tx.{list}[{index}].{field}"),
            Self::Index(array, index) => write!(out, "{array}[{index}]"),
            Self::Slice(parts) => {
                let [bytes, from, to] = &**parts;
                write!(out, "{}[{from}..{to}]", bytes.at(TIGHTEST))
            }
            Self::Negate(operand) => write!(out, "-{}", operand.at(rank)),
            Self::Not(operand) => write!(out, "not {}", operand.at(rank)),
            Self::Binary(operator, sides) => {
                let left = sides[0].at(rank + u8::from(rank == COMPARISON));
                write!(out, "{left} {operator} {}", sides[1].at(rank + 1))
            }
            Self::And(operands) => write!(out, "{}", tighter(operands, " and ")),
            Self::Or(operands) => write!(out, "{}", tighter(operands, " or ")),
            Self::Call(name, arguments) => write!(out, "{name}({})", joined(arguments, ", ")),
            Self::Continues(amount, fields) => {
                write!(out, "continues({amount}")?;
                for (name, value) in fields {
                    write!(out, ", {name}: {value}")?;
                }
                write!(out, ")")
            }
            Self::Signers(count, keys) => write!(out, "{count} of signed({})", joined(keys, ", ")),
            Self::Choice(count, operands) => write!(out, "{count} of ({})", joined(operands, ", ")),
        }
    }
}

fn write_block(out: &mut Formatter<'_>, block: &[Statement], depth: usize) -> fmt::Result {
    let margin = "    ".repeat(depth);
    writeln!(out, "{{")?;
    for statement in block {
        write!(out, "{margin}    ")?;
        match statement {
            Statement::Require(condition) => write!(out, "require {condition};")?,
            Statement::Let(name, value) => write!(out, "let {name} = {value};")?,
            Statement::If(arms, otherwise) => {
                for (number, (test, block)) in arms.iter().enumerate() {
                    write!(out, "{}if {test} ", if number > 0 { " else " } else { "" })?;
                    write_block(out, block, depth + 1)?;
                }
                if !otherwise.is_empty() {
                    write!(out, " else ")?;
                    write_block(out, otherwise, depth + 1)?;
                }
            }
        }
        writeln!(out)?;
    }
    write!(out, "{margin}}}")
}

impl Display for Tree {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let declared = |names: &[(String, Type)]| {
            joined(names.iter().map(|(name, ty)| format!("{name}: {ty}")), ", ")
        };
        writeln!(out, "contract Generated(")?;
        for (name, ty, value) in &self.parameters {
            writeln!(out, "    {name}: {ty}, // {value}")?;
        }
        writeln!(out, ") {{")?;
        if !self.state.is_empty() {
            writeln!(out, "    state {{ {} }}", declared(&self.state))?;
        }
        for path in &self.paths {
            let open = if path.is_open { "open " } else { "" };
            let hidden = if path.is_hidden { "hidden " } else { "" };
            let (name, arguments) = (&path.name, declared(&path.arguments));
            write!(out, "    {open}{hidden}path {name}({arguments}) ")?;
            write_block(out, &path.body, 1)?;
            writeln!(out)?;
        }
        writeln!(out, "}}")
    }
}
