//! The header, the choices and the places of a path, by `docs/toll-bytecode.md`.

use std::ptr;

use tollscript::Value;

use super::{
    evaluate::Scope,
    tree::{Expr, Path, Statement, Tree, Type, Val},
};

/// The path's number, an argument, or an entry of a choice.
#[derive(Clone)]
pub(super) struct HeaderValue {
    pub(super) value: Value,
    varies_in_length: bool,
    /// What lies just outside its type or range.
    pub(super) misfits: Vec<Value>,
}

impl HeaderValue {
    pub(super) fn below(number: usize, limit: usize) -> Self {
        Self {
            value: Value::int(number as u32),
            varies_in_length: false,
            misfits: vec![Value::int(limit as u32), Value::long(number as i64)],
        }
    }

    /// A flag among others that must add up to K.
    pub(super) fn counted(is_set: bool) -> Self {
        let mut flag = Self::below(is_set.into(), 2);
        flag.misfits.push(Value::flag(!is_set));
        flag
    }

    pub(super) fn argument(value: &Val, ty: &Type) -> Self {
        let (least, most) = match *ty {
            Type::Bool => return Self::below(usize::from(*value == Val::Bool(true)), 2),
            Type::Int => (8, 8),
            Type::Bytes(least, most) => (least, most),
            _ => (32, 32),
        };
        let bytes = value.bytes();
        let resized = |length| {
            let mut bytes = bytes.clone();
            bytes.resize(length, 0);
            Value::binary(&bytes)
        };
        let mut misfits = vec![
            Value::list(vec![Value::int(0); bytes.len()]),
            resized(most + 1),
        ];
        misfits.extend(least.checked_sub(1).map(resized));
        Self {
            value: Value::binary(&bytes),
            varies_in_length: least != most,
            misfits,
        }
    }

    /// Its part of what is signed.
    pub(super) fn hashed(&self) -> Vec<u8> {
        let bytes = self.value.as_bytes().unwrap_or_default();
        let length = self
            .varies_in_length
            .then(|| (bytes.len() as u32).to_be_bytes());
        length.iter().flatten().chain(&*bytes).copied().collect()
    }
}

/// A choice's K and its operands.
pub(super) fn as_choice<'a>(expr: &'a Expr, scope: &Scope<'_>) -> Option<(usize, &'a [Expr])> {
    match expr {
        Expr::Or(operands) if expr.is_condition() => Some((1, operands)),
        Expr::Choice(count, operands) => Some((scope.int(count).unwrap() as usize, operands)),
        _ => None,
    }
}

/// What is left of some code once constants are folded, in the order of the text.
#[derive(Default)]
pub(super) struct Layout<'a> {
    /// Each choice, with its K and its number of operands.
    pub(super) choices: Vec<(&'a Expr, usize, usize)>,
    /// For each place, the condition that has it.
    pub(super) places: Vec<&'a Expr>,
}

impl<'a> Layout<'a> {
    /// There is none if constants make every way require `false`.
    pub(super) fn of(tree: &Tree, path: &'a Path) -> Option<Self> {
        Self::of_block(&path.body, &mut Scope::new(tree, None))
    }

    /// The place of a condition's key with this number.
    pub(super) fn place(&self, condition: &Expr, key: usize) -> u32 {
        let places = (0..).zip(&self.places);
        let own = places.filter(|(_, other)| ptr::eq(**other, condition));
        own.take(key + 1).last().map_or(0, |(place, _)| place)
    }

    fn then(mut self, rest: Self) -> Self {
        self.choices.extend(rest.choices);
        self.places.extend(rest.places);
        self
    }

    fn of_block(block: &'a [Statement], scope: &mut Scope<'_>) -> Option<Self> {
        let mut layout = Self::default();
        for statement in block {
            match statement {
                Statement::Require(condition) => {
                    layout = layout.then(Self::of_condition(condition, scope)?);
                }
                Statement::Let(name, value) => drop(scope.define(name, value)),
                Statement::If(arms, otherwise) => {
                    let mut branches = Vec::new();
                    let mut last = otherwise;
                    for (test, block) in arms {
                        match scope.decided(test) {
                            None => branches.push(block),
                            Some(false) => {}
                            Some(true) => {
                                last = block;
                                break;
                            }
                        }
                    }
                    let branches = branches.into_iter().chain([last]);
                    let possible = branches.filter_map(|block| Self::of_block(block, scope));
                    layout = layout.then(possible.reduce(Self::then)?);
                }
            }
        }
        Some(layout)
    }

    fn of_condition(condition: &'a Expr, scope: &Scope<'_>) -> Option<Self> {
        let mut layout = Self::default();
        let inner = |operand| Self::of_condition(operand, scope);
        if let Some((count, operands)) = as_choice(condition, scope) {
            layout.choices.push((condition, count, operands.len()));
            let possible = Vec::from_iter(operands.iter().filter_map(inner));
            return (possible.len() >= count)
                .then(|| possible.into_iter().fold(layout, Self::then));
        }
        match condition {
            Expr::And(operands) => {
                for operand in operands {
                    layout = layout.then(inner(operand)?);
                }
            }
            Expr::Call("signed", _) => layout.places.push(condition),
            Expr::Signers(_, keys) => {
                let is_constant =
                    |key| matches!(scope.value(key), Ok(Val::Bytes(_) | Val::Array(_)));
                let places = if keys.iter().all(is_constant) {
                    1
                } else {
                    keys.len()
                };
                layout.places = vec![condition; places];
            }
            _ if condition.is_condition() => {}
            _ if scope.decided(condition) == Some(false) => return None,
            _ => {}
        }
        Some(layout)
    }
}
