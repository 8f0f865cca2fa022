//! Each shipped contract passes its tests and `check`, and each of its paths ends in a transaction
//! that `tx verify` accepts.

use std::{collections::BTreeSet, fs};

use serde_json::Value;
use tollscript::crypto::sha256;

use crate::support::{Folder, Ran, shipped};

/// A contract on a chain of its own.
///
/// In commands, `@` is the contract with its parameters and `%` its address. `$a` to `$d` are the
/// public keys of `a.key` to `d.key`, and `&a` to `&d` their addresses.
struct Ledger {
    folder: Folder,
    short_forms: Vec<(String, String)>,
    paths_taken: BTreeSet<String>,
}

impl Ledger {
    /// `earned` are the warnings that `check` gives.
    fn new(name: &str, defines: &str, earned: &[&str]) -> Self {
        let mut ledger = Self {
            folder: Folder::new().with_shipped(&format!("examples/contracts/{name}.toll")),
            short_forms: Vec::new(),
            paths_taken: BTreeSet::new(),
        };
        for person in ["a", "b", "c", "d"] {
            ledger.shorten(&format!("${person}"), &format!("keygen {person}.key"));
            ledger.shorten(&format!("&{person}"), &format!("address {person}.key"));
        }
        let contract = ledger.written_out(&format!("{name}.toll {defines}"));
        ledger.short_forms.push(("@".into(), contract));
        ledger.shorten("%", "address @");

        ledger.run(&format!("test {name}.toll --strict")).exits(0);
        let report = ledger.run("check @ --strict --json");
        let report = report.exits(i32::from(!earned.is_empty())).json();
        let warnings = report["warnings"].as_array().unwrap().iter();
        let warnings = warnings.filter(|warning| warning["is_note"] == false);
        let names = BTreeSet::from_iter(warnings.map(|warning| text(&warning["name"])));
        assert_eq!(Vec::from_iter(names), earned);
        ledger
    }

    fn shorten(&mut self, form: &str, command: &str) {
        let answer = self.answer(command);
        self.short_forms.push((form.into(), answer));
    }

    fn written_out(&self, text: &str) -> String {
        let forms = self.short_forms.iter();
        forms.fold(text.into(), |text, (short, long)| text.replace(short, long))
    }

    fn run(&self, command: &str) -> Ran {
        self.folder.run(&self.written_out(command))
    }

    #[track_caller]
    fn answer(&self, command: &str) -> String {
        self.run(command).answer()
    }

    /// Starts the chain anew, with these coins in block 0. Gives the id of the first.
    fn mint(&self, payments: &str) -> String {
        self.answer(&format!("tx mint {payments} -o coins.json"));
        let file: Value = serde_json::from_slice(&self.folder.read("coins.json")).unwrap();
        text(&file["coins"][0]["id"])
    }

    /// The 32 bytes of a person's address, as hex.
    fn address_as_data(&self, person: &str) -> String {
        text(&self.run(&format!("address {person}.key --json")).json()["hex"])
    }

    /// Builds a transaction with these flags, and unlocks its first input in `signed.json`.
    #[track_caller]
    fn try_unlock(&self, build: &str, assets: &str) -> Ran {
        self.answer(&format!(
            "tx build coins.json --script @ --fee 10 {build} -o draft.json"
        ));
        self.run(&format!(
            "spend @ --tx draft.json --index 0 {assets} --json -o signed.json"
        ))
    }

    #[track_caller]
    fn unlock(&mut self, path: &str, build: &str, assets: &str) {
        let made = self.try_unlock(build, assets).exits(0).json();
        assert_eq!(made["path"], path);
        self.paths_taken.insert(path.into());
    }

    fn verify(&self, height: u32) -> Ran {
        self.run(&format!("tx verify signed.json --height {height}"))
    }

    /// `signed.json` is valid at this height, and a block takes it.
    #[track_caller]
    fn confirm(&self, height: u32) {
        self.verify(height).exits(0).prints("valid at height");
        let apply = format!("tx apply signed.json --coins coins.json --height {height}");
        self.folder.write("coins.json", self.answer(&apply));
    }

    /// If the spend has a time lock, `height` is the first that it allows.
    #[track_caller]
    fn spend(&mut self, path: &str, build: &str, assets: &str, height: u32) {
        self.unlock(path, build, assets);
        if build.contains("--min-") {
            self.verify(height - 1).exits(1);
        }
        self.confirm(height);
    }

    #[track_caller]
    fn assert_every_path_was_taken(self) {
        let summary = self.run("summary @ --json").exits(0).json();
        let paths = summary["paths"].as_array().unwrap().iter();
        let names = BTreeSet::from_iter(paths.map(|path| text(&path["name"])));
        assert_eq!(self.paths_taken, names);
    }
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().into()
}

#[test]
fn every_contract_has_a_test_here_and_a_row_in_the_manual() {
    let manual = fs::read_to_string(shipped("docs/contracts.md")).unwrap();
    for entry in fs::read_dir(shipped("examples/contracts")).unwrap() {
        let file = entry.unwrap().path();
        let name = file.file_stem().unwrap().to_str().unwrap();
        assert!(
            include_str!("contracts.rs").contains(&format!("fn {name}()")),
            "{name}"
        );
        assert!(manual.contains(&format!("| [`{name}`]")), "{name}");
    }
}

#[test]
fn multisig() {
    let defines = "-D owners=[$a,$b,$c] -D heir=$d -D delay=500";
    let mut ledger = Ledger::new("multisig", defines, &[]);
    ledger.mint("--pay %=1000");
    // The owners move the coin, which starts the heir's wait again.
    ledger.spend(
        "spend",
        "--change % --min-height 400",
        "--key a.key --key c.key",
        400,
    );
    ledger.spend("recover", "--change &d --min-age 500", "--key d.key", 900);
    ledger.assert_every_path_was_taken();
}

#[test]
fn swap() {
    let (secret, lock) = (hex::encode([7; 32]), hex::encode(sha256(&[7; 32])));
    let defines = format!("-D receiver=$a -D sender=$b -D lock=0x{lock} -D timeout=100");
    let mut ledger = Ledger::new("swap", &defines, &[]);
    ledger.mint("--pay %=1000");
    ledger.spend(
        "claim",
        "--change &a",
        &format!("--key a.key --secret {secret}"),
        1,
    );
    // This is how the sender learns the secret.
    ledger.run("tx show signed.json --json").prints(&secret);

    ledger.mint("--pay %=1000");
    ledger.spend("refund", "--change &b --min-height 100", "--key b.key", 100);
    ledger.assert_every_path_was_taken();
}

#[test]
fn vault() {
    let defines = "-D owner=$a -D rescuer=$b -D delay=144 -D max_fee=10";
    let mut ledger = Ledger::new("vault", defines, &[]);
    let announcement = format!("--pay %=990:{} --change &a", ledger.address_as_data("c"));
    ledger.mint("--pay %=1000");
    ledger.spend("announce", &announcement, "--key a.key --arg to=&c", 1);
    let diverted = ledger.try_unlock("--change &d --min-age 144", "--key a.key");
    diverted.exits(1).says("withdraw: the paired output");
    ledger.spend("withdraw", "--change &c --min-age 144", "--key a.key", 145);

    ledger.mint("--pay %=1000");
    ledger.spend("announce", &announcement, "--key a.key --arg to=&c", 1);
    ledger.spend("rescue", "--change &b", "--key b.key", 2);
    ledger.assert_every_path_was_taken();
}

#[test]
fn escrow() {
    let defines = "-D buyer=$a -D buyer_address=&a -D seller=$b -D seller_address=&b \
        -D arbiter=$c -D deadline=100 -D max_fee=10";
    let mut ledger = Ledger::new("escrow", defines, &[]);
    for (path, build, assets, height) in [
        ("release", "--change &b", "--key c.key", 1),
        ("refund", "--change &a", "--key b.key", 1),
        ("refund", "--change &a --min-height 100", "--key a.key", 100),
        (
            "settle",
            "--pay &a=400 --change &b",
            "--key a.key --key b.key",
            1,
        ),
    ] {
        ledger.mint("--pay %=1000");
        ledger.try_unlock("--change &c", "--key c.key").exits(1);
        ledger.spend(path, build, assets, height);
    }
    ledger.assert_every_path_was_taken();
}

#[test]
fn vesting() {
    let defines = "-D holder=$a -D total=1000 -D start=100 -D cliff=350 -D end=1100";
    let mut ledger = Ledger::new("vesting", defines, &[]);
    ledger.mint("--pay %=1000");
    for (kept, height) in [("--pay %=750", 350), ("--pay %=500", 600), ("", 1_100)] {
        let build = |height| format!("{kept} --change &a --min-height {height}");
        ledger
            .try_unlock(&build(height - 1), "--key a.key")
            .exits(1);
        ledger.spend("claim", &build(height), "--key a.key", height);
    }
    ledger.assert_every_path_was_taken();
}

#[test]
fn bet() {
    let question = hex::encode(sha256(b"Does it rain on the first of May?"));
    let defines = format!(
        "-D yes=$a -D yes_address=&a -D no=$b -D no_address=&b -D oracle=$c \
        -D question=0x{question} -D deadline=100 -D max_fee=10"
    );
    let mut ledger = Ledger::new("bet", &defines, &[]);
    for (answer, winner, loser) in [("yes", "a", "b"), ("no", "b", "a")] {
        let label = hex::encode(format!("{answer}:"));
        let attestation = ledger.answer(&format!("sign c.key --data {label}{question}"));
        let assets = |person| format!("--key {person}.key --attestation {attestation}");
        let build = format!("--change &{winner}");
        ledger.mint("--pay %=1000");
        ledger.try_unlock(&build, &assets(loser)).exits(1);
        ledger.spend(&format!("{answer}_wins"), &build, &assets(winner), 1);
    }

    let id = ledger.mint("--pay %=1000");
    let halves = format!("--pay &a=495 --pay &b=495:{id} --change &a --min-height 100");
    ledger.spend("call_off", &halves, "--key b.key", 100);
    ledger.assert_every_path_was_taken();
}

#[test]
fn auction() {
    let defines = "-D seller=&a -D end=100 -D step=50";
    let mut ledger = Ledger::new("auction", defines, &["unsigned_path"]);
    let [seller, bidder] = ["a", "b"].map(|person| ledger.address_as_data(person));
    let id = ledger.mint(&format!("--pay %=1000:{seller} --pay &b=2000 --pay &c=100"));
    // Nobody signs for the contract, but the input that brings the fee has an owner.
    let sign = |ledger: &Ledger, person: &str| {
        let signed = ledger.answer(&format!("tx sign signed.json --key {person}.key"));
        ledger.folder.write("signed.json", signed);
    };

    // With two inputs, the refund is output 2. So the bidder's change is paid by hand, as output 1.
    let bid = format!(
        "--key b.key --pay %=1050:{bidder} --pay &b=940 --pay &a=1000:{id} --max-height 99"
    );
    ledger.unlock("bid", &bid, "--arg amount=1050 --arg bidder=&b");
    sign(&ledger, "b");
    ledger.verify(100).exits(1);
    ledger.confirm(1);

    ledger.unlock("collect", "--key c.key --pay &a=1050 --min-height 100", "");
    sign(&ledger, "c");
    ledger.verify(99).exits(1);
    ledger.confirm(100);
    ledger.assert_every_path_was_taken();
}

#[test]
fn subscription() {
    let defines = "-D subscriber=$a -D merchant=$b -D price=100 -D period=30";
    let mut ledger = Ledger::new("subscription", defines, &[]);
    let charge = |rest| format!("--pay %={rest} --change &b --min-age 30");
    ledger.mint("--pay %=1000");
    ledger.spend("charge", &charge(900), "--key b.key", 30);
    ledger.try_unlock(&charge(799), "--key b.key").exits(1);
    ledger.spend("charge", &charge(800), "--key b.key", 60);
    ledger.spend("cancel", "--change &a", "--key a.key", 61);
    ledger.assert_every_path_was_taken();
}
