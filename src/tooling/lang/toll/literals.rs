//! Literals, in a source and as `-D` and `--arg` give them.

use super::{
    operations::{is_true, number, slice, unpad},
    syntax::{
        parse_value,
        tree::{Expression, Form},
    },
    types::{DIGEST_BYTES, Type},
};
use crate::{
    consensus::{
        transaction::{Address, Chain},
        value::Value,
    },
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        source::{Source, Span},
        text::is_blank,
    },
};

/// An address has 52 symbols and a checksum after its prefix. No such word is taken for a typo.
pub(crate) const ADDRESS_SYMBOLS: usize = 52;

/// Reads the literals of one source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Literals<'a> {
    pub(crate) source: &'a Source,
    /// What an address must begin with, if the chain is known.
    pub(crate) prefix: Option<&'a str>,
}

/// The value of type `ty` that `text` spells. `label` says in a message where it is from.
pub(crate) fn read_literal(
    label: &str,
    text: &str,
    ty: &Type,
    prefix: Option<&str>,
) -> Result<Value, Diagnostic> {
    let source = &Source::new(label, text.trim_matches(is_blank));
    let literals = Literals { source, prefix };
    // A prefix may have characters that no word has.
    if *ty == Type::Address && Address::parse_any(source.text()).is_ok() {
        return literals.address(source.text(), source.span_of(source.text()));
    }
    let value = parse_value(source).map_err(|error| error.with_note(how_to_write(ty)))?;
    literals.given(&value, ty)
}

impl Literals<'_> {
    /// The value and type of a number, hex, text or bool. Anything else gives `None`.
    pub(crate) fn plain(&self, literal: &Expression) -> Result<Option<(Value, Type)>, Diagnostic> {
        let bytes = |bytes: &[u8]| (Value::binary(bytes), Type::bytes(bytes.len() as u32));
        Ok(Some(match &literal.form {
            Form::Bool(truth) => (Value::flag(*truth), Type::Bool),
            Form::Text(text) => bytes(text),
            Form::Number(span) => match self.hex_digits(*span) {
                Some(digits) => bytes(&self.hex(digits, *span)?),
                None => (self.int("", *span)?, Type::Int),
            },
            // The least int has no positive twin, so the sign is read with the digits.
            Form::Negate(operand) => match operand.form {
                Form::Number(span) if self.hex_digits(span).is_none() => {
                    (self.int("-", span)?, Type::Int)
                }
                _ => return Ok(None),
            },
            Form::Known(value, ty) => (value.clone(), ty.clone()),
            _ => return Ok(None),
        }))
    }

    /// A key, an address or a digest, if `literal` spells the one that is `wanted`.
    pub(crate) fn named_bytes(
        &self,
        literal: &Expression,
        wanted: &Type,
    ) -> Result<Option<Value>, Diagnostic> {
        match &literal.form {
            Form::Number(_) if wanted.is_named_bytes() => {
                let hex = self.plain(literal)?;
                let hex = hex.filter(|(_, ty)| *ty == Type::bytes(DIGEST_BYTES));
                Ok(hex.map(|(value, _)| value))
            }
            Form::Text(text) if *wanted == Type::Address => {
                let text = String::from_utf8_lossy(text);
                self.address(&text, literal.span).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub(crate) fn address(&self, text: &str, span: Span) -> Result<Value, Diagnostic> {
        let (Address(bytes), prefix) = Address::parse_any(text).map_err(|cause| {
            let error = self.source.error(span, cause.to_string());
            error.with_hint("copy the address again, whole")
        })?;
        match self.prefix {
            Some(own) if !own.eq_ignore_ascii_case(&prefix) => Err(self
                .source
                .error(
                    span,
                    format!("this is an address of the chain {}", quoted(&prefix)),
                )
                .with_hint(format!("this chain's addresses begin with {}", quoted(own)))),
            _ => Ok(Value::binary(&bytes)),
        }
    }

    /// A literal from outside the source, which may also be an array.
    fn given(&self, literal: &Expression, wanted: &Type) -> Result<Value, Diagnostic> {
        let mismatch = |found: String| {
            let message = format!("expected `{wanted}`, found {found}");
            let error = self.source.error(literal.span, message);
            error.with_hint(how_to_write(wanted))
        };
        let text = self.source.slice(literal.span);
        match (&literal.form, wanted) {
            (Form::Array(elements), Type::Array(element, count)) => {
                if elements.len() != *count as usize {
                    return Err(mismatch(format!("an array of {}", elements.len())));
                }
                let mut array = Vec::new();
                for given in elements {
                    element.write_record(&self.given(given, element)?, &mut array);
                }
                return Ok(Value::binary(&array));
            }
            (Form::Name(_), Type::Address) => return self.address(text, literal.span),
            // As `keygen` and `merkle` print them.
            (_, Type::Key | Type::Digest) => {
                if let Ok(bytes) = <[u8; 32] as hex::FromHex>::from_hex(text) {
                    return Ok(Value::binary(&bytes));
                }
            }
            _ => {}
        }
        if let Some(value) = self.named_bytes(literal, wanted)? {
            return Ok(value);
        }
        let plain = self.plain(literal);
        match plain.map_err(|error| error.with_note(how_to_write(wanted)))? {
            Some((value, ty)) if ty.fits(wanted) => Ok(value),
            Some((_, ty)) => Err(mismatch(format!("`{ty}`"))),
            None => Err(mismatch(quoted(text))),
        }
    }

    fn hex_digits(&self, span: Span) -> Option<&str> {
        let text = self.source.slice(span);
        text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))
    }

    fn hex(&self, digits: &str, span: Span) -> Result<Vec<u8>, Diagnostic> {
        hex::decode(digits).map_err(|_| {
            let error = self.source.error(span, "this is not whole bytes of hex");
            error.with_hint("write two digits, 0 to 9 and a to f, for each byte")
        })
    }

    fn int(&self, sign: &str, span: Span) -> Result<Value, Diagnostic> {
        let digits = self.source.slice(span).replace('_', "");
        if !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            let error = self.source.error(span, "this is not a number");
            return Err(error.with_hint("write an int as `840_000`, and bytes as `0xab01`"));
        }
        let number = format!("{sign}{digits}").parse().map_err(|_| {
            let error = self.source.error(span, "this number does not fit an int");
            error.with_hint("an int is from -2^63 to 2^63 - 1")
        })?;
        Ok(Value::long(number))
    }
}

pub(crate) fn how_to_write(ty: &Type) -> &'static str {
    match ty {
        Type::Int => "an int is written `840_000` or `-5`",
        Type::Bool => "a bool is `true` or `false`",
        Type::Bytes(_) => "bytes are written `0xab01` or `\"text\"`; a shell needs `'\"text\"'`",
        Type::Key | Type::Digest => "a key or a digest is `0x` and 64 hex digits",
        Type::Address => "an address is written in bech32m, or as `0x` and 64 hex digits",
        Type::Array(..) => "an array is written `[a, b]`; a shell needs quotes around it",
    }
}

/// `value` as the literal that [`read_literal`] reads. Without a `chain`, an address is in hex.
pub(crate) fn write_literal(value: &Value, ty: &Type, chain: Option<&Chain>) -> String {
    let bytes = value.as_bytes().unwrap_or_default();
    if let (Type::Address, Some(chain), Ok(address)) = (ty, chain, (*bytes).try_into()) {
        return Address(address).to_text(chain);
    }
    match ty {
        Type::Int => number(value).to_string(),
        Type::Bool => is_true(value).to_string(),
        Type::Array(element, count) => {
            let width = element.record_bytes();
            let records =
                (0..*count).flat_map(|index| slice(value, index * width, (index + 1) * width));
            let varies = element.lengths().varies();
            let values =
                records.flat_map(|record| if varies { unpad(&record) } else { Ok(record) });
            let literals: Vec<String> = values
                .map(|value| write_literal(&value, element, chain))
                .collect();
            format!("[{}]", literals.join(", "))
        }
        _ => format!("0x{}", hex::encode(bytes)),
    }
}
