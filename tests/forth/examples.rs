use std::{fs, path::PathBuf};

use ed25519_dalek::{Signer, SigningKey};
use tollscript::{
    ErrorKind::{self, *},
    cases::{read_context, read_transaction},
    crypto::sha256,
    transaction::{Address, Body, TransactionFile},
    verify,
};

use super::*;

/// Each example, and why its `refused.fs` is refused.
const EXAMPLES: &[(&str, ErrorKind)] = &[
    ("channel-close", Failed),
    ("covenant", BadSignature),
    ("hashed-time-lock", Failed),
    ("hidden-branches", UnknownFunction),
    ("merkle-allow-list", Failed),
    ("oracle-bet", Failed),
    ("pay-to-key", BadSignature),
    ("pay-to-key-hash", Failed),
    ("two-of-three", FalseResult),
];
const SIGNERS: [&str; 4] = ["alice", "bob", "carol", "mallory"];

fn examples_folder() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("examples/scripts")
}

struct Example {
    folder: PathBuf,
    script: Compiled,
    transaction: TransactionFile,
    facts: Facts,
}

impl Example {
    fn load(name: &str) -> Self {
        let folder = examples_folder().join(name);
        let read = |file: &str| fs::read_to_string(folder.join(file)).unwrap();
        Self {
            script: script(&read("script.fs")),
            transaction: read_transaction(read("transaction.json").as_bytes()).unwrap(),
            facts: read_context(read("context.json").as_bytes()).unwrap(),
            folder,
        }
    }

    /// Changes the transaction, and takes the facts from it anew.
    fn with(mut self, change: impl FnOnce(&mut TransactionFile)) -> Self {
        change(&mut self.transaction);
        let (spending, height) = (self.transaction.spending(), self.transaction.height);
        let oracle_root = self.facts.oracle_root;
        self.facts = spending.unwrap().facts(0, height).unwrap();
        self.facts.oracle_root = oracle_root;
        self
    }

    fn file(&self, name: &str) -> String {
        fs::read_to_string(self.folder.join(name)).unwrap()
    }

    fn signature(&self, signer: &str) -> String {
        let key =
            SigningKey::from_bytes(&sha256(format!("tollscript test key {signer}").as_bytes()));
        format!(
            "0x{}",
            hex::encode(key.sign(&self.facts.tx_hash.unwrap()).to_bytes())
        )
    }

    /// In `text`, a signer's name stands for their signature.
    fn spend(&self, text: &str) -> Result<(), ErrorKind> {
        let text = SIGNERS.iter().fold(text.to_owned(), |text, name| {
            text.replace(name, &self.signature(name))
        });
        let witness = witness(&self.script, &text);
        let verdict = verify(
            self.script.bytecode(),
            witness.bytecode(),
            &self.facts,
            &Policy::standard(),
        )
        .unwrap();
        verdict
            .into_result()
            .map(drop)
            .map_err(|rejection| rejection.kind)
    }
}

#[test]
fn each_example_accepts_one_spend_and_refuses_the_other() {
    assert_eq!(
        fs::read_dir(examples_folder()).unwrap().count(),
        EXAMPLES.len()
    );
    for &(name, reason) in EXAMPLES {
        let example = Example::load(name);
        assert!(example.script.warnings().is_empty(), "{name}");
        assert_eq!(
            example.spend(&example.file("accepted.fs")),
            Ok(()),
            "{name}"
        );
        assert_eq!(
            example.spend(&example.file("refused.fs")),
            Err(reason),
            "{name}"
        );
    }
}

#[test]
fn each_example_is_a_valid_transaction_and_its_context() {
    for (name, _) in EXAMPLES {
        let example = Example::load(name);
        let valid = example.transaction.validate().unwrap().into_result();
        assert!(!valid.expect(name).read_unsigned, "{name}");

        let unlock = &example.transaction.transaction.unlocks[0];
        assert_eq!(unlock.script, example.script.bytecode(), "{name}");
        // A file has no oracle, so the bet's transaction is the one that both sign.
        if *name != "oracle-bet" {
            let accepted = witness(&example.script, &example.file("accepted.fs"));
            assert_eq!(unlock.witness, accepted.bytecode(), "{name}");
        }
        assert_eq!(example.facts, Example::load(name).with(|_| ()).facts);
    }
}

#[test]
fn no_accepted_spend_works_replayed_unsigned_or_signed_by_another() {
    for (name, _) in EXAMPLES {
        let mut example = Example::load(name);
        let accepted = example.file("accepted.fs");
        let signatures = SIGNERS.map(|signer| example.signature(signer));
        let used = signatures
            .iter()
            .find(|signature| accepted.contains(*signature))
            .unwrap();
        assert_eq!(
            example.spend(&accepted.replace(used, "0x")),
            Err(FalseResult),
            "{name}"
        );
        assert_eq!(
            example.spend(&accepted.replace(used, "mallory")),
            Err(BadSignature),
            "{name}"
        );
        example.facts.tx_hash = Some([7; 32]);
        assert_eq!(example.spend(&accepted), Err(BadSignature), "{name}");
    }
}

#[test]
fn any_two_signers_do_and_none_counts_twice() {
    let example = Example::load("two-of-three");
    for signers in ["alice bob 0x", "0x bob carol", "alice bob carol"] {
        assert_eq!(example.spend(signers), Ok(()));
    }
    assert_eq!(example.spend("alice alice 0x"), Err(BadSignature));
}

#[test]
fn the_late_branches_open_just_after_their_waits() {
    type Wait = fn(&mut Body, u32);
    let min_height: Wait = |body, height| body.min_height = height;
    let min_age: Wait = |body, age| body.inputs[0].min_age = age;
    for (name, witness, wait, first_open) in [
        ("hashed-time-lock", "alice 0", min_height, 1001),
        (
            "hidden-branches",
            "include recovery bob 0",
            min_height,
            1001,
        ),
        ("channel-close", "alice 0", min_age, 144),
        ("covenant", "alice", min_age, 144),
    ] {
        let after = |blocks: u32| {
            Example::load(name).with(|file| {
                // Only what is signed counts.
                file.height = u32::MAX;
                wait(&mut file.transaction.body, blocks);
            })
        };
        assert_eq!(after(0).spend(witness), Err(Failed), "{name}");
        assert_eq!(after(first_open - 1).spend(witness), Err(Failed), "{name}");
        assert_eq!(after(first_open).spend(witness), Ok(()), "{name}");
        let unsigned = witness.replace("alice", "0x").replace("bob", "0x");
        assert_eq!(after(first_open).spend(&unsigned), Err(FalseResult));
    }
}

#[test]
fn a_bet_goes_to_bob_on_no_and_can_be_settled_by_both() {
    let mut example = Example::load("oracle-bet");
    let question = sha256(b"Will it rain on the first of May?");
    example.facts.oracle_root = Some(sha256(&[&[0][..], &question, &[0; 4]].concat()));
    assert_eq!(example.spend("bob 0x 0 1"), Ok(()));
    assert_eq!(example.spend("alice 0x 0 1"), Err(BadSignature));
    assert_eq!(example.spend("alice 0x 1 1"), Err(Failed));
    assert_eq!(example.spend("alice bob 0"), Ok(()));
    assert_eq!(
        (example.spend("alice 0x 0"), example.spend("0x bob 0")),
        (Err(Failed), Err(FalseResult))
    );
}

#[test]
fn the_covenant_holds_its_owner_to_the_limit() {
    let spend = |change: fn(&mut Body)| {
        let example = Example::load("covenant").with(|file| change(&mut file.transaction.body));
        example.spend("alice")
    };
    assert_eq!(spend(|body| body.outputs[0].amount += 1), Ok(()));
    assert_eq!(spend(|body| body.outputs[0].amount -= 1), Err(Failed));
    assert_eq!(spend(|body| body.outputs.swap(0, 1)), Err(Failed));
    assert_eq!(
        spend(|body| body.outputs[0].address = Address::BURN),
        Err(Failed)
    );
    assert!(spend(|body| body.outputs.clear()).is_err());

    let last_draw = Example::load("covenant").with(|file| {
        file.coins[0].as_mut().unwrap().output.amount = 5_000_000_000;
        file.transaction.body.outputs.remove(0);
    });
    assert_eq!(last_draw.spend("alice"), Ok(()));
}

#[test]
fn two_coins_of_the_covenant_cannot_share_their_change() {
    let mut example = Example::load("covenant").with(|file| {
        let mut twin = file.coins[0].clone().unwrap();
        twin.id = [2; 32];
        let mut input = file.transaction.body.inputs[0];
        input.coin = twin.id;
        file.transaction.body.inputs.push(input);
        file.coins.push(Some(twin));
    });
    assert_eq!(example.spend("alice"), Ok(()));
    example.facts = example.transaction.spending().unwrap().facts(1, 0).unwrap();
    assert_eq!(example.spend("alice"), Err(Failed));
}

#[cfg(feature = "wallet")]
#[test]
fn the_listed_leaves_give_the_roots() {
    for (name, leaves, holder) in [
        ("merkle-allow-list", "members.txt", "script.fs"),
        ("oracle-bet", "answers.txt", "context.json"),
    ] {
        let example = Example::load(name);
        let leaves = example.file(leaves);
        let tree = tollscript::wallet::MerkleTree::new(
            leaves
                .lines()
                .map(|leaf| tollscript::lang::decode_hex(leaf).unwrap()),
        );
        assert!(
            example.file(holder).contains(&hex::encode(tree.root())),
            "{name}"
        );
    }
}
