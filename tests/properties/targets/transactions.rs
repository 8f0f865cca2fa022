//! Standard transactions: random blocks, and any bytes.

use std::collections::{BTreeMap, BTreeSet};

use tollscript::{
    Opcode,
    block::Verifier,
    cases::{TransactionCase, Vector, VectorReader, read_chain, read_coins, read_transaction},
    crypto::sha256,
    fuzzing::TransactionBlock,
    transaction::{
        Address, Chain, Coin, Output, Refusal, RefusalKind, Transaction, TransactionFile,
        ValidBlock, ValidTransaction, Validator,
    },
    wallet::describe,
};

use super::assert_printable;

type CoinMap = BTreeMap<[u8; 32], Coin>;

/// A chain as a transaction finds it.
#[derive(Clone)]
struct State {
    chain: Chain,
    coins: CoinMap,
    height: u32,
}

impl State {
    fn validator(&self) -> Validator<'_, CoinMap> {
        Validator::new(&self.chain, &self.coins, self.height)
    }

    fn judge(&self, transaction: &Transaction) -> Result<ValidTransaction, Refusal> {
        let validity = self.validator().validate(transaction);
        validity.unwrap().into_result()
    }

    fn judge_bytes(&self, bytes: &[u8]) -> Result<ValidTransaction, Refusal> {
        self.judge(&Transaction::decode(bytes, &self.chain)?)
    }
}

pub(super) fn blocks(input: &[u8]) {
    let block = TransactionBlock::from_bytes(input);
    let before = State {
        chain: block.chain.clone(),
        coins: block.coins.clone(),
        height: block.height,
    };
    file_round_trips(&block.first_file());

    // One by one, leaving out those that are invalid, so that a long valid block remains.
    let (mut state, mut kept, mut first_refusal) = (before.clone(), Vec::new(), None);
    for (place, transaction) in block.transactions.iter().enumerate() {
        let result = state.judge(transaction);
        assert_eq!(state.judge_bytes(&transaction.encode()), result);
        match result {
            Ok(valid) => {
                let choices = sha256(&[input, &[place as u8]].concat());
                signed_bytes_cannot_change(&state, transaction, &choices);
                a_relayer_changes_nothing(&state, transaction, &valid, &choices);
                revalidation_agrees(&state, transaction, &valid);
                valid.changes.apply_to(&mut state.coins);
                kept.push((transaction.clone(), valid));
            }
            Err(mut refusal) => {
                refusal.transaction = Some(place);
                first_refusal.get_or_insert(refusal);
            }
        }
    }

    if let Some(result) = judge_block(&before, &block.transactions) {
        assert_eq!(result.err(), first_refusal);
    }
    let (transactions, results): (Vec<_>, Vec<_>) = kept.into_iter().unzip();
    if let Some(result) = judge_block(&before, &transactions) {
        let valid = result.unwrap();
        let receipts = valid.transactions.iter().map(|it| (it.id, it.gas, it.fee));
        assert!(receipts.eq(results.iter().map(|it| (it.id, it.gas, it.fee))));
        let mut after = before.coins.clone();
        valid.changes.apply_to(&mut after);
        assert_eq!(after, state.coins);
        no_money_is_made(&before.coins, &after, &transactions, &valid);
    }
}

/// The same in every way of running it. `None` if, rightly, the block has too much gas.
fn judge_block(state: &State, block: &[Transaction]) -> Option<Result<ValidBlock, Refusal>> {
    let validator = state.validator();
    let validity = validator.validate_block(block).unwrap();
    let unbatched = validator.verifier(Verifier::new().batching(false));
    assert_eq!(unbatched.par_validate_block(block).unwrap(), validity);

    let result = validity.into_result();
    let gas: u128 = block.iter().map(|one| one.body.gas(&state.chain)).sum();
    let is_over = matches!(result, Err(no) if no.kind == RefusalKind::TooMuchBlockGas);
    assert_eq!(is_over, gas > state.chain.max_block_gas.into());
    (!is_over).then_some(result)
}

fn no_money_is_made(before: &CoinMap, after: &CoinMap, block: &[Transaction], valid: &ValidBlock) {
    let sum = |outputs: &mut dyn Iterator<Item = &Output>| -> u128 {
        outputs.map(|output| u128::from(output.amount)).sum()
    };
    let supply = |coins: &CoinMap| sum(&mut coins.values().map(|coin| &coin.output));
    let outputs = block.iter().flat_map(|one| &one.body.outputs);
    let burnt = sum(&mut outputs.filter(|output| output.address == Address::BURN));
    let fees: u128 = valid.transactions.iter().map(|it| u128::from(it.fee)).sum();
    assert_eq!(supply(after) + burnt + fees, supply(before));
    assert_eq!(u128::from(valid.fees), fees.min(u64::MAX.into()));

    let mut spent = BTreeSet::new();
    for input in block.iter().flat_map(|one| &one.body.inputs) {
        assert!(spent.insert(input.coin) && !after.contains_key(&input.coin));
    }
    let lines: BTreeSet<[u8; 32]> = after.values().map(|coin| coin.line).collect();
    assert_eq!(lines.len(), after.len());
}

/// The number of bytes before the unlocks.
fn body_length(transaction: &Transaction) -> usize {
    let bare = Transaction {
        body: transaction.body.clone(),
        unlocks: Vec::new(),
    };
    bare.encode().len()
}

/// Flips some bits of one byte in `range`.
fn changed(transaction: &Transaction, range: std::ops::Range<usize>, choice: [u8; 4]) -> Vec<u8> {
    let mut bytes = transaction.encode();
    let place = usize::from(u16::from_be_bytes([choice[0], choice[1]])) % range.len();
    bytes[range.start + place] ^= if choice[2] < 128 { 1 } else { choice[3] | 2 };
    bytes
}

fn signed_bytes_cannot_change(state: &State, transaction: &Transaction, choices: &[u8; 32]) {
    let mut scripts = transaction.unlocks.iter().map(|unlock| &unlock.script);
    if !scripts.any(|script| script[0] == Opcode::TxHash.byte()) {
        return;
    }
    for choice in &choices.as_chunks().0[..3] {
        let bytes = changed(transaction, 0..body_length(transaction), *choice);
        assert!(state.judge_bytes(&bytes).is_err(), "{bytes:?}");
    }
    let mut other = state.clone();
    let inputs = &transaction.body.inputs;
    let coin = &inputs[usize::from(choices[12]) % inputs.len()].coin;
    let output = &mut other.coins.get_mut(coin).unwrap().output;
    match choices[13] % 3 {
        0 => output.amount += 1,
        1 => output.data.push(0),
        _ => other.chain.id[usize::from(choices[14] % 32)] ^= 1,
    }
    assert!(other.judge(transaction).is_err());
}

fn a_relayer_changes_nothing(
    state: &State,
    transaction: &Transaction,
    valid: &ValidTransaction,
    choices: &[u8; 32],
) {
    let unlocks = body_length(transaction)..transaction.encode().len();
    let mut attempts = vec![changed(transaction, unlocks, choices.as_chunks().0[4])];
    // Under a policy without `clean_stack`, a value below the others passes.
    let mut padded = transaction.clone();
    let index = usize::from(choices[20]) % padded.unlocks.len();
    padded.unlocks[index].witness.insert(0, Opcode::Nil.byte());
    attempts.push(padded.encode());

    for relayed in attempts.iter().flat_map(|bytes| state.judge_bytes(bytes)) {
        assert_ne!(relayed.whole_hash, valid.whole_hash);
        assert_eq!(
            (relayed.id, relayed.gas, relayed.fee, &relayed.changes),
            (valid.id, valid.gas, valid.fee, &valid.changes)
        );
    }
}

fn revalidation_agrees(state: &State, transaction: &Transaction, earlier: &ValidTransaction) {
    let height = state.height.wrapping_add(1);
    let later = Validator::new(&state.chain, &state.coins, height);
    assert_eq!(
        later.revalidate(transaction, earlier).unwrap(),
        later.validate(transaction).unwrap()
    );
}

fn file_round_trips(file: &TransactionFile) {
    let (case, mut line) = (TransactionCase::new(file.clone()).unwrap(), Vec::new());
    case.write_line(&mut line).unwrap();
    let (_, read) = VectorReader::new(&line[..])
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    assert_eq!(read, Vector::Transaction(case.into()));
    describe(file)
        .to_string()
        .lines()
        .for_each(assert_printable);
}

/// As a transaction, as each of its files, and as an address.
pub(super) fn bytes(input: &[u8]) {
    let chain = Chain::new([7; 32]);
    if let Ok(transaction) = Transaction::decode(input, &chain) {
        assert_eq!(transaction.encode(), input);
        // Coins that fit the unlocks, so that the scripts run.
        let inputs = transaction.body.inputs.iter().zip(&transaction.unlocks);
        let coins = inputs.map(|(input, unlock)| Coin {
            id: input.coin,
            output: Output::new(Address::of_script(unlock.policy, &unlock.script), 1 << 61),
            height: 0,
            line: input.coin,
        });
        let coins: Vec<Coin> = coins.collect();
        file_round_trips(&TransactionFile::new(
            chain.clone(),
            100,
            transaction,
            coins,
        ));
    }

    match read_transaction(input) {
        // A file may give its scripts any gas, and so any time.
        Ok(file) if file.transaction.body.gas(&file.chain) > 10_000_000 => drop(file.summary()),
        Ok(file) => file_round_trips(&file),
        Err(error) => assert_printable(&error.to_string()),
    }
    let errors = [read_coins(input).err(), read_chain(input).err()];
    for error in errors.into_iter().flatten() {
        assert_printable(&error.to_string());
    }

    let text = String::from_utf8_lossy(input);
    if let Ok((address, prefix)) = Address::parse_any(&text) {
        let chain = chain.with_prefix(&prefix).unwrap();
        assert_eq!(address.to_text(&chain), text.to_lowercase());
    }
}

/// Each transaction's bytes, its file and an address.
pub(super) fn byte_seeds() -> Vec<Vec<u8>> {
    let mut seeds = Vec::new();
    for seed in 0..60 {
        let file = TransactionBlock::from_seed(seed).first_file();
        seeds.push(file.transaction.encode());
        seeds.push(Address([seed as u8; 32]).to_text(&file.chain).into());
        let mut line = Vec::new();
        TransactionCase::new(file)
            .unwrap()
            .write_line(&mut line)
            .unwrap();
        let line = String::from_utf8(line).unwrap();
        let (tx, _) = line[r#"{"tx":"#.len()..].split_once(r#","show":"#).unwrap();
        seeds.push(tx.into());
    }
    seeds
}
