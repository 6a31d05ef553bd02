use nalgebra::{ArrayStorage, Matrix3};

use super::{Fault, Problem, Vec3, unit};

/// Two unit vectors are parallel if the sine between them is under this.
const PARALLEL_SINE: f64 = 1e-9;

/// The axes of a rigid frame miss the cross products of each other by less than this, as a sum of squares.
const MOST_SKEW: f64 = 1e-12;

/// That of three axes which each scale by a thousand million.
const LARGEST_DETERMINANT: f64 = 1e27;

/// A coordinate system: an origin and three axes, given in the coordinates of its parent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub(crate) origin: Vec3,
    /// The axes as columns. Only mapped geometry scales or mirrors them.
    pub(crate) axes: Matrix3<f64>,
}

impl Default for Frame {
    fn default() -> Self {
        Self::at([0.0; 3])
    }
}

impl Frame {
    /// The right-handed frame with this z axis, and its x axis as near to `x_axis` as can be.
    /// Neither needs to be a unit vector.
    pub fn new(
        origin: impl Into<[f64; 3]>,
        x_axis: impl Into<[f64; 3]>,
        z_axis: impl Into<[f64; 3]>,
    ) -> Self {
        let origin = Vec3::from(origin.into());
        let x = Vec3::from(x_axis.into());
        let z = Vec3::from(z_axis.into());

        let square = unit(z).zip(unit(x)).and_then(|(z, x)| {
            let y = z.cross(&x).try_normalize(PARALLEL_SINE)?;
            Some([y.cross(&z), y, z])
        });
        // Bad axes are kept as given, so that the error can quote them.
        Self::from_axes(origin, square.unwrap_or([x, Vec3::zeros(), z]))
    }

    /// The parent's axes, moved to `origin`.
    pub fn at(origin: impl Into<[f64; 3]>) -> Self {
        Self {
            origin: Vec3::from(origin.into()),
            axes: Matrix3::identity(),
        }
    }

    /// The frame with exactly these x, y and z axes, as [`axes`](Self::axes) gives them. That of a shape or of a
    /// clip's boundary may scale, shear or mirror; a wall's placement may not.
    pub fn with_axes(origin: impl Into<[f64; 3]>, axes: [[f64; 3]; 3]) -> Self {
        Self::from_axes(Vec3::from(origin.into()), axes.map(Vec3::from))
    }

    /// Where the frame stands.
    pub fn origin(&self) -> [f64; 3] {
        self.origin.into()
    }

    /// The x, y and z axes.
    pub fn axes(&self) -> [[f64; 3]; 3] {
        self.axes.into()
    }

    /// A point of this frame in the parent's coordinates.
    pub fn to_parent(&self, point: impl Into<[f64; 3]>) -> [f64; 3] {
        self.point(Vec3::from(point.into())).into()
    }

    /// Any affine map: the axes may be scaled, mirrored or oblique.
    #[inline]
    pub(crate) fn from_axes(origin: Vec3, [x, y, z]: [Vec3; 3]) -> Self {
        Self {
            origin,
            axes: Matrix3::from_data(ArrayStorage([x.into(), y.into(), z.into()])),
        }
    }

    #[inline]
    pub(crate) fn axis(&self, index: usize) -> Vec3 {
        Vec3::from(self.axes.data.0[index])
    }

    #[inline]
    fn columns(&self) -> [Vec3; 3] {
        [self.axis(0), self.axis(1), self.axis(2)]
    }

    #[inline]
    pub(crate) fn point(&self, local: Vec3) -> Vec3 {
        self.vector(local) + self.origin
    }

    #[inline]
    pub(crate) fn vector(&self, local: Vec3) -> Vec3 {
        let [x, y, z] = self.columns();
        let row = |axis: usize| x[axis] * local.x + y[axis] * local.y + z[axis] * local.z;
        Vec3::new(row(0), row(1), row(2))
    }

    /// The normal, in the parent, of a plane with this normal here. It is not a unit vector.
    pub(crate) fn normal(&self, local: Vec3) -> Vec3 {
        let [x, y, z] = self.columns();
        // The cofactor matrix is the inverse transpose times the determinant, of which only the sign matters.
        (y.cross(&z) * local.x + z.cross(&x) * local.y + x.cross(&y) * local.z)
            * self.determinant().signum()
    }

    /// Whether z is up, so that it has a plan in common with its parent.
    #[inline]
    pub(crate) fn is_level(&self) -> bool {
        self.axis(2).xy().amax() < PARALLEL_SINE && self.axis(2).z > 0.0
    }

    /// Negative if the frame mirrors.
    pub(crate) fn determinant(&self) -> f64 {
        self.axis(0).cross(&self.axis(1)).dot(&self.axis(2))
    }

    /// `child`, which is given in this frame, in this frame's parent.
    #[inline]
    pub(crate) fn compose(&self, child: &Self) -> Self {
        let [x, y, z] = child.columns();
        Self::from_axes(
            self.point(child.origin),
            [self.vector(x), self.vector(y), self.vector(z)],
        )
    }

    /// `sibling`, which has the same parent, in this rigid frame. Far origins cancel before anything is turned.
    #[inline]
    pub(crate) fn localise(&self, sibling: &Self) -> Self {
        let [x, y, z] = sibling.columns();
        Self::from_axes(
            self.local_point(sibling.origin),
            [
                self.local_vector(x),
                self.local_vector(y),
                self.local_vector(z),
            ],
        )
    }

    /// A point of the parent in this rigid frame.
    #[inline]
    pub(crate) fn local_point(&self, point: Vec3) -> Vec3 {
        self.local_vector(point - self.origin)
    }

    /// A direction of the parent in this rigid frame.
    #[inline]
    pub(crate) fn local_vector(&self, vector: Vec3) -> Vec3 {
        Vec3::new(
            self.axis(0).dot(&vector),
            self.axis(1).dot(&vector),
            self.axis(2).dot(&vector),
        )
    }

    #[inline]
    pub(crate) fn check_rigid(&self) -> Result<(), Fault> {
        self.check()?;

        let [x, y, z] = self.columns();
        let skew = (x.cross(&y) - z).norm_squared()
            + (y.cross(&z) - x).norm_squared()
            + (z.cross(&x) - y).norm_squared();
        Fault::unless(
            skew < MOST_SKEW,
            "axes",
            self.axes.data.0.as_slice(),
            Problem::NotRigid,
        )
    }

    #[inline]
    pub(crate) fn check(&self) -> Result<(), Fault> {
        Fault::bounded("origin", self.origin.as_slice())?;
        let determinant = self.determinant();
        if determinant.is_normal() && determinant.abs() < LARGEST_DETERMINANT {
            return Ok(());
        }

        // The axes are bad. What is left is to say which, in the terms of `new`.
        for (field, axis) in [("z_axis", self.axis(2)), ("x_axis", self.axis(0))] {
            Fault::bounded(field, axis.as_slice())?;
            Fault::unless(
                unit(axis).is_some(),
                field,
                axis.as_slice(),
                Problem::NoLength,
            )?;
        }
        Err(Fault::new(
            "x_axis",
            self.axis(0).as_slice(),
            Problem::Parallel,
        ))
    }
}
