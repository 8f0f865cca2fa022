//! Slips of punctuation and of naming that compile, and mean something else.

use std::collections::HashSet;

use super::{
    compiler::Compiler,
    lexer,
    literals::is_literal,
    vocabulary::{Keyword, later_word},
};
use crate::tooling::lang::{
    diagnostic::{Diagnostic, quoted},
    listing::is_integer,
    source::Span,
    source_map::Site,
    text::is_blank,
};

/// Code has these words, and prose or a stack picture hardly ever.
const SIGNS_OF_CODE: [&str; 5] = ["==2", "or_die", "verify_sig", "!", ";"];
/// Code that goes on from a remainder ends in one of these. Prose and infix formulas do not.
const OPERATORS: [&str; 16] = [
    "+", "-", "*", "/", ">", "<", ">=", "<=", "=", "!=", "==", "==2", "not", "and", "or", "if",
];
/// No number is written in more bytes than this, with its commas.
const LONGEST_NUMBER: usize = 32;

impl Compiler<'_> {
    pub(super) fn check_macro_names(&mut self) {
        let text = |span: Span| self.sources.text(span);
        let mut suspects = Vec::new();
        for (name, body) in self.scope.macros.definitions() {
            // Chalang has no bare numbers, so its sources make them: `macro 1 int 1 ;`.
            // A name such as `1_000` is as harmless, if it means what it says.
            let number = text(name).replace('_', "");
            let form = if is_literal(&number) { "int" } else { "long" };
            let body: Vec<&str> = body.map(text).take(3).collect();
            let means_itself = body == [form, &number] || body == [&number];
            if !name.in_script && !means_itself {
                suspects.push(Site {
                    span: name,
                    within: None,
                });
            }
        }
        for name in suspects {
            self.check_literal_name("macro", name);
        }
    }

    pub(super) fn check_literal_name(&mut self, kind: &str, name: Site) {
        let text = self.sources.text(name.span);
        let is_grouped_number = !text.starts_with('_') && is_integer(&text.replace('_', ""));
        if is_literal(text) || is_grouped_number {
            let word = quoted(text);
            let warning = self
                .warning(
                    "literal_as_name",
                    name,
                    format!("the name of this {kind} is the literal {word}"),
                )
                .with_note(format!("every {word} in the source now means this {kind}"))
                .with_hint("give it a name that starts with a letter; is the name missing?");
            self.warnings.add(warning);
        }
    }

    pub(super) fn check_commas(&mut self) {
        self.check_stray_commas();
        self.check_split_numbers();
        self.check_missing_commas();
    }

    fn check_stray_commas(&mut self) {
        for &site in &self.flow.strays {
            let word = quoted(self.sources.text(site.span));
            let warning = self.warning(
                "stray_comma",
                site,
                format!("this {word} stands outside a list"),
            );
            match self.grouped_number(site.span) {
                // One warning serves for all the commas of a number.
                Some((head, _)) if head.contains(',') => {}
                Some((head, tail)) => self.warnings.add(with_plain_number(warning, head, tail)),
                None => self.warnings.add(warning.with_hint(
                    "remove it, or add the `[`; `swap cons` adds to a list that is made elsewhere",
                )),
            }
        }
    }

    /// `[100,200]` is two numbers. But nobody writes an element as `000`, and whoever writes
    /// `[5, 100,200]` puts a space after the commas that part elements.
    fn check_split_numbers(&mut self) {
        let is_spaced = |comma: Span| {
            let place = self.sources.locate(comma);
            place.source().text()[place.span().end..].starts_with(' ')
        };
        let separators = self.flow.separators.iter();
        let spaced_lists: HashSet<usize> = separators
            .filter(|(site, _)| is_spaced(site.span))
            .map(|(_, list)| *list)
            .collect();
        for &(site, list) in &self.flow.separators {
            if let Some((head, tail)) = self.grouped_number(site.span)
                && !head.contains(',')
                && (tail.split(',').any(|group| group.starts_with('0'))
                    || spaced_lists.contains(&list))
            {
                let warning = self.warning(
                    "stray_comma",
                    site,
                    "this `,` splits a number into two elements",
                );
                self.warnings.add(with_plain_number(warning, head, tail));
            }
        }
    }

    fn check_missing_commas(&mut self) {
        for &(site, count) in &self.flow.crowded_elements {
            let message = format!("the element that ends here adds {count} values, and not one");
            let warning = self
                .warning("missing_comma", site, message)
                .with_hint("put a `,` between the elements of a list, as in `[[1], [2]]`");
            self.warnings.add(warning);
        }
    }

    /// The digits and commas before and after `comma`, if it stands as in `840,000`.
    fn grouped_number(&self, comma: Span) -> Option<(&str, &str)> {
        let place = self.sources.locate(comma);
        let text = place.source().text();
        let (before, after) = (&text[..place.span().start], &text[place.span().end..]);
        let is_of_number = |byte: &u8| byte.is_ascii_digit() || *byte == b',';
        let head = before
            .bytes()
            .rev()
            .take(LONGEST_NUMBER)
            .take_while(is_of_number)
            .count();
        let tail = after
            .bytes()
            .take(LONGEST_NUMBER)
            .take_while(is_of_number)
            .count();
        let (head, tail) = (
            &before[before.len() - head..],
            after[..tail].trim_end_matches(','),
        );
        let is_grouped = place.text() == ","
            && !head.is_empty()
            && tail.split(',').all(|group| group.len() == 3);
        is_grouped.then_some((head, tail))
    }

    pub(super) fn check_comments(&mut self) {
        let source = &self.sources.own;
        let mut previous_word = "";
        for token in lexer::tokens(source, self.extensions.text_start).flatten() {
            if !lexer::is_comment(token) {
                previous_word = token;
            } else if let Some(inner) = sign_of_lost_end(token) {
                let opener = source.locate(source.span_of(&token[..1]));
                let warning = Diagnostic::warning(format!(
                    "this `{inner}` is inside a comment, which may have swallowed code"
                ))
                .with_code("open_comment")
                .at(source.locate(source.span_of(inner)))
                .also_at(opener, "the comment starts here")
                .with_hint("add the `)` that ends the first comment; comments do not nest");
                self.warnings.add(warning);
            } else if self.is_swallowed_code(previous_word, token) {
                let warning = Diagnostic::warning("this `%` makes a comment of the code after it")
                    .with_code("open_comment")
                    .at(source.locate(source.span_of(&token[..1])))
                    .with_hint(
                        "a remainder is `rem`; code that is not wanted goes on a line of its own",
                    );
                self.warnings.add(warning);
            }
        }
    }

    /// Whether `comment` follows a word on its line, starts with `%`, and holds only code.
    fn is_swallowed_code(&self, previous_word: &str, comment: &str) -> bool {
        let source = &self.sources.own;
        let Some(rest) = comment
            .strip_prefix('%')
            .filter(|_| !previous_word.is_empty())
        else {
            return false;
        };
        let words = || rest.split(is_blank).filter(|word| !word.is_empty());
        let is_known = |word: &str| {
            let is_built_in = Keyword::named(word).or(later_word(word)).is_some();
            is_built_in || is_literal(word) || self.scope.defines_name(word)
        };
        let line_of = |part: &str| source.locate(source.span_of(part)).line();
        // Other languages write a remainder as `height 2 %`.
        let is_remainder = is_integer(previous_word)
            && words()
                .next_back()
                .is_none_or(|last| OPERATORS.contains(&last));
        (is_remainder || words().any(|word| SIGNS_OF_CODE.contains(&word)))
            && words().all(is_known)
            && line_of(previous_word) == line_of(comment)
    }
}

fn with_plain_number(warning: Diagnostic, head: &str, tail: &str) -> Diagnostic {
    let plain = format!("{head}{tail}").replace(',', "");
    warning.with_hint(format!("a number has no commas: write `{plain}`"))
}

/// The opener of another comment, in a `(` comment that seems to have run on to the other's end.
fn sign_of_lost_end(comment: &str) -> Option<&str> {
    let inside = comment.strip_prefix('(')?;
    let second_line = inside.find('\n').unwrap_or(inside.len());
    let last_line = inside.rfind('\n').unwrap_or(inside.len());
    let is_sign = |(offset, opener): &(usize, &str)| {
        let starts_word = inside[..*offset].ends_with(is_blank);
        match *opener {
            "(" => starts_word || *offset > second_line,
            _ => starts_word && *offset > last_line && inside[offset + 1..].starts_with(is_blank),
        }
    };
    let (_, opener) = inside.match_indices(['(', '%']).find(is_sign)?;
    Some(opener)
}
