//! What can be wrong with a source as text, whatever its language.

use super::{
    diagnostic::Diagnostic,
    limits::MAX_SOURCE_BYTES,
    source::{Source, Span},
    text::Decoded,
};

impl Source {
    /// Reads a file as it was saved: UTF-8 or UTF-16, with or without a byte-order mark, with any
    /// line ends. Bytes of another encoding do no harm in a comment, and are a compile error in a
    /// string.
    ///
    /// # Errors
    /// The bytes are not text, or are more than [`MAX_SOURCE_BYTES`].
    pub fn from_bytes(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Diagnostic> {
        let name = name.into();
        check_size(&name, bytes.len())?;
        match Decoded::from_bytes(bytes) {
            Ok(decoded) => Ok(Self::of(name, decoded)),
            Err(cause) => Err(Diagnostic::error(format!("{name}: {cause}"))
                .with_hint("source is UTF-8 or UTF-16 text; bytecode goes in a .bin or .hex file")),
        }
    }

    /// Text that becomes a value, and so must be exactly what its author typed.
    pub(crate) fn literal(&self, span: Span) -> Result<&str, Diagnostic> {
        let Some(offset) = self.first_guess(span) else {
            return Ok(self.slice(span));
        };
        let place = Span::new(offset, offset);
        Err(self
            .error(place, "this text holds a byte that is not UTF-8")
            .with_hint("save the file as UTF-8, so that the text has one meaning"))
    }

    pub(crate) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.locate(span))
    }
}

pub(super) fn check_size(name: &str, bytes: usize) -> Result<(), Diagnostic> {
    if bytes > MAX_SOURCE_BYTES {
        let most = MAX_SOURCE_BYTES >> 20;
        return Err(Diagnostic::error(format!(
            "{name}: the source is longer than the limit of {most} MiB"
        )));
    }
    Ok(())
}
