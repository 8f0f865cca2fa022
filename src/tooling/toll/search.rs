//! The cheapest of a contract's paths.

use std::{collections::BTreeSet, ops::Range};

use super::{
    assets::Assets,
    contract::Contract,
    error::{Missing, SpendError},
    route::Route,
    spender::Setting,
};
use crate::{
    consensus::{policy::Policy, value::Value},
    tooling::lang::{
        Diagnostic,
        diagnostic::quoted,
        suggest,
        toll::{contract::Path, literals::read_literal},
    },
};

/// Why a path cannot be tried.
enum Unfit {
    Lacks(Vec<String>),
    Mistyped(String, Diagnostic),
}

impl Contract {
    /// The cheapest open way. Of equals it is that of the first path.
    pub(super) fn cheapest(&self, setting: Setting<'_>) -> Result<Route, SpendError> {
        self.check_assets(setting.assets, setting.policy)?;
        // One that the policy refuses is kept only so that the refusal can be told.
        let rank = |route: &Route| (route.excess.is_some(), route.gas);
        let mut best: Option<Route> = None;
        let (mut missing, mut mistyped) = (Vec::new(), None);
        let mut has_tried = false;
        for path in self.wanted_paths(setting.assets)? {
            let needs = match self.arguments(&self.paths()[path], setting.assets) {
                Ok(arguments) => {
                    let route = Route::find(self, path, arguments, setting)?;
                    has_tried |= !route.arguments.is_empty();
                    if route.lacks.is_empty() {
                        if best.as_ref().is_none_or(|best| rank(&route) < rank(best)) {
                            best = Some(route);
                        }
                        continue;
                    }
                    route.lacks
                }
                Err(Unfit::Lacks(needs)) => needs,
                Err(Unfit::Mistyped(need, error)) => {
                    mistyped.get_or_insert(error);
                    vec![need]
                }
            };
            let path = self.path_name(path);
            missing.push(Missing { path, needs });
        }
        // One name may have another type in another path. If no path took it, it is a mistake.
        if let Some(error) = mistyped.filter(|_| !has_tried) {
            return Err(SpendError::Invalid(error));
        }
        best.ok_or(SpendError::Unsatisfiable(missing))
    }

    fn check_assets(&self, assets: &Assets, policy: &Policy) -> Result<(), SpendError> {
        if let Some(key) = assets
            .keys
            .values()
            .find(|key| key.scheme() != policy.scheme)
        {
            let message = format!(
                "a key is for {}, but the policy's scheme is {}",
                key.scheme(),
                policy.scheme
            );
            return Err(SpendError::invalid(
                message,
                "use a key of that scheme, or name the chain's",
            ));
        }
        let declared = self.paths().iter().flat_map(|path| &path.arguments);
        let names: BTreeSet<&str> = declared
            .map(|(argument, _)| self.text(argument.name))
            .collect();
        match assets
            .arguments
            .keys()
            .find(|name| !names.contains(name.as_str()))
        {
            Some(unknown) => Err(unknown_name("no path has an argument", unknown, names)),
            None => Ok(()),
        }
    }

    fn wanted_paths(&self, assets: &Assets) -> Result<Range<usize>, SpendError> {
        let Some(name) = &assets.path else {
            return Ok(0..self.paths().len());
        };
        let names = || self.paths().iter().map(|path| self.text(path.name));
        match names().position(|known| known == name) {
            Some(path) => Ok(path..path + 1),
            None => Err(unknown_name("the contract has no path", name, names())),
        }
    }

    fn arguments(&self, path: &Path, assets: &Assets) -> Result<Vec<Value>, Unfit> {
        let (mut values, mut lacks) = (Vec::new(), Vec::new());
        for (argument, _) in &path.arguments {
            let (name, ty) = (self.text(argument.name), &argument.ty);
            let need = || format!("the argument `{name}: {ty}`");
            let Some(literal) = assets.arguments.get(name) else {
                lacks.push(need());
                continue;
            };
            let value = read_literal(
                &format!("--arg {name}"),
                literal,
                ty,
                self.prefix.as_deref(),
            );
            values.push(value.map_err(|error| Unfit::Mistyped(need(), error))?);
        }
        if lacks.is_empty() {
            Ok(values)
        } else {
            Err(Unfit::Lacks(lacks))
        }
    }
}

fn unknown_name<'a>(
    message: &str,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> SpendError {
    let error = Diagnostic::error(format!("{message} {}", quoted(name)))
        .with_hint("`tollscript summary` lists the paths and their arguments")
        .with_suggestion(suggest(name, known));
    SpendError::Invalid(error)
}
