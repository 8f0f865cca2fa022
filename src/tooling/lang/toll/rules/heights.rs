//! Finds an `after` and a `before` that a way must both meet, and that leave no height between them.

use std::cmp;

use crate::tooling::lang::{
    diagnostic::Diagnostic,
    source::{Source, Span},
    toll::{
        contract::{Condition, Kind, Nodes, Path, Statement, TimeLock, impossibility},
        operations::number,
    },
};

/// A time lock with a constant height.
#[derive(Clone, Copy)]
struct Lock {
    height: i64,
    span: Span,
}

/// The heights that every way through a part of a path keeps to.
#[derive(Clone, Copy, Default)]
struct Window {
    after: Option<Lock>,
    before: Option<Lock>,
}

impl Window {
    fn start(&self) -> i64 {
        self.after.map_or(i64::MIN, |lock| lock.height)
    }

    fn end(&self) -> i64 {
        self.before.map_or(i64::MAX, |lock| lock.height)
    }

    fn and(self, other: Self) -> Self {
        Self {
            after: cmp::max_by_key(self, other, Self::start).after,
            before: cmp::min_by_key(self, other, Self::end).before,
        }
    }

    /// What holds whichever `count` of the `windows` a spend meets: of the `count` earliest starts
    /// the last, and likewise for the ends.
    fn at_least(count: usize, mut windows: Vec<Self>) -> Self {
        windows.sort_by_key(Self::start);
        let after = windows.get(count - 1).and_then(|window| window.after);
        windows.sort_by_key(|window| cmp::Reverse(window.end()));
        let before = windows.get(count - 1).and_then(|window| window.before);
        Self { after, before }
    }
}

/// A warning for each outermost block or chosen operand that no height suits.
pub(super) fn empty_windows(source: &Source, nodes: &Nodes, path: &Path) -> Vec<Diagnostic> {
    let mut finder = Finder {
        source,
        nodes,
        warnings: Vec::new(),
    };
    finder.enter_block(&path.body, Window::default());
    finder.warnings
}

struct Finder<'a> {
    source: &'a Source,
    nodes: &'a Nodes,
    warnings: Vec<Diagnostic>,
}

impl Finder<'_> {
    fn enter_block(&mut self, block: &[Statement], outer: Window) {
        let window = outer.and(self.of_block(block));
        if self.warns_of(window) {
            return;
        }
        for statement in block {
            match statement {
                Statement::Require(_, condition) => self.enter_choices(condition, window),
                _ => branches(statement).for_each(|branch| self.enter_block(branch, window)),
            }
        }
    }

    fn enter_choices(&mut self, condition: &Condition, outer: Window) {
        for operand in condition.operands() {
            let window = outer.and(self.of_condition(operand));
            if !self.warns_of(window) {
                self.enter_choices(operand, window);
            }
        }
    }

    fn of_block(&self, block: &[Statement]) -> Window {
        let windows = block.iter().map(|statement| match statement {
            Statement::Require(_, condition) => self.of_condition(condition),
            _ => {
                let of_branches = branches(statement).map(|branch| self.of_block(branch));
                Window::at_least(1, of_branches.collect())
            }
        });
        windows.fold(Window::default(), Window::and)
    }

    fn of_condition(&self, condition: &Condition) -> Window {
        let operands = condition.operands().iter();
        let possible = operands.filter(|operand| !operand.is_impossible());
        let windows = possible.map(|operand| self.of_condition(operand));
        match condition.kind {
            Kind::Time { lock, bound, .. } => {
                let height = self.nodes.constant(bound).map(number);
                // One that no height meets has a warning of its own.
                let height = height.filter(|height| lock.can_hold(*height));
                let span = condition.span;
                let known = height.map(|height| Lock { height, span });
                Window {
                    after: known.filter(|_| lock == TimeLock::After),
                    before: known.filter(|_| lock == TimeLock::Before),
                }
            }
            Kind::Choice { count, .. } => Window::at_least(count as usize, windows.collect()),
            _ => windows.fold(Window::default(), Window::and),
        }
    }

    /// Adds a warning if `window` is empty, and says whether it is.
    fn warns_of(&mut self, window: Window) -> bool {
        let (Some(after), Some(before)) = (window.after, window.before) else {
            return false;
        };
        if after.height < before.height {
            return false;
        }
        let message = format!(
            "no height is {} or more and below {}, so a way through these is never taken",
            after.height, before.height
        );
        let mut spans = [after.span, before.span];
        spans.sort_by_key(|span| span.range().start);
        let [first, second] = spans.map(|span| self.source.locate(span));
        let warning = Diagnostic::warning(message)
            .at(second)
            .also_at(first, "this is required too")
            .with_code("never_met")
            .with_hint("see whether two heights are swapped, or write `// allow: never_met`");
        self.warnings.push(warning);
        true
    }
}

/// The blocks of an `if` that some way can pass. Other statements have none.
fn branches(statement: &Statement) -> impl Iterator<Item = &[Statement]> {
    let (arms, otherwise) = match statement {
        Statement::If { arms, otherwise } => (&arms[..], Some(otherwise)),
        _ => (&[][..], None),
    };
    let blocks = arms.iter().map(|(_, block)| block).chain(otherwise);
    blocks
        .map(Vec::as_slice)
        .filter(|block| impossibility(block).is_none())
}
