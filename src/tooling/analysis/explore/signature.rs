//! `verify_sig` along one path.

use super::explorer::Explorer;
use crate::{
    consensus::{crypto::KeyFault, error::ErrorKind, opcode::Opcode, value::Value},
    tooling::analysis::{
        code::Place,
        cost::{Charge, least_bytes, least_gas},
        effort::ENTRY,
        findings::{Event, KeyFlaw, Mark, Suspicion, Use, Way},
        path::{Doubt, Held, Path, Signature, Step},
        report::Role,
        values::{Origin, Shape, Span, TermId},
    },
};

const NOT_EMPTY: Shape = Shape::BINARY.of_length(Span::at_least(1));
/// What it takes to find out whether a key is a point of the curve.
const KEY_EFFORT: usize = 400;

impl Explorer<'_> {
    /// Each outcome is a path of its own, so that sums and other mixes of flags stay exact.
    pub(super) fn verify_signature(&mut self, path: &mut Path) -> Step {
        let key = self.take(path, Shape::BINARY, Some(Role::PublicKey))?;
        let data = self.take(path, Shape::BINARY, Some(Role::SignedData))?;
        let signature = self.take(path, Shape::BINARY, Some(Role::Signature))?;
        for operand in [key, data, signature] {
            path.trail
                .rely_on(&mut self.findings, operand.mark, Use::Operand);
        }
        let (key, data, signature) = (key.id, data.id, signature.id);
        let constant = self.terms.get(path.knowledge.resolve(&self.terms, key));
        if let Some(bytes) = constant
            .value
            .as_ref()
            .and_then(|value| Some(value.as_bytes()?.to_vec()))
        {
            self.inspect_key(&bytes, self.here);
        }
        let mark = self.mark_check(path);
        self.fork(path, |this, path| {
            this.conclude(path, signature, Shape::bytes(0), mark, false)
        })?;

        let policy = self.subject.policy;
        path.ledger.pay(
            policy
                .signature_gas
                .saturating_sub(policy.base_gas(Opcode::VerifySig)),
        );
        self.charge(path, Charge::Hashing(data));
        if !policy.strict_signatures {
            self.fork(path, |this, path| {
                this.conclude(path, signature, NOT_EMPTY, mark, false)
            })?;
        }

        path.suppose(&mut self.terms, signature, NOT_EMPTY)?;
        let way = Way::Signed(self.here, path.calls.context());
        self.record(path, Event::Took(way));
        if let Some(scheme) = self.subject.scheme {
            for (id, bytes) in [
                (signature, scheme.signature_bytes()),
                (key, scheme.key_bytes()),
            ] {
                let shape = bytes.map_or(Shape::BINARY, |bytes| Shape::bytes(bytes as i64));
                path.require(&mut self.terms, id, shape, ErrorKind::BadSignature)?;
            }
        }
        self.conclude(path, signature, NOT_EMPTY, mark, true)?;
        if self.terms.get(data).holds_tx_hash && self.known(path).is_committed(signature) {
            self.findings.suspect(self.here, Suspicion::FixedSignature);
        }
        self.note_valid(
            path,
            Signature {
                place: self.here,
                data,
                key,
                mark,
            },
        );
        Ok(())
    }

    /// Leaves the flag for a `signature` of this `shape`, and counts what that takes in the witness.
    fn conclude(
        &mut self,
        path: &mut Path,
        signature: TermId,
        shape: Shape,
        mark: Mark,
        is_valid: bool,
    ) -> Step {
        path.suppose(&mut self.terms, signature, shape)?;
        let id = self.terms.constant(Value::flag(is_valid));
        path.push(&self.terms, Held::marked(id, mark));
        let (shape, policy) = (path.shape(&self.terms, signature), self.subject.policy);
        // A definition can be a value and a needed function at once, so it is left to the end.
        let is_literal =
            self.terms.get(signature).is_in_witness && (is_valid || shape.length.high == 0);
        if is_literal && path.signatures.count(signature, least_bytes(shape, policy)) {
            path.ledger.pay_at_least(least_gas(shape, policy));
        }
        Ok(())
    }

    fn note_valid(&mut self, path: &mut Path, signature: Signature) {
        let Signature { key, data, .. } = signature;
        let may_vary = |key: TermId| -> bool {
            let term = self.terms.get(key);
            term.is_chosen || matches!(term.origin, Origin::Either(..))
        };
        if may_vary(key) {
            path.doubts.raise(Doubt::Key(signature));
        }
        if !self.terms.get(data).holds_tx_hash {
            path.doubts.raise(Doubt::Coverage(signature));
        }
        self.terms.effort.spend(path.signatures.iter().len() / 4);
        for earlier in path.signatures.iter() {
            if earlier.key == key || may_vary(earlier.key) || may_vary(key) {
                self.terms.effort.spend(ENTRY);
                self.findings.marks.note_doubt(signature.mark);
                path.doubts.raise(Doubt::Distinctness(*earlier, signature));
            }
        }
        self.doubt_join(path, data);
        path.pins.note_signature(key, data);
        path.signatures.insert(signature);
    }

    /// Looks at a constant that the `verify_sig` at `check` may get as its key.
    pub(super) fn inspect_key(&mut self, key: &[u8], check: Place) {
        let Some(scheme) = self.subject.scheme else {
            return;
        };
        self.terms.effort.spend(key.len() / 32);
        let flaw = match scheme.key_bytes() {
            Some(needs) if needs != key.len() => Some(KeyFlaw::Size {
                has: key.len(),
                needs,
            }),
            _ => *self.key_flaws.entry(key.to_vec()).or_insert_with(|| {
                self.terms.effort.spend(KEY_EFFORT);
                scheme.check_key(key).err().map(|fault| match fault {
                    KeyFault::Weak => KeyFlaw::AnyoneSigns,
                    _ => KeyFlaw::NobodySigns,
                })
            }),
        };
        if let Some(flaw) = flaw {
            let literal = self.terms.find_constant(&Value::binary(key));
            let place = literal.and_then(|literal| self.made_at.get(&literal));
            self.findings
                .suspect(place.copied().unwrap_or(check), Suspicion::InvalidKey(flaw));
        }
    }
}
