//! What a payer is told.

use crate::support::*;

#[test]
fn who_when_and_the_most_gas() {
    let text = "contract Safe(alice: key, all: [key; 3], notes: [bytes[..2]; 2]) {
        state { n: int }
        path daily(x: int) {
            require signed(alice) and aged(1_440) and notes[x] != 0x;
            if x > 0 { require 2 of signed(all); }
        }
        hidden path late() { require signed(alice) and after(5) or signed(all[0]) and signed(all[1]) and before(9); }
        open path sweep() { require signed(alice) or continues(1, n: 0); }
    }";
    let defines = [
        ("alice", "$d"),
        ("all", "[$a, $b, $c]"),
        ("notes", "[0x01, \"ab\"]"),
    ];
    let contract = compile_with(text, &options(&defines));
    let summary = contract.summary();
    assert_eq!(summary.parameters[1].1, filled(defines[1].1));
    assert_eq!(summary.parameters[2].1, "[0x01, 0x6162]");
    assert_eq!(summary.state, [("n".to_owned(), "int".to_owned())]);
    let told = Vec::from_iter(
        summary
            .paths
            .iter()
            .map(|path| (path.signers.as_deref(), path.when.as_deref())),
    );
    assert_eq!(
        told,
        [
            (Some("alice"), Some("an age of 1,440 or more")),
            (
                Some("alice or (all[0] and all[1])"),
                Some("height 5 or more, or a height below 9")
            ),
            (None, None),
        ]
    );
    assert_eq!(
        summary.paths[0].requires.as_deref(),
        Some(
            "signed(alice) and aged(1_440) and notes[x] != 0x and (if x > 0 then 2 of signed(all))"
        )
    );

    let mut file = draft(&contract);
    file.transaction.body.inputs[0].min_age = 1_440;
    file.transaction.body.max_height = 8;
    let gas = |assets| contract.spend(&assets, &facts_of(&file)).unwrap().gas_used;
    assert_eq!(gas(holding("ab")), summary.paths[1].most_gas);
    let dearest = gas(holding("abd").argument("x", "1").path("daily"));
    assert!((dearest..dearest + 100).contains(&summary.paths[0].most_gas));
}

#[test]
fn a_signer_who_is_no_parameter_is_spelt_out() {
    let text = "contract T(alice: key, all: [key; 2]) {
        state { owner: key }
        path constant() { let bob = key($c); require signed(bob) and signed($e) and signed(all[1]); }
        path named() { let bob = state.owner; require 2 of signed(bob, alice, state.owner); }
        path alone() { require 1 of signed(alice); }
        open path anyone(bob: key) { require signed(bob); }
    }";
    let contract = compile_with(text, &options(&[("alice", "$d"), ("all", "[$a, $b]")]));
    let paths = contract.summary().paths;
    assert_eq!(
        Vec::from_iter(paths.into_iter().filter_map(|path| path.signers)),
        [
            &filled("bob ($c) and $e and all[1]"),
            "2 of (bob (state.owner), alice, state.owner)",
            "alice",
            "bob (given by the spender)",
        ]
    );
}

#[test]
fn terms_are_shown_whole_and_without_comments() {
    let long = literal([7; 900]);
    let contract = compile(&format!(
        "open path p() {{ require pays($e, 1 // 000, \"a\"
            , \"b  // \\\" c\" ++ {long}); }}"
    ));
    assert_eq!(
        contract.summary().paths[0].requires,
        Some(filled(&format!(r#"pays($e, 1 , "b  // \" c" ++ {long})"#)))
    );
}
