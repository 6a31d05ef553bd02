//! GlobalIds: those of the input where they are sound, and otherwise the same from run to run.

use std::collections::{HashMap, HashSet};
use std::fmt::{self, Display};

use uuid::Uuid;

const DIGITS: &[u8; 64] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";

/// A UUID. It displays as IFC's string of 22 digits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct GlobalId(Uuid);

impl GlobalId {
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() != 22 {
            return None;
        }

        // 22 digits of base 64 hold 132 bits, so a first digit over 3 overflows.
        let mut number = 0_u128;
        for letter in text.bytes() {
            let digit = DIGITS.iter().position(|&digit| digit == letter)?;
            number = number.checked_mul(64)? + digit as u128;
        }
        Some(Self(Uuid::from_u128(number)))
    }

    /// The id of something that this entity has one of, such as its quantities.
    pub fn child(self, role: &str) -> Self {
        Self(Uuid::new_v5(&self.0, role.as_bytes()))
    }
}

impl Display for GlobalId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digit =
            |place: u32| char::from(DIGITS[(self.0.as_u128() >> (6 * place)) as usize % 64]);
        write!(f, "'{}'", (0..22).rev().map(digit).collect::<String>())
    }
}

pub(crate) struct GlobalIds {
    pub project: GlobalId,
    pub taken: HashSet<GlobalId>,
    /// How often an id was asked for again.
    repeats: HashMap<GlobalId, usize>,
}

impl GlobalIds {
    pub fn new(project_name: &str) -> Self {
        let project = GlobalId(Uuid::NAMESPACE_OID)
            .child("wythe")
            .child(project_name);
        Self {
            project,
            taken: HashSet::new(),
            repeats: HashMap::new(),
        }
    }

    /// The id of a `kind` of thing that `owner` calls `name`. That is kept if it is a GlobalId, and not yet in use.
    pub fn claim(&mut self, owner: GlobalId, kind: &str, name: &str) -> GlobalId {
        let wanted = GlobalId::parse(name).unwrap_or_else(|| owner.child(kind).child(name));
        let mut id = wanted;
        while !self.taken.insert(id) {
            let repeats = self.repeats.entry(wanted);
            let count = repeats.and_modify(|count| *count += 1).or_default();
            id = wanted.child(&count.to_string());
        }
        id
    }
}
