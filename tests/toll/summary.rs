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
