//! A signature scheme as its name.

use alloc::{string::String, vec::Vec};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::crypto::Scheme;

/// Serde hands a type no state, so the names that a program adds must be global.
#[cfg(feature = "std")]
static REGISTERED: std::sync::Mutex<Vec<Scheme>> = std::sync::Mutex::new(Vec::new());

#[cfg(feature = "std")]
fn registered() -> std::sync::MutexGuard<'static, Vec<Scheme>> {
    let poisoned = std::sync::PoisonError::into_inner;
    REGISTERED.lock().unwrap_or_else(poisoned)
}

#[cfg(feature = "std")]
impl Scheme {
    /// Lets every policy, case file and packed block that this program reads from now on name this
    /// scheme. Only reading needs it. A name that is already known keeps its meaning.
    pub fn register(self) {
        let mut registered = registered();
        let mut known = Self::BUILT_IN.iter().chain(registered.iter());
        if !known.any(|scheme| scheme.name() == self.name()) {
            registered.push(self);
        }
    }
}

fn known_schemes() -> Vec<Scheme> {
    #[cfg(feature = "std")]
    return [Scheme::BUILT_IN, &registered()].concat();
    #[cfg(not(feature = "std"))]
    return Scheme::BUILT_IN.into();
}

/// Its name. That must not be another known scheme's, or the file would mean that one.
impl Serialize for Scheme {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let is_namesake = |other: &Self| other.name() == self.name() && other != self;
        if known_schemes().iter().any(is_namesake) {
            return Err(serde::ser::Error::custom(format_args!(
                "two signature schemes are named `{self}`"
            )));
        }
        output.serialize_str(self.name())
    }
}

/// The name of a scheme that is built in, or that this program has registered.
impl<'de> Deserialize<'de> for Scheme {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let name = String::deserialize(input)?;
        let known = known_schemes();
        if let Some(scheme) = known.iter().find(|scheme| scheme.name() == name) {
            return Ok(*scheme);
        }
        let names: Vec<&str> = known.into_iter().map(Scheme::name).collect();
        Err(Error::custom(format_args!(
            "unknown signature scheme `{}`; this program has {}",
            name.escape_debug(),
            names.join(", ")
        )))
    }
}
