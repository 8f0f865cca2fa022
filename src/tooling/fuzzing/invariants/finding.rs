//! How a check says what differed.

use core::fmt::{self, Write};

/// A check's result: `Err` says what differed.
pub(super) type Finding = Result<(), String>;

pub(super) fn same<T: PartialEq + fmt::Debug + ?Sized>(
    what: &str,
    expected: &T,
    found: &T,
) -> Finding {
    if expected == found {
        Ok(())
    } else {
        Err(format!(
            "{what} is {}, not {}",
            brief(found),
            brief(expected)
        ))
    }
}

/// The start of `value`'s debug form, since a stack can be huge.
fn brief<T: fmt::Debug + ?Sized>(value: &T) -> String {
    struct Bounded(String);
    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.push_str(text);
            if self.0.len() < 1_000 {
                Ok(())
            } else {
                Err(fmt::Error)
            }
        }
    }
    let mut text = Bounded(String::new());
    if write!(text, "{value:?}").is_err() {
        text.0.push_str("...");
    }
    text.0
}
