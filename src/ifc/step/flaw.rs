use std::fmt;

/// Something in a file that cannot be read. The message names the entity and the cause.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Flaw(Box<str>);

pub(crate) type Parsed<T> = Result<T, Flaw>;

impl Flaw {
    #[cold]
    pub fn new(message: impl fmt::Display) -> Self {
        Self(message.to_string().into())
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
