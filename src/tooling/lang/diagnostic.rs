//! Errors and warnings that point into a source.

use std::{error::Error, fmt};

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{
    display::{cut, printable},
    source::{Location, Source, Span},
};

/// How many characters of a line are shown before a mark, in it, and after it.
const SHOWN_CHARS: usize = 80;
/// The longest message, note or hint.
const MESSAGE_CHARS: usize = 1_000;
/// How many uses of macros are shown around one word.
const SHOWN_MACROS: usize = 4;
/// The renderer adds a line and column to each path, but counts in the cut and escaped line. So the
/// path holds the true place and then this, which no escaped text has, and what follows is removed.
const END_OF_PLACE: char = '\u{2060}';

/// A user's word in backticks, cut if it is long.
pub(crate) fn quoted(word: &str) -> String {
    format!("`{}`", cut(word, 48))
}

/// A compile error, a warning or an explained rejection, with its place and a hint.
///
/// ```
/// use tollscript::lang::{Language, Options, Source, compile};
///
/// let error = compile(&Source::new("lock.fs", "1 DUP"), Language::Forth, &Options::default()).unwrap_err();
/// assert_eq!(error.location().unwrap().to_string(), "lock.fs:1:3");
/// assert_eq!(error.hint(), Some("did you mean `dup`?"));
/// eprintln!("{error}");
/// ```
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, Default)]
struct Details {
    is_error: bool,
    code: Option<&'static str>,
    message: String,
    /// The place itself, and then those that led to it.
    marks: Vec<Mark>,
    notes: Vec<String>,
    hint: Option<String>,
}

#[derive(Clone, Debug)]
struct Mark {
    source: Source,
    span: Span,
    label: String,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            is_error: true,
            message: message.into(),
            ..Details::default()
        }))
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self::error(message).into_warning()
    }

    pub(super) fn into_warning(mut self) -> Self {
        self.0.is_error = false;
        self
    }

    pub(crate) fn at(self, location: Location<'_>) -> Self {
        self.also_at(location, "")
    }

    /// `locations` are a word's, and then those of the macro uses around it.
    pub(super) fn through_macros<'a>(
        self,
        mut locations: impl Iterator<Item = Location<'a>>,
    ) -> Self {
        let Some(word) = locations.next() else {
            return self;
        };
        let mut uses: Vec<Location<'_>> = locations.collect();
        if uses.len() > SHOWN_MACROS {
            uses.drain(SHOWN_MACROS - 1..uses.len() - 1);
        }
        uses.into_iter().fold(self.at(word), |so_far, place| {
            so_far.also_at(place, "in this use of the macro")
        })
    }

    pub(crate) fn also_at(mut self, location: Location<'_>, label: impl Into<String>) -> Self {
        self.0.marks.push(Mark {
            source: location.source().clone(),
            span: location.span,
            label: label.into(),
        });
        self
    }

    pub(crate) fn with_code(mut self, code: &'static str) -> Self {
        self.0.code = Some(code);
        self
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Hints at `suggestion` if there is one, and else keeps the hint that it has.
    pub(crate) fn with_suggestion(self, suggestion: Option<&str>) -> Self {
        match suggestion {
            Some(word) => self.with_hint(format!("did you mean {}?", quoted(word))),
            None => self,
        }
    }

    /// Whether this is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.0.is_error
    }

    /// A fixed name for its kind, if it has one, such as a rejection's `out_of_gas`.
    pub fn code(&self) -> Option<&str> {
        self.0.code
    }

    /// What is wrong. It may quote the source, unescaped.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Further facts, such as the top of the stack.
    pub fn notes(&self) -> &[String] {
        &self.0.notes
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Where it is.
    pub fn location(&self) -> Option<Location<'_>> {
        self.locations().next()
    }

    /// Where it is, and then the places that led there.
    pub(super) fn locations(&self) -> impl Iterator<Item = Location<'_>> {
        self.0
            .marks
            .iter()
            .map(|mark| mark.source.locate(mark.span))
    }

    /// Lays it out for a terminal, with no last newline. Users' text is escaped, and long lines
    /// are cut.
    pub fn render(&self, colour: bool) -> String {
        let tidy = |text: &str| -> String { printable(&cut(text, MESSAGE_CHARS)) };
        let tidy_lines =
            |text: &str| -> String { text.split('\n').map(tidy).collect::<Vec<_>>().join("\n") };
        let level = if self.is_error() {
            Level::ERROR
        } else {
            Level::WARNING
        };
        let mut title = level.primary_title(tidy(self.message()));
        if let Some(code) = self.code() {
            title = title.id(code);
        }
        let group = Group::with_title(title)
            .elements(
                self.0
                    .marks
                    .iter()
                    .enumerate()
                    .map(|(index, mark)| mark.snippet(index == 0)),
            )
            .elements(
                self.notes()
                    .iter()
                    .map(|note| Level::NOTE.message(tidy_lines(note))),
            )
            .elements(self.hint().map(|hint| Level::HELP.message(tidy(hint))));
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        let rendered = renderer.render(&[group]);
        let mut pieces = rendered.split(END_OF_PLACE);
        let first = pieces.next().unwrap_or_default().to_owned();
        pieces.fold(first, |text, piece| {
            text + piece.trim_start_matches(|c: char| c == ':' || c.is_ascii_digit())
        })
    }
}

impl Mark {
    fn snippet(&self, is_primary: bool) -> Snippet<'static, Annotation<'static>> {
        let tidy = |text: &str| -> String { printable(&text.replace('\t', "    ")) };
        let location = self.source.locate(self.span);
        let (before, rest) = location.line_around();
        let (marked, after) = rest
            .split_at_checked(location.text().len())
            .unwrap_or((rest, ""));
        let before = match before.char_indices().nth_back(SHOWN_CHARS) {
            Some((start, _)) => format!("...{}", tidy(&before[start..])),
            None => tidy(before),
        };
        let (marked, after) = (
            tidy(&cut(marked, SHOWN_CHARS)),
            tidy(&cut(after, SHOWN_CHARS)),
        );

        let kind = if is_primary {
            AnnotationKind::Primary
        } else {
            AnnotationKind::Context
        };
        let label = Some(printable(&self.label)).filter(|label| !label.is_empty());
        let annotation = kind
            .span(before.len()..before.len() + marked.len())
            .label(label);
        Snippet::source(format!("{before}{marked}{after}\n"))
            .path(format!(
                "{}{END_OF_PLACE}",
                printable(&location.to_string())
            ))
            .line_start(location.line())
            .annotation(annotation)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.render(false))
    }
}

impl Error for Diagnostic {}
