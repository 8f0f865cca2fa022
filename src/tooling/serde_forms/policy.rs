//! A policy as a preset and the fields that differ from it.

use alloc::{borrow::Cow, string::String, vec::Vec};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use super::object::from_object;
use crate::{Opcode, OpcodeSet, Policy, crypto::Scheme};

/// Many JSON writers turn a number that went wrong into `null`, which must not mean the preset's.
fn not_null<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    input: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(input).map(Some)
}

macro_rules! policy_form {
    ($($field:ident: $type:ty,)*) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        struct PolicyForm {
            version: Option<u32>,
            preset: Option<Cow<'static, str>>,
            $(
                #[serde(default, deserialize_with = "not_null", skip_serializing_if = "Option::is_none")]
                $field: Option<$type>,
            )*
        }

        impl PolicyForm {
            /// `policy` as changes to the preset `name`, and how many they are.
            fn difference(policy: &Policy, name: &'static str) -> (Self, usize) {
                // No `..`, so that a new field cannot be forgotten here.
                let Policy { version: _, $($field,)* } = Policy::preset(name).unwrap_or_default();
                let form = Self {
                    version: Some(policy.version),
                    preset: Some(name.into()),
                    $($field: (policy.$field != $field).then_some(policy.$field.into()),)*
                };
                let changes = 0 $(+ usize::from(form.$field.is_some()))*;
                (form, changes)
            }

            fn apply(self, preset: Policy) -> Policy {
                Policy {
                    version: self.version.unwrap_or(preset.version),
                    $($field: self.$field.map_or(preset.$field, Into::into),)*
                }
            }
        }
    };
}

policy_form! {
    loops: bool,
    functions: bool,
    host: bool,
    strict_signatures: bool,
    clean_stack: bool,
    max_script_bytes: u64,
    max_gas: u64,
    max_ram: u64,
    max_functions: u32,
    max_variables: u32,
    deny: Words,
    signature_gas: u64,
    proof_step_gas: u64,
    lookup_gas: u64,
    canonical_witness: bool,
    scheme: Scheme,
}

/// An object of the version, the nearest preset and the fields that differ from it.
impl Serialize for Policy {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        // With `canonical_witness` off, nothing is written that release 1.0.0 cannot read.
        let forms = Self::PRESETS
            .iter()
            .filter(|name| self.canonical_witness || **name != "standard")
            .map(|name| PolicyForm::difference(self, name));
        let nearest = forms.min_by_key(|(_, changes)| *changes);
        nearest
            .ok_or_else(|| serde::ser::Error::custom("there is no preset"))?
            .0
            .serialize(output)
    }
}

/// An object of `preset` (by default `transaction`) and any fields. An unknown or repeated key is
/// an error, and so is a policy that [`Policy::validate`] refuses.
impl<'de> Deserialize<'de> for Policy {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        ReadPolicy::deserialize(input).map(|read| read.policy)
    }
}

/// A policy, and whether its file names a scheme. If not, a chain gives it its own.
#[derive(Serialize)]
#[serde(transparent)]
pub(super) struct ReadPolicy {
    pub(super) policy: Policy,
    #[serde(skip)]
    pub(super) names_scheme: bool,
}

impl<'de> Deserialize<'de> for ReadPolicy {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let form: PolicyForm = from_object(input)?;
        let names_scheme = form.scheme.is_some();
        let preset = match &form.preset {
            Some(name) => {
                Policy::preset(name).ok_or_else(|| Error::unknown_variant(name, Policy::PRESETS))?
            }
            None => Policy::default(),
        };
        let policy = form.apply(preset);
        policy.validate().map_err(Error::custom)?;
        Ok(Self {
            policy,
            names_scheme,
        })
    }
}

/// A set of opcodes as an array of their words.
struct Words(OpcodeSet);

static ALL_WORDS: [&str; Opcode::ALL.len()] = {
    let mut words = [""; Opcode::ALL.len()];
    let mut index = 0;
    while index < words.len() {
        words[index] = Opcode::ALL[index].word();
        index += 1;
    }
    words
};

impl From<OpcodeSet> for Words {
    fn from(opcodes: OpcodeSet) -> Self {
        Self(opcodes)
    }
}

impl From<Words> for OpcodeSet {
    fn from(words: Words) -> Self {
        words.0
    }
}

impl Serialize for Words {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_seq(self.0.iter().map(Opcode::word))
    }
}

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        Vec::<String>::deserialize(input)?
            .iter()
            .map(|word| {
                Opcode::from_word(word).ok_or_else(|| Error::unknown_variant(word, &ALL_WORDS))
            })
            .collect::<Result<OpcodeSet, D::Error>>()
            .map(Self)
    }
}
