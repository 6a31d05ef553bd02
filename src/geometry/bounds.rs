use super::Vec3;

/// A box with its sides along the axes of some frame.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    pub(crate) min: Vec3,
    pub(crate) max: Vec3,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self {
        min: Vec3::new(f64::INFINITY, f64::INFINITY, f64::INFINITY),
        max: Vec3::new(f64::NEG_INFINITY, f64::NEG_INFINITY, f64::NEG_INFINITY),
    };

    /// The box with these two opposite corners. It holds nothing if a coordinate is not a number.
    pub fn new(a: impl Into<[f64; 3]>, b: impl Into<[f64; 3]>) -> Self {
        let corners = [Vec3::from(a.into()), Vec3::from(b.into())];
        if corners.iter().flatten().any(|c| c.is_nan()) {
            Self::EMPTY
        } else {
            Self::around(corners)
        }
    }

    /// The corner with the least coordinates.
    pub fn min(&self) -> [f64; 3] {
        self.min.into()
    }

    /// The corner with the greatest coordinates.
    pub fn max(&self) -> [f64; 3] {
        self.max.into()
    }

    /// The extent along each axis.
    pub fn size(&self) -> [f64; 3] {
        (self.max - self.min).into()
    }

    pub(crate) fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| {
            bounds.union(&Self {
                min: point,
                max: point,
            })
        })
    }

    pub(crate) fn is_empty(&self) -> bool {
        (0..3).any(|axis| self.min[axis] > self.max[axis])
    }

    #[inline]
    pub(crate) fn union(&self, other: &Self) -> Self {
        // Plain comparisons are one instruction each, where `f64::min` must also look for NaN.
        let min = |axis: usize| {
            if other.min[axis] < self.min[axis] {
                other.min[axis]
            } else {
                self.min[axis]
            }
        };
        let max = |axis: usize| {
            if other.max[axis] > self.max[axis] {
                other.max[axis]
            } else {
                self.max[axis]
            }
        };
        Self {
            min: Vec3::new(min(0), min(1), min(2)),
            max: Vec3::new(max(0), max(1), max(2)),
        }
    }

    /// The least box that holds all of `boxes`.
    pub(crate) fn around_all(boxes: impl IntoIterator<Item = Self>) -> Self {
        boxes
            .into_iter()
            .fold(Self::EMPTY, |all, one| all.union(&one))
    }

    pub(crate) fn common(&self, other: &Self) -> Self {
        Self {
            min: self.min.sup(&other.min),
            max: self.max.inf(&other.max),
        }
    }

    pub(crate) fn grown(&self, margin: f64) -> Self {
        Self {
            min: self.min.add_scalar(-margin),
            max: self.max.add_scalar(margin),
        }
    }

    /// Touching counts.
    #[inline]
    pub(crate) fn meets(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    /// Bits 0, 1 and 2 of a corner's index tell whether it has the greatest x, y and z.
    pub(crate) fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|bits| {
            Vec3::from_fn(|axis, _| [self.min, self.max][bits >> axis & 1][axis])
        })
    }
}
