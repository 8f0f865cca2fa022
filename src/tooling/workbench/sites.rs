//! Where each instruction stands in the source, worked out once and in bounded time.

use std::{collections::BTreeMap, fmt, ptr, rc::Rc};

use serde::Serialize;

use crate::{
    Opcode, Part, Value,
    bytecode::{Instruction, Operand},
    lang::{Compiled, Location, Source, display::cut, printable, show_value, source_map::Transfer},
};

const WORD_CHARS: usize = 32;
const OPERAND_CHARS: usize = 10;
/// The most bytes that are counted to find a column.
const STRIDE: usize = 1_024;

/// A file's place in [`Sites::files`], and a line of it.
pub(super) type Line = (usize, usize);

/// One instruction. If a macro brought it, its place is the outermost use of that macro.
#[derive(Debug, Serialize)]
pub(super) struct Site {
    #[serde(serialize_with = "as_text")]
    pub(super) part: Part,
    pub(super) offset: usize,
    #[serde(rename = "op", serialize_with = "as_text")]
    pub(super) opcode: Opcode,
    pub(super) instruction: String,
    #[serde(serialize_with = "as_text")]
    pub(super) file: Rc<str>,
    pub(super) line: usize,
    pub(super) column: usize,
    pub(super) source: String,
    pub(super) function: Option<String>,
    #[serde(skip)]
    pub(super) file_index: usize,
    /// The characters of the word on its first line, up to [`STRIDE`].
    #[serde(skip)]
    pub(super) width: usize,
    /// Its own line, and those of the macros that it came through.
    #[serde(skip)]
    pub(super) lines: Vec<Line>,
    #[serde(skip)]
    pub(super) transfer: Option<Transfer>,
}

fn as_text<S: serde::Serializer>(
    value: &impl fmt::Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

impl Site {
    pub(super) fn source_line(&self) -> Line {
        (self.file_index, self.line)
    }

    /// Whether it stands for no word, as the search for a computed jump's line does.
    pub(super) fn is_between_words(&self) -> bool {
        self.width == 0
    }

    pub(super) fn place(&self) -> String {
        format!("{}:{}:{}", self.file, self.line, self.column)
    }

    /// Its function, or else its part.
    pub(super) fn owner(&self) -> String {
        self.function
            .clone()
            .unwrap_or_else(|| format!("({})", self.part))
    }
}

#[derive(Debug)]
pub(super) struct File<'a> {
    pub(super) source: &'a Source,
    pub(super) name: Rc<str>,
    /// The characters before each [`STRIDE`] bytes.
    counts: Vec<usize>,
}

impl<'a> File<'a> {
    fn new(source: &'a Source) -> Self {
        let mut counts = vec![0];
        for chunk in source.text().as_bytes().chunks(STRIDE) {
            counts.push(counts[counts.len() - 1] + characters(chunk));
        }
        Self {
            source,
            name: printable(source.name()).into(),
            counts,
        }
    }

    /// [`Location::column`] counts from the start of the line, which can be the whole file.
    fn column(&self, location: Location<'_>) -> usize {
        let before = |end: usize| -> usize {
            self.counts[end / STRIDE]
                + characters(&self.source.text().as_bytes()[end - end % STRIDE..end])
        };
        let line_start = self
            .source
            .line(location.line())
            .map(|line| self.source.span_of(line).range().start);
        line_start.map_or(0, |start| before(location.span().start) - before(start)) + 1
    }
}

fn characters(utf8: &[u8]) -> usize {
    utf8.iter().filter(|byte| **byte & 0xc0 != 0x80).count()
}

#[derive(Debug)]
pub(super) struct Sites<'a> {
    script: &'a Compiled,
    witness: Option<&'a Compiled>,
    /// The script's source, and then the witness's.
    pub(super) files: Vec<File<'a>>,
    known: BTreeMap<(Part, usize), Rc<Site>>,
}

impl<'a> Sites<'a> {
    pub(super) fn new(script: &'a Compiled, witness: Option<&'a Compiled>) -> Self {
        let files = [script]
            .into_iter()
            .chain(witness)
            .map(|code| File::new(code.source()))
            .collect();
        Self {
            script,
            witness,
            files,
            known: BTreeMap::new(),
        }
    }

    pub(super) fn at(&mut self, part: Part, instruction: &Instruction<'_>) -> Rc<Site> {
        let key = (part, instruction.offset);
        if let Some(site) = self.known.get(&key) {
            return Rc::clone(site);
        }
        let site = Rc::new(self.describe(part, instruction));
        self.known.insert(key, Rc::clone(&site));
        site
    }

    /// The site of an instruction that has run, such as a call in progress.
    pub(super) fn visited(&self, place: (Part, usize)) -> Option<&Rc<Site>> {
        self.known.get(&place)
    }

    pub(super) fn variable_name(&self, slot: u32) -> String {
        let name = self
            .script
            .variable_name(slot)
            .or_else(|| self.witness?.variable_name(slot));
        name.map_or_else(|| format!("#{slot}"), brief)
    }

    /// The slots that the script or the witness has names for.
    pub(super) fn variables(&self) -> impl Iterator<Item = (u32, &str)> {
        [self.script]
            .into_iter()
            .chain(self.witness)
            .flat_map(Compiled::variables)
    }

    /// The first line of that file, from `line` on, that has code.
    pub(super) fn first_code(&self, (file, line): Line) -> Option<Line> {
        let codes = [self.script].into_iter().chain(self.witness);
        let locations = codes.flat_map(|code| {
            crate::bytecode::decode(code.bytecode())
                .flatten()
                .flat_map(|next| code.locations(next.offset))
        });
        let words = locations.filter(|at| !at.text().is_empty());
        words
            .map(|at| self.line_of(at))
            .filter(|found| found.0 == file && found.1 >= line)
            .min()
    }

    fn line_of(&self, location: Location<'_>) -> Line {
        let is_its =
            |file: &File<'_>| -> bool { ptr::eq(file.source.text(), location.source().text()) };
        (
            self.files.iter().position(is_its).unwrap_or_default(),
            location.line(),
        )
    }

    fn describe(&self, part: Part, instruction: &Instruction<'_>) -> Site {
        let Instruction { offset, opcode, .. } = *instruction;
        let code = self
            .witness
            .filter(|_| part == Part::Witness)
            .unwrap_or(self.script);
        let location = code.locations(offset).last();
        let (file_index, line) = location.map_or((0, 0), |location| self.line_of(location));
        let file = &self.files[file_index];
        let word = location.map_or("", |location| location.text());
        let word: String = word
            .chars()
            .take(STRIDE)
            .take_while(|letter| *letter != '\n')
            .collect();
        Site {
            part,
            offset,
            opcode,
            instruction: spell(instruction),
            file: Rc::clone(&file.name),
            line,
            column: location.map_or(0, |location| file.column(location)),
            source: brief(&word),
            function: code
                .function_at(offset)
                .map(|function| brief(function.name())),
            file_index,
            width: word.chars().count(),
            lines: code
                .locations(offset)
                .map(|location| self.line_of(location))
                .collect(),
            transfer: code.transfer_at(offset),
        }
    }
}

fn brief(text: &str) -> String {
    printable(&cut(text, WORD_CHARS).replace('\t', " "))
}

fn spell(instruction: &Instruction<'_>) -> String {
    let opcode = instruction.opcode;
    match instruction.operand {
        Operand::None => opcode.to_string(),
        Operand::Int(number) => format!("int {number}"),
        Operand::Long(number) => show_value(&Value::long(number), OPERAND_CHARS),
        Operand::Binary(bytes) => {
            format!(
                "0x{}",
                cut(&hex::encode(&bytes[..bytes.len().min(6)]), OPERAND_CHARS)
            )
        }
        Operand::Distance(_) => {
            format!("{opcode} {}", instruction.jump_target().unwrap_or_default())
        }
    }
}
