/// What a reader has to say about a wall. The build passes it on as a warning.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Note {
    /// It leaves the status as it is.
    Warning(String),
    /// A cut or an item was left out: the wall is partial at best.
    Unapplied(String),
    /// The wall cannot be built.
    Failure(String),
}
