//! What `trace` and `debug` share: a session from their flags.

use std::io::BufRead;

use clap::Args;
use tollscript::{
    Mode, Policy,
    workbench::{Printed, Session},
};

use crate::{
    exit::{Exit, Stop},
    spend::{Spend, SpendFlags},
};

#[derive(Debug, Args)]
pub(super) struct Watching {
    /// Judge the result as `verify` does; the default with a witness
    #[arg(long)]
    verify: bool,
    /// Only execute, as `run` does; the default without a witness
    #[arg(long, conflicts_with = "verify")]
    run: bool,
    #[command(flatten)]
    pub(super) spend: SpendFlags,
}

impl Watching {
    fn mode(&self) -> Mode {
        if self.verify || (self.spend.witness.is_some() && !self.run) {
            Mode::Verify
        } else {
            Mode::Execute
        }
    }

    pub(super) fn load(&self) -> Result<Spend, Stop> {
        self.spend.load(if self.mode() == Mode::Verify {
            Policy::transaction()
        } else {
            Policy::program()
        })
    }

    /// Gives `watch` a session in which the program reads `input`.
    pub(super) fn watch(
        &self,
        spend: &Spend,
        input: impl BufRead,
        watch: impl FnOnce(&Session<'_>) -> Exit,
    ) -> Exit {
        let printed = Printed::default();
        let host = self.spend.host(input, printed.clone())?;
        let context = host.over(&spend.facts);
        let session = Session::new(
            self.mode(),
            &spend.script,
            spend.witness.as_ref(),
            &context,
            &spend.policy,
        );
        watch(&session.dry_run(self.spend.dry_run).showing(printed))
    }
}
