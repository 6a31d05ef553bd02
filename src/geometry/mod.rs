//! Frames, planes, arcs, profiles and the tolerance. Nothing here knows of solids.

mod arc;
mod bounds;
mod box_index;
pub(crate) mod disjoint_sets;
mod extend;
mod fault;
mod frame;
mod hull;
pub(crate) mod interval;
mod lean;
mod linear;
mod plane;
mod profile;
pub(crate) mod ring;
pub(crate) mod tolerance;

pub(crate) use arc::CircularArc;
pub use bounds::Bounds;
pub(crate) use box_index::BoxIndex;
pub(crate) use extend::ExtendExact;
pub(crate) use fault::Fault;
pub use fault::Problem;
pub use frame::Frame;
pub(crate) use hull::convex_hull;
pub(crate) use interval::range_of;
pub(crate) use lean::lean_of;
pub(crate) use linear::Linear;
pub(crate) use plane::Plane;
pub use profile::{Corner, Profile};
pub use tolerance::Tolerance;

/// A point or a direction in a plane.
pub(crate) type Vec2 = nalgebra::Vector2<f64>;
/// A point or a direction in space.
pub(crate) type Vec3 = nalgebra::Vector3<f64>;

/// `direction` turned a quarter anticlockwise.
pub(crate) fn left_of(direction: Vec2) -> Vec2 {
    Vec2::new(-direction.y, direction.x)
}

/// The unit vector along `direction`, however short or long that is.
#[inline]
pub(crate) fn unit(direction: Vec3) -> Option<Vec3> {
    let square = direction.norm_squared();
    if square.is_normal() {
        return Some(direction * (1.0 / square.sqrt()));
    }

    // The square has overflowed or underflowed, so the vector is first brought near to unit length.
    let scaled = direction / direction.amax();
    scaled
        .iter()
        .all(|c| c.is_finite())
        .then(|| scaled.normalize())
}
