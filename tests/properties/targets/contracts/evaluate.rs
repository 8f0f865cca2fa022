//! What an expression means, read straight off the tree.

use std::collections::BTreeMap;

use tollscript::{Context, crypto::sha256, transaction::Output};

use super::{
    tree::{Expr, Tree, Type, Val},
    world::World,
};

/// Why an expression has no value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    Rejects,
    /// Only a scope without a world gives this.
    NotConstant,
}

pub(super) type Evaluated<T = Val> = Result<T, Stop>;

/// The names in reach. Without a world, only constants have values.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    world: Option<&'a World>,
    state: Vec<(String, Type)>,
    names: BTreeMap<String, Evaluated>,
    /// The named bools whose truth constants decide.
    decided: BTreeMap<String, Option<bool>>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(tree: &Tree, world: Option<&'a World>) -> Self {
        let parameters = tree.parameters.iter();
        let mut names = BTreeMap::from_iter(
            parameters.map(|(name, _, value)| (name.clone(), Ok(value.clone()))),
        );
        for (name, value) in world.iter().flat_map(|world| &world.arguments) {
            names.insert(name.clone(), Ok(value.clone()));
        }
        Self {
            world,
            state: tree.state.clone(),
            names,
            decided: BTreeMap::new(),
        }
    }

    pub(super) fn define(&mut self, name: &str, expr: &Expr) -> Evaluated {
        let (value, decided) = (self.value(expr), self.decided(expr));
        self.names.insert(name.into(), value.clone());
        self.decided.insert(name.into(), decided);
        value
    }

    /// The truth of a bool such as `x > 0 and false`, which constants decide unless it rejects.
    pub(super) fn decided(&self, expr: &Expr) -> Option<bool> {
        if let Ok(Val::Bool(truth)) = self.value(expr) {
            return Some(truth);
        }
        let (operands, deciding) = match expr {
            Expr::Name(name) => return *self.decided.get(name)?,
            Expr::And(operands) => (operands, false),
            Expr::Or(operands) => (operands, true),
            _ => return None,
        };
        let mut truths = operands.iter().map(|operand| self.decided(operand));
        if truths.any(|truth| truth == Some(deciding)) {
            return Some(deciding);
        }
        match Vec::from_iter(
            operands
                .iter()
                .filter(|operand| self.value(operand).is_err()),
        )[..]
        {
            [only] => self.decided(only),
            _ => None,
        }
    }

    pub(super) fn truth(&self, expr: &Expr) -> Evaluated<bool> {
        Ok(self.value(expr)? == Val::Bool(true))
    }

    pub(super) fn int(&self, expr: &Expr) -> Evaluated<i64> {
        Ok(self.value(expr)?.int())
    }

    pub(super) fn bytes(&self, expr: &Expr) -> Evaluated<Vec<u8>> {
        Ok(self.value(expr)?.bytes())
    }

    pub(super) fn value(&self, expr: &Expr) -> Evaluated {
        Ok(match expr {
            Expr::Literal(_, value) => value.clone(),
            Expr::Name(name) => self.names.get(name).ok_or(Stop::NotConstant)?.clone()?,
            Expr::Fact(name) => fact(self.world()?, name),
            Expr::State(name) => {
                let mut fields = self.state()?.into_iter();
                fields.find(|(field, _)| field == name).unwrap().1
            }
            Expr::Entry(list, index, field) => self.entry(list, self.int(index)?, field)?,
            Expr::Index(array, index) => match self.value(array)? {
                Val::Array(elements) => element(&elements, self.int(index)?)?.clone(),
                other => panic!("{other:?} is no array"),
            },
            Expr::Slice(parts) => {
                let bytes = self.bytes(&parts[0])?;
                let range = self.int(&parts[1])? as usize..self.int(&parts[2])? as usize;
                Val::Bytes(bytes.get(range).ok_or(Stop::Rejects)?.into())
            }
            Expr::Negate(operand) => {
                Val::Int(self.int(operand)?.checked_neg().ok_or(Stop::Rejects)?)
            }
            Expr::Not(operand) => Val::Bool(!self.truth(operand)?),
            Expr::Binary(operator, sides) => {
                operate(operator, self.value(&sides[0])?, self.value(&sides[1])?)?
            }
            Expr::And(operands) => Val::Bool(!self.any_is(false, operands)?),
            Expr::Or(operands) => Val::Bool(self.any_is(true, operands)?),
            Expr::Call(name, arguments) => {
                let values = arguments.iter().map(|argument| self.value(argument));
                self.call(name, &values.collect::<Evaluated<Vec<Val>>>()?)?
            }
            Expr::Continues(amount, changes) => self.continues(amount, changes)?,
            Expr::Signers(..) | Expr::Choice(..) => panic!("{expr} is no value"),
        })
    }

    fn world(&self) -> Evaluated<&'a World> {
        self.world.ok_or(Stop::NotConstant)
    }

    fn any_is(&self, wanted: bool, operands: &[Expr]) -> Evaluated<bool> {
        for operand in operands {
            if self.truth(operand)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn state(&self) -> Evaluated<Vec<(String, Val)>> {
        fields(&self.state, &self.world()?.coin().output.data).ok_or(Stop::Rejects)
    }

    fn entry(&self, list: &str, index: i64, field: &str) -> Evaluated {
        let world = self.world()?;
        if list == "outputs" {
            return Ok(part(element(&world.body.outputs, index)?, field));
        }
        let coin = element(&world.coins, index)?;
        Ok(match field {
            "id" => Val::Bytes(coin.id.into()),
            "line" => Val::Bytes(coin.line.into()),
            _ => part(&coin.output, field),
        })
    }

    fn call(&self, name: &str, values: &[Val]) -> Evaluated {
        Ok(match (name, values) {
            ("min", [a, b]) => Val::Int(a.int().min(b.int())),
            ("max", [a, b]) => Val::Int(a.int().max(b.int())),
            ("len", [x]) => Val::Int(x.bytes().len() as i64),
            ("sha256", [x]) => Val::Bytes(sha256(&x.bytes()).into()),
            ("int", [x]) => Val::Int(i64::from_be_bytes(x.bytes().try_into().unwrap())),
            ("bytes" | "key" | "address" | "digest", [x]) => Val::Bytes(x.bytes()),
            ("pays", [address, amount, data @ ..]) => {
                let data = data.first().map(Val::bytes).unwrap_or_default();
                self.is_paid(self.world()?.index, address, amount.int(), &data)?
            }
            ("sends", [n, address, amount]) => {
                let world = self.world()?;
                let index = world.coins.len() + n.int() as usize;
                self.is_paid(index, address, amount.int(), &world.coin().id)?
            }
            _ => panic!("{name} is no function of {values:?}"),
        })
    }

    fn continues(&self, amount: &Expr, changes: &[(String, Expr)]) -> Evaluated {
        let world = self.world()?;
        let own = &world.coin().output;
        let mut data = own.data.clone();
        if !changes.is_empty() {
            data.clear();
            for (name, old) in self.state()? {
                match changes.iter().find(|(changed, _)| *changed == name) {
                    Some((_, new)) => data.extend(self.bytes(new)?),
                    None => data.extend(old.bytes()),
                }
            }
        }
        self.is_paid(world.index, &part(own, "address"), self.int(amount)?, &data)
    }

    fn is_paid(&self, index: usize, address: &Val, amount: i64, data: &[u8]) -> Evaluated {
        let amount = u64::try_from(amount).map_err(|_| Stop::Rejects)?;
        let output = self.world()?.body.outputs.get(index);
        Ok(Val::Bool(output.is_some_and(|output| {
            part(output, "address") == *address && output.amount >= amount && output.data == data
        })))
    }
}

/// The fields of `state` in this data, if it has their length.
pub(super) fn fields(state: &[(String, Type)], mut data: &[u8]) -> Option<Vec<(String, Val)>> {
    let mut fields = Vec::new();
    for (name, ty) in state {
        let value = match ty {
            Type::Int => Val::Int(i64::from_be_bytes(data.split_off(..8)?.try_into().unwrap())),
            Type::Bytes(length, _) => Val::Bytes(data.split_off(..*length)?.into()),
            _ => Val::Bytes(data.split_off(..32)?.into()),
        };
        fields.push((name.clone(), value));
    }
    data.is_empty().then_some(fields)
}

fn element<T>(list: &[T], index: i64) -> Evaluated<&T> {
    let index = usize::try_from(index).map_err(|_| Stop::Rejects)?;
    list.get(index).ok_or(Stop::Rejects)
}

pub(super) fn part(output: &Output, field: &str) -> Val {
    match field {
        "amount" => Val::Int(output.amount as i64),
        "address" => Val::Bytes(output.address.0.into()),
        _ => Val::Bytes(output.data.clone()),
    }
}

fn fact(world: &World, name: &str) -> Val {
    let (body, coin) = (&world.body, world.coin());
    match name {
        "coin.id" => Val::Bytes(coin.id.into()),
        "coin.line" => Val::Bytes(coin.line.into()),
        "coin.min_age" => Val::Int(body.inputs[world.index].min_age.into()),
        "tx.index" => Val::Int(world.index as i64),
        "tx.input_count" => Val::Int(body.inputs.len() as i64),
        "tx.output_count" => Val::Int(body.outputs.len() as i64),
        "tx.min_height" => Val::Int(body.min_height.into()),
        "tx.max_height" => Val::Int(body.max_height.into()),
        "tx.fee" => {
            let spent: u64 = world.coins.iter().map(|coin| coin.output.amount).sum();
            let paid: u64 = body.outputs.iter().map(|output| output.amount).sum();
            Val::Int((spent - paid) as i64)
        }
        "tx.gas" => Val::Int(world.spending().gas() as i64),
        "tx.outputs_hash" => {
            let hash = world.facts().tx_field(14).unwrap();
            Val::Bytes(hash.as_bytes().unwrap().to_vec())
        }
        "tx.chain" => Val::Bytes(World::CHAIN.into()),
        _ => part(&coin.output, name.strip_prefix("coin.").unwrap()),
    }
}

fn operate(operator: &str, left: Val, right: Val) -> Evaluated {
    // In 128 bits nothing overflows, so the result alone decides.
    let wide = || (i128::from(left.int()), i128::from(right.int()));
    let number = |work: fn(i128, i128) -> Option<i128>| {
        let (left, right) = wide();
        let result = work(left, right).and_then(|result| i64::try_from(result).ok());
        result.map(Val::Int).ok_or(Stop::Rejects)
    };
    Ok(match operator {
        "+" => number(i128::checked_add)?,
        "-" => number(i128::checked_sub)?,
        "*" => number(i128::checked_mul)?,
        "/" => number(i128::checked_div)?,
        "%" => number(i128::checked_rem)?,
        "++" => Val::Bytes([left.bytes(), right.bytes()].concat()),
        "==" => Val::Bool(left == right),
        "!=" => Val::Bool(left != right),
        "<" => Val::Bool(left.int() < right.int()),
        "<=" => Val::Bool(left.int() <= right.int()),
        ">" => Val::Bool(left.int() > right.int()),
        ">=" => Val::Bool(left.int() >= right.int()),
        _ => panic!("{operator} is no operator"),
    })
}
