//! A Toll contract and a spend with made-up keys.

use serde::Deserialize;
use tollscript::{
    lang::{Options, Source},
    toll,
};

use crate::{
    arguments::file,
    contracts::pairs,
    data::{Data, record},
    error::Error,
};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Rehearse {
    source: String,
    statements: String,
}

pub(crate) fn rehearse(arguments: Rehearse) -> Result<Data, Error> {
    let source = Source::new("script", &arguments.source);
    let made = toll::rehearse(&source, &arguments.statements, &Options::default())?;
    let (witness, facts) = made.spend.unzip();
    Ok(record!(Rehearsal {
        defines: pairs(made.contract.summary().parameters),
        witness: witness,
        context: facts.as_ref().map(file).transpose()?,
    }))
}
