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

/// The heights from `after` up to but not `before`.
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
}

/// A block or a condition, as far as heights go.
#[derive(Default)]
struct Part {
    /// What every way through it keeps to.
    window: Window,
    /// Its branches and the operands of its choices, which a way may take or leave.
    alternatives: Vec<Part>,
}

impl Part {
    fn of_block(nodes: &Nodes, block: &[Statement]) -> Self {
        Self::all(block.iter().map(|statement| match statement {
            Statement::Require(_, condition) => Self::of_condition(nodes, condition),
            Statement::Let { .. } => Self::default(),
            Statement::If { arms, otherwise } => {
                let blocks = arms.iter().map(|(_, block)| block).chain([otherwise]);
                let possible = blocks.filter(|block| impossibility(block).is_none());
                Self::choice(1, possible.map(|block| Self::of_block(nodes, block)))
            }
        }))
    }

    fn of_condition(nodes: &Nodes, condition: &Condition) -> Self {
        let operands = condition.operands().iter();
        let possible = operands.filter(|operand| !operand.is_impossible());
        let parts = possible.map(|operand| Self::of_condition(nodes, operand));
        match condition.kind {
            Kind::Time { lock, bound, .. } => {
                let height = nodes.constant(bound).map(number);
                // One that no height meets has a warning of its own.
                let height = height.filter(|height| lock.can_hold(*height));
                let span = condition.span;
                let known = height.map(|height| Lock { height, span });
                Self {
                    window: Window {
                        after: known.filter(|_| lock == TimeLock::After),
                        before: known.filter(|_| lock == TimeLock::Before),
                    },
                    alternatives: Vec::new(),
                }
            }
            Kind::Choice { count, .. } => Self::choice(count as usize, parts),
            _ => Self::all(parts),
        }
    }

    fn all(parts: impl Iterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for part in parts {
            whole.window = whole.window.and(part.window);
            whole.alternatives.extend(part.alternatives);
        }
        whole
    }

    /// Whichever `count` of the `parts` a way takes, it starts no sooner than the last of the
    /// `count` earliest starts. Likewise for its end.
    fn choice(count: usize, parts: impl Iterator<Item = Self>) -> Self {
        let alternatives: Vec<Self> = parts.collect();
        let mut windows: Vec<Window> = alternatives.iter().map(|part| part.window).collect();
        windows.sort_by_key(Window::start);
        let after = windows.get(count - 1).and_then(|window| window.after);
        windows.sort_by_key(|window| cmp::Reverse(window.end()));
        let before = windows.get(count - 1).and_then(|window| window.before);
        Self {
            window: Window { after, before },
            alternatives,
        }
    }

    /// Adds the two locks of each outermost part that no height within `outer` suits.
    fn find_clashes(&self, outer: Window, clashes: &mut Vec<(Lock, Lock)>) {
        let window = outer.and(self.window);
        match (window.after, window.before) {
            (Some(after), Some(before)) if after.height >= before.height => {
                clashes.push((after, before));
            }
            _ => {
                for alternative in &self.alternatives {
                    alternative.find_clashes(window, clashes);
                }
            }
        }
    }
}

/// A warning for each block or operand of `path` that no height suits.
pub(super) fn empty_windows(source: &Source, nodes: &Nodes, path: &Path) -> Vec<Diagnostic> {
    let mut clashes = Vec::new();
    Part::of_block(nodes, &path.body).find_clashes(Window::default(), &mut clashes);
    let warning = |(after, before)| clash_warning(source, after, before);
    clashes.into_iter().map(warning).collect()
}

fn clash_warning(source: &Source, after: Lock, before: Lock) -> Diagnostic {
    let message = format!(
        "no height is {} or more and below {}, so a way through these is never taken",
        after.height, before.height
    );
    let mut spans = [after.span, before.span];
    spans.sort_by_key(|span| span.range().start);
    let [first, second] = spans.map(|span| source.locate(span));
    Diagnostic::warning(message)
        .at(second)
        .also_at(first, "this is required too")
        .with_code("never_met")
        .with_hint("see whether two heights are swapped, or write `// allow: never_met`")
}
