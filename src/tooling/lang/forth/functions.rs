//! Named, anonymous, hidden and included functions.

use std::mem;

use super::{
    compiler::{Compiler, Place, Words},
    macros::Word,
    scope::{Body, Definition, Variable, name_from_id},
    standard,
    vocabulary::Keyword,
};
use crate::{
    consensus::opcode::Opcode,
    tooling::lang::{
        diagnostic::{Diagnostic, quoted},
        display::suggest,
        emitter::Emitter,
        source_map::Site,
    },
};

const FORM: &str = "write a function as `: NAME words ;`";

impl Compiler<'_> {
    /// Compiles the `:` bodies ahead of the top level, as Chalang does. So their variables get the
    /// first slots, and the top level may name a function before its definition.
    pub(super) fn define_functions(&mut self, words: &[Word]) -> Result<(), Diagnostic> {
        let mut rest = words.iter();
        while let Some(&opener) = rest.find(|word| self.text(**word) == ":") {
            let name = self.read_name(opener, &mut rest)?;
            self.check_function_name(name)?;
            self.check_literal_name("function", name.site);
            let (words, _) = self.read_body(opener, &mut rest)?;
            let index = self.scope.definitions.len();
            let body = self.compile_body(words, Place::Named(index))?;
            self.scope.definitions.push(Definition {
                name: name.site.span,
                body,
                is_used: false,
            });
            self.scope
                .functions
                .insert(self.text(name).to_owned(), index);
        }
        Ok(())
    }

    fn check_function_name(&mut self, name: Word) -> Result<(), Diagnostic> {
        let text = self.text(name);
        let earlier = self
            .scope
            .functions
            .get(text)
            .map(|index| self.scope.definitions[*index].name);
        if let Some(first) = earlier.filter(|first| !first.in_script) {
            return Err(self
                .sources
                .defined_twice("function", text, first, name.site.span));
        }
        if text == ";" {
            return Err(self
                .error(name.site, "this function has no name")
                .with_hint(FORM));
        }
        let is_variable = self
            .scope
            .variables
            .get(text)
            .is_some_and(Variable::is_accessed);
        if is_variable || self.scope.defines.has(text) {
            let message = format!(
                "{} is already a {}",
                quoted(text),
                if is_variable { "variable" } else { "define" }
            );
            return Err(self
                .error(name.site, message)
                .with_hint("give the function another name"));
        }
        if Keyword::named(text).is_some_and(Keyword::outranks_functions) {
            let message = format!(
                "{} stays the built-in word, so this function cannot be named",
                quoted(text)
            );
            let warning = self
                .error(name.site, message)
                .with_hint("give the function another name");
            self.warnings.add(warning.with_code("built_in_name"));
        }
        Ok(())
    }

    /// The words up to the next `;`, and that `;`.
    fn read_body<'w>(
        &self,
        opener: Word,
        rest: &mut Words<'w>,
    ) -> Result<(&'w [Word], Word), Diagnostic> {
        let words = rest.as_slice();
        match rest.position(|word| self.text(*word) == ";") {
            Some(end) => Ok((&words[..end], words[end])),
            None => Err(self
                .error(opener.site, "this function has no `;`")
                .with_hint(FORM)),
        }
    }

    fn compile_body(&mut self, words: &[Word], place: Place) -> Result<Body, Diagnostic> {
        // A `def` is lowered in the middle of the top level.
        let outer_marks = mem::take(&mut self.marks);
        let out = self.lower(words, place)?;
        let compiled = self.finish_body(out)?;
        self.marks = outer_marks;
        self.body_bytes += compiled.bytecode.len();
        Ok(Body::new(compiled.bytecode, compiled.map))
    }

    /// Lowers `:`, `def`, `hidden` or `include`.
    pub(super) fn lower_definition(
        &mut self,
        keyword: Keyword,
        word: Word,
        rest: &mut Words<'_>,
        place: Place,
        out: &mut Emitter,
    ) -> Result<(), Diagnostic> {
        if place != Place::TopLevel {
            return Err(self
                .error(
                    word.site,
                    format!("{} cannot stand inside a function", quoted(self.text(word))),
                )
                .with_hint("is the `;` of the function before it missing?"));
        }
        if keyword == Keyword::Opcode(Opcode::Def) {
            return self.lower_anonymous(word, rest, out);
        }
        if keyword == Keyword::Hidden && rest.next().is_none_or(|next| self.text(*next) != ":") {
            let error = self.error(word.site, "`hidden` must stand before `:`");
            return Err(error.with_hint("write `hidden : NAME words ;`"));
        }
        let name = self.read_name(word, rest)?;
        let is_file = keyword == Keyword::Include && self.text(name) == standard::FILE_NAME;
        if is_file && self.scope.included.is_some() {
            return Ok(());
        }
        let index = self.function_named(name)?;
        let closer = if keyword == Keyword::Include {
            word
        } else {
            self.read_body(word, rest)?.1
        };
        self.place_function(keyword, index, name, closer, out)
    }

    /// Writes out the `:` function at `index`, unless it is hidden.
    fn place_function(
        &mut self,
        keyword: Keyword,
        index: usize,
        name: Word,
        closer: Word,
        out: &mut Emitter,
    ) -> Result<(), Diagnostic> {
        let name = self.text(name).to_owned();
        let definition = &mut self.scope.definitions[index];
        definition.is_used |= keyword != Keyword::Opcode(Opcode::Define);
        let (body, from_script) = (&definition.body, definition.name.in_script);
        let start = match keyword {
            Keyword::Hidden => None,
            _ => Some(emit(out, Opcode::Define, body, from_script, closer.site)?),
        };
        self.functions.push(body.describe(name, start));
        Ok(())
    }

    fn lower_anonymous(
        &mut self,
        opener: Word,
        rest: &mut Words<'_>,
        out: &mut Emitter,
    ) -> Result<(), Diagnostic> {
        let (words, closer) = self.read_body(opener, rest)?;
        let body = self.compile_body(words, Place::Anonymous)?;
        let start = emit(out, Opcode::Def, &body, false, closer.site)?;
        self.functions
            .push(body.describe(name_from_id(&body.id), Some(start)));
        Ok(())
    }

    fn function_named(&self, name: Word) -> Result<usize, Diagnostic> {
        let text = self.text(name);
        let hint = if text.ends_with(".fs") || text == "standard" {
            "the one file that can be included is `standard.fs`"
        } else {
            "a witness sees its script's functions only if it is compiled with that script's source"
        };
        self.scope.functions.get(text).copied().ok_or_else(|| {
            self.error(name.site, format!("there is no function {}", quoted(text)))
                .with_hint(hint)
                .with_suggestion(suggest(
                    text,
                    self.scope.functions.keys().map(String::as_str),
                ))
        })
    }
}

/// Emits a whole definition, and gives the offset of its body.
fn emit(
    out: &mut Emitter,
    opener: Opcode,
    body: &Body,
    from_script: bool,
    closer: Site,
) -> Result<usize, Diagnostic> {
    let start = out.op(opener).offset();
    out.map.include(start, &body.map, from_script);
    out.raw(&body.bytecode);
    out.at_site(closer)?.op(Opcode::EndDefine);
    Ok(start)
}
