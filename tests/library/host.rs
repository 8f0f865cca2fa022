//! Host functions at the limits of gas, RAM, depth and the stack.

use tollscript::{
    Answer, Context, ContextError, ErrorKind, HostCall, Opcode, Outcome, Policy, Value,
    bytecode::Builder,
};

use crate::{nested, run};

type Function = fn(&mut HostCall<'_>) -> Answer<()>;

struct Host(Function);

impl Context for Host {
    fn host(&self, _: u32, call: &mut HostCall<'_>) -> Answer<()> {
        self.0(call)
    }
}

const MAX_RAM: u64 = 4_096;

/// Runs `function` on a stack of one int.
#[track_caller]
fn call(function: Function) -> Result<Outcome, ErrorKind> {
    let mut policy = Policy::program();
    policy.max_ram = MAX_RAM;
    run(
        &Builder::new()
            .int(7)
            .int(0)
            .op(Opcode::Host)
            .finish()
            .unwrap(),
        &Host(function),
        &policy,
    )
}

fn of_size(ram: u64) -> Value {
    Value::binary(&vec![1; ram as usize - 16])
}

#[test]
fn all_the_gas_can_be_charged_and_no_more() {
    assert_eq!(
        call(|call| call.charge(call.gas_left())).unwrap().gas_used,
        Policy::program().max_gas
    );
    assert_eq!(
        call(|call| call.charge(call.gas_left() + 1)),
        Err(ErrorKind::OutOfGas)
    );
    assert_eq!(call(|call| call.charge(u64::MAX)), Err(ErrorKind::OutOfGas));
}

#[test]
fn a_push_is_paid_for() {
    let unpaid: Function = |call| {
        call.charge(call.gas_left())
            .and_then(|()| call.push(Value::nil()))
    };
    assert_eq!(call(unpaid), Err(ErrorKind::OutOfGas));
    let small = call(|call| call.push(of_size(100))).unwrap();
    assert!(small.gas_used < call(|call| call.push(of_size(1_000))).unwrap().gas_used);
}

#[test]
fn all_the_ram_can_be_filled_and_no_more() {
    assert_eq!(
        call(|call| call.push(of_size(call.ram_left())))
            .unwrap()
            .ram_peak,
        MAX_RAM
    );
    assert_eq!(
        call(|call| call.push(of_size(call.ram_left() + 1))),
        Err(ErrorKind::OutOfRam)
    );
    assert_eq!(
        call(|call| call.pop().and_then(|_| call.push(of_size(MAX_RAM))))
            .unwrap()
            .ram_peak,
        MAX_RAM
    );
}

#[test]
fn a_push_may_be_64_deep() {
    assert_eq!(
        call(|call| call.push(nested(64))).unwrap().stack,
        [Value::int(7), nested(64)]
    );
    assert_eq!(call(|call| call.push(nested(65))), Err(ErrorKind::TooDeep));
}

#[test]
fn a_pop_checks_for_a_value_and_its_type() {
    assert_eq!(
        call(|call| call.pop_int().and_then(|_| call.pop().map(drop))),
        Err(ErrorKind::StackUnderflow)
    );
    assert_eq!(
        call(|call| call.pop_long().map(drop)),
        Err(ErrorKind::TypeMismatch)
    );
}

#[test]
fn the_first_limit_that_is_hit_rejects_whatever_the_function_makes_of_it() {
    let swallows: Function = |call| call.push(of_size(MAX_RAM)).or(Ok(()));
    let goes_on: Function = |call| call.push(nested(65)).or_else(|_| call.charge(u64::MAX));
    let blames_the_node: Function = |call| call.charge(u64::MAX).map_err(ContextError::node);
    assert_eq!(
        [swallows, goes_on, blames_the_node].map(call),
        [ErrorKind::OutOfRam, ErrorKind::TooDeep, ErrorKind::OutOfGas].map(Err)
    );
}

#[test]
fn a_function_sees_the_stack_without_its_number() {
    let copied = call(|call| call.push(Value::list(call.stack().to_vec()))).unwrap();
    assert_eq!(copied.stack, [Value::int(7), Value::list([Value::int(7)])]);
}
