//! Slips that compile get a warning, sound source gets none, and a comment silences one.

use tollscript::lang::{Compiled, Language, Options, Source, compile};

use crate::{bytes, compile_with, error, script, witness};

/// Each warning's code and the text that it points at.
fn found(code: &Compiled) -> Vec<String> {
    let warnings = code.warnings().iter();
    warnings
        .map(|warning| {
            format!(
                "{} {}",
                warning.code().unwrap(),
                warning.location().unwrap().text()
            )
        })
        .collect()
}

#[track_caller]
fn warns(cases: &[(&str, &[&str])]) {
    for (text, expected) in cases {
        assert_eq!(found(&script(text)), *expected, "{text}");
    }
}

#[test]
fn a_slot_that_is_used_as_a_value() {
    let missing: &[&str] = &["missing_fetch A"];
    warns(&[
        ("5 A ! height A >", missing),
        ("5 A ! A height swap >", missing),
        ("5 A ! A 10 + height <", missing),
        ("5 A ! A B ! B @", missing),
        ("5 A ! [A]", missing),
        ("5 A ! A", missing),
        (": late height < ; 5 A ! A late call", missing),
        ("5 A ! def A 1 > ; call", missing),
        ("macro limit A ; 5 A ! limit 1 >", missing),
        // Some slots are passed around here, but this one is compared.
        (": get @ ; 5 A ! A get call A 1 + >", missing),
    ]);
}

#[test]
fn a_store_that_nothing_reads_and_a_slot_with_two_owners() {
    warns(&[
        (
            "0 Total ! : f 7 total ! ; f call Total @",
            &["never_read total"],
        ),
        ("Signature ! 1", &["never_read Signature"]),
        ("1 A ! 2 B ! 2 @ A @ B @", &["slot_collision 2"]),
        ("5 1 +! 1 A ! A @", &["slot_collision 1"]),
        ("macro Old 1 ; 1 A ! 5 Old ! A @", &["slot_collision 1"]),
        ("1 A ! 5 0x00000001 ! A @", &["slot_collision 0x00000001"]),
        ("5 oracle ! oracle @", &["opcode_as_variable oracle"; 2]),
        ("5 gas +!", &["opcode_as_variable gas"]),
        ("5 host !", &["opcode_as_variable host"]),
        ("5 label !", &["opcode_as_variable label"]),
        ("1 2 3 nip !", &["never_read nip"]),
    ]);
    let code = script("1 A ! A @");
    assert_eq!(found(&witness(&code, "def 9 1 ! ;")), ["slot_collision 1"]);
}

#[test]
fn names_commas_and_comments() {
    warns(&[
        ("macro 0xab 1 ;", &["literal_as_name 0xab"]),
        ("macro -1 5 ; long -1", &["literal_as_name -1"]),
        (": 7 1 ; 7", &["literal_as_name 7"]),
        ("long 1,000,000", &["stray_comma ,"]),
        ("1, 2", &["stray_comma ,"]),
        ("1 2 ]", &["stray_comma ]"]),
        ("[1,000, 2]", &["stray_comma ,"]),
        ("[5, 840,500]", &["stray_comma ,"]),
        ("nil 840,000", &["stray_comma ,"]),
        ("macro 1_000 100 ;", &["literal_as_name 1_000"]),
        ("height 10 % 3 <", &["open_comment %"]),
        ("height 2 %\nnot", &["open_comment %"]),
        ("[1 2, 3]", &["missing_comma ,"]),
        ("[[[1] [2]], 3]", &["missing_comma ]"]),
        ("[1, height if 2 else 3 then 4]", &["missing_comma ]"]),
        ("macro two 1 2 ; [two]", &["missing_comma ]"]),
        ("1 ( flag 0 and ( flag )", &["open_comment ("]),
        ("1 ( flag\n0 and % see 1)", &["open_comment %"]),
        ("1 height 2 % 0 ==2 or_die", &["open_comment %"]),
    ]);
    let hint = |text: &str| script(text).warnings()[0].hint().unwrap().to_owned();
    assert!(hint("long 1,000,000").contains("`1000000`"));
}

#[test]
fn sound_source_gets_no_warning() {
    for text in [
        "macro inc dup @ 1 + swap ! ; 0 N ! N inc",
        ": inc dup @ 1 + swap ! ; 0 N ! N inc call",
        "0 A ! 0 B ! height if A else B then @",
        "0 A ! A >r 5 r@ ! r> @",
        "0 A ! 0 P ! A P ! P @ @",
        "0 Base ! 7 Base 1 + ! Base 1 + @",
        "0 N ! 1 N +!",
        "_unused ! 1",
        "5 1 ! 1 @",
        "5 A ! 6 100 ! A @ 100 @",
        "macro 1 int 1 ; macro -1 long -1 ; 1 -1",
        "macro 1_000 1000 ; macro _1 2 ; 1_000 _1",
        "[[100,200], [300,400]]",
        "840000 % height > 840000",
        "[[100,200], [ ], [[1], 2 3 +], 0 if 1 else 2 then]",
        ": add + ; [1 2 add call, 1 2 3 2 pickn drop drop]",
        "nil 1 , 2 ,",
        "1 [swap]",
        "macro [ nil ; macro , swap cons ; macro ] swap cons reverse ; [1, 2]",
        "1 ( two\nlines, 5% :-| ) % (see above) or 1 + 2",
        "% 1 ==2 or_die\n1 % 0 or 1",
        "1 % caf\u{e9} \u{5d0}\u{5d1} \u{2764}\u{fe0f} \u{1f469}\u{200d}\u{1f4bb}\n\u{feff}\t2\u{a0}3",
    ] {
        warns(&[(text, &[])]);
    }
}

#[test]
fn invisible_characters_are_named_in_every_language() {
    for (language, text) in [
        (Language::Forth, ".\" a@\""),
        (Language::Splash, "\"a@\""),
        (Language::Shrek, "S # @"),
        (Language::Nsg, "1 // @"),
        (Language::Slg, "&a@ 1"),
        (
            Language::Toll,
            "// allow: open_way\ncontract C() { open path p() { require after(5); } } // @",
        ),
    ] {
        for letter in [
            '\u{202e}',
            '\u{200b}',
            '\u{2066}',
            '\u{e0041}',
            '\u{1b}',
            '\u{3164}',
        ] {
            let source = Source::new("test", &text.replace('@', &letter.to_string()));
            let code = compile(&source, language, &Options::default()).unwrap();
            let [warning] = code.warnings() else {
                panic!("{language} {letter:?}: {:?}", code.warnings());
            };
            assert!(
                warning
                    .message()
                    .contains(&format!("U+{:04X}", u32::from(letter)))
            );
            assert!(!warning.to_string().contains(letter));
        }
    }
    let crowded: String = (0..30).map(|number| format!("v{number} @ ")).collect();
    let code = script(&format!("{crowded} % \u{202e}"));
    assert_eq!(code.warnings()[0].code(), Some("invisible_character"));
}

#[test]
fn a_comment_silences_one_kind_at_one_place() {
    warns(&[
        ("A ! % allow: never_read\nB !", &["never_read B"]),
        (
            "% allow: never_read as it is spare\n\n% more\nA !\nB !",
            &["never_read B"],
        ),
        ("( allow: never_read ) A !\nB !", &["never_read B"]),
        ("A ! B @ % allow: never_read, never_stored", &[]),
        ("A ! B @ % allow: never_stored", &["never_read A"]),
        ("A ! % we allow: never_read", &["never_read A"]),
        ("A ! .\" % allow: never_read\"", &["never_read A"]),
        (
            "macro m 1, 2 ;\nm % allow: stray_comma\nm",
            &["stray_comma ,"],
        ),
    ]);
    let source = Source::new("test", "# allow: undefined_label\nSK!S!\nSK!H!");
    let code = compile(&source, Language::Shrek, &Options::default()).unwrap();
    assert_eq!(found(&code), ["undefined_label SK!H!"]);
    assert!(error("oops % allow: unknown_word").is_error());
}

#[test]
fn the_later_words_yield_to_a_source_that_compiles_without_them() {
    for (word, meaning) in [
        (">=", "< not"),
        ("<=", "> not"),
        ("!=", "==2 not"),
        ("=", "==2"),
        ("nip", "swap drop"),
    ] {
        let same = |text: &str, plain: &str| {
            assert_eq!(
                bytes(&text.replace('W', word)),
                bytes(&plain.replace('W', meaning)),
                "{text}"
            );
        };
        same("1 2 W", "1 2 W");
        same("1 2 W A ! A @", "1 2 W A ! A @");
        same("macro m W ; : f m ; f", "macro m W ; : f m ; f");
        same("macro W 5 ; W", "5");
        same(": W 5 ; W", ": f 5 ; f");
        same("5 W ! W @ W", "5 1 ! 1 @ 1");
        same("W @", "1 @");
        same(": unused W ; 5 A !", ": unused 1 ; 5 2 !");
        let defined = compile_with(word, &[(word, "7")]).unwrap();
        assert_eq!(defined.bytecode(), script("7").bytecode());
        assert!(
            error(&format!(": f {word} ; : {word} 1 ; f"))
                .hint()
                .unwrap()
                .contains("earlier")
        );
    }
    assert_eq!(bytes("5 nip ! nip @ 2 >="), bytes("5 1 ! 1 @ 2 < not"));
    let code = script("hidden : f nip ; f call");
    assert_eq!(
        witness(&code, "def nip ;").functions()[0].id(),
        code.functions()[0].id()
    );
    assert_eq!(
        code.hidden_functions().unwrap().bytecode(),
        witness(&code, "include f").bytecode()
    );
    assert!(script(": f 1 ; f").hidden_functions().is_none());
}

#[test]
fn what_only_chalang_took_compiles_as_it_does_there() {
    for (text, expected, warning) in [
        ("int4 -2", "00fffffffe", "wrapped_int int4"),
        ("int1 257", "0301", "wrapped_int int1"),
        ("int2 65538", "040002", "wrapped_int int2"),
        (
            "verify_account_sig",
            "2a",
            "not_a_signature_check verify_account_sig",
        ),
    ] {
        assert_eq!(bytes(text), expected);
        warns(&[(text, &[warning])]);
    }
    assert!(compile_with("X", &[("X", "int1 257")]).is_err());
    warns(&[("int1 255 int4 4294967295", &[])]);

    assert_eq!(
        bytes("1 dup.\" a (b\" nip"),
        bytes("1 dup .\" a (b\" swap drop")
    );
    // These compiled before, so they keep their meaning.
    assert_eq!(bytes("5 a.\" ! a.\" @"), bytes("5 1 ! 1 @"));
    assert_eq!(bytes("1(c)2"), bytes("1 2"));
}

#[test]
fn a_default_is_a_macro_that_stands_for_a_constant() {
    let code = script(
        "macro A 0xab ; macro B [1, long 2] ; macro C .\" x\" hash ; macro D A 144 * ;
         macro E binary 1 AA== hash ; macro inc 1 + ; macro twice hash hash ; macro late height 5 > ;",
    );
    assert!(code.default_parameters().eq(["A", "B", "C", "D", "E"]));
    let pasted = "Alice\u{200b}";
    assert_eq!(tollscript::lang::suggest(pasted, ["Alice"]), Some("Alice"));
}
