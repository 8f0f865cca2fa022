//! Compiled SplashCode against a plain interpreter, on witnesses that are well formed and not.

use std::io;

use proptest::{collection::vec, prelude::*, sample::select};
use tollscript::{
    ErrorKind, Facts, Policy, Value,
    bytecode::Builder,
    crypto, execute,
    lang::{Language, StandardHost},
    verify,
};

use crate::running::{compiled, seeded};

/// The SHA-256 of `a`.
const DIGEST: &str = "\"ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb\"";

#[derive(Clone, Debug, PartialEq)]
enum Typed {
    Int(i64),
    Float(f64),
    Text(Vec<u8>),
    Boolean(bool),
}

fn tagged(tag: u32, payload: Value) -> Value {
    Value::list([Value::int(tag), payload])
}

impl Typed {
    fn parse(token: &str) -> Self {
        match token {
            "TRUE" | "FALSE" => Self::Boolean(token == "TRUE"),
            _ if token.starts_with('"') => Self::Text(token.trim_matches('"').into()),
            _ => token
                .parse()
                .map_or_else(|_| Self::Float(token.parse().unwrap()), Self::Int),
        }
    }

    fn encode(&self) -> Value {
        match self {
            Self::Int(number) => tagged(1, Value::long(*number)),
            Self::Float(number) => tagged(2, Value::binary(&number.to_be_bytes())),
            Self::Text(bytes) => tagged(3, Value::binary(bytes)),
            Self::Boolean(truth) => Value::flag(*truth),
        }
    }

    /// A value is well formed if some typed value encodes to it.
    fn decode(value: &Value) -> Option<Self> {
        let payload = value
            .as_list()
            .and_then(Iterator::last)
            .and_then(Value::as_bytes)
            .unwrap_or_default();
        let bits = payload[..].try_into().unwrap_or([0; 8]);
        let float = Some(f64::from_be_bytes(bits))
            .filter(|number| number.is_finite())
            .map(Self::Float);
        let others = [
            Self::Int(i64::from_be_bytes(bits)),
            Self::Text(payload.to_vec()),
            Self::Boolean(true),
            Self::Boolean(false),
        ];
        others
            .into_iter()
            .chain(float)
            .find(|typed| typed.encode() == *value)
    }

    fn as_float(&self) -> Option<f64> {
        match self {
            Self::Int(number) => Some(*number as f64),
            Self::Float(number) => Some(*number),
            _ => None,
        }
    }
}

fn arithmetic(word: &str, x: &Typed, y: &Typed, has_floats: bool) -> Option<Typed> {
    let index = ["ADD", "SUB", "MUL", "DIV"]
        .iter()
        .position(|known| *known == word)?;
    if let (Typed::Int(x), Typed::Int(y)) = (x, y) {
        return [
            x.checked_add(*y),
            x.checked_sub(*y),
            x.checked_mul(*y),
            x.checked_div(*y),
        ][index]
            .map(Typed::Int);
    }
    let (x, y) = (x.as_float()?, y.as_float()?);
    Some([x + y, x - y, x * y, x / y][index])
        .filter(|z| has_floats && z.is_finite())
        .map(Typed::Float)
}

/// Gives the final stack, or `None` for a fault. Jumps go forward, and `IF`s do not nest.
fn interpret(text: &str, mut stack: Vec<Value>) -> Option<Vec<Value>> {
    let has_floats = text.contains('.');
    let pop = |stack: &mut Vec<Value>| -> Option<Typed> { Typed::decode(&stack.pop()?) };
    let mut tokens = text.split(", ");
    while let Some(token) = tokens.next() {
        let result = match token {
            "FIN" => break,
            "ADD" | "SUB" | "MUL" | "DIV" => {
                let top = pop(&mut stack)?;
                Some(arithmetic(token, &pop(&mut stack)?, &top, has_floats)?.encode())
            }
            "HASH" => {
                let Typed::Text(bytes) = pop(&mut stack)? else {
                    return None;
                };
                Some(Typed::Text(hex::encode(crypto::sha256(&bytes)).into()).encode())
            }
            "PICK" | "ROLL" => {
                let index = stack.len().checked_sub(tokens.next()?.parse().ok()?)?;
                Some(if token == "PICK" {
                    stack[index].clone()
                } else {
                    stack.remove(index)
                })
            }
            "DROP" => stack.pop().map(|_| None)?,
            "IF" if pop(&mut stack)? != pop(&mut stack)? => {
                tokens.find(|token| *token == "ENDIF").and(None)
            }
            "GOTO" => tokens
                .find(|token| *token == "MARK")
                .and(tokens.next())
                .and(None),
            "MARK" => tokens.next().and(None),
            "IF" | "ENDIF" => None,
            literal => Some(Typed::parse(literal).encode()),
        };
        stack.extend(result);
    }
    stack
        .last()
        .is_none_or(|top| top.is_list() || Typed::decode(top).is_some())
        .then_some(stack)
}

const LITERALS: &[&str] = &[
    "0",
    "1",
    "1",
    "2",
    "-3",
    "-9223372036854775808",
    "\"a\"",
    "\"a\"",
    DIGEST,
    "TRUE",
    "FALSE",
];
const FLOATS: &[&str] = &["0.0", "-0.0", "1.0", "2.5", "1.0e308"];

fn word(floats: u32) -> impl Strategy<Value = String> {
    let place = prop_oneof![4 => 1..4_usize, 1 => 14..20_usize];
    prop_oneof![
        8 => select(LITERALS).prop_map(str::to_owned),
        floats => select(FLOATS).prop_map(str::to_owned),
        4 => select(&["ADD", "SUB", "MUL", "DIV", "HASH", "DROP", "DROP"][..]).prop_map(str::to_owned),
        6 => (select(&["PICK", "ROLL"][..]), place).prop_map(|(word, place)| format!("{word}, {place}")),
        1 => vec(select(LITERALS), 15).prop_map(|literals| literals.join(", ")),
    ]
}

fn script(floats: u32) -> impl Strategy<Value = String> {
    let test = prop_oneof![4 => Just(String::new()), 1 => Just(format!("HASH, {DIGEST}, "))];
    let block = (
        test,
        vec(word(floats), 0..3),
        select(&["", "", "FIN, ", "GOTO, \"end\", "][..]),
    )
        .prop_map(|(test, body, exit)| {
            format!(
                "{test}IF, {}{exit}ENDIF",
                body.iter()
                    .map(|word| format!("{word}, "))
                    .collect::<String>()
            )
        });
    (
        vec(prop_oneof![3 => word(floats), 1 => block], 1..6),
        vec(word(floats), 1..3),
    )
        .prop_map(|(body, tail)| format!("{}, MARK, \"end\", {}", body.join(", "), tail.join(", ")))
}

fn witness_value() -> impl Strategy<Value = Value> {
    let part = prop_oneof![
        (0..5_u32).prop_map(Value::int),
        select(&[0, 1, i64::MIN, 0x7ff8 << 48, 0x7ff0 << 48][..]).prop_map(Value::long),
        vec(0..2_u8, 0..10).prop_map(|bytes| Value::binary(&bytes)),
        select(&[0, 2, 8][..]).prop_map(|length| Value::list(vec![Value::int(1); length])),
    ];
    prop_oneof![
        8 => select([LITERALS, FLOATS].concat()).prop_map(|token| Typed::parse(token).encode()),
        2 => (0..5_u32, part.clone()).prop_map(|(tag, payload)| tagged(tag, payload)),
        1 => vec(part.clone(), 0..4).prop_map(Value::list),
        1 => part,
    ]
}

fn encode(witness: &[Value]) -> Vec<u8> {
    witness
        .iter()
        .fold(&mut Builder::new(), Builder::value)
        .finish()
        .unwrap()
}

proptest! {
    #![proptest_config(seeded(3_000))]

    #[test]
    fn programs_do_what_the_interpreter_does(text in prop_oneof![script(0), script(4)], witness in vec(witness_value(), 0..6)) {
        let policy = if text.contains('.') { Policy::program() } else { Policy::transaction() };
        let host = StandardHost::new(io::empty(), io::sink());
        let verdict = execute(compiled(Language::Splash, &text).bytecode(), &encode(&witness), &host, &policy);
        let result = verdict.unwrap().into_result().map(|outcome| outcome.stack);
        if let Err(rejection) = result {
            use ErrorKind::*;
            prop_assert!(matches!(rejection.kind, Failed | StackUnderflow | Overflow | DivisionByZero), "{rejection}");
        }
        prop_assert_eq!(result.ok(), interpret(&text, witness));
    }

    /// The bytes are those of a well-made witness, with a few overwritten.
    #[test]
    fn a_witness_of_any_bytes_is_accepted_only_if_the_script_leaves_true(
        text in script(0),
        witness in vec(witness_value(), 1..4),
        damage in vec(any::<(prop::sample::Index, u8)>(), 0..3),
    ) {
        let mut bytes = encode(&witness);
        for (index, byte) in damage {
            *index.get_mut(&mut bytes) = byte;
        }
        let (facts, mut policy) = (Facts::default(), Policy::transaction());
        policy.clean_stack = false;
        let pushed = execute(&[], &bytes, &facts, &policy).unwrap().into_result();
        let expected = pushed.ok().and_then(|outcome| interpret(&text, outcome.stack)?.pop());
        let verdict = verify(compiled(Language::Splash, &text).bytecode(), &bytes, &facts, &policy).unwrap();
        prop_assert_eq!(verdict.is_accepted(), expected == Some(Value::flag(true)));
    }
}
