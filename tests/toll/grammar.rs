//! The TextMate grammar knows the words that the compiler does, and no others.

use std::{collections::BTreeSet, fs, path::Path};

use serde_json::Value;

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

fn json(name: &str) -> Value {
    serde_json::from_str(&read(&format!("editors/{name}"))).unwrap()
}

/// The strings under `key`, at any depth.
fn strings<'a>(value: &'a Value, key: &str) -> Vec<&'a str> {
    let inner: Vec<&Value> = match value {
        Value::Object(object) => object.values().collect(),
        Value::Array(array) => array.iter().collect(),
        _ => return Vec::new(),
    };
    let deeper = inner.into_iter().flat_map(|inner| strings(inner, key));
    deeper.chain(value[key].as_str()).collect()
}

fn first_word(text: &str) -> &str {
    let is_of_word = |letter: char| matches!(letter, 'a'..='z' | '0'..='9' | '_');
    text.split(|letter| !is_of_word(letter)).next().unwrap()
}

fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && first_word(text) == text
}

/// The grammar's words, which stand in groups such as `(if|else)`.
fn grammar_words() -> BTreeSet<String> {
    let grammar = json("toll.tmLanguage.json");
    let patterns = strings(&grammar, "match").into_iter();
    let pieces = patterns.flat_map(|pattern| pattern.split(['(', '|', ')']));
    pieces
        .filter(|piece| is_word(piece))
        .map(String::from)
        .collect()
}

/// The first words of the strings that stand between a `start` and the next `end`.
fn words_between(file: &str, start: &str, end: &str) -> Vec<String> {
    let source = read(&format!("src/tooling/{file}.rs"));
    let parts = source.split(start).skip(1);
    let strings = parts.flat_map(|part| {
        part.split(end)
            .next()
            .unwrap()
            .split('"')
            .skip(1)
            .step_by(2)
    });
    let words = Vec::from_iter(
        strings
            .map(first_word)
            .filter(|word| is_word(word))
            .map(String::from),
    );
    assert!(!words.is_empty(), "{file} has no words after `{start}`");
    words
}

/// They are read off the compiler's source, so that a new word fails this test.
fn compiler_words() -> BTreeSet<String> {
    let places = [
        ("lang/toll/syntax/cursor", "const RESERVED", "];"),
        ("lang/toll/syntax/items", ".take(", ")"),
        ("lang/toll/syntax/items", ".expect(", ","),
        ("lang/toll/syntax/items", "let names = ", "];"),
        ("lang/toll/syntax/expressions", ".take(", ")"),
        ("lang/toll/syntax/test_items", ".take(", ")"),
        (
            "lang/toll/syntax/test_items",
            "matches!(self.ahead(0),",
            ")",
        ),
        ("lang/toll/checker/calls", "const FUNCTIONS", "];"),
        ("lang/toll/checker/calls", "const CONDITIONS", "];"),
        ("lang/toll/checker/members", "const OF_", "];"),
        ("lang/toll/checker/members", "(\"tx\",", ")"),
    ];
    let read_off = places
        .into_iter()
        .flat_map(|(file, start, end)| words_between(file, start, end));
    // The first three are functions of tests, and the last begins a comment.
    let others = ["input", "output", "tree", "allow"];
    read_off.chain(others.map(String::from)).collect()
}

#[test]
fn it_has_just_the_languages_words() {
    let (grammar, compiler) = (grammar_words(), compiler_words());
    let differing = Vec::from_iter(grammar.symmetric_difference(&compiler));
    assert!(differing.is_empty(), "only one of them has {differing:?}");
}

#[test]
fn each_rule_is_included_and_the_package_names_the_grammar() {
    let grammar = json("toll.tmLanguage.json");
    let rules = grammar["repository"].as_object().unwrap().keys();
    assert_eq!(
        BTreeSet::from_iter(rules.map(|rule| format!("#{rule}"))),
        BTreeSet::from_iter(strings(&grammar, "include").into_iter().map(String::from)),
    );
    let package = json("package.json");
    let named = &package["contributes"]["grammars"][0];
    assert_eq!(named["scopeName"], grammar["scopeName"]);
    assert_eq!(json(named["path"].as_str().unwrap()), grammar);
}
