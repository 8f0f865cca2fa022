//! What the compiler proves of each path, and what it warns of.

mod outputs;
mod signers;
mod ways;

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
    for path in &contract.paths {
        if path.is_open {
            warnings.extend(outputs::given_away(source, nodes, path));
        } else {
            signers::check_signed(source, nodes, path, scheme, &mut work)?;
        }
        outputs::check_counted_once(source, nodes, path, &mut work)?;
        warnings.extend(outputs::shared_with_other_coins(source, nodes, path));
    }
    Ok(warnings)
}
