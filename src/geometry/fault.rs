use std::fmt::{self, Debug, Display};

/// No length or coordinate may exceed this many metres: beyond it an `f64` is coarser than the tolerance.
const FARTHEST: f64 = 1e10;

/// What is wrong with a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Problem {
    /// It is infinite or not a number.
    NotFinite,
    /// It is outside the range that the field allows.
    OutOfRange,
    /// It is zero or less, or too small to tell from zero.
    NotPositive,
    /// It is less than zero.
    Negative,
    /// A line or a direction has no length.
    NoLength,
    /// Two directions that must span a plane are parallel.
    Parallel,
    /// An outline has too few corners or encloses nothing.
    NoArea,
    /// An outline crosses itself.
    SelfCrossing,
    /// A surface that must bound a solid is open.
    NotClosed,
    /// The layers reach the centre of the axis's arc.
    PastCentre,
    /// No arc leads from the start through this point to the end.
    NoArc,
    /// The wall needs this field and lacks it.
    Missing,
    /// It needs more work than the documented limits allow.
    TooComplex,
    /// The building has no surface of this name. A wall that is built alone has none at all.
    NoSurface,
    /// A wall's placement scales, shears or mirrors.
    NotRigid,
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotFinite => "is not finite",
            Self::OutOfRange => "is out of range",
            Self::NotPositive => "must be greater than zero",
            Self::Negative => "must not be negative",
            Self::NoLength => "has no length",
            Self::Parallel => "is parallel to what it must cross",
            Self::NoArea => "encloses no area",
            Self::SelfCrossing => "crosses itself",
            Self::NotClosed => "do not close",
            Self::PastCentre => "reaches past the centre of the axis: the radius is too small",
            Self::NoArc => "is in line with the start and the end, but not between them",
            Self::Missing => "is missing",
            Self::TooComplex => "is past the limit of complexity",
            Self::NoSurface => "names no surface of the building",
            Self::NotRigid => "must be three unit vectors, square to each other and right-handed",
        })
    }
}

/// A bad value and the field that holds it. Boxed, so that results on the hot path stay small.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Fault(Box<(String, String, Problem)>);

impl Fault {
    #[cold]
    pub fn new(field: &str, value: impl Debug, problem: Problem) -> Self {
        Self(Box::new((field.to_owned(), format!("{value:?}"), problem)))
    }

    #[inline]
    pub fn unless(
        holds: bool,
        field: &str,
        value: impl Debug,
        problem: Problem,
    ) -> Result<(), Self> {
        if holds {
            Ok(())
        } else {
            Err(Self::new(field, value, problem))
        }
    }

    /// Checks that each of `values` can be a coordinate.
    #[inline]
    pub fn bounded(field: &str, values: &[f64]) -> Result<(), Self> {
        if values.iter().all(|value| value.abs() <= FARTHEST) {
            Ok(())
        } else {
            Err(Self::unbounded(field, values))
        }
    }

    #[cold]
    fn unbounded(field: &str, values: &[f64]) -> Self {
        let problem = if values.iter().all(|v| v.is_finite()) {
            Problem::OutOfRange
        } else {
            Problem::NotFinite
        };
        match values {
            [value] => Self::new(field, value, problem),
            _ => Self::new(field, values, problem),
        }
    }

    #[inline]
    pub fn positive(field: &str, value: f64) -> Result<(), Self> {
        Self::bounded(field, &[value])?;
        Self::unless(value > 0.0, field, value, Problem::NotPositive)
    }

    /// The same fault, seen from the owner of the field.
    #[cold]
    pub fn within(mut self, owner: impl Display) -> Self {
        self.0.0 = format!("{owner}.{}", self.0.0);
        self
    }

    pub fn field(&self) -> &str {
        &self.0.0
    }

    pub fn value(&self) -> &str {
        &self.0.1
    }

    pub fn problem(&self) -> Problem {
        self.0.2
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} = {} {}", self.field(), self.value(), self.problem())
    }
}
