//! Expanded words to bytecode.

use std::mem;

use super::{
    blocks::Blocks,
    compiler::{Compiler, Place, Words},
    flow::Mark,
    literals::{self, Mistake},
    macros::Word,
    vocabulary::Keyword,
};
use crate::{
    consensus::{bytecode::Operand, error::ErrorKind, opcode::Opcode},
    tooling::lang::{
        compiled::Compiled,
        diagnostic::{Diagnostic, quoted},
        emitter::Emitter,
        language::Language,
        limits::MAX_NAME_BYTES,
    },
};

impl Compiler<'_> {
    /// Lowers the top level or one function's body. Each has its own labels and blocks.
    pub(super) fn lower(&mut self, words: &[Word], place: Place) -> Result<Emitter, Diagnostic> {
        let mut out = Emitter::with_sources(self.sources.clone());
        let mut blocks = Blocks::default();
        let mut rest = words.iter();
        while let Some(&word) = rest.next() {
            out.at_site(word.site)?;
            match self.keyword(word) {
                Some(keyword) => {
                    self.check_slot_word(keyword, word);
                    self.lower_keyword(keyword, word, &mut rest, place, &mut blocks, &mut out)?;
                }
                None => self.lower_value(word, place, &mut out)?,
            }
            let is_body = place != Place::TopLevel;
            out.check_size(if is_body { self.body_bytes } else { 0 })?;
        }
        self.check_all_closed(&blocks)?;
        Ok(out)
    }

    /// The bytes of what [`lower`](Self::lower) gave, which are then searched for slips.
    pub(super) fn finish_body(&mut self, out: Emitter) -> Result<Compiled, Diagnostic> {
        let compiled = out.finish(Language::Forth)?;
        let marks = mem::take(&mut self.marks);
        self.flow.follow(&compiled.bytecode, &compiled.map, &marks);
        Ok(compiled)
    }

    fn check_all_closed(&self, blocks: &Blocks) -> Result<(), Diagnostic> {
        // A source with a `]` of its own closes its lists out of our sight.
        let has_own_closer = self.scope.macros.has("]") || self.scope.functions.contains_key("]");
        let ((opener, closer), site) = match (blocks.innermost(), blocks.open_lists.last()) {
            (Some((block, site)), _) => (block.words(), site),
            (None, Some(site)) if !has_own_closer => (("`[`", "`]`"), *site),
            (None, _) => return Ok(()),
        };
        Err(self
            .error(site, format!("this {opener} is never closed"))
            .with_hint(format!("add {closer}")))
    }

    fn out_of_place(&self, word: Word, blocks: &Blocks) -> Diagnostic {
        let error = self.error(
            word.site,
            format!("{} is out of place", quoted(self.text(word))),
        );
        match blocks.innermost() {
            Some((block, site)) => {
                let (opener, closer) = block.words();
                error
                    .also_at(self.sources.locate(site.span), "still open")
                    .with_hint(format!("the {opener} needs {closer} first"))
            }
            None => error.with_hint("no `if` or `begin` is open here"),
        }
    }

    /// A define, a function's name, a literal or a variable.
    fn lower_value(
        &mut self,
        word: Word,
        place: Place,
        out: &mut Emitter,
    ) -> Result<(), Diagnostic> {
        let text = self.text(word);
        if let Some(code) = self.scope.defines.code(text) {
            out.raw(code.map_err(|error| {
                error.also_at(self.sources.locate(word.site.span), "used here")
            })?);
        } else if let Some(&index) = self.scope.functions.get(text) {
            self.check_name(word)?;
            self.scope.definitions[index].is_used = true;
            out.binary(&self.scope.definitions[index].body.id);
        } else if let Some(code) = self.scope.included.and_then(|names| names.get(text)) {
            if word.is_stored || word.is_fetched {
                let message = format!("{} is a field of the transaction", quoted(text));
                let error = self.error(word.site, message);
                return Err(error.with_hint("give the variable another name"));
            }
            out.on_fault(ErrorKind::Failed, "no entry can have so high an index");
            out.raw(code);
        } else if literals::is_literal(text) {
            literals::push_literal(out, text).map_err(|mistake| self.mistake(word, mistake))?;
        } else {
            self.check_name(word)?;
            let owner = if let Place::Named(index) = place {
                Some(index)
            } else {
                None
            };
            let slot = self.scope.mention(text, word, owner);
            self.marks.push((out.offset(), Mark::Variable));
            literals::push_slot(out, slot);
        }
        Ok(())
    }

    fn lower_keyword(
        &mut self,
        keyword: Keyword,
        word: Word,
        rest: &mut Words<'_>,
        place: Place,
        blocks: &mut Blocks,
        out: &mut Emitter,
    ) -> Result<(), Diagnostic> {
        use Opcode::{
            Binary, Def, Define, EndDefine, Int0, Int1, Int2, Int4, Jump, JumpIf, Long, Recurse,
        };
        match keyword {
            Keyword::Opcode(Define | Def) | Keyword::Hidden | Keyword::Include => {
                self.lower_definition(keyword, word, rest, place, out)?;
            }
            Keyword::Opcode(opcode @ (EndDefine | Recurse)) if place == Place::TopLevel => {
                let error =
                    self.error(word.site, format!("`{opcode}` stands outside any function"));
                return Err(error.with_hint("write a function as `: NAME words ;`"));
            }
            Keyword::Int | Keyword::Opcode(Int0 | Int1 | Int2 | Int4 | Long | Binary) => {
                self.lower_literal(keyword, word, rest, out)?
            }
            Keyword::Opcode(opcode @ (Jump | JumpIf)) => {
                let name = self.read_name(word, rest)?;
                let label = out.named_label(self.text(name), name.site.span);
                if opcode == Jump {
                    out.jump(label);
                } else {
                    out.jump_if(label);
                }
            }
            Keyword::Label => {
                let name = self.read_name(word, rest)?;
                out.define_label(self.text(name), name.site.span)?;
            }
            Keyword::Opcode(opcode) => {
                out.op(opcode);
            }
            Keyword::Macro(opcodes) => self.lower_built_in(opcodes, word, rest, blocks, out)?,
            Keyword::Control(control) => {
                if !blocks.lower(control, word.site, out) {
                    return Err(self.out_of_place(word, blocks));
                }
            }
        }
        Ok(())
    }

    /// A word that takes its value from the words after it.
    fn lower_literal(
        &mut self,
        keyword: Keyword,
        word: Word,
        rest: &mut Words<'_>,
        out: &mut Emitter,
    ) -> Result<(), Diagnostic> {
        match keyword {
            Keyword::Opcode(Opcode::Long) => {
                let number = self.read_operand(word, rest, out, literals::long)?;
                out.long(number);
            }
            Keyword::Opcode(Opcode::Binary) => {
                let bytes = match self.read_operand(word, rest, out, literals::int)? {
                    0 => Vec::new(),
                    length => {
                        self.read_operand(word, rest, out, |text| literals::base64(text, length))?
                    }
                };
                out.binary(&bytes);
            }
            Keyword::Opcode(opcode) => {
                let (number, wraps) =
                    self.read_operand(word, rest, out, |text| literals::sized_int(opcode, text))?;
                if wraps {
                    let message =
                        format!("the number does not fit `{opcode}`, and wraps to {number}");
                    let warning = self.warning("wrapped_int", word.site, message).with_hint(
                        "write the number that is meant; a negative or large one is a `long`",
                    );
                    self.warnings.add(warning);
                }
                out.instruction(opcode, Operand::Int(number));
            }
            _ => {
                let number = self.read_operand(word, rest, out, literals::int)?;
                out.int(number);
            }
        }
        Ok(())
    }

    fn lower_built_in(
        &mut self,
        opcodes: &[Opcode],
        word: Word,
        rest: &mut Words<'_>,
        blocks: &mut Blocks,
        out: &mut Emitter,
    ) -> Result<(), Diagnostic> {
        let next = rest
            .as_slice()
            .first()
            .copied()
            .filter(|next| self.keyword(*next).is_some());
        match (self.text(word), next.map(|next| self.text(next))) {
            // The empty list is only the `nil` that `[` gives.
            ("[", Some("]")) => _ = rest.next(),
            ("[" | ",", Some("," | "]")) => {
                let error = self.error(word.site, "an element of the list is missing after this");
                return Err(
                    error.with_hint("write a list as `[1, 2]`, with no comma at either end")
                );
            }
            ("[", _) => {
                blocks.open_lists.push(word.site);
                self.marks.push((out.offset(), Mark::OpenList));
            }
            (separator @ ("," | "]"), _) => {
                let closes = separator == "]";
                blocks.open_lists.pop_if(|_| closes);
                self.marks.push((out.offset(), Mark::EndElement { closes }));
                out.on_fault(
                    ErrorKind::TypeMismatch,
                    "an element of a list must be one value; is a `,` missing?",
                );
            }
            ("or_die", _) => {
                _ = out.on_fault(ErrorKind::Failed, "the condition before `or_die` is false")
            }
            ("verify_account_sig", _) => {
                let message = "this word has Chalang's byte 42, which is `pub2addr` here, and checks no signature";
                let warning = self
                    .warning("not_a_signature_check", word.site, message)
                    .with_hint("use `verify_sig`");
                self.warnings.add(warning);
            }
            _ => {}
        }
        out.ops(opcodes);
        Ok(())
    }

    fn next_word(
        &self,
        word: Word,
        rest: &mut Words<'_>,
        wanted: &str,
    ) -> Result<Word, Diagnostic> {
        rest.next().copied().ok_or_else(|| {
            self.error(
                word.site,
                format!("{} lacks its {wanted}", quoted(self.text(word))),
            )
            .with_hint(format!("write the {wanted} after it"))
        })
    }

    pub(super) fn read_name(&self, word: Word, rest: &mut Words<'_>) -> Result<Word, Diagnostic> {
        let name = self.next_word(word, rest, "name")?;
        self.check_name(name).map(|()| name)
    }

    /// Reads the next word, or the define that it names, as a part of the literal that `word` starts.
    fn read_operand<T>(
        &mut self,
        word: Word,
        rest: &mut Words<'_>,
        out: &mut Emitter,
        parse: impl FnOnce(&str) -> Result<T, Mistake>,
    ) -> Result<T, Diagnostic> {
        let operand = self.next_word(word, rest, "value")?;
        out.at_site(word.site.joined(operand.site))?;
        let text = self.text(operand);
        parse(self.scope.defines.text(text).unwrap_or(text))
            .map_err(|mistake| self.mistake(operand, mistake))
    }

    fn check_name(&self, word: Word) -> Result<(), Diagnostic> {
        if self.text(word).len() <= MAX_NAME_BYTES {
            return Ok(());
        }
        Err(self
            .error(
                word.site,
                format!("this name is longer than the limit of {MAX_NAME_BYTES} bytes"),
            )
            .with_hint("if it is a binary in hex, start it with `0x`"))
    }

    fn mistake(&self, word: Word, (message, hint): Mistake) -> Diagnostic {
        self.error(word.site, message).with_hint(hint)
    }
}
