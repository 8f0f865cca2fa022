//! The cheapest way, or what each path lacks.

use tollscript::{
    Answer, Context, ContextError, Facts, Policy, Value,
    lang::disassemble,
    toll::{Assets, SpendError},
    wallet::MerkleTree,
};

use crate::support::*;

#[test]
fn it_takes_the_cheapest_path_and_operands() {
    let contract = compile(
        "path both() { require signed($a) and signed($b); }
        path either() { require signed($a) and (signed($c) or revealed($lock)); }
        path given(x: int) { require signed($a) and x > 0; }",
    );
    let facts = facts(&contract);
    let spend = |assets: Assets| contract.spend(&assets, &facts).unwrap();
    assert_eq!(spend(holding("ab")).path, "both");
    let (by_key, by_secret) = (spend(holding("ac")), spend(holding("abc").secret(SECRET)));
    assert_eq!((&*by_key.path, &*by_secret.path), ("either", "either"));
    assert!(by_secret.gas_used + 15_000 < by_key.gas_used);
    assert_eq!(spend(holding("ab").argument("x", "1")).path, "given");
    assert_eq!(spend(holding("ab").argument("x", "0")).path, "both");
    assert_eq!(
        spend(holding("ab").argument("x", "1").path("both")).path,
        "both"
    );
    assert_eq!(
        verdict(&contract, &by_secret.witness, &facts).gas_used(),
        by_secret.gas_used
    );
}

#[test]
fn it_weighs_a_proof_by_its_length() {
    let many = Vec::from_iter((0..=64_u8).map(|leaf| vec![leaf % 64]));
    let root = literal(MerkleTree::new(&many).root());
    let contract = compile(&format!(
        "open path p() {{ require member({root}, 0x01) or member({root}, 0x00); }}"
    ));
    let spend = contract
        .spend(&Assets::new().leaves(many), &Facts::default())
        .unwrap();
    // The last leaf is 0x00 again, and has one step.
    assert_eq!(spend.witness.len(), 5 + 33 + 1);
}

#[test]
fn the_gas_of_a_k_of_signed_is_the_same_whoever_signs() {
    for text in [
        "path p() { require 2 of signed($a, $b, $c); } path q() { require signed($a) and signed($a) and aged(9); }",
        "path p() { require 2 of signed($a, $b, $c); } path q() { require 3 of signed($c, $b, $a); }",
        "path p() { require signed($d) or signed($b) and aged(1); require 2 of signed($a, $b, key(bytes(coin.line))); }",
    ] {
        let contract = compile(text);
        let mut file = draft(&contract);
        file.coins[0].as_mut().unwrap().line = key('c').public_key();
        let gas = ["abd", "acd", "bcd"].map(|signers| {
            contract
                .spend(&holding(signers).path("p"), &facts_of(&file))
                .unwrap()
                .gas_used
        });
        assert_eq!(gas, [gas[0]; 3], "{text}");
    }
}

#[test]
fn a_field_is_read_once_and_a_key_written_once() {
    let contract = compile(
        "path p(x: int) {
            if x > 0 { require coin.amount > x; }
            require signed($a) and (x == 1 or coin.amount < 5) and coin.amount != 7;
        }
        path q() { require signed($a); }",
    );
    let listing = disassemble(contract.script().bytecode());
    assert_eq!(listing.matches("tx_field").count(), 1, "{listing}");
    assert_eq!(listing.matches(&filled("$a")).count(), 1, "{listing}");
}

#[test]
fn it_says_what_each_path_lacks() {
    let text = r#"contract T(bob: key, all: [key; 3], to: address) {
        path refund() { require signed($a) and after(1_000); }
        path claim() { require signed(bob) and revealed($lock) and before(9); }
        path most() { require 2 of signed(all) and aged(7); }
        path any() { require signed($a) and (signed(bob) or coin.amount < 5 or aged(2) and after(3)); }
        open path bet() { require attested(bob, "yes") and member($root, 0x01); }
        open path pay() { require pays(to, coin.amount); }
        open path given(x: int, y: key) { }
        open path faulty() { require tx.outputs[5].amount > 0; }
    }"#;
    let contract = compile_with(
        text,
        &options(&[("bob", "$b"), ("all", "[$a, $b, $c]"), ("to", "$e")]),
    );
    let start = |name: &str| format!("{}...", &filled(name)[..10]);
    let (b, c, lock, root) = (start("$b"), start("$c"), start("$lock"), start("$root"));
    assert_eq!(
        missing(contract.spend(&holding("a").argument("x", "1"), &facts(&contract))),
        [
            "refund: height 1,000 or more".to_owned(),
            format!("claim: a signature by bob ({b}); the secret of {lock}; a height below 9"),
            format!(
                "most: 1 of (a signature by all[1] ({b}), a signature by all[2] ({c})); an age of 7 or more"
            ),
            format!(
                "any: 1 of (`coin.amount < 5` to hold, (an age of 2 or more and height 3 or more), a signature by bob ({b}))"
            ),
            format!(
                "bet: an attestation of 0x796573 by bob ({b}); the leaves of {root}, with 0x01 among them"
            ),
            filled(
                "pay: the paired output for `pays(to, coin.amount)`: at least 1,000 to $e, with no data"
            ),
            "given: the argument `y: key`".to_owned(),
            "faulty: a value for `tx.outputs[5].amount`, but the index is out of range".to_owned(),
        ]
    );
}

#[test]
fn facts_that_are_absent_mistyped_or_failing() {
    let contract = compile("path p() { require signed($a) and after(1); }");
    let mut facts = Facts::default();
    let lacks = ["p: the fact min_height (`tx_field` 8); the fact `tx_hash`"];
    assert_eq!(missing(contract.spend(&holding("a"), &facts)), lacks);
    facts.set_field(8, Value::long(5));
    assert_eq!(missing(contract.spend(&holding("a"), &facts)), lacks);

    struct Failing;
    impl Context for Failing {
        fn tx_field(&self, _: u32) -> Answer<Value> {
            Err(ContextError::node("the disk is gone"))
        }
    }
    assert!(matches!(
        contract.spend(&holding("a"), &Failing),
        Err(SpendError::Node(_))
    ));
}

#[test]
fn a_wrong_name_or_argument_is_bad_input() {
    let contract = compile("open path p(x: int) { } open path q(x: bytes[1], y: int) { }");
    let spend = |assets: Assets| contract.spend(&assets, &Facts::default());
    invalid(spend(Assets::new().path("r")), "no path `r`");
    invalid(
        spend(Assets::new().argument("z", "1")),
        "no path has an argument `z`",
    );
    invalid(
        spend(Assets::new().argument("x", "true")),
        "expected `int`, found `bool`",
    );
    assert_eq!(
        spend(Assets::new().argument("x", "0x01").argument("y", "1"))
            .unwrap()
            .path,
        "q"
    );
}

#[test]
fn it_fills_in_an_input_and_never_changes_the_body() {
    let contract = compile(
        "path p() { require signed($a); } hidden path q() { require signed($b) and aged(3); }",
    );
    let mut file = draft(&contract);
    let lacks = missing(contract.spend_input(&holding("b").path("q"), &mut file, 0));
    assert_eq!(lacks, ["q: an age of 3 or more"]);
    file.transaction.body.inputs[0].min_age = 3;
    let body = file.transaction.body.clone();
    let gas = contract
        .spend_input(&holding("b"), &mut file, 0)
        .unwrap()
        .gas_used;
    assert!(file.validate().unwrap().is_valid() && file.transaction.body == body);

    file.transaction.body.inputs[0].gas_limit = gas - 1;
    let before = file.clone();
    let error = contract
        .spend_input(&holding("b"), &mut file, 0)
        .unwrap_err();
    assert!(
        matches!(error, SpendError::GasLimit { needed, .. } if needed == gas) && file == before
    );

    invalid(
        contract.spend_input(&holding("b"), &mut file, 1),
        "no input 1",
    );
    invalid(
        compile("open path p() { }").spend_input(&holding("b"), &mut file, 0),
        "but the contract is at",
    );
    file.coins[0] = None;
    invalid(
        contract.spend_input(&holding("b"), &mut file, 0),
        "not all known",
    );
}

#[cfg(feature = "bip340")]
#[test]
fn another_scheme() {
    use tollscript::{crypto::Scheme, wallet::Key};
    let mut policy = Policy::standard();
    policy.scheme = Scheme::BIP340;
    let own = Key::from_secret_for(Scheme::BIP340, &[1; 32]).unwrap();
    let text = format!(
        "path p(x: int) {{ require 1 of signed({}); }}",
        literal(own.public_key())
    );
    let contract = compile_with(&text, &under(policy.clone()));
    contract
        .spend(
            &Assets::new().key(own).argument("x", "1"),
            &facts(&contract),
        )
        .unwrap();
    invalid(
        contract.spend(&holding("a"), &facts(&contract)),
        "the policy's scheme is bip340",
    );
    let zero = literal([0; 32]);
    fails_with(
        &format!("path p() {{ require signed({zero}); }}"),
        &under(policy),
        "off the curve",
        &zero,
    );
}

#[test]
fn a_cheaper_path_that_the_policy_refuses_gives_way() {
    let mut small_witness = Policy::standard();
    small_witness.max_script_bytes = 300;
    let mut small_ram = Policy::standard();
    small_ram.max_ram = 1_000;
    for (policy, code) in [
        (small_witness, "script_too_large"),
        (small_ram, "out_of_ram"),
    ] {
        let contract = compile_with(
            "open path long(x: bytes[..500]) { require x ++ 0x01 != x; }
            path dear() { require signed($a); }",
            &under(policy),
        );
        let spend = |assets: Assets, length: usize| {
            let assets = assets.argument("x", literal(vec![1; length]));
            contract.spend(&assets, &facts(&contract))
        };
        assert_eq!(spend(holding("a"), 9).unwrap().path, "long");
        assert_eq!(spend(holding("a"), 500).unwrap().path, "dear");
        match spend(Assets::new(), 500) {
            Err(SpendError::Rejected(why)) => assert_eq!(why.code(), Some(code)),
            other => panic!("{other:?}"),
        }
    }
}
