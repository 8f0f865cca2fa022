//! What a host function may do to the machine.

use core::fmt;

use super::answer::Answer;
use crate::consensus::{error::ErrorKind, value::Value};

/// The VM's side of a [`HostCall`].
pub(crate) trait HostMachine {
    fn stack(&self) -> &[Value];
    fn pop(&mut self) -> Option<Value>;
    fn push(&mut self, value: Value) -> Result<(), ErrorKind>;
    fn charge(&mut self, gas: u64) -> Result<(), ErrorKind>;
    fn gas_left(&self) -> u64;
    fn ram_left(&self) -> u64;
}

/// A host function's access to the stack and the meters.
///
/// Once a limit is hit the script is rejected, even if the function swallows the error.
///
/// ```
/// use tollscript::{Answer, Context, ContextError, HostCall, Policy, Value, execute};
///
/// struct Chain;
/// impl Context for Chain {
///     fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
///         if number != 1 {
///             return Err(ContextError::UNAVAILABLE);
///         }
///         call.charge(10)?;
///         let square = call.pop_int()?;
///         call.push(Value::int(square.isqrt()))
///     }
/// }
///
/// let script = [0x03, 81, 0x8d, 0xca]; // 81 1 host
/// let outcome = execute(&script, &[], &Chain, &Policy::program())?.into_result()?;
/// assert_eq!(outcome.stack, [Value::int(9)]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct HostCall<'a> {
    machine: &'a mut dyn HostMachine,
    limit_hit: Option<ErrorKind>,
}

impl<'a> HostCall<'a> {
    pub(crate) fn new(machine: &'a mut dyn HostMachine) -> Self {
        Self {
            machine,
            limit_hit: None,
        }
    }

    pub(crate) fn limit_hit(&self) -> Option<ErrorKind> {
        self.limit_hit
    }

    /// The stack, bottom first, without the function's number.
    pub fn stack(&self) -> &[Value] {
        self.machine.stack()
    }

    /// Takes the top value.
    ///
    /// # Errors
    /// `stack_underflow`.
    pub fn pop(&mut self) -> Answer<Value> {
        Ok(self.machine.pop().ok_or(ErrorKind::StackUnderflow)?)
    }

    /// Takes the top value, which must be an int.
    ///
    /// # Errors
    /// `stack_underflow` or `type_mismatch`.
    pub fn pop_int(&mut self) -> Answer<u32> {
        Ok(self.pop()?.as_int().ok_or(ErrorKind::TypeMismatch)?)
    }

    /// Takes the top value, which must be a long.
    ///
    /// # Errors
    /// `stack_underflow` or `type_mismatch`.
    pub fn pop_long(&mut self) -> Answer<i64> {
        Ok(self.pop()?.as_long().ok_or(ErrorKind::TypeMismatch)?)
    }

    /// Pushes `value`, and pays for its size as for any value from the context. It must fit the RAM
    /// that is left now, so pop the operands first.
    ///
    /// # Errors
    /// `too_deep`, `out_of_gas` or `out_of_ram`.
    pub fn push(&mut self, value: Value) -> Answer<()> {
        self.metered(|machine| machine.push(value))
    }

    /// Pays `gas` for work that is about to be done. 20,000 buys the time of a signature check.
    ///
    /// # Errors
    /// `out_of_gas`.
    pub fn charge(&mut self, gas: u64) -> Answer<()> {
        self.metered(|machine| machine.charge(gas))
    }

    /// The gas that is left.
    pub fn gas_left(&self) -> u64 {
        self.machine.gas_left()
    }

    /// The RAM that is left. Check it before building a large value.
    pub fn ram_left(&self) -> u64 {
        self.machine.ram_left()
    }

    /// Does `work` unless a limit has been hit, and remembers the first that is.
    fn metered(
        &mut self,
        work: impl FnOnce(&mut dyn HostMachine) -> Result<(), ErrorKind>,
    ) -> Answer<()> {
        if self.limit_hit.is_none() {
            self.limit_hit = work(self.machine).err();
        }
        match self.limit_hit {
            Some(kind) => Err(kind.into()),
            None => Ok(()),
        }
    }
}

impl fmt::Debug for HostCall<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("HostCall")
            .field("stack", &self.stack())
            .finish_non_exhaustive()
    }
}
