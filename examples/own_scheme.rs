//! A chain that signs with ECDSA on secp256k1, which the library does not have.
//!
//! It names the scheme once, in its policy. Blocks, the cache, case files and the fuzzer follow.

use std::error::Error;

use k256::ecdsa::{
    Signature, SigningKey, VerifyingKey,
    signature::{Signer, Verifier as _},
};
use tollscript::{
    Engine, Facts, Opcode, Policy,
    block::{SignatureCache, Spend, Verifier},
    bytecode::Builder,
    cases::{Case, CaseReader},
    crypto::{KeyFault, Scheme, SignatureScheme, Signed, sha256},
    fuzzing::Generator,
};

/// A key is a compressed point, and a signature is r and s over the data's SHA-256.
struct Ecdsa;

impl SignatureScheme for Ecdsa {
    fn name(&self) -> &'static str {
        "ecdsa-secp256k1"
    }

    fn verify(&self, signed: Signed<'_>) -> bool {
        let key = VerifyingKey::from_sec1_bytes(signed.key);
        let (Ok(key), Ok(signature)) = (key, Signature::from_slice(signed.signature)) else {
            return false;
        };
        // k256 refuses a high s, so a relayer cannot turn one valid signature into another.
        key.verify(signed.data, &signature).is_ok()
    }

    // The rest is optional. ECDSA has no batch method, so `verify_batch` is left out.

    fn signature_bytes(&self) -> Option<usize> {
        Some(64)
    }

    fn key_bytes(&self) -> Option<usize> {
        Some(33)
    }

    fn check_key(&self, key: &[u8]) -> Result<(), KeyFault> {
        match VerifyingKey::from_sec1_bytes(key) {
            Ok(_) => Ok(()),
            Err(_) => Err(KeyFault::Invalid),
        }
    }

    fn test_signature(&self, signer: u8, data: &[u8]) -> Option<(Vec<u8>, Vec<u8>)> {
        let key = SigningKey::from_slice(&sha256(&[signer])).ok()?;
        let signature: Signature = key.sign(data);
        let public_key = key.verifying_key().to_sec1_point(true);
        Some((signature.to_vec(), public_key.as_bytes().to_vec()))
    }
}

const ECDSA: Scheme = Scheme::new(&Ecdsa);

fn policy() -> Policy {
    let mut policy = Policy::transaction();
    policy.scheme = ECDSA;
    // A check takes longer than Ed25519's, so it must cost more.
    policy.signature_gas = 50_000;
    policy
}

fn main() -> Result<(), Box<dyn Error>> {
    let (policy, tx_hash) = (policy(), [7; 32]);
    let (signature, key) = Ecdsa.test_signature(1, &tx_hash).ok_or("no test key")?;
    let mut script = Builder::new();
    script.op(Opcode::TxHash).binary(&key).op(Opcode::VerifySig);
    let script = script.finish()?;
    let witness = Builder::new().binary(&signature).finish()?;
    let mut facts = Facts::default();
    facts.tx_hash = Some(tx_hash);

    let cache = SignatureCache::new(1_000);
    let block = [Spend::new(&script, &witness, &facts, &policy)];
    let verifier = Verifier::new().fill_cache(&cache);
    assert!(verifier.verify_block(&block, None)?.is_accepted());
    assert_eq!(cache.len(), 1);
    println!("a block is accepted, and the cache has its signature");

    // A file names the scheme, so a program that reads one must know the name.
    ECDSA.register();
    let mut case = Case::new(script, witness);
    (case.policy, case.context) = (Some(policy.clone()), facts);
    let mut file = Vec::new();
    case.write_line(&mut file)?;
    let (_, case) = CaseReader::new(&file[..])?.next().ok_or("no case")??;
    assert!(case.run(Engine::default())?.results().error.is_none());
    print!("a case file keeps the scheme: {}", String::from_utf8(file)?);

    let generator = Generator::new().policy(policy);
    for seed in 0..20 {
        let spend = generator.spend_from_seed(seed);
        spend.check(&spend.facts)?;
    }
    println!("20 generated spends keep every invariant");
    Ok(())
}

#[test]
fn the_example_runs() {
    main().unwrap();
}
