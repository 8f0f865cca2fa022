//! NotSoGood's words to statements of C.
//!
//! Nothing of the source reaches them but numbers that we format. Each access to
//! the stack or to memory follows a check of its index, and all arithmetic is checked.

use super::{
    c_file::{self, Label, STACK_VALUES, Statement},
    parser::{Arithmetic, Comparison, Word},
};
use crate::tooling::lang::{
    diagnostic::Diagnostic,
    limits::MAX_NATIVE_WORDS,
    listing::Listing,
    source::{Source, Span},
};

/// A C compiler's time grows faster than a function's length, so the program is cut into parts. One
/// ends after this many words if no loop is open, and otherwise after `MOST_PART_WORDS`.
const PART_WORDS: usize = 200;
const MOST_PART_WORDS: usize = 1_000;

/// A label, and the stack's height above `base` that the code there expects.
#[derive(Clone, Copy)]
struct Target {
    label: Label,
    height: i64,
}

struct Block {
    /// Where a `while` starts again.
    test: Option<Target>,
    /// Where the run goes on when it leaves the stretch that is being written.
    exit: Option<Target>,
}

struct Writer {
    finished_parts: Vec<Vec<Statement>>,
    part: Vec<Statement>,
    /// For each label, the part that holds it.
    part_of: Vec<usize>,
    blocks: Vec<Block>,
    open_loops: usize,
    /// The stack's height above `base`.
    height: i64,
    /// The lowest and the highest height that has passed a check since the last label.
    checked: (i64, i64),
    /// The line and column of the word being written, as arguments.
    place: String,
}

pub(super) fn to_c(words: &Listing<Word>, source: &Source) -> Result<String, Diagnostic> {
    if let Some(&(_, span)) = words.get(MAX_NATIVE_WORDS) {
        let message = format!("a native program has at most {MAX_NATIVE_WORDS} words");
        return Err(source
            .error(span, message)
            .with_hint("use a loop for what repeats, or run it on the VM"));
    }
    let mut writer = Writer {
        finished_parts: Vec::new(),
        part: Vec::new(),
        part_of: vec![0],
        blocks: Vec::new(),
        open_loops: 0,
        height: 0,
        checked: (0, 0),
        place: String::new(),
    };
    let mut cursor = Cursor::default();
    let mut part_words = 0;
    for &(word, span) in words {
        if part_words
            >= if writer.open_loops == 0 {
                PART_WORDS
            } else {
                MOST_PART_WORDS
            }
        {
            writer.start_part();
            part_words = 0;
        }
        writer.place = cursor.advance(source.text(), span);
        writer.word(word);
        part_words += 1;
    }
    writer.text("return 0;".into());
    writer.finished_parts.push(writer.part);
    Ok(c_file::write(
        source.name(),
        &writer.finished_parts,
        &writer.part_of,
    ))
}

/// Counts lines and columns in one pass, however long the lines are.
#[derive(Default)]
struct Cursor {
    offset: usize,
    lines_before: usize,
    columns_before: usize,
}

impl Cursor {
    fn advance(&mut self, text: &str, to: Span) -> String {
        for letter in text[self.offset..to.range().start].chars() {
            self.columns_before += 1;
            if letter == '\n' {
                self.lines_before += 1;
                self.columns_before = 0;
            }
        }
        self.offset = to.range().start;
        format!("{}, {}", self.lines_before + 1, self.columns_before + 1)
    }
}

impl Writer {
    fn word(&mut self, word: Word) {
        let (taken, left) = stack_effect(word);
        let too_few = if matches!(word, Word::Do) {
            "NOTHING_TO_TEST"
        } else {
            "TOO_FEW"
        };
        let first = self.height - taken;
        self.check_heights(first, first + left, too_few);
        self.height = first + left;
        // The first operand and those above it.
        let [a, b, c, d] = [0, 1, 2, 3].map(|above| format!("AT({})", first + above));
        match word {
            // C has no literal for the least value.
            Word::Number(i64::MIN) => self.text(format!("{a} = INT64_MIN;")),
            Word::Number(number) => self.text(format!("{a} = {number};")),
            Word::Arithmetic(operator) => {
                self.fault_if(
                    &format!("{}({a}, {b}, &result)", arithmetic(operator)),
                    "TOO_LARGE",
                );
                self.text(format!("{a} = result;"));
            }
            Word::Comparison(operator) => {
                self.text(format!("{a} = {a} {} {b};", comparison(operator)))
            }
            Word::Dup => self.text(format!("{b} = {a};")),
            Word::Drop => {}
            Word::Swap => self.text(format!("result = {a}; {a} = {b}; {b} = result;")),
            Word::Over => self.text(format!("{c} = {a};")),
            Word::TwoDup => self.text(format!("{c} = {a}; {d} = {b};")),
            Word::Print => self.text(format!("print({a});")),
            Word::Load => {
                self.check_address(&a);
                self.text(format!("{a} = memory[{a}];"));
            }
            Word::Store => {
                self.check_address(&a);
                self.text(format!("memory[{a}] = (uint8_t){b};"));
            }
            Word::If => self.blocks.push(Block {
                test: None,
                exit: None,
            }),
            Word::While => self.open_loop(),
            Word::Do => self.leave_stretch(Some(format!("{a} == 0"))),
            Word::Else => self.leave_stretch(None),
            Word::End => self.close_block(),
        }
    }

    fn check_heights(&mut self, lowest: i64, highest: i64, too_few: &str) {
        if lowest < self.checked.0 {
            self.fault_if(&format!("base < {}", -lowest), too_few);
            self.checked.0 = lowest;
        }
        if highest > self.checked.1 {
            self.fault_if(&format!("base > {}", STACK_VALUES - highest), "TOO_MANY");
            self.checked.1 = highest;
        }
    }

    fn check_address(&mut self, address: &str) {
        self.fault_if(
            &format!("(uint64_t){address} >= MEMORY_BYTES"),
            "OUTSIDE_MEMORY",
        );
    }

    fn open_loop(&mut self) {
        let test = self.target();
        self.place_label(test);
        self.open_loops += 1;
        self.blocks.push(Block {
            test: Some(test),
            exit: None,
        });
    }

    /// A `do` or an `else`: jumps to the block's new exit, and places the one that it had.
    fn leave_stretch(&mut self, condition: Option<String>) {
        let exit = self.target();
        self.part.push(Statement::Goto {
            condition,
            target: exit.label,
        });
        if let Some(earlier) = self
            .blocks
            .last_mut()
            .and_then(|block| block.exit.replace(exit))
        {
            self.place_label(earlier);
        }
    }

    fn close_block(&mut self) {
        let Some(Block {
            test,
            exit: Some(exit),
        }) = self.blocks.pop()
        else {
            return;
        };
        self.move_base_for(test.unwrap_or(exit));
        if let Some(Target { label: target, .. }) = test {
            self.part.push(Statement::Goto {
                condition: None,
                target,
            });
            self.open_loops -= 1;
        }
        self.place_label(exit);
    }

    fn start_part(&mut self) {
        let start = self.target();
        self.part.push(Statement::Goto {
            condition: None,
            target: start.label,
        });
        self.finished_parts.push(std::mem::take(&mut self.part));
        self.place_label(start);
    }

    fn move_base_for(&mut self, target: Target) {
        if self.height != target.height {
            self.text(format!("base += {};", self.height - target.height));
        }
    }

    /// A new label for the present height.
    fn target(&mut self) -> Target {
        self.part_of.push(0);
        Target {
            label: self.part_of.len() - 1,
            height: self.height,
        }
    }

    fn place_label(&mut self, Target { label, height }: Target) {
        self.part.push(Statement::Place(label));
        self.part_of[label] = self.finished_parts.len();
        self.height = height;
        // Whichever way led here, the stack's own height is within its bounds.
        self.checked = (height, height);
    }

    fn fault_if(&mut self, test: &str, message: &str) {
        self.text(format!("FAULT_IF({test}, {message}, {});", self.place));
    }

    fn text(&mut self, text: String) {
        self.part.push(Statement::Text(text));
    }
}

/// How many values a word takes, and how many it leaves in their place.
fn stack_effect(word: Word) -> (i64, i64) {
    match word {
        Word::Number(_) => (0, 1),
        Word::Arithmetic(_) | Word::Comparison(_) => (2, 1),
        Word::Dup => (1, 2),
        Word::Drop | Word::Print | Word::Do => (1, 0),
        Word::Swap => (2, 2),
        Word::Over => (2, 3),
        Word::TwoDup => (2, 4),
        Word::Load => (1, 1),
        Word::Store => (2, 0),
        Word::If | Word::While | Word::Else | Word::End => (0, 0),
    }
}

fn arithmetic(operator: Arithmetic) -> &'static str {
    match operator {
        Arithmetic::Add => "add_overflows",
        Arithmetic::Subtract => "subtract_overflows",
        Arithmetic::Multiply => "multiply_overflows",
    }
}

fn comparison(operator: Comparison) -> &'static str {
    match operator {
        Comparison::Equal => "==",
        Comparison::Unequal => "!=",
        Comparison::Less => "<",
        Comparison::Greater => ">",
        Comparison::AtMost => "<=",
        Comparison::AtLeast => ">=",
    }
}
