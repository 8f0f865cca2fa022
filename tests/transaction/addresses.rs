//! Addresses, their text, and a chain's parameters.

use tollscript::{
    Policy,
    crypto::sha256,
    transaction::{Address, AddressError, Chain, ChainError, Output, key_script},
};

use crate::support::forth;

/// Bech32 or bech32m of any symbols, by BIP 173's formula and without the library's encoder.
fn checksummed(prefix: &str, symbols: &[u8], constant: u32) -> String {
    let generators = [0x3b6a57b2, 0x26508e6d, 0x1ea119fa, 0x3d4233dd, 0x2a1462b3];
    let high = prefix.bytes().map(|byte| byte >> 5);
    let low = prefix.bytes().map(|byte| byte & 31);
    let mut sum = 1_u32;
    for value in (high.chain([0]).chain(low)).chain([symbols, &[0; 6]].concat()) {
        let top = sum >> 25;
        sum = (sum & 0x1ff_ffff) << 5 ^ u32::from(value);
        for (bit, generator) in generators.iter().enumerate() {
            sum ^= generator * (top >> bit & 1);
        }
    }
    let checksum = (0..6)
        .rev()
        .map(|place| ((sum ^ constant) >> (5 * place) & 31) as u8);
    let letter = |symbol: u8| char::from(b"qpzry9x8gf2tvdw0s3jn54khce6mua7l"[usize::from(symbol)]);
    let data: String = symbols
        .iter()
        .copied()
        .chain(checksum)
        .map(letter)
        .collect();
    format!("{prefix}1{data}")
}

const BECH32M: u32 = 0x2bc8_30a3;

#[test]
fn an_address_has_one_text() {
    let chain = Chain::new([0; 32]);
    let ones = [[31; 51].as_slice(), &[16]].concat();
    let text = checksummed("toll", &ones, BECH32M);
    assert_eq!(Address([0xff; 32]).to_text(&chain), text);
    for spelling in [text.clone(), text.to_uppercase()] {
        assert_eq!(Address::parse(&spelling, &chain), Ok(Address([0xff; 32])));
    }

    for (wrong, error) in [
        (checksummed("toll", &ones, 1), AddressError::BadChecksum),
        (
            checksummed("toll", &[31; 52], BECH32M),
            AddressError::Malformed,
        ),
        (
            checksummed("toll", &[0; 53], BECH32M),
            AddressError::Malformed,
        ),
        (
            checksummed("toll", &[0; 32], BECH32M),
            AddressError::Malformed,
        ),
        (
            checksummed(&"a".repeat(32), &ones, BECH32M),
            AddressError::Malformed,
        ),
        (text.replacen('t', "T", 1), AddressError::MixedCase),
        (text.replacen("ll", "l\u{e9}", 2), AddressError::Malformed),
        (String::new(), AddressError::Malformed),
        ("ab".repeat(32), AddressError::Hex),
        (format!("0x{}", "1A".repeat(32)), AddressError::Hex),
    ] {
        assert_eq!(Address::parse(&wrong, &chain), Err(error), "{wrong}");
    }
    let foreign = Address::parse(&checksummed("to1l", &ones, BECH32M), &chain);
    assert!(matches!(foreign, Err(AddressError::OtherChain { found, .. }) if found == "to1l"));
}

#[test]
fn any_mistyped_symbol_is_noticed() {
    let chain = Chain::new([0; 32]);
    let text = Address(sha256(b"any")).to_text(&chain);
    for place in 0..text.len() {
        let other = if &text[place..=place] == "q" {
            "p"
        } else {
            "q"
        };
        let mistyped = format!("{}{other}{}", &text[..place], &text[place + 1..]);
        assert!(Address::parse(&mistyped, &chain).is_err(), "{mistyped}");
    }
}

#[test]
fn a_keys_script_is_what_forth_gives() {
    let source = format!("tx_hash 0x{} verify_sig", "ab".repeat(32));
    assert_eq!(key_script(&[0xab; 32]), forth(&source));
}

#[test]
fn a_minted_coins_id_is_as_specified() {
    let tag = sha256(b"tollscript/mint");
    let output = Output {
        data: vec![9],
        ..Output::new(Address([3; 32]), 5)
    };
    let parts: [&[u8]; 8] = [
        &tag,
        &tag,
        &[7; 32],
        &[0, 0, 1, 0],
        &[0, 0, 0, 2],
        &[0, 0, 0, 0, 0, 0, 0, 5],
        &[3; 32],
        &[0, 0, 0, 1, 9],
    ];
    let chain = Chain::new([7; 32]);
    let coin = chain.mint(256, 2, output).unwrap();
    let id = sha256(&parts.concat());
    assert_eq!((coin.id, coin.line, coin.height), (id, id, 256));
    assert_eq!(chain.mint(0, 0, Output::new(Address::BURN, 5)), None);
}

#[test]
fn a_chain_refuses_bad_parameters() {
    let chain = || Chain::new([0; 32]);
    for prefix in ["", "Toll", "a b", "\u{e9}", &"a".repeat(32)] {
        assert_eq!(chain().with_prefix(prefix), Err(ChainError::BadPrefix));
    }
    let longest = chain().with_prefix(&"~".repeat(31)).unwrap();
    let text = Address::BURN.to_text(&longest);
    assert_eq!(Address::parse(&text, &longest), Ok(Address::BURN));

    let twice = [(2, Policy::standard(), 0), (2, Policy::contract(), 5)];
    assert_eq!(
        chain().with_policies(twice),
        Err(ChainError::RepeatedPolicy(2))
    );
    let mut future = Policy::standard();
    future.version = 2;
    let refusal = chain().with_policies([(3, future, 0)]);
    assert!(matches!(refusal, Err(ChainError::BadPolicy(3, _))));
}

#[cfg(feature = "bip340")]
#[test]
fn a_chain_names_its_scheme_once() {
    use tollscript::crypto::Scheme;

    let chain = Chain::new([0; 32]).with_scheme(Scheme::BIP340);
    let policy = chain.policy(1).unwrap().clone();
    assert_eq!(policy.scheme, Scheme::BIP340);
    let later = chain.with_policies([(2, Policy::contract(), 0)]).unwrap();
    assert_eq!(later.policy(2).unwrap().scheme, Scheme::BIP340);
    let mixed = Chain::new([0; 32]).with_policies([(1, policy, 0)]);
    assert_eq!(mixed, Err(ChainError::OtherScheme(1)));
}
