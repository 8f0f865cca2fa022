//! The standard host: printing, reading, formatting and floats. None of it is consensus.

mod function;
mod layered;
pub(super) mod literal;
mod numbers;
mod streams;

use std::{
    fmt,
    io::{BufRead, Write},
    sync::{
        Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

pub(crate) use function::HostFunction;
use literal::{Literal, LiteralError};

use crate::{Answer, Context, ContextError, ErrorKind, HostCall, Value};

/// The host functions that compiled programs print, read and compute floats with, on a reader and
/// a writer of your choice. `docs/languages/host.md` lists them.
///
/// It is a [`Context`] with no facts. [`over`](Self::over) adds it to a context that has some, and
/// your own [`Context::host`] can pass it the numbers that it does not know.
///
/// Each write is flushed at once. An I/O error is a [`NodeFailure`](crate::NodeFailure) whose cause
/// is the [`std::io::Error`].
///
/// ```
/// use tollscript::{Facts, Opcode, Policy, bytecode::Builder, execute, lang::StandardHost};
///
/// let (write_line, read_line) = (0x8000_0001, 0x8000_0002);
/// let echo = Builder::new().int(read_line).op(Opcode::Host).int(write_line).op(Opcode::Host).finish()?;
///
/// let host = StandardHost::new("hello\r\n".as_bytes(), Vec::new());
/// execute(&echo, &[], &host.over(&Facts::default()), &Policy::program())?.into_result()?;
/// assert_eq!(host.into_writer(), b"hello\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct StandardHost<R, W> {
    reader: Mutex<R>,
    writer: Mutex<W>,
    input: Value,
    has_written: AtomicBool,
}

impl<R: BufRead, W: Write> StandardHost<R, W> {
    /// A host that reads lines from `reader` and prints to `writer`.
    pub fn new(reader: R, writer: W) -> Self {
        Self {
            reader: Mutex::new(reader),
            writer: Mutex::new(writer),
            input: Literal::Int(-1).tagged(),
            has_written: AtomicBool::new(false),
        }
    }

    /// Sets what SplashCode's `INPUT` pushes, which is otherwise -1.
    ///
    /// # Errors
    /// `token` is not one SplashCode literal, such as `7`, `2.5`, `"text"` or `TRUE`.
    pub fn with_input(mut self, token: &str) -> Result<Self, LiteralError> {
        self.input = Literal::parse(token.trim())?.tagged();
        Ok(self)
    }

    /// A context with this host's functions, in which `inner` answers everything else, host
    /// functions below 2^31 included.
    pub fn over<'a, C: Context + ?Sized>(&'a self, inner: &'a C) -> impl Context + 'a {
        layered::Layered {
            standard: self,
            inner,
        }
    }

    /// Whether a program has printed anything.
    pub fn has_written(&self) -> bool {
        self.has_written.load(Ordering::Relaxed)
    }

    /// Gives the writer back.
    pub fn into_writer(self) -> W {
        self.writer
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self, call: &mut HostCall<'_>, ending: &[u8]) -> Answer<()> {
        let value = call.pop()?;
        let text = value.as_bytes().ok_or(ErrorKind::TypeMismatch)?;
        streams::write(&mut *lock(&self.writer), &text, ending, call)?;
        self.has_written
            .fetch_or(text.len() + ending.len() > 0, Ordering::Relaxed);
        Ok(())
    }

    fn read_line(&self, call: &mut HostCall<'_>) -> Answer<Vec<u8>> {
        streams::read_line(&mut *lock(&self.reader), call)
    }
}

impl<R: BufRead, W: Write> Context for StandardHost<R, W> {
    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        let function = HostFunction::from_number(number).ok_or(ContextError::UNAVAILABLE)?;
        call.charge(function.gas())?;
        let result = match function {
            HostFunction::Write => return self.write(call, b""),
            HostFunction::WriteLine => return self.write(call, b"\n"),
            HostFunction::ReadLine => Value::binary(&self.read_line(call)?),
            HostFunction::ReadBytes => return streams::push_bytes(&self.read_line(call)?, call),
            HostFunction::ReadNumber => Value::int(numbers::from_line(&self.read_line(call)?)),
            HostFunction::Input => self.input.clone(),
            HostFunction::FormatInt => numbers::decimal(call.pop_int()?.cast_signed()),
            HostFunction::FormatLong => numbers::decimal(call.pop_long()?),
            HostFunction::FormatFloat => numbers::format_float(numbers::pop_float(call)?, call)?,
            HostFunction::FormatCharacter => numbers::character(call.pop_int()?)?,
            HostFunction::FormatTagged => numbers::format_tagged(call)?,
            HostFunction::FloatOfLong => numbers::float(call.pop_long()? as f64)?,
            HostFunction::FloatAdd => numbers::on_floats(call, |x, y| x + y)?,
            HostFunction::FloatSubtract => numbers::on_floats(call, |x, y| x - y)?,
            HostFunction::FloatMultiply => numbers::on_floats(call, |x, y| x * y)?,
            HostFunction::FloatDivide => numbers::on_floats(call, |x, y| x / y)?,
        };
        call.push(result)
    }
}

impl<R, W> fmt::Debug for StandardHost<R, W> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("StandardHost")
            .field("input", &self.input)
            .finish_non_exhaustive()
    }
}

/// A stream that has panicked is its owner's to judge, so poison is ignored.
fn lock<T>(stream: &Mutex<T>) -> MutexGuard<'_, T> {
    stream.lock().unwrap_or_else(PoisonError::into_inner)
}
