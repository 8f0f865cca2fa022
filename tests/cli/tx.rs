//! `tx`, and vectors of transactions.

use std::{collections::BTreeSet, fs};

use serde_json::{Value, json};

use crate::support::{Folder, Ran, shipped};

/// Alice has coins of 100, 1,000 and 20, `lock.fs` one of 500, and Bob none.
struct Wallets {
    folder: Folder,
    alice: String,
    bob: String,
}

impl Wallets {
    fn new() -> Self {
        let folder = Folder::new().with("lock.fs", "6 ==2 or_die [1, 2] ==2");
        let [alice, bob] = ["alice", "bob"].map(|name| {
            folder.run(&format!("keygen {name}.key")).exits(0);
            folder.run(&format!("address {name}.key")).answer()
        });
        let lock = folder.run("address lock.fs").answer();
        let wallets = Self { folder, alice, bob };
        let coins = format!("--pay $A=100 --pay $A=1_000 --pay $A=20 --pay {lock}=500");
        wallets.run(&format!("mint {coins} -o coins.json")).exits(0);
        wallets
    }

    /// A `tx` command, in which `$A` and `$B` are Alice's and Bob's addresses.
    fn run(&self, arguments: &str) -> Ran {
        let arguments = arguments.replace("$A", &self.alice);
        let arguments = arguments.replace("$B", &self.bob);
        self.folder.run(&format!("tx {arguments}"))
    }

    /// Builds `draft.json`.
    fn build(&self, flags: &str) -> Value {
        let command = format!("build coins.json {flags} -o draft.json");
        self.run(&command).exits(0);
        self.json("draft.json")
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.folder.read(name)).unwrap()
    }

    fn edit(&self, name: &str, change: impl FnOnce(&mut Value)) {
        let mut file = self.json(name);
        change(&mut file);
        self.folder.write(name, file.to_string());
    }
}

/// The string at `pointer` in each item of `list`.
fn each<'a>(list: &'a Value, pointer: &str) -> Vec<&'a str> {
    let items = list.as_array().unwrap().iter();
    let found = items.map(|item| item.pointer(pointer).unwrap().as_str().unwrap());
    found.collect()
}

/// Whether `printed` has each key that `expected` has, at every depth.
fn agrees(expected: &Value, printed: &Value) -> bool {
    match (expected, printed) {
        (Value::Object(keys), Value::Object(found)) => keys
            .iter()
            .all(|(key, value)| found.get(key).is_some_and(|other| agrees(value, other))),
        _ => expected == printed,
    }
}

#[test]
fn show_and_verify_print_what_the_vectors_pin() {
    let vectors = fs::read_to_string(shipped("testvectors/v1/transactions.jsonl")).unwrap();
    assert!(vectors.lines().count() >= 80);
    let folder = Folder::new();
    for line in vectors.lines() {
        let vector: Value = serde_json::from_str(line).unwrap();
        let status = vector["verify"].get("error").is_some().into();
        for (command, status) in [("show", 0), ("verify", status)] {
            let ran = folder.pipe(&format!("tx {command} - --json"), vector["tx"].to_string());
            let printed = ran.exits(status).json();
            let expected = vector.get(command);
            let is_right = expected.is_none_or(|expected| agrees(expected, &printed));
            assert!(is_right, "{}: {command} gave {printed}", vector["name"]);
        }
    }
}

#[test]
fn a_payment_moves_just_its_amount() {
    let wallets = Wallets::new();
    let public_key = wallets.folder.run("keygen --show alice.key").answer();
    let draft = wallets.build(&format!("--key {public_key} --pay $B=1050:C0FFEE --fee 10"));
    assert_eq!(each(&draft["inputs"], "/spends/amount"), ["1000", "100"]);
    wallets
        .run("verify draft.json")
        .exits(1)
        .says("input 0 has no witness");

    wallets
        .run("sign draft.json --key alice.key -o signed.json")
        .says("signed 2 of 2 inputs");
    let shown = wallets.run("show draft.json --json").json();
    assert_eq!(
        wallets.run("verify signed.json --json").exits(0).json(),
        json!({"id": shown["id"], "gas": shown["gas"], "fee": "10"})
    );

    wallets
        .run("apply signed.json --coins coins.json -o later.json")
        .exits(0);
    let later = wallets.json("later.json");
    assert_eq!(
        each(&later["coins"], "/amount"),
        ["20", "500", "1050", "40"]
    );
    assert_eq!(
        each(&later["coins"], "/address")[2..],
        [&wallets.bob, &wallets.alice]
    );
    assert_eq!(
        each(&later["coins"], "/id")[2..],
        each(&shown["coins"], "/id")
    );
    assert_eq!(later["coins"][2]["data"], "c0ffee");
    wallets
        .run("apply signed.json --coins later.json -o again.json")
        .exits(1)
        .says("missing_coin at input 0");
    assert!(!wallets.folder.path("again.json").exists());
}

#[test]
fn a_signature_made_on_a_false_amount_is_worthless() {
    let wallets = Wallets::new();
    wallets.build("--key alice.key --pay $B=300 --fee 600");
    wallets.edit("draft.json", |file| {
        file["inputs"][0]["spends"]["amount"] = json!(401);
    });
    wallets
        .run("sign draft.json --key alice.key -o signed.json")
        .says("fee:   1 (");
    wallets
        .run("apply signed.json --coins coins.json")
        .exits(1)
        .says("bad_signature");
}

#[test]
fn a_prefix_that_imitates_an_address_is_pointed_out() {
    let wallets = Wallets::new();
    let draft = wallets.build("--key alice.key --pay $B=300 --fee 1");
    wallets.folder.write("own.json", draft["chain"].to_string());
    let honest = wallets.run("show draft.json --chain own.json").answer();
    assert!(!honest.contains("note:"), "{honest}");

    let prefix = &wallets.bob[..31];
    let alice = format!("address alice.key --prefix {prefix}");
    let alice = wallets.folder.run(&alice).answer();
    wallets.edit("draft.json", |file| {
        file["chain"]["prefix"] = json!(prefix);
        file["inputs"][0]["spends"]["address"] = json!(alice);
        file["outputs"] = json!([{"amount": 999, "address": alice}]);
    });
    wallets
        .run("show draft.json")
        .prints(&format!("begins every address with `{prefix}`"));
    for command in ["show", "sign --key alice.key"] {
        wallets
            .run(&format!("{command} draft.json --chain own.json"))
            .refuses("its chain is not that of own.json");
    }
}

#[test]
fn a_sweep_takes_each_coin_that_can_be_spent_once() {
    let wallets = Wallets::new();
    wallets.edit("coins.json", |file| file["coins"][0]["height"] = json!(2));
    let draft = wallets.build("--key alice.key --key alice.key --all --change $B --fee 1");
    assert_eq!(each(&draft["inputs"], "/spends/amount"), ["1000", "20"]);
    assert_eq!(
        draft["outputs"],
        json!([{"amount": "1019", "address": wallets.bob}])
    );
}

#[test]
fn what_no_block_could_hold_is_neither_built_nor_applied() {
    let wallets = Wallets::new();
    let build = "build coins.json --key alice.key --pay $B=300 --fee 1 -o draft.json";
    let apply = "apply signed.json --coins coins.json";
    let limit = |gas: u64| {
        wallets.edit("coins.json", |file| {
            file["chain"]["max_block_gas"] = json!(gas)
        });
    };
    limit(45_040);
    for command in [
        build,
        "sign draft.json --key alice.key -o signed.json",
        apply,
    ] {
        wallets.run(command).exits(0);
    }
    for command in [apply, "mint --pay $A=1"] {
        let at_the_end = format!("{command} --height 4294967295");
        wallets.run(&at_the_end).refuses("no height follows");
    }
    limit(45_039);
    wallets.run(build).refuses("too_much_block_gas");
    wallets.run(apply).exits(1).says("too_much_block_gas");
}

#[test]
fn a_fee_rate_is_rounded_up() {
    let wallets = Wallets::new();
    wallets.build("--key alice.key --pay $B=300 --fee-rate 100");
    let shown = wallets.run("show draft.json --json").json();
    assert_eq!([&shown["gas"], &shown["fee"]], ["45040", "5"]);
}

#[test]
fn a_signer_reads_who_is_paid_what_the_fee_and_the_time_limits() {
    let wallets = Wallets::new();
    wallets.build("--key alice.key --pay $B=300:abcd --fee 250 --min-height 5 --max-height 9");
    let (alice, bob) = (&wallets.alice, &wallets.bob);
    wallets
        .run("show draft.json")
        .exits(0)
        .prints(&format!("    0  1000  from {alice}\n"))
        .prints(&format!(
            "    0   300  to   {bob}\n             data abcd\n"
        ))
        .prints(&format!("    1   450  to   {alice}\n             back to"))
        .prints("fee:   250 (25.0% of what is spent)\n")
        .prints("when:  at heights 5 to 9\n");

    let changed = |change: fn(&mut Value)| {
        wallets.edit("draft.json", change);
        wallets.run("show draft.json").exits(0)
    };
    changed(|file| file["inputs"][0]["min_age"] = json!(7)).prints("once it is 7 blocks old");
    changed(|file| file["max_height"] = json!(4)).prints("when:  never");
    changed(|file| file["outputs"][0]["amount"] = json!(551)).prints("more than it spends");
    changed(|file| file["outputs"] = json!([])).prints("no one, so all of it is the fee");
    changed(|file| file["inputs"][0]["spends"] = Value::Null).prints("fee:   unknown");
}

#[test]
fn a_missing_coin_stops_all_that_needs_it() {
    let wallets = Wallets::new();
    wallets.build("--key alice.key --pay $B=1050 --fee 1");
    wallets.edit("draft.json", |file| {
        file["inputs"][1].as_object_mut().unwrap().remove("spends");
    });
    wallets
        .run("sign draft.json --key alice.key")
        .refuses("coin is missing");
    wallets
        .run("context draft.json --index 0")
        .refuses("no `spends`");
    assert_eq!(
        wallets.run("verify draft.json --json").exits(1).json(),
        json!({"error": "missing_coin", "input": 1})
    );
}

#[test]
fn each_inputs_context_gives_the_run_that_the_transaction_does() {
    let wallets = Wallets::new();
    wallets.folder.write("spend.fs", "[1, 2] 6");
    let draft = wallets.build("--script lock.fs -w spend.fs --key alice.key --pay $B=600 --fee 1");
    wallets
        .run("sign draft.json --key alice.key -o signed.json")
        .says("signed 1 of 2 inputs");
    let shown = wallets.run("show signed.json --json").json();
    let signed = wallets.json("signed.json");

    for index in 0..2 {
        let context = wallets.run(&format!("context signed.json --index {index} --json"));
        let (facts, input) = (context.json(), &signed["inputs"][index]);
        assert_eq!(facts["tx_hash"], shown["signing_hashes"][index]);
        assert_eq!(facts["fields"]["3"], draft["inputs"][index]["coin"]);
        assert_eq!(facts["fields"]["5"], format!("{index:08x}"));

        for part in ["script", "witness"] {
            let code = input[part].as_str().unwrap();
            wallets.folder.write(&format!("{part}.hex"), code);
        }
        let command = "verify script.hex -w witness.hex -c - --policy standard --json";
        let result = wallets.folder.pipe(command, &context.stdout).exits(0);
        assert_eq!(result.json()["gas_used"], input["gas_limit"]);
    }
    wallets
        .run("context signed.json --index 2")
        .refuses("has 2 inputs");
}

#[test]
fn a_context_ends_its_outputs_and_reserves_its_fields_as_a_transaction_does() {
    let wallets = Wallets::new();
    wallets.build("--key alice.key --pay $B=300 --fee 1");
    wallets
        .run("context draft.json --index 0 --height 77 -o context.json")
        .exits(0);
    let run = |words: &str| {
        let text = format!("include standard.fs {words}");
        let ran = wallets.folder.pipe("run - -c context.json --json", text);
        ran.json()
    };
    assert_eq!(
        run("height 2 output_entry 1 coin_entry")["stack"],
        json!(["0000004d", [], []])
    );
    assert_eq!(run("17 tx_field")["error"], "unavailable");
}

#[test]
fn an_unlock_is_canonical_and_changes_no_id() {
    let wallets = Wallets::new();
    wallets.folder.write("spend.fs", "[1, 2] int4 6");
    wallets.folder.write("wrong.fs", "[1, 2] 7");
    wallets.build("--script lock.fs --gas-limit 2000 --change $B --fee 1");
    let id = &wallets.run("show draft.json --json").json()["id"];
    let unlock = |flags: &str| wallets.run(&format!("unlock draft.json --index 0 {flags}"));

    unlock("--script lock.fs -w spend.fs -o good.json").exits(0);
    let valid = wallets.run("verify good.json --json").exits(0).json();
    assert_eq!(&valid["id"], id);

    unlock("--script lock.fs -w wrong.fs -o bad.json").exits(0);
    wallets
        .run("verify bad.json --script lock.fs")
        .exits(1)
        .says("lock.fs:1:7")
        .prints("rejected at input 0: failed");
    unlock("--script spend.fs").refuses("and the coin's is toll1");
}

#[test]
fn a_slip_is_named_and_nothing_is_written() {
    let wallets = Wallets::new();
    wallets.build("--key alice.key --pay $B=1 --fee 1");
    let hash = wallets.folder.run("keygen --show bob.key --address");
    let foreign = wallets.folder.run("address bob.key --prefix demo");
    let last = if wallets.bob.ends_with('q') { 'p' } else { 'q' };
    let mistyped = format!("{}{last}", &wallets.bob[..wallets.bob.len() - 1]);
    for (payment, cause) in [
        (format!("{}=1", hash.answer()), "never as hex"),
        (format!("{}=1", foreign.answer()), "the prefix `demo`"),
        (format!("{mistyped}=1"), "checksum"),
        ("$B=1,000".into(), "a whole number"),
        ("$B=0".into(), "bad_amount"),
        ("$B=1120".into(), "at least 1121, and the coins hold 1120"),
    ] {
        let command = format!("build coins.json --key alice.key --pay {payment} --fee 1");
        wallets.run(&command).refuses(cause);
    }
    for (command, cause) in [
        ("build coins.json --key bob.key --fee 1", "no coin of this"),
        ("build coins.json --key alice.key", "--fee"),
        (
            "build draft.json --key alice.key --fee 1",
            "is a transaction",
        ),
        ("build coins.json --script lock.fs --fee 1", "--witness"),
        (
            "build coins.json --script lock.fs --gas-limit 2000 --fee 1",
            "give --change",
        ),
        ("show coins.json", "this is a coin file"),
        ("sign draft.json --key bob.key", "no input spends"),
        ("mint --pay $A=9223372036854775807 --pay $B=1", "2^63"),
    ] {
        wallets.run(command).refuses(cause);
    }
}

#[test]
fn a_chain_on_bip_340_is_paid_in_the_same_way() {
    let chain = json!({"id": "07".repeat(32), "scheme": "bip340"});
    let folder = Folder::new().with("chain.json", chain.to_string());
    folder.run("keygen a.key --scheme bip340").exits(0);
    let address = folder.run("address a.key --chain chain.json").answer();
    let mut file = String::new();
    for command in [
        &format!("mint --chain chain.json --pay {address}=50"),
        "build - --key a.key --fee 1",
        "sign - --key a.key",
        "verify -",
    ] {
        file = folder.pipe(&format!("tx {command}"), file).answer();
    }
    assert!(file.starts_with("valid at height 1\n"), "{file}");
}

#[test]
fn generated_transactions_are_seeded_varied_and_checked() {
    let folder = Folder::new();
    let generate = |flags: &str| folder.run(&format!("generate --transactions {flags}"));
    let ran = generate("--count 60 --seed 7").exits(0);
    assert!(ran.stdout.starts_with(&generate("-n 3 --seed 7").answer()));
    assert!(!ran.stdout.starts_with(&generate("-n 3 --seed 8").answer()));
    assert_eq!(
        folder.pipe("vectors -", &ran.stdout).answer(),
        "60 passed, 0 failed"
    );

    let mut vectors = ran.json_lines();
    let errors = vectors.iter().map(|one| one["verify"]["error"].as_str());
    let errors = BTreeSet::from_iter(errors);
    assert!(errors.contains(&None) && errors.len() > 4, "{errors:?}");

    vectors[0]["show"]["id"] = json!("00".repeat(32));
    folder
        .pipe("vectors -", vectors[0].to_string())
        .exits(1)
        .prints("show.id: expected");
    generate("--policy contract").refuses("no policy flag applies");
}
