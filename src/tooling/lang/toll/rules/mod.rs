//! What the compiler proves of each path, and what it warns of.

mod addresses;
mod heights;
mod outputs;
mod signers;
mod ways;

pub(crate) use self::{addresses::FalseAddresses, outputs::needs_state};
use super::{contract::Contract, limits::Work};
use crate::{
    consensus::crypto::Scheme,
    tooling::lang::{diagnostic::Diagnostic, source::Source},
};

/// The first error, or else the warnings.
pub(super) fn check(
    source: &Source,
    contract: &Contract,
    scheme: Scheme,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let nodes = &contract.nodes;
    let mut work = Work::default();
    let mut warnings = Vec::from_iter(outputs::lost_plain_payments(source, contract));
    warnings.extend(addresses::keys_as_addresses(source, contract));
    for path in &contract.paths {
        if path.is_open {
            warnings.extend(outputs::given_away(source, nodes, path));
        } else {
            signers::check_signed(source, nodes, path, scheme, &mut work)?;
        }
        outputs::check_counted_once(source, nodes, path, &mut work)?;
        warnings.extend(outputs::shared_with_other_coins(source, nodes, path));
        warnings.extend(heights::empty_windows(source, nodes, path));
    }
    Ok(warnings)
}
