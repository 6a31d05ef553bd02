//! Numbers, points and lines on two parallel planes at once.

use std::ops::{Add, Div, Mul, Sub};

use crate::geometry::Plane;

/// A value on the plane of least y, and on that of greatest y.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pair(pub f64, pub f64);

impl Pair {
    #[inline]
    pub const fn both(value: f64) -> Self {
        Self(value, value)
    }

    #[inline]
    pub fn min(self) -> f64 {
        if self.0 < self.1 { self.0 } else { self.1 }
    }

    #[inline]
    pub fn max(self) -> f64 {
        if self.0 > self.1 { self.0 } else { self.1 }
    }

    /// The lesser on each plane.
    #[inline]
    pub fn least(self, other: Self) -> Self {
        Self(Self(self.0, other.0).min(), Self(self.1, other.1).min())
    }

    #[inline]
    pub fn most(self, other: Self) -> Self {
        Self(Self(self.0, other.0).max(), Self(self.1, other.1).max())
    }

    /// The value a fraction of the way from the first plane to the second.
    #[inline]
    pub fn at(self, fraction: f64) -> f64 {
        self.0 + (self.1 - self.0) * fraction
    }

    /// The inverse of [`at`](Self::at).
    #[inline]
    pub fn fraction_of(self, value: f64) -> f64 {
        (value - self.0) / (self.1 - self.0)
    }

    #[inline]
    pub fn is_within(self, tolerance: f64) -> bool {
        self.0.abs() <= tolerance && self.1.abs() <= tolerance
    }

    /// 1, 0 or -1, if both values agree on it.
    #[inline]
    pub fn sign(self, tolerance: f64) -> Option<i8> {
        if self.min() > tolerance {
            Some(1)
        } else if self.max() < -tolerance {
            Some(-1)
        } else {
            self.is_within(tolerance).then_some(0)
        }
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name for Pair {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

/// An edge through the solid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub x: Pair,
    pub z: Pair,
}

impl Point {
    #[inline]
    pub fn towards(&self, other: &Self, fraction: Pair) -> Self {
        Self {
            x: self.x + (other.x - self.x) * fraction,
            z: self.z + (other.z - self.z) * fraction,
        }
    }

    #[inline]
    pub fn is_at(&self, other: &Self, tolerance: f64) -> bool {
        (self.x - other.x).is_within(tolerance) && (self.z - other.z).is_within(tolerance)
    }
}

/// A plane through the solid: the x and z of its unit normal, and its offset.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Line {
    pub x: f64,
    pub z: f64,
    pub offset: Pair,
}

impl Line {
    /// The level plane at `z`, facing up.
    #[inline]
    pub(super) fn level(z: f64) -> Self {
        Self {
            x: 0.0,
            z: 1.0,
            offset: Pair::both(z),
        }
    }

    /// The upright plane through these values of x on two planes that lie `thickness` apart, facing the greater x.
    #[inline]
    pub(super) fn upright(at: Pair, thickness: f64) -> Self {
        // The normal of an oblique end has a part along y, which leaves less for x.
        let x = if at.0 == at.1 {
            1.0
        } else {
            thickness / (thickness.powi(2) + (at.1 - at.0).powi(2)).sqrt()
        };
        Self {
            x,
            z: 0.0,
            offset: at * Pair::both(x),
        }
    }

    /// `plane` where y has these values.
    #[inline]
    pub fn of(Plane { normal, offset }: &Plane, depths: Pair) -> Self {
        Self {
            x: normal.x,
            z: normal.z,
            offset: Pair::both(*offset) - depths * Pair::both(normal.y),
        }
    }

    /// The distance in space, positive on the side that the normal points to.
    #[inline]
    pub fn distance(&self, point: &Point) -> Pair {
        point.x * Pair::both(self.x) + point.z * Pair::both(self.z) - self.offset
    }

    /// How far along the line a point is, with the normal on the right.
    #[inline]
    pub fn along(&self, point: &Point) -> Pair {
        point.z * Pair::both(self.x) - point.x * Pair::both(self.z)
    }

    #[inline]
    pub fn flipped(&self) -> Self {
        Self {
            x: -self.x,
            z: -self.z,
            offset: Pair(-self.offset.0, -self.offset.1),
        }
    }
}
