use super::Vec3;

/// An oriented plane. Its normal is a unit vector.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plane {
    pub normal: Vec3,
    pub offset: f64,
}

impl Plane {
    #[inline]
    pub fn through(point: Vec3, normal: Vec3) -> Self {
        Self {
            normal,
            offset: normal.dot(&point),
        }
    }

    /// The plane where coordinate `axis` has `value`, facing the greater values.
    #[inline]
    pub fn square_to(axis: usize, value: f64) -> Self {
        Self {
            normal: Vec3::ith(axis, 1.0),
            offset: value,
        }
    }

    /// Positive on the side that the normal points to.
    #[inline]
    pub fn distance(&self, point: &Vec3) -> f64 {
        self.normal.x * point.x + self.normal.y * point.y + self.normal.z * point.z - self.offset
    }

    #[inline]
    pub fn placed(&self, frame: &super::Frame) -> Self {
        Self::through(
            frame.point(self.normal * self.offset),
            frame.vector(self.normal),
        )
    }

    #[inline]
    pub fn flipped(&self) -> Self {
        Self {
            normal: -self.normal,
            offset: -self.offset,
        }
    }
}
