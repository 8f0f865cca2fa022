//! Each language beside the same algorithm in Forth, and the time to compile 100,000 lines.

use std::{env, fs, hint::black_box, process::Command};

use tollscript::{
    Facts, Policy, Value, execute,
    lang::{Compiled, Language, Options, Source, compile},
};
use tollscript_benches::{fastest, print_ratio, show_time, wanted};

const ROUNDS: u32 = 9;
const LINES: usize = 100_000;

/// Two programs that leave the same number on top.
struct Race {
    name: &'static str,
    language: Language,
    source: &'static str,
    forth: &'static str,
}

const RACES: &[Race] = &[
    Race {
        name: "nsg: sieve below 64,000, 20 times",
        language: Language::Nsg,
        source: NSG_SIEVE,
        forth: "
            0 20 begin dup while swap
                0 begin dup 64000 < while 1 + 0 over ! repeat drop
                2 begin dup 64000 < while
                    dup 1 + @ not if
                        swap 1 + swap
                        dup dup + begin dup 64000 < while 1 over 1 + ! over + repeat drop
                    then
                    1 +
                repeat drop
            swap 1 - repeat drop",
    },
    Race {
        name: "shrek: count down from 9^7",
        language: Language::Shrek,
        source: "
            SRRRRRRRRR SRRRRRRRRRE SRRRRRRRRRE SRRRRRRRRRE SRRRRRRRRR SRRRRRE
            !S! SR SRRRE SRK!E! SK!S! !E!",
        forth: "4782969 begin 1 - dup not until",
    },
    Race {
        // SHREK reaches only the top of its stack, so one number is both the state and the count.
        name: "shrek: add n mod 7 + 1 up to 9^8",
        language: Language::Shrek,
        source: "
            S !S!
                SRRRRRRRRRRE SRRRRRRR SRRRRRRE SRRE R
                SRRRRRRRRRRE SRRRRRRRRR SRRRRRRRRRE SRRRRRRRRRE SRRRRRRRRRE SRRRE
                SRRK!R! H SK!E!
            !R! H SK!S! !E!",
        forth: "0 begin dup 7 rem + 1 + dup 43046720 > until",
    },
    Race {
        name: "slg: nested counting loops",
        language: Language::Slg,
        source: "&sum 0
            &i 2000
            &outer %NEXT%
            &j 1000
            &inner %NEXT%
            ADD &sum &j
            ADD &j -1
            JMP &j &inner
            ADD &i -1
            JMP &i &outer
            PUSH &sum",
        forth: "
            0 Sum ! 2000 I ! begin
                1000 J ! begin J @ Sum +! J @ 1 - dup J ! not until
            I @ 1 - dup I ! not until Sum @",
    },
    Race {
        name: "slg: a million calls",
        language: Language::Slg,
        source: "#declare_and_skip &step
            ADD &sum &n
            RET 0
            #end_of_declaration
            &sum 0
            &n 1000000
            &again %NEXT%
            CALL &step
            POP 0
            ADD &n -1
            JMP &n &again
            PUSH &sum",
        forth: "
            : step N @ Sum +! 0 ;
            0 Sum ! 1000000 N ! begin step call drop N @ 1 - dup N ! not until Sum @",
    },
    Race {
        name: "splash: sum, types known",
        language: Language::Splash,
        source: KNOWN_SUM,
        forth: FORTH_SUM,
    },
    Race {
        name: "splash: sum, one type unknown",
        language: Language::Splash,
        source: UNKNOWN_SUM,
        forth: FORTH_SUM,
    },
    Race {
        name: "splash: count to an unknown limit",
        language: Language::Splash,
        source: r#"
            500000, 1, 2, IF, DROP, "none", ENDIF, 0
            MARK, "again", 1, ADD, DUP, PICK, 3, LESS, TRUE, IF, GOTO, "again", ENDIF"#,
        forth: "long 500000 long 0 begin long 1 add64 2dup gt64 not until",
    },
];

const NSG_SIEVE: &str = "
    0 20 while dup 0 > do swap
        0 while dup 64000 < do dup mem + 0 store8 1 + end drop
        2 while dup 64000 < do
            if dup mem + load8 0 = do
                swap 1 + swap
                dup dup + while dup 64000 < do dup mem + 1 store8 over + end drop
            end
            1 +
        end drop
    swap 1 - end drop";
/// The same algorithm, for `ROUNDS` rounds.
const C_SIEVE: &str = r#"
    #include <stdio.h>
    static unsigned char memory[64000];
    int main(void) {
        long primes = 0;
        for (long round = ROUNDS; round > 0; round--) {
            for (long n = 0; n < 64000; n++) memory[n] = 0;
            for (long n = 2; n < 64000; n++) {
                if (memory[n] == 0) {
                    primes++;
                    for (long multiple = n + n; multiple < 64000; multiple += n) memory[multiple] = 1;
                }
            }
        }
        printf("%ld\n", primes);
    }"#;

const FORTH_SUM: &str =
    "long 0 long 500000 begin dup rot add64 swap long 1 sub64 dup not until drop";
const KNOWN_SUM: &str = r#"
    0, 500000
    MARK, "again", DUP, ROLL, 3, ADD, ROLL, 2, 1, SUB, DUP, 0, IF, DROP, FIN, ENDIF, GOTO, "again""#;
/// The sum could be a STRING on another path, so its type is unknown where the loop starts.
const UNKNOWN_SUM: &str = r#"
    0, 1, 2, IF, DROP, "none", ENDIF, 500000
    MARK, "again", DUP, ROLL, 3, ADD, ROLL, 2, 1, SUB, DUP, 0, IF, DROP, FIN, ENDIF, GOTO, "again""#;

fn compiled(language: Language, text: &str) -> Compiled {
    compile(&Source::new("bench", text), language, &Options::default())
        .unwrap_or_else(|error| panic!("{error}"))
}

fn top_number(program: &Compiled) -> i64 {
    let verdict = execute(
        program.bytecode(),
        &[],
        &Facts::default(),
        &Policy::program(),
    )
    .unwrap();
    let top = verdict.into_result().unwrap().stack.pop().unwrap();
    let bare: &Value = top.as_list().and_then(Iterator::last).unwrap_or(&top);
    bare.as_long().or(bare.as_int().map(i64::from)).unwrap()
}

fn race(
    Race {
        name,
        language,
        source,
        forth,
    }: &Race,
) {
    let (ours, direct) = (
        compiled(*language, source),
        compiled(Language::Forth, forth),
    );
    assert_eq!(top_number(&ours), top_number(&direct), "{name}");
    let [our_time, direct_time] = fastest(
        ROUNDS,
        [&mut || _ = black_box(top_number(&ours)), &mut || {
            _ = black_box(top_number(&direct))
        }],
    );
    print_ratio(name, our_time, "Forth", direct_time);
}

/// Builds `text` as `compile --native` does, and gives a job that runs it.
fn built(name: &str, text: &str) -> impl Fn() -> Vec<u8> + use<> {
    let program = env::current_exe().unwrap().with_file_name(name);
    let source = program.with_extension("c");
    fs::write(&source, text).unwrap();
    let mut compiler = Command::new(env::var_os("CC").unwrap_or("cc".into()));
    compiler
        .args(["-std=c11", "-O2", "-o"])
        .args([&program, &source]);
    assert!(compiler.status().expect("a C compiler").success());
    move || Command::new(&program).output().unwrap().stdout
}

/// Enough rounds that starting a process does not count.
fn race_native(name: &str) {
    let source = NSG_SIEVE.replacen("0 20", "0 500", 1) + " print";
    let ours = built(
        "sieve-nsg",
        &compiled(Language::Nsg, &source).to_c().unwrap(),
    );
    let direct = built("sieve-c", &C_SIEVE.replace("ROUNDS", "500"));
    assert_eq!(ours(), direct());
    let [our_time, direct_time] = fastest(ROUNDS, [&mut || _ = ours(), &mut || _ = direct()]);
    print_ratio(name, our_time, "C", direct_time);
}

/// A few lines of a long program, the `index`th such.
fn piece(language: Language, index: usize) -> String {
    match language {
        Language::Forth => format!(
            "macro m{index} {index} + ;\n: f{index} m{index} v{index} ! ;\n\
             7 f{index} call v{index} @ or_die\nbegin [1, 0xab] drop 1 until % loop\n"
        ),
        Language::Splash => {
            format!(
                "MARK, \"m{index}\"\n{index}, 3, MUL, PRINTLN\n7, IF\nGOTO, \"m{}\", ENDIF\n",
                index / 2
            )
        }
        Language::Shrek => {
            let label = format!("{index:b}").replace('0', "S").replace('1', "H");
            format!("!{label}!\nSRRR SRRRRE SRE\nSRRRRRRR SRRRRRE # divide\nSRK!{label}!\n")
        }
        Language::Nsg => {
            format!("{index} while dup 0 > do\ndup mem + load8 print\n1 -\nend drop\n")
        }
        _ => format!("&v{index} %NEXT%\nADD &v{index} 1\nCALL &v{index}\nRET &v{index}\n"),
    }
}

fn main() {
    RACES
        .iter()
        .filter(|entry| wanted(entry.name))
        .for_each(race);
    let native = "nsg: the sieve as native code";
    if wanted(native) {
        race_native(native);
    }
    for language in [
        Language::Forth,
        Language::Splash,
        Language::Shrek,
        Language::Nsg,
        Language::Slg,
    ] {
        let name = format!("{language}: compile 100,000 lines");
        if wanted(&name) {
            let text: String = (0..LINES / 4).map(|index| piece(language, index)).collect();
            assert_eq!(text.lines().count(), LINES);
            let [time] = fastest(3, [&mut || _ = black_box(compiled(language, &text))]);
            println!("{name:<34} {:>10}", show_time(time));
        }
    }
}
