//! A compiled contract, as the planner needs it.

use super::{contract::Contract, steps::Step};
use crate::{
    consensus::opcode::Opcode,
    tooling::lang::{compiled::Attachment, source::Span, source_map::SourceMap},
};

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) contract: Contract,
    pub(crate) steps: Vec<Step>,
    pub(crate) script_bytes: u64,
    /// One for each of the contract's.
    pub(crate) paths: Vec<PathCode>,
}

impl Attachment for Program {}

impl Program {
    /// Each hidden path's name and function.
    pub(crate) fn hidden_paths(&self) -> impl Iterator<Item = (Span, &HiddenBody)> {
        let paths = self.contract.paths.iter().zip(&self.paths);
        paths.filter_map(|(path, code)| Some((path.name, code.hidden.as_ref()?)))
    }
}

#[derive(Debug)]
pub(crate) struct PathCode {
    /// The highest slot that every spend of it writes.
    pub(crate) slots: u32,
    pub(crate) places: u32,
    pub(crate) hidden: Option<HiddenBody>,
}

/// The function of a hidden path.
#[derive(Debug)]
pub(crate) struct HiddenBody {
    pub(crate) steps: Vec<Step>,
    pub(crate) bytecode: Vec<u8>,
    pub(in crate::tooling::lang) map: SourceMap,
}

impl HiddenBody {
    /// What a witness begins with.
    pub(crate) fn definition(&self) -> Vec<u8> {
        let (opener, closer) = (Opcode::Define.byte(), Opcode::EndDefine.byte());
        [&[opener], &self.bytecode[..], &[closer]].concat()
    }
}
