//! Linear functions over the plan.

use super::{Vec2, range_of};

/// The height of a plane over a point, or the point's distance from a line.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Linear {
    pub gradient: Vec2,
    pub constant: f64,
}

impl Linear {
    /// A point's x.
    pub const X: Self = Self {
        gradient: Vec2::new(1.0, 0.0),
        constant: 0.0,
    };

    /// A point's y.
    pub const Y: Self = Self {
        gradient: Vec2::new(0.0, 1.0),
        constant: 0.0,
    };

    #[inline]
    pub fn level(constant: f64) -> Self {
        Self {
            gradient: Vec2::zeros(),
            constant,
        }
    }

    #[inline]
    pub fn through(point: Vec2, value: f64, gradient: Vec2) -> Self {
        Self {
            gradient,
            constant: value - gradient.dot(&point),
        }
    }

    #[inline]
    pub fn at(&self, point: &Vec2) -> f64 {
        self.gradient.x * point.x + self.gradient.y * point.y + self.constant
    }

    #[inline]
    pub fn minus(&self, other: &Self) -> Self {
        Self {
            gradient: self.gradient - other.gradient,
            constant: self.constant - other.constant,
        }
    }

    #[inline]
    pub fn scaled(&self, factor: f64) -> Self {
        Self {
            gradient: self.gradient * factor,
            constant: self.constant * factor,
        }
    }

    /// The least and the greatest value.
    #[inline]
    pub fn range(&self, points: &[Vec2]) -> [f64; 2] {
        range_of(points.iter().map(|point| self.at(point)))
    }

    /// Whether the two differ by no more than `slack` at any of these points.
    pub fn agrees<'a>(
        &self,
        other: &Self,
        points: impl IntoIterator<Item = &'a Vec2>,
        slack: f64,
    ) -> bool {
        points
            .into_iter()
            .all(|point| (self.at(point) - other.at(point)).abs() <= slack)
    }
}
