use crate::geometry::Vec2;

/// The path of a wall in plan: a line, or an arc that turns either way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub(crate) start: Vec2,
    pub(crate) through: Option<Vec2>,
    pub(crate) end: Vec2,
}

impl Axis {
    /// A straight axis.
    pub fn line(start: impl Into<[f64; 2]>, end: impl Into<[f64; 2]>) -> Self {
        Self {
            start: Vec2::from(start.into()),
            through: None,
            end: Vec2::from(end.into()),
        }
    }

    /// The arc through three points. If `end` equals `start`, it is the full circle with `through` opposite,
    /// run anticlockwise.
    pub fn arc(
        start: impl Into<[f64; 2]>,
        through: impl Into<[f64; 2]>,
        end: impl Into<[f64; 2]>,
    ) -> Self {
        Self {
            through: Some(Vec2::from(through.into())),
            ..Self::line(start, end)
        }
    }

    pub(crate) fn mapped(self, change: impl Fn(Vec2) -> Vec2) -> Self {
        Self {
            start: change(self.start),
            through: self.through.map(&change),
            end: change(self.end),
        }
    }

    /// Where the axis starts.
    pub fn start(&self) -> [f64; 2] {
        self.start.into()
    }

    /// The point that an arc was drawn through.
    pub fn through(&self) -> Option<[f64; 2]> {
        self.through.map(Into::into)
    }

    /// Where the axis ends.
    pub fn end(&self) -> [f64; 2] {
        self.end.into()
    }
}
