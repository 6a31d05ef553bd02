//! What serde's derive lacks: values of several JSON types, words in any case, and plain messages.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};

/// Implements `Deserialize` by a visitor with these methods.
macro_rules! visit {
    ($name:ident, $expected:literal, $($methods:tt)*) => {
        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                struct Visitor;
                impl<'de> serde::de::Visitor<'de> for Visitor {
                    type Value = $name;
                    fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                        f.write_str($expected)
                    }
                    $($methods)*
                }
                deserializer.deserialize_any(Visitor)
            }
        }
    };
}

/// Declares a JSON object with no keys but these. The derive alone would take a list of the values too.
macro_rules! object {
    ($name:ident { $($(#[$attribute:meta])* $key:ident: $type:ty),* $(,)? }) => {
        #[derive(serde::Deserialize)]
        #[serde(remote = "Self", deny_unknown_fields)]
        pub(super) struct $name {
            $($(#[$attribute])* pub $key: $type),*
        }
        visit!($name, "an object", visit_as!(object, std::convert::identity, $name::deserialize););
    };
}

/// Declares a value whose JSON type tells its meaning. An untagged enum would hide the errors inside.
macro_rules! one_of {
    ($name:ident, $expected:literal { $($json:ident => $variant:ident($type:ty)),* $(,)? }) => {
        pub(super) enum $name {
            $($variant($type)),*
        }
        visit!($name, $expected, $(visit_as!($json, $name::$variant, serde::Deserialize::deserialize);)*);
    };
}

/// The visitor's methods for one JSON type.
macro_rules! visit_as {
    (text, $wrap:expr, $read:expr) => {
        fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<Self::Value, E> {
            $read(serde::de::value::StrDeserializer::new(text)).map($wrap)
        }
    };
    (number, $wrap:expr, $read:expr) => {
        fn visit_f64<E: serde::de::Error>(self, number: f64) -> Result<Self::Value, E> {
            $read(serde::de::value::F64Deserializer::new(number)).map($wrap)
        }
        fn visit_i64<E: serde::de::Error>(self, number: i64) -> Result<Self::Value, E> {
            self.visit_f64(number as f64)
        }
        fn visit_u64<E: serde::de::Error>(self, number: u64) -> Result<Self::Value, E> {
            self.visit_f64(number as f64)
        }
    };
    (truth, $wrap:expr, $read:expr) => {
        fn visit_bool<E: serde::de::Error>(self, truth: bool) -> Result<Self::Value, E> {
            $read(serde::de::value::BoolDeserializer::new(truth)).map($wrap)
        }
    };
    (list, $wrap:expr, $read:expr) => {
        fn visit_seq<A: serde::de::SeqAccess<'de>>(self, list: A) -> Result<Self::Value, A::Error> {
            $read(serde::de::value::SeqAccessDeserializer::new(list)).map($wrap)
        }
    };
    (object, $wrap:expr, $read:expr) => {
        fn visit_map<A: serde::de::MapAccess<'de>>(
            self,
            object: A,
        ) -> Result<Self::Value, A::Error> {
            $read(serde::de::value::MapAccessDeserializer::new(object)).map($wrap)
        }
    };
}

/// Declares a string that is one of these words, in any letter case, and holds what the word means.
macro_rules! word {
    ($name:ident($type:ty), $expected:literal { $($($word:literal)|+ => $meaning:expr),* $(,)? }) => {
        #[derive(Clone, Copy)]
        pub(super) struct $name(pub $type);
        visit!($name, $expected, fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<$name, E> {
            $(if $(text.eq_ignore_ascii_case($word))||+ {
                return Ok($name($meaning));
            })*
            Err(E::invalid_value(serde::de::Unexpected::Str(text), &self))
        });
    };
}

pub(super) use {object, one_of, visit, visit_as, word};

/// A list of exactly `N` values. For an array that is too long, serde_json says only "trailing characters".
#[derive(Clone, Copy)]
pub(super) struct Exactly<T, const N: usize>(pub [T; N]);

impl<'de, T: Deserialize<'de>, const N: usize> Deserialize<'de> for Exactly<T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(ExactlyVisitor(PhantomData))
    }
}

struct ExactlyVisitor<T, const N: usize>(PhantomData<T>);

impl<'de, T: Deserialize<'de>, const N: usize> Visitor<'de> for ExactlyVisitor<T, N> {
    type Value = Exactly<T, N>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a list of {N} values")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
        let mut values = smallvec::SmallVec::<[T; N]>::new();
        for length in 0..N {
            values.push(
                list.next_element()?
                    .ok_or_else(|| A::Error::invalid_length(length, &self))?,
            );
        }

        // The rest is counted, for the message.
        let mut length = N;
        while list.next_element::<IgnoredAny>()?.is_some() {
            length += 1;
        }
        let values = values.into_inner().ok().filter(|_| length == N);
        values
            .map(Exactly)
            .ok_or_else(|| A::Error::invalid_length(length, &self))
    }
}

/// An object whose keys are names. A plain map would let the second of two equal names win silently.
pub(super) struct Table<T>(pub BTreeMap<String, T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Table<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(BTreeMap::new()))
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Table<T> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object with a name for each entry")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut object: A) -> Result<Self, A::Error> {
        while let Some(name) = object.next_key::<String>()? {
            if self.0.contains_key(&name) {
                return Err(A::Error::custom(format_args!("{name:?} is defined twice")));
            }
            self.0.insert(name, object.next_value()?);
        }
        Ok(self)
    }
}
