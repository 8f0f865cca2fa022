//! From a template to a script. In a template, `{sound|slip|slip}` is a place where authors err.

use tollscript::lang::{self, Language, Source};

use crate::support::{Dice, written};

/// The source and its bytecode.
type Script = (String, Vec<u8>);

const WORDS: &str = "drop dup swap rot over tuck 2dup not and or xor + - * ==2 == < > 0 1 2 0x hash \
    tx_hash height or_die return split ++ length band";

fn compiled(text: String) -> Option<Script> {
    let compiled = lang::compile(
        &Source::new("lock", &text),
        Language::Forth,
        &Default::default(),
    );
    let bytecode = compiled.ok()?.bytecode().to_vec();
    Some((text, bytecode))
}

pub(super) fn sound(template: &str) -> Script {
    compiled(written(template, |_, _| 0)).expect(template)
}

/// With one of the template's slips.
pub(super) fn slipped(template: &str, dice: &mut Dice) -> Option<Script> {
    let chosen = dice.below(template.matches('{').count());
    compiled(written(template, |place, forms| {
        if place == chosen {
            1 + dice.below(forms - 1)
        } else {
            0
        }
    }))
}

/// With one or two words deleted, replaced, inserted, exchanged or copied from elsewhere.
pub(super) fn garbled(template: &str, dice: &mut Dice) -> Option<Script> {
    let text = written(template, |_, _| 0);
    let mut words: Vec<&str> = text.split_whitespace().collect();
    for _ in 0..=dice.below(2) {
        let place = dice.below(words.len());
        let word = dice.pick(&WORDS.split_whitespace().collect::<Vec<_>>());
        match dice.below(5) {
            0 => _ = words.remove(place),
            1 => words[place] = word,
            2 => words.insert(place, word),
            3 => words.swap(place, place.saturating_sub(1)),
            _ => words[place] = dice.pick(&words),
        }
    }
    compiled(words.join(" "))
}
