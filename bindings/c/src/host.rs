//! What a host function may do to the machine.

use tollscript::{Answer, ContextError, HostCall};

use crate::{
    pointers::without_panic,
    value::{TollscriptValue, owned},
};

/// A host function's access to the stack and the meters, until it returns. Once one of its calls
/// fails, the script is rejected whatever the function then answers.
pub struct TollscriptHostCall<'a, 'machine> {
    call: &'a mut HostCall<'machine>,
    first_error: Option<ContextError>,
}

impl<'a, 'machine> TollscriptHostCall<'a, 'machine> {
    pub(crate) fn new(call: &'a mut HostCall<'machine>) -> Self {
        Self {
            call,
            first_error: None,
        }
    }

    pub(crate) fn finish(self) -> Answer<()> {
        self.first_error.map_or(Ok(()), Err)
    }

    fn attempt<T>(&mut self, work: impl FnOnce(&mut HostCall<'_>) -> Answer<T>) -> Option<T> {
        let answer = without_panic(|| work(self.call)).map_err(ContextError::node);
        match answer.flatten() {
            Ok(answer) => Some(answer),
            Err(error) => {
                self.first_error.get_or_insert(error);
                None
            }
        }
    }
}

/// Takes the top value. NULL if the stack is empty.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_host_pop(
    call: Option<&mut TollscriptHostCall<'_, '_>>,
) -> Option<Box<TollscriptValue>> {
    owned(call?.attempt(|call| call.pop())?)
}

/// Pushes `value`, which it takes over, and pays for its size. False if a limit is hit.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_host_push(
    call: Option<&mut TollscriptHostCall<'_, '_>>,
    value: Option<Box<TollscriptValue>>,
) -> bool {
    let push = |call: &mut HostCall<'_>| match value {
        Some(value) => call.push(value.0),
        None => Err(ContextError::node("a host function pushed NULL")),
    };
    call.and_then(|call| call.attempt(push)).is_some()
}

/// Pays for work that is about to be done. False if the gas has run out: then do not do it.
#[unsafe(no_mangle)]
pub extern "C" fn tollscript_host_charge(
    call: Option<&mut TollscriptHostCall<'_, '_>>,
    gas: u64,
) -> bool {
    let charge = |call: &mut HostCall<'_>| call.charge(gas);
    call.and_then(|call| call.attempt(charge)).is_some()
}
