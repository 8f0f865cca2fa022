//! The steps for signers who are apart.

use tollscript::{
    toll::{Assets, Contract, SignersFile},
    transaction::TransactionFile,
};

use crate::support::*;

const JOINT: &str = "
    path joint(note: int) {
        require 2 of signed($a, $b, $c) and before(900) and note > 0;
        require signed($d) or after(450) and aged(20);
    }
    hidden path secret() { require signed($a) and revealed($lock) and attested($d, \"yes\"); }";

fn expecting(letters: &str) -> Assets {
    let keys = letters.chars().map(|letter| key(letter).public_key());
    keys.fold(Assets::new(), Assets::expect_signer)
}

fn unplanned(contract: &Contract) -> SignersFile {
    let mut file = draft(contract);
    file.transaction.body.inputs[0].gas_limit = 0;
    SignersFile::new(file)
}

fn planned(contract: &Contract) -> SignersFile {
    let mut file = unplanned(contract);
    contract
        .plan(&expecting("abd").argument("note", "7"), &mut file, 0)
        .unwrap();
    file
}

fn is_valid(file: &TransactionFile) -> bool {
    file.validate().unwrap().is_valid()
}

#[test]
fn a_plan_gives_what_the_body_needs_and_any_signers_complete_it() {
    let contract = compile(JOINT);
    let mut file = unplanned(&contract);
    let plan = contract
        .plan(&expecting("abd").argument("note", "7"), &mut file, 0)
        .unwrap();
    assert_eq!(
        (&*plan.path, plan.min_height, plan.max_height, plan.min_age),
        ("joint", 450, 899, 20)
    );

    let review = contract.review(&file, 0).unwrap();
    assert_eq!(review.arguments, [("note".to_owned(), "7".to_owned())]);
    assert_eq!(
        Vec::from_iter(review.requests.iter().map(|request| request.key)),
        leaves()
    );
    // The plan was for `a` and `b`.
    contract
        .add_signature(&mut file, 0, &key('c').sign(&review.requests[2].message))
        .unwrap();
    assert!(
        missing(contract.finish(&Assets::new(), &mut file, 0))[0]
            .starts_with("joint: 1 of (a signature")
    );
    assert!(!is_valid(file.transaction()));
    contract.sign(&mut file, 0, &key('b')).unwrap();
    assert!(is_valid(file.transaction()) && contract.review(&file, 0).unwrap().missing.is_empty());

    contract.sign(&mut file, 0, &key('a')).unwrap();
    assert_eq!(
        contract
            .finish(&Assets::new(), &mut file, 0)
            .unwrap()
            .gas_used,
        plan.gas_limit
    );
}

#[test]
fn a_plan_goes_by_the_chains_height() {
    let contract = compile(JOINT);
    let mut file = unplanned(&contract);
    file.transaction_mut().height = 449;
    let assets = expecting("ab").argument("note", "7").path("joint");
    assert!(missing(contract.plan(&assets, &mut file, 0))[0].contains("height 450 or more"));
    let plan = contract
        .plan(&assets.clone().key(key('d')), &mut file, 0)
        .unwrap();
    assert_eq!((plan.min_height, plan.min_age), (0, 0));
    assert_eq!(contract.review(&file, 0).unwrap().requests.len(), 4);

    let mut file = unplanned(&contract);
    file.transaction_mut().height = 900;
    assert_eq!(
        missing(contract.plan(&assets, &mut file, 0)),
        ["joint: a height below 900"]
    );
}

#[test]
fn a_plan_serves_a_path_that_reads_the_body_as_numbers() {
    for (test, min_height, max_height) in [
        ("tx.min_height >= 300", 500, u32::MAX),
        ("tx.max_height - tx.min_height < 10", 500, 500),
        (
            "tx.gas < 50_000 or sha256(coin.data) != coin.id",
            0,
            u32::MAX,
        ),
    ] {
        let contract = compile(&format!("path p() {{ require signed($a) and ({test}); }}"));
        let mut file = unplanned(&contract);
        let plan = contract.plan(&expecting("a"), &mut file, 0).unwrap();
        assert_eq!(
            (plan.min_height, plan.max_height),
            (min_height, max_height),
            "{test}"
        );
        contract.sign(&mut file, 0, &key('a')).unwrap();
        assert!(is_valid(file.transaction()), "{test}");
    }
}

#[test]
fn one_signs_without_any_secret_or_attestation() {
    let contract = compile(JOINT);
    let mut file = unplanned(&contract);
    let expected = expecting("a").expect_secret(tollscript::crypto::sha256(&SECRET));
    let plan = contract
        .plan(
            &expected.expect_attestation(key('d').public_key()),
            &mut file,
            0,
        )
        .unwrap();
    contract.sign(&mut file, 0, &key('a')).unwrap();
    assert_eq!(contract.review(&file, 0).unwrap().missing.len(), 2);
    let evidence = Assets::new()
        .secret(SECRET)
        .attestation(key('d').sign(b"yes"));
    assert_eq!(
        contract.finish(&evidence, &mut file, 0).unwrap().gas_used,
        plan.gas_limit
    );
    assert!(is_valid(file.transaction()));
}

#[test]
fn what_does_not_belong_is_refused() {
    let contract = compile(JOINT);
    invalid(contract.review(&unplanned(&contract), 0), "has no plan");
    let mut file = planned(&contract);
    invalid(contract.sign(&mut file, 0, &key('d')), "nothing to sign");
    invalid(
        contract.add_signature(&mut file, 0, &key('a').sign(&[0; 32])),
        "valid for none",
    );
    invalid(
        compile(&JOINT.replace("900", "901")).review(&file, 0),
        "but the contract is at",
    );

    contract.sign(&mut file, 0, &key('a')).unwrap();
    let other_way = holding("ad")
        .secret(SECRET)
        .attestation(key('d').sign(b"yes"));
    invalid(
        contract.plan(&other_way, &mut file, 0),
        "void the signatures",
    );
}

#[test]
fn a_draft_that_cannot_be_planned() {
    let contract = compile("open path p(x: bytes[..20_000]) { }");
    let plan = |length: usize, change: fn(&mut TransactionFile)| {
        let mut file = unplanned(&contract);
        change(file.transaction_mut());
        let (before, argument) = (file.clone(), literal(vec![1; length]));
        let result = contract.plan(&Assets::new().argument("x", argument), &mut file, 0);
        assert_eq!(file, before);
        result
    };
    invalid(
        plan(1, |file| file.transaction.body.max_height = 499),
        "`max_height` is below 500",
    );
    invalid(
        plan(1, |file| file.transaction.unlocks[0].policy = 2),
        "no policy 2",
    );
    let error = plan(10_000, |_| {}).unwrap_err();
    assert_eq!(error.name(), "rejected");
    assert!(error.to_string().contains("10005 bytes of witness"));
}

#[test]
fn a_signer_is_told_of_a_gas_limit_that_is_too_low() {
    let contract = compile(JOINT);
    let mut file = planned(&contract);
    let input = &mut file.transaction_mut().transaction.body.inputs[0];
    let needed = format!("a gas limit of {} or more", input.gas_limit);
    input.gas_limit -= 1;
    assert!(contract.review(&file, 0).unwrap().missing.contains(&needed));
    for letter in ['a', 'b'] {
        contract.sign(&mut file, 0, &key(letter)).unwrap();
    }
    let error = contract.finish(&Assets::new(), &mut file, 0).unwrap_err();
    assert_eq!(error.name(), "gas_limit_too_low");
}

#[test]
fn a_signer_sees_where_two_choices_differ() {
    let contract = compile(
        "path p() { require signed($a) and signed($b) and aged(1) or signed($a) and signed($b) and aged(999); }",
    );
    let mut file = unplanned(&contract);
    contract.plan(&expecting("ab"), &mut file, 0).unwrap();
    assert_eq!(
        contract.review(&file, 0).unwrap().choices,
        [filled("signed($a) and signed($b) and aged(1)")]
    );
}

#[cfg(feature = "serde")]
#[test]
fn a_script_in_the_file_cannot_run_for_ever() {
    use serde_json::{from_value, json, to_value};
    let mut saved = to_value(planned(&compile(JOINT))).unwrap();
    let policy = json!({"preset": "program", "max_gas": 1_u64 << 60});
    saved["transaction"]["chain"]["policies"] = json!({"1": {"policy": policy}});
    let input = &mut saved["transaction"]["inputs"][0];
    // It jumps to itself.
    (input["script"], input["gas_limit"]) = (json!("befffffffb"), json!(1_u64 << 60));
    let file: SignersFile = from_value(saved).unwrap();
    assert_eq!(Vec::from_iter(file.unfinished_inputs()), [0]);
}

#[test]
fn a_changed_payment_voids_the_signatures() {
    let contract = compile(JOINT);
    let mut file = planned(&contract);
    contract.sign(&mut file, 0, &key('a')).unwrap();
    let before = contract.review(&file, 0).unwrap().requests.remove(0);
    file.transaction_mut().transaction.body.outputs[0].amount -= 1;
    let after = contract.review(&file, 0).unwrap().requests.remove(0);
    assert!(
        before.signature.is_some() && after.signature.is_none() && before.message != after.message
    );
}

#[cfg(feature = "serde")]
#[test]
fn nothing_in_the_file_is_trusted() {
    use serde_json::{Value, from_value, json, to_value};
    let contract = compile(JOINT);
    let mut file = planned(&contract);
    contract.sign(&mut file, 0, &key('a')).unwrap();
    let saved = to_value(&file).unwrap();
    assert_eq!(from_value::<SignersFile>(saved.clone()).unwrap(), file);
    let edited = |key: &str, value: Value| {
        let mut saved = saved.clone();
        saved["plans"][0][key] = value;
        contract.review(&from_value(saved).unwrap(), 0)
    };

    let review = edited("arguments", json!(["0000000000000008"])).unwrap();
    assert!(review.arguments[0].1 == "8" && review.requests[0].signature.is_none());
    assert!(
        edited("choices", json!([0])).unwrap().requests[0]
            .signature
            .is_none()
    );
    invalid(edited("path", json!(2)), "in its path");
    for arguments in [json!([]), json!(["07"]), json!(["0000000000000007", ""])] {
        invalid(edited("arguments", arguments), "in its arguments");
    }
    for choices in [json!([]), json!([2]), json!([1, 0])] {
        invalid(edited("choices", choices), "in its choices");
    }

    for (list, message) in [
        ("/plans", "two plans"),
        ("/plans/0/signatures", "two signatures"),
    ] {
        let mut doubled = saved.clone();
        let items = doubled.pointer_mut(list).unwrap().as_array_mut().unwrap();
        items.push(items[0].clone());
        let error = from_value::<SignersFile>(doubled).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }

    let mut later = saved.clone();
    later["signers_file"] = json!(2);
    assert!(
        from_value::<SignersFile>(later)
            .unwrap_err()
            .to_string()
            .contains("has version 2")
    );
}
