//! Time per unit of gas.

use std::{cell::Cell, hint::black_box, time::Instant};

use ed25519_dalek::{Signature, Signer, SigningKey, Verifier, VerifyingKey};
use tollscript::{
    Answer, Context, Engine, ErrorKind, HostCall, Machine, Mode, Opcode, Policy, Value, Verdict,
    bytecode::Builder,
};

use crate::fastest;

const MOST_SETUP_GAS: u64 = 1 << 40;

/// A chain that has every fact at hand. Host function 0 starts the clock, and 1 pushes an int.
#[derive(Default)]
struct Chain {
    /// When the clock started, and the gas that was left.
    started: Cell<Option<(Instant, u64)>>,
    stops_at_the_start: bool,
}

impl Context for Chain {
    fn height(&self) -> Answer<u32> {
        Ok(1)
    }
    fn total_coins(&self) -> Answer<u64> {
        Ok(1)
    }
    fn slash(&self) -> Answer<bool> {
        Ok(true)
    }
    fn oracle_root(&self) -> Answer<[u8; 32]> {
        Ok([1; 32])
    }
    fn accounts_root(&self) -> Answer<[u8; 32]> {
        Ok([2; 32])
    }
    fn channels_root(&self) -> Answer<[u8; 32]> {
        Ok([3; 32])
    }
    fn tx_hash(&self) -> Answer<[u8; 32]> {
        Ok([4; 32])
    }
    fn caller(&self) -> Answer<Vec<u8>> {
        Ok(vec![5; 9])
    }
    fn address_of_id(&self, _: &[u8]) -> Answer<Vec<u8>> {
        Ok(vec![6; 32])
    }
    fn tx_field(&self, _: u32) -> Answer<Value> {
        Ok(Value::long(7))
    }

    fn host(&self, number: u32, call: &mut HostCall<'_>) -> Answer<()> {
        if number > 0 || self.started.get().is_some() {
            return call.push(Value::int(number));
        }
        self.started.set(Some((Instant::now(), call.gas_left())));
        if self.stops_at_the_start {
            Err(ErrorKind::OutOfGas.into())
        } else {
            Ok(())
        }
    }
}

/// The gas that `script` uses before it starts the clock.
fn setup_gas(script: &[u8], policy: &Policy) -> Result<u64, String> {
    let chain = Chain {
        stops_at_the_start: true,
        ..Chain::default()
    };
    let end = Machine::new().run(Mode::Execute, script, &[], &chain, policy);
    let (_, gas_left) = chain.started.get().ok_or_else(|| format!("{end:?}"))?;
    Ok(policy.max_gas - gas_left)
}

/// Runs the script of an [`Attack`](crate::hostile::Attack) until `gas` or the RAM runs out, and
/// gives its loop's nanoseconds per unit of gas.
///
/// # Errors
/// How the script ended, if it was in any other way.
pub fn time_loop(script: &[u8], engine: Engine, policy: &Policy, gas: u64) -> Result<f64, String> {
    let mut policy = policy.clone();
    (policy.host, policy.max_gas, policy.max_script_bytes) = (true, MOST_SETUP_GAS, 1 << 24);
    let setup_gas = setup_gas(script, &policy)?;
    // A long setup earns a long loop, so that the loop gets round its large operands.
    policy.max_gas = setup_gas + gas.max(setup_gas / 2);
    let chain = Chain::default();
    let mut machine = Machine::with_engine(engine);
    let verdict = machine
        .run(Mode::Execute, script, &[], &chain, &policy)
        .map_err(|failure| failure.to_string())?;
    match (verdict, chain.started.get()) {
        (Verdict::Rejected(end), Some((start, _)))
            // A loop that finds the RAM all but full is too short to time.
            if end.kind == ErrorKind::OutOfGas
                || end.kind == ErrorKind::OutOfRam && end.gas_used - setup_gas > gas / 100 =>
        {
            let loop_gas = end.gas_used - setup_gas;
            // What a loop piles up, it has paid to free. What the setup built, it has not.
            if setup_gas < loop_gas / 100 {
                drop(machine);
            }
            Ok(start.elapsed().as_secs_f64() * 1e9 / loop_gas as f64)
        }
        (verdict, _) => Err(format!("{verdict:?}")),
    }
}

/// A loop that takes less for a unit of gas has done too little to be timed.
pub const LEAST_NANOSECONDS: f64 = 0.001;

/// A script and its witness.
pub type Code = (Vec<u8>, Vec<u8>);

/// The nanoseconds per unit of gas of whole runs from bytes, loading included, however they end.
pub fn time_whole(spends: &[Code], engine: Engine, policy: &Policy) -> f64 {
    let (start, mut gas_used) = (Instant::now(), 0);
    for (script, witness) in spends {
        let mut machine = Machine::with_engine(engine);
        let verdict = machine.run(Mode::Execute, script, witness, &Chain::default(), policy);
        assert!(verdict.is_ok(), "no verdict");
        gas_used += machine.state().gas_used();
    }
    start.elapsed().as_secs_f64() * 1e9 / gas_used as f64
}

/// The tuned path's extra work for each unit of gas, when the script of an attack runs until `gas`
/// is used up. It needs no clock. `None` if the script ends in another way.
pub fn extra_work_per_gas(script: &[u8], engine: Engine, gas: u64) -> Option<f64> {
    let mut policy = Policy::contract();
    (policy.host, policy.max_gas) = (true, gas);
    let mut machine = Machine::with_engine(engine);
    let verdict = machine.run(Mode::Execute, script, &[], &Chain::default(), &policy);
    let end = verdict.ok()?.into_result().err()?;
    (end.kind == ErrorKind::OutOfGas).then(|| machine.extra_work() as f64 / gas as f64)
}

/// A loop of checks of valid signatures by distinct keys over `data_length` bytes.
pub fn signature_loop(data_length: usize) -> Vec<u8> {
    let data = vec![9; data_length];
    let mut script = Builder::new();
    let again = script.label();
    script
        .binary(&data)
        .op(Opcode::ToR)
        .int(0)
        .op(Opcode::Host)
        .bind(again);
    for index in 0..16 {
        let signer = SigningKey::from_bytes(&[index; 32]);
        script
            .binary(&signer.sign(&data).to_bytes())
            .op(Opcode::CopyR);
        script
            .binary(signer.verifying_key().as_bytes())
            .ops(&[Opcode::VerifySig, Opcode::Drop]);
    }
    script.jump(again).finish().expect("a script")
}

/// The time for a unit of gas that all others are set beside: that of ed25519-dalek's `verify`, from
/// the key's bytes, at 20,000 gas. It does not move when our own check gets faster.
pub struct Scale {
    signed: Vec<([u8; 32], Signature)>,
    /// The least so far, in nanoseconds.
    pub least: f64,
}

const MESSAGE: [u8; 32] = [9; 32];

impl Default for Scale {
    fn default() -> Self {
        let signers = (0..16).map(|index| SigningKey::from_bytes(&[index; 32]));
        let signed = signers.map(|key| (key.verifying_key().to_bytes(), key.sign(&MESSAGE)));
        Self {
            signed: signed.collect(),
            least: f64::INFINITY,
        }
    }
}

impl Scale {
    /// Measures once more.
    pub fn sample(&mut self) {
        let mut check_all = || {
            for (key, signature) in &self.signed {
                let key = VerifyingKey::from_bytes(black_box(key)).expect("a key");
                assert!(key.verify(&MESSAGE, signature).is_ok());
            }
        };
        let [time] = fastest(16, [&mut check_all]);
        self.least = self.least.min(time / (20_000 * self.signed.len()) as f64);
    }
}
