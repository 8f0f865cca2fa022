//! Sound locks of one to three ways, each with signers of its own and perhaps a condition.

use std::sync::LazyLock;

use tollscript::{
    crypto::sha256,
    wallet::{Key, MerkleTree},
};

use crate::support::{Dice, key, literal};

/// An index into [`KEYS`].
pub(super) type Person = usize;
/// No lock names this person's key.
pub(super) const STRANGER: Person = 31;
pub(super) static KEYS: LazyLock<Vec<Key>> = LazyLock::new(|| {
    (0..=STRANGER)
        .map(|person| key(&format!("signer {person}")))
        .collect()
});
pub(super) const SECRET: [u8; 32] = [0x5e; 32];

/// A value of a witness.
#[derive(Clone, Debug)]
pub(super) enum Item {
    Signature(Person),
    Key(Person),
    /// This person's entry of a table that has one for each of the way's people.
    Entry(Person, Vec<Item>),
    Int(u32),
    Bytes(Vec<u8>),
    Secret,
}

pub(super) struct Way {
    /// The top of the stack first.
    pub(super) witness: Vec<Item>,
    /// Those who may take part. The first `needed` sign.
    pub(super) people: Vec<Person>,
    pub(super) needed: usize,
    /// Whether it has a condition that the early context or the lack of the secret breaks.
    pub(super) is_guarded: bool,
}

pub(super) struct Lock {
    pub(super) text: String,
    pub(super) ways: Vec<Way>,
}

const REQUIRED: &str = "{or_die|drop|Ok !}";

impl Lock {
    pub(super) fn generate(dice: &mut Dice) -> Self {
        let count = 1 + dice.below(3);
        let (mut functions, mut text, mut ways) = (String::new(), String::new(), Vec::new());
        for number in 0..count {
            let (mut code, mut way) = way(dice, 10 * number);
            if dice.below(3) == 0 {
                functions += &format!(": way{number} {code} ; ");
                code = format!("way{number} call");
            }
            // Each `if` that a spend passes takes a 0, and the one that it enters a 1.
            let is_last = number + 1 == count;
            let choices = (0..number)
                .map(|_| Item::Int(0))
                .chain((!is_last).then_some(Item::Int(1)));
            way.witness.splice(0..0, choices);
            text += &if is_last {
                code
            } else {
                format!("if {code} else ")
            };
            ways.push(way);
        }
        Self {
            text: format!("{functions}{text} {}", "then ".repeat(count - 1)),
            ways,
        }
    }
}

fn way(dice: &mut Dice, first: Person) -> (String, Way) {
    let (condition, mut witness) = condition(dice);
    let people: Vec<Person> = (first..first + dice.pick(&[2, 3, 3, 4, 8])).collect();
    let signers = Signers {
        people: &people,
        check: check(dice),
    };
    let (code, evidence, needed) = match dice.below(12) {
        0 => signers.all_of(1),
        1 => signers.all_of(2),
        2 | 3 => signers.counted(2, dice.below(2) == 0),
        4 => signers.delegated(),
        5..=8 => signers.picked(dice.below(5), 1),
        _ => signers.picked(dice.below(5), 2),
    };
    witness.extend(evidence);
    let is_guarded = !condition.is_empty();
    (
        format!("{condition} {code}"),
        Way {
            witness,
            people,
            needed,
            is_guarded,
        },
    )
}

fn condition(dice: &mut Dice) -> (String, Vec<Item>) {
    let code = match dice.below(7) {
        0 => {
            return (
                format!("hash {} ==2 {REQUIRED}", literal(&sha256(&SECRET))),
                vec![Item::Secret],
            );
        }
        1 => format!("height 100 > {REQUIRED}"),
        2 => format!("0 tx_field {{dup 100 < or_die|}} 1000 * 20000 < {REQUIRED}"),
        3 => "height widen {long 50|50} ==2 if fail then".to_owned(),
        4 => format!("{{height 60 > or_die|}} height 60 - 100 > {REQUIRED}"),
        _ => String::new(),
    };
    (code, Vec::new())
}

/// Takes a signature and a key, and leaves the flag.
fn check(dice: &mut Dice) -> String {
    let hash = "{tx_hash|tx_hash 30 split drop|tx_hash 2 split swap drop|tx_hash 256 rem|0x01}";
    let rest = dice.pick(&["", "hash", "0x07 ++", "0x07 swap ++ hash"]);
    format!("{hash} {rest} swap verify_sig")
}

fn public(person: Person) -> [u8; 32] {
    KEYS[person].public_key()
}

struct Signers<'a> {
    people: &'a [Person],
    check: String,
}

/// The code, which leaves a flag; the witness; and how many sign.
type Scheme = (String, Vec<Item>, usize);

impl Signers<'_> {
    /// It may be the key of 32 zeros, or the first person's again.
    fn key(&self, person: Person) -> String {
        let again = if person == self.people[0] {
            String::new()
        } else {
            format!("|{}", literal(&public(self.people[0])))
        };
        format!(
            "{{{}|{}{again}}}",
            literal(&public(person)),
            literal(&[0; 32])
        )
    }

    fn keys(&self) -> Vec<String> {
        self.people.iter().map(|person| self.key(*person)).collect()
    }

    fn all_of(&self, count: usize) -> Scheme {
        let checks: Vec<String> = self.keys()[..count]
            .iter()
            .map(|key| format!("{key} {}", self.check))
            .collect();
        let signatures = self.people[..count]
            .iter()
            .map(|person| Item::Signature(*person));
        (
            checks.join(&format!(" {REQUIRED} ")),
            signatures.collect(),
            count,
        )
    }

    fn counted(&self, needed: usize, in_a_loop: bool) -> Scheme {
        let check = &self.check;
        let votes = if in_a_loop {
            let list = self.keys().join(" , ");
            format!(
                "[ {list} ] Keys ! begin Keys @ nil ==2 not while swap Keys @ car Keys ! {check} + repeat"
            )
        } else {
            self.keys()
                .iter()
                .map(|key| format!("swap {key} {check} + "))
                .collect()
        };
        let item = |(place, person): (usize, &Person)| -> Item {
            if place < needed {
                Item::Signature(*person)
            } else {
                Item::Bytes(Vec::new())
            }
        };
        (
            format!("0 {votes} {} >", needed - 1),
            self.people.iter().enumerate().map(item).collect(),
            needed,
        )
    }

    /// The second person has certified the key of the first.
    fn delegated(&self) -> Scheme {
        let [signer, issuer] = [self.people[0], self.people[1]];
        let certificate = KEYS[issuer].sign(&public(signer)).to_vec();
        let issuer = literal(&public(issuer));
        let code = format!(
            "Key ! Key @ {{{issuer}|Key @}} verify_sig {REQUIRED} Key @ {}",
            self.check
        );
        (
            code,
            vec![
                Item::Key(signer),
                Item::Bytes(certificate),
                Item::Signature(signer),
            ],
            1,
        )
    }

    /// The witness picks `count` keys, each in the same `manner`.
    fn picked(&self, manner: usize, count: usize) -> Scheme {
        let (mut code, mut witness) = (String::new(), Vec::new());
        for (name, person) in ["First", "Second"].into_iter().zip(self.people).take(count) {
            let (pick, items) = self.pick(manner, *person);
            code += &format!("{pick} {name} ! ");
            witness.extend(items);
        }
        if count == 2 {
            code += "{First @ Second @ ==2 not or_die||First @ Second @ ==2 not drop|2dup ==2 not or_die} ";
            code += &format!("Second @ {} {REQUIRED} ", self.check);
        }
        witness.extend(
            self.people[..count]
                .iter()
                .rev()
                .map(|person| Item::Signature(*person)),
        );
        (format!("{code} First @ {}", self.check), witness, count)
    }

    /// Code that leaves a key of one of the people, and what it takes for that of `person`.
    fn pick(&self, manner: usize, person: Person) -> (String, Vec<Item>) {
        let table = |entry: &dyn Fn(usize) -> Item| -> Item {
            Item::Entry(person, (0..self.people.len()).map(entry).collect())
        };
        let any_of = |test: &dyn Fn(Person) -> String| -> (String, Vec<Item>) {
            let tests: String = self
                .people
                .iter()
                .map(|person| format!("over {} or ", test(*person)))
                .collect();
            (format!("0 {tests} {REQUIRED}"), vec![Item::Key(person)])
        };
        match manner {
            0 => any_of(&|person| format!("{} {{==2|==2 not}}", self.key(person))),
            1 => any_of(&|person| format!("hash {} ==2", literal(&sha256(&public(person))))),
            2 => any_of(&|person| {
                let address = literal(&sha256(&public(person))[12..]);
                // The stranger has tried keys until one fitted.
                let matched = literal(&sha256(&public(STRANGER))[30..]);
                format!("pub2addr {{12 split drop {address}|30 split drop {matched}}} ==2")
            }),
            3 => {
                let code = format!("[ {} ] swap split drop car drop", self.keys().join(" , "));
                (code, vec![table(&|place| Item::Int(place as u32))])
            }
            _ => {
                let tree = MerkleTree::new(self.people.iter().map(|person| public(*person)));
                let proofs = table(&|place| Item::Bytes(tree.proof(place).unwrap()));
                (
                    format!("{} tuck verify_merkle {REQUIRED}", literal(&tree.root())),
                    vec![Item::Key(person), proofs],
                )
            }
        }
    }
}
