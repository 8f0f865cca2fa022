//! Numbers, binaries and text.

use base64::{
    Engine, alphabet,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};

use super::lexer::TEXT_OPENER;
use crate::{
    consensus::{
        bytecode::{Builder, Operand},
        opcode::{INT0_COUNT, Opcode},
    },
    tooling::lang::{diagnostic::quoted, limits::MAX_NAME_BYTES},
};

/// A message and a hint, which the caller gives a place.
pub(super) type Mistake = (String, &'static str);

fn is_decimal(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

fn hex_digits(word: &str) -> Option<&str> {
    word.strip_prefix("0x").or(word.strip_prefix("0X"))
}

/// Whether `word` is meant as a value by itself.
pub(super) fn is_literal(word: &str) -> bool {
    hex_digits(word).is_some() || word.starts_with(TEXT_OPENER) || is_decimal(word)
}

/// Pushes a word for which [`is_literal`] holds.
pub(super) fn push_literal(out: &mut Builder, word: &str) -> Result<(), Mistake> {
    if let Some(digits) = hex_digits(word) {
        let mistake = |_| -> Mistake {
            (
                format!("{} is not a binary in hex", quoted(word)),
                "after `0x`, each byte is two of 0-9 and a-f",
            )
        };
        out.binary(&hex::decode(digits).map_err(mistake)?);
    } else if let Some(rest) = word.strip_prefix(TEXT_OPENER) {
        let mut text = rest.chars();
        let (_space, _quote) = (text.next(), text.next_back());
        out.binary(text.as_str().as_bytes());
    } else {
        out.int(int(word)?);
    }
    Ok(())
}

fn number<T: std::str::FromStr>(word: &str) -> Option<T> {
    Some(word)
        .filter(|word| word.len() <= MAX_NAME_BYTES)?
        .parse()
        .ok()
}

pub(super) fn int(word: &str) -> Result<u32, Mistake> {
    number(word).ok_or_else(|| {
        let hint = "an int is from 0 to 4294967295; write a larger or negative number as `long N`";
        (format!("{} is not an int", quoted(word)), hint)
    })
}

pub(super) fn long(word: &str) -> Result<i64, Mistake> {
    number(word).ok_or_else(|| {
        (
            format!("{} is not a long", quoted(word)),
            "a long is a decimal from -2^63 to 2^63 - 1",
        )
    })
}

/// The immediate of `opcode`, and whether `word` wrapped round to give it. Chalang's compiler keeps
/// the low bytes of a number that does not fit.
pub(super) fn sized_int(opcode: Opcode, word: &str) -> Result<(u32, bool), Mistake> {
    let most = match opcode {
        Opcode::Int0 => return small_int(word).map(|number| (number, false)),
        Opcode::Int1 => u8::MAX.into(),
        Opcode::Int2 => u16::MAX.into(),
        _ => u32::MAX,
    };
    match number::<i128>(word) {
        Some(written) => {
            let kept = written as u32 & most;
            Ok((kept, i128::from(kept) != written))
        }
        None => int(word).map(|number| (number, false)),
    }
}

fn small_int(word: &str) -> Result<u32, Mistake> {
    let number = int(word)?;
    if number >= INT0_COUNT.into() {
        let message = format!("`int0` takes at most {}", INT0_COUNT - 1);
        return Err((message, "`int` picks the shortest form that fits"));
    }
    Ok(number)
}

/// Chalang has no two-byte form for a slot.
pub(super) fn push_slot(out: &mut Builder, slot: u32) {
    if slot <= u8::MAX.into() {
        out.int(slot);
    } else {
        out.instruction(Opcode::Int4, Operand::Int(slot));
    }
}

pub(super) fn base64(word: &str, length: u32) -> Result<Vec<u8>, Mistake> {
    const HINT: &str = "write `binary LENGTH BASE64` with the length in bytes, or `0x` and hex";
    const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
        .with_decode_allow_trailing_bits(true)
        .with_decode_padding_mode(DecodePaddingMode::Indifferent);
    const ENGINE: GeneralPurpose = GeneralPurpose::new(&alphabet::STANDARD, LENIENT);
    let bytes = ENGINE
        .decode(word)
        .map_err(|_| (format!("{} is not base64", quoted(word)), HINT))?;
    if bytes.len() as u64 != u64::from(length) {
        return Err((format!("this is {} bytes, not {length}", bytes.len()), HINT));
    }
    Ok(bytes)
}
