//! The syntax tree. A name is the span where it stands.

use crate::{
    consensus::value::Value,
    tooling::lang::{
        source::Span,
        toll::{
            operations::{Arithmetic, Comparison},
            types::Type,
        },
    },
};

#[derive(Debug)]
pub(crate) struct File {
    pub(crate) contract: Contract,
    pub(crate) tests: Vec<Test>,
    pub(crate) comments: Vec<Span>,
}

#[derive(Debug)]
pub(crate) struct Contract {
    pub(crate) name: Span,
    pub(crate) parameters: Vec<Declaration>,
    pub(crate) state: Vec<Declaration>,
    pub(crate) paths: Vec<Path>,
}

/// `name: type`
#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) name: Span,
    pub(crate) ty: Type,
}

#[derive(Debug)]
pub(crate) struct Path {
    pub(crate) name: Span,
    pub(crate) is_open: bool,
    pub(crate) is_hidden: bool,
    pub(crate) arguments: Vec<Declaration>,
    pub(crate) body: Vec<Statement>,
}

#[derive(Debug)]
pub(crate) enum Statement {
    Require(Span, Expression),
    Let(Span, Expression),
    /// An `if` and each `else if`, and then the `else`.
    If(Vec<(Expression, Vec<Statement>)>, Vec<Statement>),
}

#[derive(Clone, Debug)]
pub(crate) struct Expression {
    pub(crate) span: Span,
    pub(crate) form: Form,
}

/// A run of operators of one level is one node, so that no length of it deepens the tree.
#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// Digits or hex, as written.
    Number(Span),
    Text(Vec<u8>),
    Bool(bool),
    Array(Vec<Expression>),
    Name(Span),
    Member(Box<Expression>, Span),
    Index(Box<Expression>, Box<Expression>),
    Slice(Box<[Expression; 3]>),
    Call(Span, Vec<Argument>),
    /// `K of signed(keys)`
    Signers(Box<Expression>, Vec<Expression>),
    /// `K of (operands)`
    Choice(Box<Expression>, Vec<Expression>),
    Negate(Box<Expression>),
    Arithmetic(Vec<Arithmetic>, Vec<Expression>),
    Join(Vec<Expression>),
    Compare(Comparison, Box<[Expression; 2]>),
    Not(Box<Expression>),
    And(Vec<Expression>),
    Or(Vec<Expression>),
    /// A value that a test has made up. The parser gives none.
    Known(Value, Type),
}

impl Form {
    /// The expressions that it is made of.
    pub(crate) fn operands_mut(&mut self) -> Vec<&mut Expression> {
        match self {
            Self::Number(_) | Self::Text(_) | Self::Bool(_) | Self::Name(_) | Self::Known(..) => {
                Vec::new()
            }
            Self::Member(only, _) | Self::Negate(only) | Self::Not(only) => vec![only],
            Self::Index(array, index) => vec![array, index],
            Self::Slice(parts) => parts.iter_mut().collect(),
            Self::Compare(_, sides) => sides.iter_mut().collect(),
            Self::Call(_, arguments) => {
                arguments.iter_mut().map(|given| &mut given.value).collect()
            }
            Self::Signers(count, operands) | Self::Choice(count, operands) => {
                [&mut **count].into_iter().chain(operands).collect()
            }
            Self::Array(operands)
            | Self::Arithmetic(_, operands)
            | Self::Join(operands)
            | Self::And(operands)
            | Self::Or(operands) => operands.iter_mut().collect(),
        }
    }
}

/// `value` or `name: value`
#[derive(Clone, Debug)]
pub(crate) struct Argument {
    pub(crate) name: Option<Span>,
    pub(crate) value: Expression,
}

#[derive(Debug)]
pub(crate) struct Test {
    pub(crate) span: Span,
    /// The `setup` has none.
    pub(crate) name: Option<String>,
    pub(crate) body: Vec<TestStatement>,
}

#[derive(Debug)]
pub(crate) enum TestStatement {
    Let(Span, Expression),
    /// A parameter or a fact, and its value.
    Set(Expression, Expression),
    /// A call that adds an input or an output.
    Add(Expression),
    Expect(Expectation),
}

/// `accept path(arguments) with evidence;`, or `refuse … at "text";`
#[derive(Debug)]
pub(crate) struct Expectation {
    pub(crate) span: Span,
    pub(crate) is_accepted: bool,
    pub(crate) path: Span,
    pub(crate) arguments: Vec<Argument>,
    pub(crate) evidence: Vec<Expression>,
    pub(crate) refused_at: Option<String>,
}
