//! The flags that choose a policy and a context.

use clap::{
    Args, ValueHint,
    builder::{PossibleValuesParser, TypedValueParser},
};
use tollscript::{
    Facts, Policy,
    cases::{read_context, read_policy},
    crypto::Scheme,
    lang::suggest,
};

use crate::{exit::Stop, input::Input};

#[derive(Debug, Args)]
#[command(next_help_heading = "Policy")]
pub(crate) struct PolicyFlags {
    /// A preset (transaction, contract, program or standard) or a JSON file
    #[arg(long, value_name = "PRESET|FILE", value_hint = ValueHint::FilePath)]
    policy: Option<Input>,
    /// The gas limit, in place of the policy's
    #[arg(long, value_name = "N", value_parser = parse_count)]
    gas: Option<u64>,
    /// The RAM limit in bytes, in place of the policy's
    #[arg(long, value_name = "N", value_parser = parse_count)]
    ram: Option<u64>,
    /// Switch loops off
    #[arg(long)]
    no_loops: bool,
    /// Switch functions off
    #[arg(long)]
    no_functions: bool,
    /// Require the canonical form of the witness
    #[arg(long)]
    canonical_witness: bool,
    /// The signature scheme, in place of the policy's
    #[arg(long, value_name = "NAME", value_parser = scheme_parser())]
    scheme: Option<Scheme>,
}

pub(crate) fn scheme_parser() -> impl TypedValueParser<Value = Scheme> {
    let names = Scheme::BUILT_IN.iter().map(|scheme| scheme.name());
    PossibleValuesParser::new(names)
        .try_map(|name| Scheme::from_name(&name).ok_or("unknown scheme"))
}

pub(crate) fn parse_count(text: &str) -> Result<u64, &'static str> {
    text.replace('_', "")
        .parse()
        .map_err(|_| "expected a whole number below 2^64, such as 50000 or 50_000")
}

impl PolicyFlags {
    /// Whether `--policy` is given, so that no default counts.
    pub(crate) fn names_a_policy(&self) -> bool {
        self.policy.is_some()
    }

    pub(crate) fn any_is_given(&self) -> bool {
        self.policy.is_some()
            || self.gas.is_some()
            || self.ram.is_some()
            || self.no_loops
            || self.no_functions
            || self.scheme.is_some()
            || self.canonical_witness
    }

    /// `--policy` or else `default`, as the other flags change it.
    pub(crate) fn load(&self, default: Policy) -> Result<Policy, Stop> {
        let mut policy = self.policy.as_ref().map_or(Ok(default), named_policy)?;
        self.adjust(&mut policy);
        policy
            .validate()
            .map_err(|cause| Stop::at("--ram", cause))?;
        Ok(policy)
    }

    /// Whether `--policy` is given.
    pub(crate) fn is_named(&self) -> bool {
        self.policy.is_some()
    }

    pub(crate) fn adjust(&self, policy: &mut Policy) {
        policy.max_gas = self.gas.unwrap_or(policy.max_gas);
        policy.max_ram = self.ram.unwrap_or(policy.max_ram);
        policy.loops &= !self.no_loops;
        policy.functions &= !self.no_functions;
        policy.scheme = self.scheme.unwrap_or(policy.scheme);
        policy.canonical_witness |= self.canonical_witness;
    }
}

fn named_policy(input: &Input) -> Result<Policy, Stop> {
    let name = input.to_string();
    if let Some(preset) = Policy::preset(&name) {
        return Ok(preset);
    }
    if !input.is_stdin() && matches!(input.path().try_exists(), Ok(false)) {
        let hint = match suggest(&name, Policy::PRESETS.iter().copied()) {
            Some(preset) => format!("did you mean `{preset}`?"),
            None => format!("the presets are {}", Policy::PRESETS.join(", ")),
        };
        return Err(Stop::at(
            "--policy",
            format_args!("`{name}` is neither a preset nor a file: {hint}"),
        ));
    }
    read_policy(input.open()?).map_err(|cause| input.fault(cause))
}

/// The facts in a `--context` file, or none.
pub(crate) fn load_context(file: Option<&Input>) -> Result<Facts, Stop> {
    file.map_or(Ok(Facts::default()), |file| {
        read_context(file.open()?).map_err(|cause| file.fault(cause))
    })
}
