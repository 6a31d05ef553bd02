use std::fmt;

use crate::geometry::{Fault, Problem};

/// Why a wall could not be built.
///
/// ```
/// use wythe::{Axis, Layer, Wall};
///
/// let wall = Wall::new("north", Axis::line([0.0, 0.0], [4.0, 0.0]), [Layer::new("Brick", -0.1)], 3.0);
/// let message = wall.build().unwrap_err().to_string();
/// assert_eq!(message, r#"wall "north": layers[0].thickness = -0.1 must not be negative"#);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct WallError(Box<Details>);

/// Boxed, so that a `Result` stays small.
#[derive(Clone, Debug, PartialEq)]
struct Details {
    wall: String,
    cause: Cause,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cause {
    Parameter(Fault),
    /// The file that the wall came from is broken, or an edit cannot be made.
    Source(String),
}

impl From<Fault> for Cause {
    fn from(fault: Fault) -> Self {
        Self::Parameter(fault)
    }
}

impl Cause {
    /// Says where on its path a leg is too tight a bend.
    pub fn on_leg(self, leg: &super::Wall) -> Self {
        match (self, leg.axis) {
            (Self::Parameter(fault), Some(axis)) if fault.problem() == Problem::PastCentre => {
                let [x, y] = axis.start();
                let field = format!("{}, on the arc from ({x:.3}, {y:.3}),", fault.field());
                let value = format_args!("{}", fault.value());
                Self::Parameter(Fault::new(&field, value, Problem::PastCentre))
            }
            (other, _) => other,
        }
    }
}

impl WallError {
    pub(crate) fn into_cause(self) -> Cause {
        self.0.cause
    }

    #[cold]
    pub(crate) fn new(wall: &str, cause: impl Into<Cause>) -> Self {
        Self(Box::new(Details {
            wall: wall.to_owned(),
            cause: cause.into(),
        }))
    }

    /// The wall's id.
    pub fn wall(&self) -> &str {
        &self.0.wall
    }

    /// The bad parameter, such as `layers[1].thickness`. `None` if the fault lies in no one value.
    pub fn field(&self) -> Option<&str> {
        self.fault().map(Fault::field)
    }

    /// The bad parameter's value, as text.
    pub fn value(&self) -> Option<&str> {
        self.fault().map(Fault::value)
    }

    /// What is wrong with the parameter.
    pub fn problem(&self) -> Option<Problem> {
        self.fault().map(Fault::problem)
    }

    /// The message without the wall's id.
    pub(crate) fn reason(&self) -> String {
        match &self.0.cause {
            Cause::Parameter(fault) => fault.to_string(),
            Cause::Source(message) => message.clone(),
        }
    }

    fn fault(&self) -> Option<&Fault> {
        match &self.0.cause {
            Cause::Parameter(fault) => Some(fault),
            Cause::Source(_) => None,
        }
    }
}

impl fmt::Display for WallError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "wall {:?}: {}", self.wall(), self.reason())
    }
}

impl std::error::Error for WallError {}
