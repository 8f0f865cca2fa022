//! Scripts that try to take the most time for their gas.

mod attack;
mod control;
mod loading;
mod memory;
mod operands;
mod tuned;

use tollscript::Policy;

use attack::Attacks;
pub use attack::{Attack, binary};
pub use loading::{one_shot_scripts, tangled_function};

/// The attacks on a policy with these limits.
pub fn attacks(policy: &Policy) -> Vec<Attack> {
    let mut attacks = Attacks(Vec::new());
    attacks.small_operands();
    attacks.binaries(policy.max_ram);
    attacks.lists(policy.max_ram);
    attacks.huge_values(policy.max_ram);
    attacks.tall_stacks(policy.max_ram);
    attacks.cold_values(policy.max_ram);
    attacks.cold_free_memory(policy.max_ram);
    attacks.variables(policy.max_variables.into());
    attacks.functions(policy.max_functions.into());
    attacks.noise();
    attacks.against_the_tuned_path();
    attacks.no_room();
    attacks.exit_chains();
    attacks.break_even();
    attacks.0
}
