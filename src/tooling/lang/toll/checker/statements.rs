//! The contract, its paths and their statements.

use std::collections::HashMap;

use super::scope::{Checked, Checker, Role, Typed};
use crate::{
    consensus::value::Value,
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        source::Span,
        toll::{
            contract::{
                Block, Condition, Contract, Declared, Id, Kind, Path, Statement, impossibility,
            },
            limits::{MAX_ARGUMENTS, MAX_VALUE_BYTES},
            operations::Operation,
            syntax::tree::{self, Declaration, Expression},
            types::Type,
        },
    },
};

impl Checker<'_> {
    /// The contract with these values of its parameters, and the warnings of unused names and of
    /// conditions that are never met.
    pub(crate) fn contract(
        mut self,
        tree: &tree::Contract,
        values: &[Value],
    ) -> Checked<(Contract, Vec<Diagnostic>)> {
        if tree.paths.is_empty() {
            let message = "this contract has no path, so its coins could never be spent";
            return Err(self.error(tree.name, message, "add `path name() { require …; }`"));
        }
        let paths = self.scoped(|checker| {
            checker.declare(tree, values)?;
            let mut names = HashMap::new();
            let mut paths = Vec::new();
            for path in &tree.paths {
                if let Some(first) = names.insert(checker.text(path.name), path.name) {
                    return Err(checker.named_twice(first, path.name));
                }
                paths.push(checker.scoped(|checker| checker.path(path))?);
            }
            Ok(paths)
        })?;
        let unused = self.take_unused();
        let unused = unused.into_iter().map(|unused| self.unused_warning(unused));
        let never_met = self
            .never_met
            .iter()
            .map(|span| self.never_met_warning(*span));
        let warnings = never_met.chain(unused).collect();
        let parameters = tree.parameters.iter().map(declared);
        let contract = Contract {
            name: tree.name,
            parameters: parameters.zip(values.iter().cloned()).collect(),
            state: self.state,
            paths,
            nodes: self.nodes,
        };
        Ok((contract, warnings))
    }

    /// Brings the parameters and the fields of `state` into scope.
    pub(crate) fn declare(&mut self, tree: &tree::Contract, values: &[Value]) -> Checked<()> {
        for (Declaration { name, ty }, value) in tree.parameters.iter().zip(values) {
            let id = self.constant(value.clone(), *name)?;
            if *ty.innermost() == Type::Key {
                self.check_keys(id, *name)?;
            }
            self.bind(*name, Role::Parameter, Typed { id, ty: ty.clone() })?;
        }
        let mut names = HashMap::new();
        for field in &tree.state {
            let Declaration { name, ty } = field;
            if matches!(ty, Type::Bool | Type::Array(..)) || ty.lengths().varies() {
                let message = format!("a field of `state` cannot be a `{ty}`");
                let hint = "it is an int, key, address, digest or `bytes[N]`";
                return Err(self.error(*name, message, hint));
            }
            if let Some(first) = names.insert(self.text(*name), *name) {
                return Err(self.named_twice(first, *name));
            }
            self.state.push(declared(field));
            let place = (self.state_bytes, ty.clone());
            self.state_fields.insert(self.text(*name), place);
            self.state_bytes += ty.lengths().most;
            if self.state_bytes > MAX_VALUE_BYTES {
                let message = format!("`state` passes the limit of {MAX_VALUE_BYTES} bytes here");
                return Err(self.error(*name, message, "keep a digest of long data"));
            }
        }
        Ok(())
    }

    /// Gives a parameter a value, in the place of any that it has. Only a test does that.
    pub(crate) fn assign(
        &mut self,
        Declaration { name, ty }: &Declaration,
        value: Value,
    ) -> Checked<()> {
        let id = self.constant(value, *name)?;
        self.forget(*name);
        self.bind(*name, Role::Parameter, Typed { id, ty: ty.clone() })
    }

    fn unused_warning(&self, (name, role): (Span, Role)) -> Diagnostic {
        let (code, what) = match role {
            Role::Parameter => ("unused_parameter", "parameter"),
            Role::Argument => ("unused_argument", "argument"),
            Role::Let => ("unused_let", "name"),
        };
        let message = format!("the {what} {} is never used", quoted(self.text(name)));
        Diagnostic::warning(message)
            .at(self.source.locate(name))
            .with_code(code)
            .with_hint(format!("use it, remove it, or write `// allow: {code}`"))
    }

    fn never_met_warning(&self, condition: Span) -> Diagnostic {
        Diagnostic::warning("no spend can meet this, so a way through it is never taken")
            .at(self.source.locate(condition))
            .with_code("never_met")
            .with_hint("change the constants (a height is from 0 to 2^32 - 1), or write `// allow: never_met`")
    }

    fn path(&mut self, path: &tree::Path) -> Checked<Path> {
        let mut arguments = Vec::new();
        for (index, argument) in path.arguments.iter().enumerate() {
            let Declaration { name, ty } = argument;
            if matches!(ty, Type::Array(..)) {
                let hint = "give the path one argument for each element";
                return Err(self.error(*name, "an array can only be a parameter", hint));
            }
            if index == MAX_ARGUMENTS {
                let message =
                    format!("the path passes the limit of {MAX_ARGUMENTS} arguments here");
                return Err(self.error(*name, message, "join some as one of `bytes[N]`"));
            }
            let value = self.result(
                Operation::Argument(name.range().start),
                Vec::new(),
                ty.clone(),
                *name,
            )?;
            arguments.push((declared(argument), value.id));
            self.bind(*name, Role::Argument, value)?;
        }
        let body = self.block(&path.body, true)?;
        if let Some(cause) = impossibility(&body) {
            let name = quoted(self.text(path.name));
            let message = format!("the path {name} can never be taken: this is always false");
            let error = self.error(cause, message, "change the constants, or remove the path");
            return Err(error.also_at(self.source.locate(path.name), "in this path"));
        }
        Ok(Path {
            name: path.name,
            is_open: path.is_open,
            is_hidden: path.is_hidden,
            arguments,
            body,
        })
    }

    fn block(&mut self, statements: &[tree::Statement], is_reachable: bool) -> Checked<Block> {
        self.scoped(|checker| {
            let mut block = Vec::new();
            let mut impossible = None;
            for statement in statements {
                let is_reachable = is_reachable && impossible.is_none();
                let check = |checker: &mut Self| checker.statement(statement);
                let Some(statement) = checker.reachable_if(is_reachable, check)? else {
                    continue;
                };
                if impossibility(std::slice::from_ref(&statement)).is_some() {
                    impossible.get_or_insert(statement);
                } else {
                    block.push(statement);
                }
            }
            Ok(impossible.map_or(block, |statement| vec![statement]))
        })
    }

    /// A `let` of a constant gives nothing to run.
    fn statement(&mut self, statement: &tree::Statement) -> Checked<Option<Statement>> {
        Ok(match statement {
            tree::Statement::Require(span, condition) => {
                Some(Statement::Require(*span, self.condition(condition)?))
            }
            tree::Statement::Let(name, expression) => {
                let (name, value) = (*name, self.define(*name, expression)?);
                let is_constant = self.nodes.constant(value).is_some();
                (!is_constant).then_some(Statement::Let { name, value })
            }
            tree::Statement::If(arms, otherwise) => Some(self.branches(arms, otherwise)?),
        })
    }

    fn define(&mut self, name: Span, expression: &Expression) -> Checked<Id> {
        let value = self.value(expression)?;
        let id = value.id;
        self.bind(name, Role::Let, value)?;
        Ok(id)
    }

    fn branches(
        &mut self,
        written: &[(Expression, Vec<tree::Statement>)],
        written_otherwise: &[tree::Statement],
    ) -> Checked<Statement> {
        let mut arms = Vec::new();
        // What stands for the `else` once a test is known to hold.
        let mut settled = None;
        for (expression, statements) in written {
            let is_tested = settled.is_none();
            let check = |checker: &mut Self| checker.typed(expression, &Type::Bool);
            let test = self.reachable_if(is_tested, check)?;
            let truth = self.nodes.truth(test);
            let block = self.block(statements, is_tested && truth != Some(false))?;
            // A test such as `x > 0 and false` is known, but still runs, as it may reject.
            let runs = self.nodes.constant(test).is_none();
            match (truth, runs) {
                _ if !is_tested => {}
                (None, _) => arms.push((test, block)),
                (Some(false), false) => {}
                (Some(false), true) => arms.push((test, vec![impossible(expression.span)])),
                (Some(true), false) => settled = Some(block),
                (Some(true), true) => {
                    arms.push((test, block));
                    settled = Some(vec![impossible(expression.span)]);
                }
            }
        }
        let otherwise = self.block(written_otherwise, settled.is_none())?;
        let otherwise = settled.unwrap_or(otherwise);
        if arms.iter().all(|(_, block)| impossibility(block).is_some())
            && let Some(cause) = impossibility(&otherwise)
        {
            return Ok(impossible(cause));
        }
        Ok(Statement::If { arms, otherwise })
    }
}

fn impossible(span: Span) -> Statement {
    let kind = Kind::Impossible;
    Statement::Require(span, Condition { span, kind })
}

fn declared(declaration: &Declaration) -> Declared {
    Declared {
        name: declaration.name,
        ty: declaration.ty.clone(),
    }
}
