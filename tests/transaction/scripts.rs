//! What a script sees, what the chain adds, and when a mempool must run it again.

use std::cell::Cell;

use tollscript::{
    Answer, Context, ContextError, ErrorKind, Facts, NodeFailure, Policy, SignatureCheck, Value,
    transaction::{Body, Field, RefusalKind, Rules, Spending, Validator},
};

use crate::support::{HEIGHT, OPEN, World, forth, open_output, spend};

#[test]
fn a_result_tells_whether_a_script_read_anything_unsigned() {
    let mut facts = Facts::default();
    (facts.total_coins, facts.slash) = (Some(5), Some(false));
    (facts.oracle_root, facts.accounts_root) = (Some([1; 32]), Some([2; 32]));
    (facts.channels_root, facts.caller) = (Some([3; 32]), Some(vec![4]));
    facts.addresses.insert(vec![5], vec![6]);
    facts.set_field(1_024, Value::int(7));
    facts.set_field(Field::FIRST_ENTRY - 1, Value::int(8));

    let unsigned = [
        "height",
        "total_coins",
        "slash",
        "oracle",
        "accounts",
        "channels",
        "id_of_caller",
        "0x05 id2addr",
        "0x05 pub2addr",
        "1024 tx_field",
        "1073741823 tx_field",
    ];
    let fields = Field::FIXED.iter().map(|field| field.name());
    let signed = fields.chain(["tx_hash", "5 output_entry", "0 coin_entry"]);
    let cases =
        (unsigned.into_iter().map(|words| (words, true))).chain(signed.map(|words| (words, false)));
    for (words, is_unsigned) in cases {
        let (mut world, script) = (World::new(), forth(&format!("{words} drop 1")));
        let (open, coin) = (world.lock(OPEN, 9), world.lock(&script, 9));
        let mut transaction = spend(&[&open, &coin], &script, Vec::new());
        transaction.unlocks[0].script = OPEN.into();
        let validity = world.validator().rules(&facts).validate(&transaction);
        let valid = validity.unwrap().into_result().unwrap();
        assert_eq!(valid.read_unsigned, is_unsigned, "{words}");
    }
}

#[test]
fn the_chain_cannot_answer_for_the_standard() {
    let mut facts = Facts::default();
    (facts.height, facts.empty_fields_from) = (Some(1), Some(0));
    let judge = |words: &str| {
        let (mut world, script) = (World::new(), forth(words));
        let transaction = spend(&[&world.lock(&script, 9)], &script, Vec::new());
        let validity = world.validator().rules(&facts).validate(&transaction);
        let refusal = validity.unwrap().into_result().err();
        refusal.map(|refusal| refusal.rejection.unwrap().kind)
    };
    assert_eq!(judge(&format!("height {HEIGHT} ==2")), None);
    assert_eq!(judge("coin_amount long 9 ==2"), None);
    assert_eq!(judge("17 tx_field"), Some(ErrorKind::Unavailable));
    assert_eq!(judge("1023 tx_field"), Some(ErrorKind::Unavailable));
    assert_eq!(judge("1024 tx_field nil ==2"), None);
}

/// Wants a fee of 2, takes every signature, and has a field that depends on the input.
#[derive(Default)]
struct Own {
    signatures: Cell<usize>,
    is_broken: bool,
}

struct OwnContext<'a>(&'a Own, &'a Body, usize);

impl Rules for Own {
    fn allows(&self, _: &Body, _: u64, fee: u64) -> Result<bool, NodeFailure> {
        Ok(fee >= 2)
    }

    fn context<'a>(&'a self, body: &'a Body, index: usize) -> impl Context {
        OwnContext(self, body, index)
    }
}

impl Context for OwnContext<'_> {
    fn tx_field(&self, _: u32) -> Answer<Value> {
        let Self(own, body, index) = self;
        if own.is_broken {
            return Err(ContextError::node("still syncing"));
        }
        Ok(Value::binary(&body.inputs[*index].coin))
    }

    fn check_signature(&self, _: &[u8], _: &[u8], _: &[u8]) -> Answer<SignatureCheck> {
        self.0.signatures.set(self.0.signatures.get() + 1);
        Ok(SignatureCheck::Valid)
    }
}

#[test]
fn the_chain_has_a_rule_and_a_context_for_each_input() {
    let (mut world, script) = (World::new(), forth("5000 tx_field coin_id ==2"));
    let coins = [world.lock(&script, 5), world.lock(&script, 5)];
    let judge = |own: &Own, paid: u64| {
        let transaction = spend(&coins.each_ref(), &script, vec![open_output(paid)]);
        let validity = world.validator().rules(own).validate(&transaction).ok();
        validity.map(|validity| validity.into_result().map(drop).map_err(|no| no.kind))
    };
    let mut own = Own::default();
    assert_eq!(judge(&own, 8), Some(Ok(())));
    own.is_broken = true;
    assert_eq!(judge(&own, 8), None);
    assert_eq!(judge(&own, 9), Some(Err(RefusalKind::Refused)));
    assert_eq!(judge(&own, 11), Some(Err(RefusalKind::BadAmount)));
}

#[test]
fn a_mempool_runs_again_only_what_it_must() {
    let signed = "0x01 tx_hash 0x02 verify_sig";
    let (mut world, script) = (World::new(), forth(signed));
    let coin = world.lock(&script, 9);
    let mut transaction = spend(&[&coin], &script, Vec::new());
    transaction.body.max_height = HEIGHT + 1;
    let own = Own::default();
    let first = world.validator().rules(&own).validate(&transaction);
    let earlier = first.unwrap().into_result().unwrap();
    let again = |world: &World, transaction, height| {
        own.signatures.set(0);
        let validator = Validator::new(&world.chain, &world.coins, height).rules(&own);
        let validity = validator.revalidate(transaction, &earlier).unwrap();
        (validity.is_valid(), own.signatures.get())
    };

    assert_eq!(again(&world, &transaction, HEIGHT + 1), (true, 0));
    assert_eq!(again(&world, &transaction, HEIGHT + 2), (false, 0));
    let mut padded = transaction.clone();
    padded.unlocks[0].witness = OPEN.into();
    assert_eq!(again(&world, &padded, HEIGHT), (false, 1));
    world.coins.get_mut(&coin.id).unwrap().height += 1;
    assert_eq!(again(&world, &transaction, HEIGHT), (true, 0));
    world.coins.get_mut(&coin.id).unwrap().line = [1; 32];
    assert_eq!(again(&world, &transaction, HEIGHT), (true, 1));
    world.coins.clear();
    assert_eq!(again(&world, &transaction, HEIGHT), (false, 0));
}

#[test]
fn a_script_that_read_the_height_runs_again() {
    let (mut world, script) = (World::new(), forth(&format!("height {HEIGHT} ==2")));
    let transaction = spend(&[&world.lock(&script, 9)], &script, Vec::new());
    let earlier = world.validate(&transaction).unwrap();
    let later = Validator::new(&world.chain, &world.coins, HEIGHT + 1);
    assert!(!later.revalidate(&transaction, &earlier).unwrap().is_valid());
}

#[test]
fn a_policy_counts_from_its_first_height() {
    for (first_height, kind) in [(HEIGHT, None), (HEIGHT + 1, Some(RefusalKind::BadPolicy))] {
        let mut world = World::new();
        let policies = [(1, Policy::standard(), first_height)];
        world.chain = world.chain.with_policies(policies).unwrap();
        let transaction = spend(&[&world.lock(OPEN, 9)], OPEN, Vec::new());
        assert_eq!(world.validate(&transaction).err().map(|no| no.kind), kind);
    }
}

#[test]
fn plain_facts_answer_as_the_transaction_does() {
    let mut world = World::new();
    let coins = [world.lock(OPEN, 5), world.lock(OPEN, 6)];
    let body = spend(&coins.each_ref(), OPEN, vec![open_output(3)]).body;
    assert!(Spending::new(&world.chain, &body, coins[..1].into()).is_none());
    let spending = Spending::new(&world.chain, &body, coins.into()).unwrap();
    assert!(spending.facts(2, HEIGHT).is_none() && spending.context(2, HEIGHT).is_none());

    let (facts, context) = (spending.facts(1, HEIGHT), spending.context(1, HEIGHT));
    let (facts, context) = (facts.unwrap(), context.unwrap());
    let edges = [0, 16, 1_024, 1 << 30, 1 << 31, u32::MAX];
    for number in edges
        .into_iter()
        .flat_map(|edge| (0..20).map(move |n| edge.wrapping_add(n).wrapping_sub(3)))
    {
        let answers = [facts.tx_field(number).ok(), context.tx_field(number).ok()];
        assert_eq!(answers[0], answers[1], "field {number}");
    }
    assert_eq!(facts.tx_hash, context.tx_hash().ok());
}
