//! Bytecode to Forth that compiles back to the same bytes.

use std::collections::{HashMap, HashSet};

use super::scope::name_from_id;
use crate::{
    consensus::{
        bytecode::{Builder, DecodeError, Instruction, Operand, decode, layout::Layout},
        crypto::sha256,
        error::ErrorKind,
        opcode::Opcode,
        value::Value,
    },
    tooling::lang::{
        compiled::{Compiled, Function},
        diagnostic::Diagnostic,
        display::show_value,
        language::Language,
        limits::MAX_OUTPUT_BYTES,
        source::{Source, Span},
        source_map::{Site, SourceMap},
        sources::Sources,
    },
};

const MAX_INDENT: usize = 32;
/// Longer code gets no indentation or offsets, which keeps its listing within the source limit.
const MAX_LAID_OUT_BYTES: usize = 1 << 20;
const COMMENT_COLUMN: usize = 24;

/// Writes `bytecode` as Forth, one instruction a line with its offset in a comment.
///
/// The text of a valid script compiles back to the same bytes. That of an invalid one shows what
/// decodes and where the fault is, and does not compile.
///
/// ```
/// let text = tollscript::lang::disassemble(&[141, 21, 50]);
/// let words: Vec<_> = text.lines().filter_map(|line| line.split(' ').next()).collect();
/// assert_eq!(words, ["1", "dup", "+"]);
/// ```
pub fn disassemble(bytecode: &[u8]) -> String {
    Listing::of(bytecode).text
}

impl Compiled {
    /// Gives bare bytecode its [disassembly](disassemble) as a source, which is written when it is
    /// first needed. If the code is invalid, a warning says where.
    pub fn from_bytecode(name: impl Into<String>, bytecode: &[u8]) -> Self {
        Self::bare(name.into(), bytecode, with_listing)
    }
}

fn with_listing(name: &str, bytecode: &[u8]) -> Compiled {
    let Listing {
        text,
        map,
        functions,
        fault,
        ..
    } = Listing::of(bytecode);
    let sources = Sources::of_script(Source::new(name, &text));
    let mut compiled = Compiled {
        functions,
        ..Compiled::new(Language::Forth, sources, bytecode.to_vec(), map)
    };
    if let Some(DecodeError { kind, offset }) = fault {
        let warning = Diagnostic::warning(format!(
            "the code is invalid at offset {offset}: {}",
            kind.meaning()
        ));
        let warning = warning.with_code(kind.name()).at_offset(&compiled, offset);
        compiled.warnings.add(warning);
    }
    compiled
}

#[derive(Default)]
struct Listing {
    text: String,
    map: SourceMap,
    fault: Option<DecodeError>,
    functions: Vec<Function>,
    /// For each id, the first `:` function that has it.
    named: HashMap<[u8; 32], usize>,
    is_laid_out: bool,
    depth: usize,
    /// How many definitions have begun, and whether the last is still open.
    begun: usize,
    in_function: bool,
}

impl Listing {
    fn of(whole: &[u8]) -> Self {
        let code = &whole[..whole.len().min(MAX_OUTPUT_BYTES)];
        let mut listing = Self {
            is_laid_out: code.len() <= MAX_LAID_OUT_BYTES,
            ..Self::default()
        };
        if code.len() < whole.len() {
            listing.fault = Some(DecodeError {
                kind: ErrorKind::ScriptTooLarge,
                offset: code.len(),
            });
        } else {
            match Layout::of(code) {
                Ok(layout) => listing.name_functions(code, &layout),
                Err(fault) => listing.fault = Some(fault),
            }
        }

        let targets: HashSet<usize> = decode(code)
            .flatten()
            .filter_map(|jump| jump.jump_target())
            .collect();
        let mut end = 0;
        for instruction in decode(code).flatten() {
            if targets.contains(&instruction.offset) {
                listing.label(instruction.offset);
            }
            listing.instruction(&instruction);
            end = instruction.end;
        }
        if targets.contains(&end) {
            listing.label(end);
        }
        if end < whole.len() {
            // An unknown word, so that the part which decodes cannot be compiled by mistake.
            let rest = show_value(&Value::binary(&whole[end..]), 66);
            listing.line(
                end,
                &format!("undecodable ( {} )", rest.replace(['(', ')'], "")),
                true,
            );
        }
        listing
    }

    fn name_functions(&mut self, code: &[u8], layout: &Layout) {
        let mut repeats: HashMap<String, usize> = HashMap::new();
        for body in layout.bodies() {
            let start = body.start as usize;
            let bytecode = code[start..body.end as usize].to_vec();
            let id = sha256(&bytecode);
            let name = name_from_id(&id);
            let count = repeats
                .entry(name.clone())
                .and_modify(|count| *count += 1)
                .or_insert(1);
            let name = if *count == 1 {
                name
            } else {
                format!("{name}_{count}")
            };
            if code[start - 1] == Opcode::Define.byte() {
                self.named.entry(id).or_insert(self.functions.len());
            }
            self.functions.push(Function {
                name,
                id,
                bytecode,
                start: Some(start),
            });
        }
    }

    fn label(&mut self, offset: usize) {
        self.indent();
        self.text.push_str(&format!("label L{offset}\n"));
    }

    fn instruction(&mut self, instruction: &Instruction<'_>) {
        let Instruction { offset, opcode, .. } = *instruction;
        if matches!(opcode, Opcode::Else | Opcode::Then | Opcode::EndDefine) {
            self.depth = self.depth.saturating_sub(1);
        }
        let is_faulty = self.fault.is_some_and(|fault| fault.offset == offset);
        self.line(offset, &self.words(instruction), is_faulty);
        self.depth += usize::from(matches!(
            opcode,
            Opcode::If | Opcode::Else | Opcode::Define | Opcode::Def
        ));
        if matches!(opcode, Opcode::Define | Opcode::Def | Opcode::EndDefine) {
            self.in_function = opcode != Opcode::EndDefine;
            self.begun += usize::from(self.in_function);
        }
    }

    fn words(&self, instruction: &Instruction<'_>) -> String {
        let Instruction {
            offset,
            end,
            opcode,
            operand,
        } = *instruction;
        match operand {
            Operand::Int(number) if Builder::new().int(number).offset() == end - offset => {
                number.to_string()
            }
            Operand::Int(number) => format!("{opcode} {number}"),
            Operand::Long(number) => format!("{opcode} {number}"),
            Operand::Binary(bytes) => self
                .function_with_id(bytes)
                .map_or_else(|| format!("0x{}", hex::encode(bytes)), str::to_owned),
            Operand::Distance(distance) => {
                format!("{opcode} L{}", end as i64 + i64::from(distance))
            }
            Operand::None if opcode == Opcode::Define => match self.functions.get(self.begun) {
                Some(function) => format!(": {}", function.name),
                None => format!(": f_at_{offset}"),
            },
            Operand::None => opcode.word().to_owned(),
        }
    }

    /// A body may name only the functions before its own.
    fn function_with_id(&self, id: &[u8]) -> Option<&str> {
        let index = *self.named.get(id)?;
        (!self.in_function || index + 1 < self.begun).then(|| self.functions[index].name())
    }

    fn indent(&mut self) {
        if self.is_laid_out {
            self.text
                .extend(std::iter::repeat_n("  ", self.depth.min(MAX_INDENT)));
        }
    }

    fn line(&mut self, offset: usize, words: &str, is_faulty: bool) {
        let line_start = self.text.len();
        self.indent();
        let span = Span::new(self.text.len(), self.text.len() + words.len());
        self.map.begin(offset, Site { span, within: None });
        self.text.push_str(words);
        if self.is_laid_out || is_faulty {
            let gap = COMMENT_COLUMN.saturating_sub(self.text.len() - line_start);
            self.text.push_str(&format!("{:gap$} % {offset}", ""));
        }
        if let Some(DecodeError { kind, .. }) = self.fault.filter(|_| is_faulty) {
            self.text.push_str(&format!(": {kind}: {}", kind.meaning()));
        }
        self.text.push('\n');
    }
}
