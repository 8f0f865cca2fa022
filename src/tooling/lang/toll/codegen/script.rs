//! The whole script: the pool, the search for the path, and each path or its call.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    assembly::assemble,
    paths::{PathSteps, path_steps},
    pool::Pool,
    slots::allot,
};
use crate::{
    consensus::{crypto::sha256, opcode::Opcode, value::Value},
    tooling::lang::{
        diagnostic::Diagnostic,
        emitter::Emitter,
        language::Language,
        source::{Source, Span},
        toll::{
            contract::Contract,
            limits::Work,
            program::{HiddenBody, PathCode, Program},
            steps::{Arm, Branch, Reason, Step, When},
        },
    },
};

/// How many of the names that share a slot the debugger shows.
const SHOWN_NAMES: usize = 3;

/// Writes the script to `out`.
pub(crate) fn generate(
    source: &Source,
    contract: Contract,
    out: &mut Emitter,
) -> Result<Program, Diagnostic> {
    let has_number = contract.paths.len() > 1;
    let mut work = Work::default();
    let mut generated = Vec::new();
    for path in &contract.paths {
        generated.push(path_steps(&contract.nodes, path, has_number, &mut work));
        work.check(source, path.name)?;
    }

    // The script's pool has nothing of a hidden path, which it would reveal.
    let with_paths = generated.iter_mut().zip(&contract.paths);
    let visible =
        with_paths.filter_map(|(code, path)| (!path.is_hidden).then_some(&mut code.steps));
    let pool = Pool::of(&mut visible.collect::<Vec<_>>());

    let mut names = SlotNames::default();
    let (mut paths, mut leaves) = (Vec::new(), Vec::new());
    for (number, (mut code, path)) in generated.into_iter().zip(&contract.paths).enumerate() {
        let own_pool = path.is_hidden.then(|| Pool::of(&mut [&mut code.steps]));
        let slots = settle(
            source,
            &mut code,
            own_pool.as_ref().unwrap_or(&pool),
            &mut names,
        );
        let mut hidden = None;
        leaves.push(match own_pool {
            Some(own_pool) => {
                let body = hidden.insert(hidden_body(source, path.name, &own_pool, code.steps)?);
                let id = Step::Push(Value::binary(&sha256(&body.bytecode)));
                vec![
                    Step::At(path.name),
                    id,
                    Step::Op(Opcode::Call),
                    Step::Enter(number),
                ]
            }
            None => code.steps,
        });
        paths.push(PathCode {
            slots: slots.max(pool.highest_slot()),
            places: code.places,
            hidden,
        });
    }

    let steps = script_steps(contract.name, &pool, leaves);
    assemble(source, &steps, out)?;
    for (slot, names) in names {
        let shown: Vec<&str> = names.into_iter().take(SHOWN_NAMES).collect();
        out.name_variable(slot, shown.join("/"));
    }
    Ok(Program {
        contract,
        steps,
        script_bytes: out.offset() as u64,
        paths,
    })
}

type SlotNames<'a> = BTreeMap<u32, BTreeSet<&'a str>>;

/// Gives a path's variables and constants their slots, and returns the highest.
fn settle<'a>(
    source: &'a Source,
    code: &mut PathSteps,
    pool: &Pool,
    names: &mut SlotNames<'a>,
) -> u32 {
    let slots = allot(&mut code.steps, code.variables.len(), pool.highest_slot());
    pool.rewrite(&mut code.steps);
    for (slot, name) in slots.of_variable.iter().zip(&code.variables) {
        if let (Some(slot), Some(name)) = (slot, name) {
            names.entry(*slot).or_default().insert(source.slice(*name));
        }
    }
    slots.highest
}

fn hidden_body(
    source: &Source,
    name: Span,
    pool: &Pool,
    own: Vec<Step>,
) -> Result<HiddenBody, Diagnostic> {
    let steps: Vec<Step> = [Step::At(name)]
        .into_iter()
        .chain(pool.stores())
        .chain(own)
        .collect();
    let mut out = Emitter::new(source);
    assemble(source, &steps, &mut out)?;
    let compiled = out.finish(Language::Toll)?;
    Ok(HiddenBody {
        steps,
        bytecode: compiled.bytecode,
        map: compiled.map,
    })
}

fn script_steps(name: Span, pool: &Pool, paths: Vec<Vec<Step>>) -> Vec<Step> {
    let mut steps = vec![Step::At(name)];
    steps.extend(pool.stores());
    if paths.len() > 1 {
        steps.extend(is_below(paths.len()));
        steps.push(Step::Check(Reason::BadPath));
    }
    steps.extend(search(name, 0, paths));
    // With one path, its last flag can be the result, and a rejection still tells which it was.
    match steps
        .iter()
        .rposition(Step::is_code)
        .map(|last| (last, &steps[last]))
    {
        Some((last, &Step::Check(reason))) => {
            steps[last] = Step::Verdict(reason);
            // The end of the script is then still mapped to that flag.
            let rest = steps.split_off(last + 1).into_iter();
            steps.extend(rest.filter(|step| !matches!(step, Step::At(_))));
        }
        _ => steps.extend([Step::At(name), Step::Push(Value::flag(true))]),
    }
    steps
}

fn is_below(number: usize) -> [Step; 3] {
    let number = Value::int(number as u32);
    [
        Step::Op(Opcode::Dup),
        Step::Push(number),
        Step::Op(Opcode::Lt),
    ]
}

/// Runs the path whose number is on top, and leaves that there for it. `paths` begin at `first`.
fn search(name: Span, first: usize, mut paths: Vec<Vec<Step>>) -> Vec<Step> {
    if paths.len() == 1 {
        return paths.remove(0);
    }
    let high = paths.split_off(paths.len() / 2);
    let middle = first + paths.len();
    let test = [Step::At(name)].into_iter().chain(is_below(middle));
    let arms = vec![Arm {
        test: test.chain([Step::Op(Opcode::If)]).collect(),
        when: When::PathBelow(middle),
        body: search(name, first, paths),
    }];
    let otherwise = search(name, middle, high);
    vec![Step::Branch(Branch { arms, otherwise })]
}
