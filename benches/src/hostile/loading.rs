//! Code that is slow to load.

use fastrand::Rng;
use tollscript::Opcode;

use super::attack::binary;
use crate::forth;

/// Scripts of at most `length` bytes that are slow to decode, or that run each byte only once.
pub fn one_shot_scripts(length: usize) -> Vec<(&'static str, Vec<u8>)> {
    let repeated = |source: &str| -> Vec<u8> {
        let piece = forth(source);
        piece.repeat((length - 16) / piece.len())
    };
    let dead = |code: Vec<u8>| -> Vec<u8> { [forth("return"), code].concat() };
    let mut dice = Rng::with_seed(3);
    let mut mixed = |sources: &[&str]| -> Vec<u8> {
        let pieces: Vec<Vec<u8>> = sources.iter().map(|source| forth(source)).collect();
        let mut code = Vec::new();
        while code.len() < length - 64 {
            code.extend(&pieces[dice.usize(..pieces.len())]);
        }
        code
    };
    let (open, close) = ([Opcode::If.byte()], [Opcode::Then.byte()]);
    let nested = [open.repeat(length / 2 - 8), close.repeat(length / 2 - 8)].concat();
    let jump = "begin 1 until";
    let structure = [
        "nop",
        "7",
        "200",
        "if then",
        "if else then",
        "def ;",
        "def call ;",
        "def if call then ;",
        "call",
    ];
    let distinct: String = (0..length / 8)
        .map(|number| format!("def int4 {number} ; drop "))
        .take(256)
        .collect();
    vec![
        ("dead `nop`s", dead(repeated("nop"))),
        ("dead empty functions", dead(repeated("def ;"))),
        (
            "dead tail calls",
            dead(repeated("def if call else call then ;")),
        ),
        ("dead nested `if`s", dead(nested)),
        ("dead jumps", dead(repeated(jump))),
        ("dead literals of 33 bytes", dead(repeated(&binary(33, 1)))),
        (
            "dead structure without a pattern",
            dead([mixed(&structure), forth(jump)].concat()),
        ),
        (
            "dead literals without a pattern",
            dead(
                [
                    mixed(&["nop", "7", "200", "2000"]),
                    forth("if then begin 1 until"),
                ]
                .concat(),
            ),
        ),
        ("empty functions, each defined once", repeated("def ; drop")),
        ("distinct functions, each defined once", forth(&distinct)),
        (
            "one long function",
            [
                vec![Opcode::Def.byte()],
                repeated("nop"),
                vec![Opcode::EndDefine.byte()],
            ]
            .concat(),
        ),
        (
            "a loop too short to earn its translation",
            [forth("40 begin 1 - dup not until return"), repeated("nop")].concat(),
        ),
    ]
}

/// A function of about `length` bytes, full of conditionals and calls in no pattern. Its jump makes
/// the loader check jumps too.
pub fn tangled_function(length: usize, seed: u64) -> Vec<u8> {
    use Opcode::{Call, Define, Else, EndDefine, If, Jump, Nop, Then};
    let mut dice = Rng::with_seed(seed);
    let mut code = vec![Define.byte(), Jump.byte(), 0, 0, 0, 0];
    // For each open conditional, whether it may still get an `else`.
    let mut open: Vec<bool> = Vec::new();
    while code.len() + open.len() < length - 4 {
        let opcode = [Nop, Call, If, Else, Then][dice.usize(..5)];
        match (opcode, open.last_mut()) {
            (If, _) => open.push(true),
            (Else, Some(may_get_else @ true)) => *may_get_else = false,
            (Then, Some(_)) => drop(open.pop()),
            (Else | Then, _) => continue,
            _ => {}
        }
        code.push(opcode.byte());
    }
    code.extend(open.iter().map(|_| Then.byte()));
    code.push(EndDefine.byte());
    code
}
