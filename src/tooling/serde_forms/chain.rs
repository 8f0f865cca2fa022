//! A chain as its id and the parameters that differ from their defaults.

use alloc::{collections::BTreeMap, string::String};
use core::fmt;

use serde::{
    Deserialize, Deserializer, Serialize, Serializer,
    de::{Error, MapAccess, Visitor},
};

use super::{
    decimal::{Limit, NumberKey, numbered_entries},
    hex_string::Hex,
    object::{Object, from_object, not_null},
    policy::ReadPolicy,
};
use crate::{
    Policy,
    crypto::Scheme,
    transaction::{Chain, ChainError},
};

macro_rules! chain_form {
    ($($limit:ident),*) => {
        #[derive(Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        struct ChainForm {
            id: Hex<[u8; 32]>,
            #[serde(default, deserialize_with = "not_null", skip_serializing_if = "Option::is_none")]
            prefix: Option<String>,
            #[serde(default, deserialize_with = "not_null", skip_serializing_if = "Option::is_none")]
            scheme: Option<Scheme>,
            #[serde(default, deserialize_with = "not_null", skip_serializing_if = "Option::is_none")]
            policies: Option<Policies>,
            $(
                #[serde(default, deserialize_with = "not_null", skip_serializing_if = "Option::is_none")]
                $limit: Option<Limit>,
            )*
        }

        impl ChainForm {
            fn of(chain: &Chain) -> Self {
                let default = Chain::new(chain.id).with_scheme(chain.scheme());
                let has_own_policies = !chain.policies().eq(default.policies());
                Self {
                    id: Hex(chain.id),
                    prefix: (chain.prefix() != default.prefix()).then(|| chain.prefix().into()),
                    scheme: (chain.scheme() != Scheme::default()).then_some(chain.scheme()),
                    policies: has_own_policies.then(|| Policies::of(chain)),
                    $($limit: (chain.$limit != default.$limit).then_some(Limit(chain.$limit)),)*
                }
            }

            fn into_chain(self) -> Result<Chain, ChainError> {
                let mut chain = Chain::new(self.id.0).with_scheme(self.scheme.unwrap_or_default());
                if let Some(prefix) = &self.prefix {
                    chain = chain.with_prefix(prefix)?;
                }
                if let Some(policies) = self.policies {
                    policies.check_schemes(chain.scheme())?;
                    chain = chain.with_policies(policies.into_rows())?;
                }
                $(chain.$limit = self.$limit.map_or(chain.$limit, |limit| limit.0);)*
                Ok(chain)
            }
        }
    };
}

chain_form!(
    max_gas,
    max_block_gas,
    output_gas,
    min_amount,
    max_data,
    max_extra
);

/// An object of `id`, and of each other parameter that is not the default.
impl Serialize for Chain {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        ChainForm::of(self).serialize(output)
    }
}

/// An object of `id` and any other parameters. An unknown or repeated key is an error.
impl<'de> Deserialize<'de> for Chain {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let form: ChainForm = from_object(input)?;
        form.into_chain().map_err(Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PolicyRow {
    policy: ReadPolicy,
    #[serde(default)]
    first_height: u32,
}

struct Policies(BTreeMap<u32, Object<PolicyRow>>);

impl Policies {
    fn of(chain: &Chain) -> Self {
        let rows = chain.policies().map(|(number, policy, first_height)| {
            let row = PolicyRow {
                policy: ReadPolicy {
                    policy: policy.clone(),
                    names_scheme: false,
                },
                first_height,
            };
            (number, Object(row))
        });
        Self(rows.collect())
    }

    /// `Chain::with_policies` takes the default scheme for none, but a file may have named it.
    fn check_schemes(&self, scheme: Scheme) -> Result<(), ChainError> {
        for (number, Object(row)) in &self.0 {
            if row.policy.names_scheme && row.policy.policy.scheme != scheme {
                return Err(ChainError::OtherScheme(*number));
            }
        }
        Ok(())
    }

    fn into_rows(self) -> impl Iterator<Item = (u32, Policy, u32)> {
        let rows = self.0.into_iter();
        rows.map(|(number, Object(row))| (number, row.policy.policy, row.first_height))
    }
}

impl Serialize for Policies {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_map(self.0.iter().map(|(number, row)| (NumberKey(*number), row)))
    }
}

impl<'de> Deserialize<'de> for Policies {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_map(PoliciesVisitor)
    }
}

struct PoliciesVisitor;

impl<'de> Visitor<'de> for PoliciesVisitor {
    type Value = Policies;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object from policy numbers to objects of `policy` and `first_height`")
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<Policies, A::Error> {
        numbered_entries(entries).map(Policies)
    }
}
