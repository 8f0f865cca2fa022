//! The code of a path's statements.

use super::{early_reads::early_reads, generator::Generator};
use crate::tooling::lang::{
    source::Span,
    toll::{
        contract::{Block, Id, Nodes, Path, Statement},
        limits::Work,
        steps::{Arm, Need, Step, When},
    },
};

/// A path's code, with variables that have no slots yet.
pub(super) struct PathSteps {
    pub(super) steps: Vec<Step>,
    /// Each variable's name, if it has one.
    pub(super) variables: Vec<Option<Span>>,
    pub(super) places: u32,
}

pub(super) fn path_steps(
    nodes: &Nodes,
    path: &Path,
    has_number: bool,
    work: &mut Work,
) -> PathSteps {
    let mut code = Generator::new(nodes, work, path.name);
    let steps = code.capture(|code| {
        code.header(path, has_number);
        code.block(&path.body);
    });
    PathSteps {
        steps,
        variables: code.variables,
        places: code.places,
    }
}

impl Generator<'_> {
    fn block(&mut self, block: &[Statement]) {
        for field in early_reads(self.nodes, block) {
            self.store(field, None);
        }
        for statement in block {
            match statement {
                Statement::Require(span, condition) => {
                    self.add(Step::Need(Need::Reached, *span))
                        .condition(condition);
                }
                Statement::Let { name, value } => self.store(*value, Some(*name)),
                Statement::If { arms, otherwise } if arms.is_empty() => self.block(otherwise),
                Statement::If { arms, otherwise } => {
                    self.branch(arms, Self::arm_of_if, |code| code.block(otherwise));
                }
            }
        }
    }

    /// Puts a value in a variable. If one holds it already, it cannot reject here.
    fn store(&mut self, id: Id, name: Option<Span>) {
        self.at(self.nodes[id].span, |code| {
            code.need(Need::Value(id));
            if code.holder(id).is_none() {
                code.compute(id);
                let variable = code.hold(id, name);
                code.add(Step::Store(variable));
            }
        });
    }

    fn arm_of_if(&mut self, (test, block): &(Id, Block)) -> Arm {
        self.at(self.nodes[*test].span, |code| {
            let flag = |code: &mut Self| code.need(Need::Value(*test)).test(*test, true);
            code.arm(When::Is(*test, true), flag, |code| code.block(block))
        })
    }
}
