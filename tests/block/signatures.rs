//! Signatures of every kind, made on the curve so that they can be tainted.

use curve25519_dalek::{
    EdwardsPoint, Scalar, constants::EIGHT_TORSION, edwards::CompressedEdwardsY,
};
use sha2::{Digest, Sha512};
use tollscript::crypto::verify_ed25519;

#[derive(Clone, Debug)]
pub(crate) struct Signed {
    pub(crate) signature: Vec<u8>,
    pub(crate) data: Vec<u8>,
    pub(crate) key: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Honest,
    /// R and the key have parts of small order.
    Tainted,
    /// R and the key are of small order, and often encoded in a way that is not canonical.
    SmallOrder,
    OtherData,
    FlippedBit,
    /// The group order is added to S.
    LargeS,
    OffCurveR,
    OffCurveKey,
    ShortSignature,
    LongKey,
    Empty,
}

impl Kind {
    pub(crate) const VALID: [Self; 3] = [Self::Honest, Self::Tainted, Self::SmallOrder];
    pub(crate) const INVALID: [Self; 8] = [
        Self::OtherData,
        Self::FlippedBit,
        Self::LargeS,
        Self::OffCurveR,
        Self::OffCurveKey,
        Self::ShortSignature,
        Self::LongKey,
        Self::Empty,
    ];
}

fn scalar_from(parts: &[&[u8]]) -> Scalar {
    Scalar::from_bytes_mod_order_wide(&Sha512::digest(parts.concat()).into())
}

/// Every encoding of the eight points of small order: each one's y, also plus the field's prime
/// where that fits 255 bits, with either sign.
pub(crate) fn small_order_encodings() -> Vec<[u8; 32]> {
    let mut encodings = Vec::new();
    for point in EIGHT_TORSION {
        let mut y = point.compress().to_bytes();
        y[31] &= 0x7f;
        encodings.push(y);
        if y[0] < 19 && y[1..] == [0; 31] {
            let mut plus_prime = [0xff; 32];
            (plus_prime[0], plus_prime[31]) = (0xed + y[0], 0x7f);
            encodings.push(plus_prime);
        }
    }
    for mut negative in encodings.clone() {
        negative[31] |= 0x80;
        encodings.push(negative);
    }
    encodings.sort_unstable();
    encodings.dedup();
    encodings
}

fn off_curve() -> Vec<u8> {
    let mut candidates = (0..=u8::MAX).map(|byte| [byte; 32]);
    candidates
        .find(|bytes| CompressedEdwardsY(*bytes).decompress().is_none())
        .unwrap()
        .to_vec()
}

impl Signed {
    /// The key depends on `seed % 64`, so that keys come again within a batch.
    pub(crate) fn new(kind: Kind, seed: u64) -> Self {
        let pick = |count: usize, salt: u8| -> usize {
            usize::from(scalar_from(&[&seed.to_le_bytes(), &[salt]]).as_bytes()[0]) % count
        };
        let data = seed.to_le_bytes().repeat([0, 1, 4, 16, 17][pick(5, 0)]);
        let taint = |salt: u8| -> EdwardsPoint {
            EIGHT_TORSION[if kind == Kind::Tainted {
                pick(8, salt)
            } else {
                0
            }]
        };
        let secret = scalar_from(&[b"key", &[seed as u8 % 64]]);
        let nonce = scalar_from(&[b"nonce", &seed.to_le_bytes()]);
        let key = (EdwardsPoint::mul_base(&secret) + taint(1))
            .compress()
            .to_bytes();
        let r = (EdwardsPoint::mul_base(&nonce) + taint(2))
            .compress()
            .to_bytes();
        let s = nonce + scalar_from(&[&r, &key, &data]) * secret;

        let mut signed = Self {
            signature: [r, s.to_bytes()].concat(),
            data,
            key: key.to_vec(),
        };
        match kind {
            Kind::Honest | Kind::Tainted => {}
            Kind::SmallOrder => {
                let encodings = small_order_encodings();
                signed.signature = [encodings[pick(14, 1)], [0; 32]].concat();
                signed.key = encodings[pick(14, 2)].to_vec();
            }
            Kind::OtherData => signed.data.push(0),
            Kind::FlippedBit => signed.signature[pick(64, 1)] ^= 1 << pick(8, 2),
            Kind::LargeS => {
                let mut carry = 1;
                for (byte, order_less_one) in signed.signature[32..]
                    .iter_mut()
                    .zip((-Scalar::ONE).to_bytes())
                {
                    let sum = u16::from(*byte) + u16::from(order_less_one) + carry;
                    (*byte, carry) = (sum as u8, sum >> 8);
                }
            }
            Kind::OffCurveR => signed.signature[..32].copy_from_slice(&off_curve()),
            Kind::OffCurveKey => signed.key = off_curve(),
            Kind::ShortSignature => signed.signature.truncate(63),
            Kind::LongKey => signed.key.push(0),
            Kind::Empty => signed.signature.clear(),
        }
        signed
    }

    pub(crate) fn shift_s(mut self, by: Scalar) -> Self {
        let s = Scalar::from_bytes_mod_order(self.signature[32..].try_into().unwrap());
        self.signature[32..].copy_from_slice((s + by).as_bytes());
        self
    }

    pub(crate) fn is_valid(&self) -> bool {
        verify_ed25519(&self.signature, &self.data, &self.key)
    }
}
