//! Simplelang.

use std::collections::BTreeMap;

use proptest::{collection::vec, prelude::*, sample::select};
use tollscript::{ErrorKind, Facts, Policy, Value, execute, lang::Language::Slg};

use crate::running::{compiled, fault, output, refusal, run, run_with, seeded};

#[test]
fn faults() {
    for use_of_it in [
        "PUSH &a", "ADD &a 1", "REV &a", "DEL &a", "POP &a", "JMP 0 &a", "CALL &a", "RET &a",
        "&a &a",
    ] {
        assert_eq!(
            fault(Slg, &format!("PUSH 1\n{use_of_it}\n&a 1")),
            "2 failed: variable &a does not exist"
        );
    }
    assert_eq!(
        fault(Slg, "JMP 1 -1"),
        "1 failed: this jumps to a negative line"
    );
    assert_eq!(
        fault(Slg, "&a 1\nREV &a\nCALL &a"),
        "3 failed: this jumps to a negative line"
    );
    assert_eq!(
        fault(Slg, "PRT 55296"),
        "1 failed: this number is not a Unicode character"
    );
    assert_eq!(
        fault(Slg, "POP 0"),
        "1 stack_underflow: `POP` finds the stack empty"
    );
    assert_eq!(
        fault(Slg, "RET 0"),
        "1 stack_underflow: `RET` finds no line on the stack to return to"
    );
}

#[test]
fn a_computed_jump_needs_loops_at_its_own_line() {
    for jump in ["JMP 1 &a", "RET 0"] {
        let fault = run(
            Slg,
            &format!("&a 1\nADD &a 2\n{jump}\nPUSH 1"),
            &Policy::transaction(),
        )
        .result
        .unwrap_err();
        assert_eq!((fault.kind, fault.line), (ErrorKind::LoopForbidden, 3));
    }
}

#[test]
fn compile_errors() {
    assert_eq!(refusal(Slg, "\n  push 1"), "2:3 unknown command `push`");
    assert_eq!(refusal(Slg, "ADD &a"), "1:1 an argument is missing");
    assert_eq!(refusal(Slg, "&a 1 2"), "1:6 this is one argument too many");
    assert_eq!(refusal(Slg, "ADD 1 1"), "1:5 this must be a variable");
    assert_eq!(
        refusal(Slg, "PUSH 2147483648"),
        "1:6 `2147483648` does not fit in 32 bits"
    );
    assert_eq!(refusal(Slg, "PUSH %HER%"), "1:6 `%HER%` is not a value");
    assert_eq!(
        refusal(Slg, "#declare_and_skip &f"),
        "1:1 this declaration has no end"
    );
}

#[test]
fn printing() {
    assert_eq!(
        output(Slg, "PRT 8364 // euro\n#print_declarated_variables"),
        "€{}\n"
    );
    assert_eq!(
        output(Slg, "&\"\u{1b} 1\n#print_declarated_variables"),
        "{\"&\\\"\\u{1b}\": 1}\n"
    );
    let many_prints =
        "&a 0\n".to_owned() + &"ADD &a 1\n#print_declarated_variables\n".repeat(1_100);
    assert_eq!(
        output(Slg, &many_prints),
        (1..=1_100)
            .map(|a| format!("{{\"&a\": {a}}}\n"))
            .collect::<String>()
    );
}

#[test]
fn input_at_its_end_is_zero() {
    let program = compiled(Slg, "INP &a\nINP &b\n#print_declarated_variables");
    assert_eq!(
        run_with(&program, &Policy::program(), "é", "0").output,
        "{\"&a\": 233, \"&b\": 0}\n"
    );
}

#[test]
fn a_computed_jump_does_not_search_line_by_line() {
    let gas_of_jump = |lines: usize| -> u64 {
        let gas = |taken: i32| -> u64 {
            let text = format!(
                "&t 0\nADD &t {lines}\n&c {taken}\nJMP &c &t{}",
                "\n".repeat(lines)
            );
            execute(
                compiled(Slg, &text).bytecode(),
                &[],
                &Facts::default(),
                &Policy::program(),
            )
            .unwrap()
            .gas_used()
        };
        gas(1) - gas(0)
    };
    assert!(gas_of_jump(10_000) < 3 * gas_of_jump(100));
}

/// The language read straight from its manual. `None` is a program that takes too long.
fn interpret(lines: &[String]) -> Option<(String, Option<Vec<Value>>)> {
    let mut machine = Interpreter::default();
    let mut line = 0;
    for _ in 0..300 {
        if line >= lines.len() {
            let stack = machine
                .stack
                .iter()
                .map(|value| Value::int(value.cast_unsigned()))
                .collect();
            return Some((machine.output, Some(stack)));
        }
        match machine
            .step(lines, line)
            .and_then(|next| usize::try_from(next).ok())
        {
            Some(next) => line = next,
            None => return Some((machine.output, None)),
        }
    }
    None
}

#[derive(Default)]
struct Interpreter {
    variables: BTreeMap<String, i32>,
    stack: Vec<i32>,
    output: String,
}

impl Interpreter {
    /// Gives the next line, or `None` for a fault.
    fn step(&mut self, lines: &[String], line: usize) -> Option<i64> {
        let words: Vec<&str> = lines[line].split(' ').collect();
        let value = |word: &str| -> Option<i32> {
            if word == "%NEXT%" {
                Some(line as i32 + 1)
            } else {
                word.parse().ok().or(self.variables.get(word).copied())
            }
        };
        let (name, new_value) = match words[..] {
            ["ADD", name, step] => (name, value(name)?.wrapping_add(value(step)?)),
            ["REV", name] => (name, value(name)?.wrapping_neg()),
            ["POP", name] => (name, value(name).and(self.stack.pop())?),
            ["DEL", name] => return self.variables.remove(name).map(|_| line as i64 + 1),
            ["PUSH", pushed] => {
                self.stack.push(value(pushed)?);
                return Some(line as i64 + 1);
            }
            ["JMP", condition, target] => {
                let target = value(target)?.into();
                return Some(if value(condition)? > 0 {
                    target
                } else {
                    line as i64 + 1
                });
            }
            ["CALL", target] => {
                let target = value(target)?;
                self.stack.push(line as i32);
                return Some(target.into());
            }
            ["RET", result] => {
                let value = value(result)?;
                self.variables.remove(result);
                return Some(i64::from(std::mem::replace(self.stack.last_mut()?, value)) + 1);
            }
            ["#declare_and_skip", name] => {
                self.variables.insert(name.to_owned(), line as i32 + 1);
                return (line..)
                    .find(|end| lines[*end] == "#end_of_declaration")
                    .map(|end| end as i64);
            }
            [name, declared] => (name, value(declared)?),
            ["#print_declarated_variables"] => {
                self.output += &format!("{:?}\n", self.variables);
                return Some(line as i64 + 1);
            }
            _ => return Some(line as i64 + 1),
        };
        self.variables.insert(name.to_owned(), new_value);
        Some(line as i64 + 1)
    }
}

fn line() -> impl Strategy<Value = String> {
    const FORMS: &[&str] = &[
        "V X",
        "V X",
        "V X",
        "ADD V X",
        "REV V",
        "DEL V",
        "PUSH X",
        "POP V",
        "JMP X Y",
        "JMP X Y",
        "CALL X",
        "RET X",
        "",
        "#declare_and_skip V",
        "#end_of_declaration",
        "#print_declarated_variables",
    ];
    const VALUES: &[&str] = &[
        "&a",
        "&b",
        "&a",
        "&b",
        "&c",
        "%NEXT%",
        "0",
        "1",
        "4",
        "7",
        "11",
        "-1",
        "-2",
        "2147483647",
        "-2147483648",
    ];
    (
        select(FORMS),
        select(&["&a", "&b", "&c"][..]),
        select(VALUES),
        select(VALUES),
    )
        .prop_map(|(form, variable, x, y)| {
            let fill = |word: &'static str| -> &str {
                [("V", variable), ("X", x), ("Y", y)]
                    .into_iter()
                    .find(|(hole, _)| *hole == word)
                    .map_or(word, |(_, filled)| filled)
            };
            form.split(' ').map(fill).collect::<Vec<&str>>().join(" ")
        })
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn programs_do_what_a_plain_interpreter_does(body in vec(line(), 0..14)) {
        let lines = [vec!["&a 5".to_owned(), "&b 9".to_owned()], body, vec!["#end_of_declaration".to_owned()]].concat();
        if let Some(expected) = interpret(&lines) {
            let run = run(Slg, &lines.join("\n"), &Policy::program());
            if let Err(fault) = &run.result {
                prop_assert!(matches!(fault.kind, ErrorKind::Failed | ErrorKind::StackUnderflow));
            }
            prop_assert_eq!((run.output, run.result.ok()), expected);
        }
    }
}

#[test]
fn blank_lines_and_comments_at_the_end_change_no_byte() {
    let text = "&to 3\nADD &to 2\nJMP 1 &to\nPRT 120";
    let padded = format!("{text}\n\n \t\n// the end\n");
    assert_eq!(
        compiled(Slg, &padded).bytecode(),
        compiled(Slg, text).bytecode()
    );
    assert_eq!(output(Slg, &padded), "");
}
