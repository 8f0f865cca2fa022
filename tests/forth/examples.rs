use std::{fs, path::PathBuf};

use ed25519_dalek::{Signer, SigningKey};
use tollscript::{
    ErrorKind::{self, *},
    Value,
    cases::{read_context, read_policy},
    crypto::sha256,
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
    facts: Facts,
    policy: Policy,
}

impl Example {
    fn load(name: &str) -> Self {
        let folder = examples_folder().join(name);
        let policy =
            fs::read(folder.join("policy.json")).map(|json| read_policy(&json[..]).unwrap());
        Self {
            script: script(&fs::read_to_string(folder.join("script.fs")).unwrap()),
            facts: read_context(&fs::read(folder.join("context.json")).unwrap()[..]).unwrap(),
            policy: policy.unwrap_or_default(),
            folder,
        }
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
            &self.policy,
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
fn the_late_branches_open_just_after_their_heights() {
    for (name, witness, last_closed) in [
        ("hashed-time-lock", "alice 0", 1000),
        ("hidden-branches", "include recovery bob 0", 1000),
        ("channel-close", "alice", 5144),
        ("covenant", "alice", 5144),
    ] {
        let mut example = Example::load(name);
        example.facts.slash = Some(false);
        for (height, result) in [
            (0, Err(Failed)),
            (last_closed, Err(Failed)),
            (last_closed + 1, Ok(())),
        ] {
            example.facts.height = Some(height);
            assert_eq!(example.spend(witness), result, "{name} at {height}");
        }
        assert_eq!(
            example.spend(&witness.replace("alice", "0x").replace("bob", "0x")),
            Err(FalseResult)
        );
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
    for (field, value, result) in [
        (4, Value::long(74_999_999_999), Err(Failed)),
        (4, Value::long(i64::MIN), Err(Overflow)),
        (5, Value::binary(&[7; 32]), Err(Failed)),
        (3, Value::int(2), Err(Failed)),
        (1, Value::long(5_000_000_000), Ok(())),
    ] {
        let mut example = Example::load("covenant");
        example.facts.fields[field] = value;
        assert_eq!(example.spend("alice"), result, "field {field}");
    }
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
