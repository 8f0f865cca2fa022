//! The JSON form of the signers' file. `docs/toll.md` describes it, and version 1 is frozen.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::file::{PlannedInput, SignersFile};
use crate::{
    consensus::transaction::TransactionFile,
    tooling::{
        serde_forms::{
            hex_string::Hex,
            object::{Object, from_object},
        },
        toll::route::Signer,
    },
};

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FileForm {
    /// It is written first, so that a later version is known before any key that it adds.
    #[serde(deserialize_with = "known_version")]
    signers_file: u32,
    transaction: TransactionFile,
    plans: Vec<Object<PlanForm>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanForm {
    input: usize,
    path: usize,
    arguments: Vec<Hex>,
    choices: Vec<u32>,
    signatures: Vec<Object<SignatureForm>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct SignatureForm {
    place: u32,
    key: Hex<[u8; 32]>,
    signature: Hex,
}

fn known_version<'de, D: Deserializer<'de>>(input: D) -> Result<u32, D::Error> {
    match u32::deserialize(input)? {
        VERSION => Ok(VERSION),
        other => Err(de::Error::custom(format_args!(
            "this signers' file has version {other}, and this release reads version {VERSION}"
        ))),
    }
}

impl Serialize for SignersFile {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let signature = |(signer, signature): (&Signer, &Vec<u8>)| {
            Object(SignatureForm {
                place: signer.place,
                key: Hex(signer.key),
                signature: Hex(signature.clone()),
            })
        };
        let plan = |(&input, planned): (&usize, &PlannedInput)| {
            Object(PlanForm {
                input,
                path: planned.path,
                arguments: planned.arguments.iter().cloned().map(Hex).collect(),
                choices: planned.entries.clone(),
                signatures: planned.signatures.iter().map(signature).collect(),
            })
        };
        let form = FileForm {
            signers_file: VERSION,
            transaction: self.transaction.clone(),
            plans: self.inputs.iter().map(plan).collect(),
        };
        form.serialize(out)
    }
}

impl<'de> Deserialize<'de> for SignersFile {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let form: FileForm = from_object(input)?;
        let mut file = Self::new(form.transaction);
        for Object(plan) in form.plans {
            let twice = |what| de::Error::custom(format_args!("input {} has {what}", plan.input));
            let mut signatures = BTreeMap::new();
            for Object(SignatureForm {
                place,
                key: Hex(key),
                signature,
            }) in plan.signatures
            {
                if signatures
                    .insert(Signer { place, key }, signature.0)
                    .is_some()
                {
                    return Err(twice("two signatures for one key and place"));
                }
            }
            let planned = PlannedInput {
                path: plan.path,
                arguments: plan.arguments.into_iter().map(|Hex(bytes)| bytes).collect(),
                entries: plan.choices,
                signatures,
            };
            if file.inputs.insert(plan.input, planned).is_some() {
                return Err(twice("two plans"));
            }
        }
        Ok(file)
    }
}
