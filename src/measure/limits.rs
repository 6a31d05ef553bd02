//! The limits that several steps share. The two angles define a side and an underside, for any wall.

pub(super) use crate::build::SIDE_COSINE;
pub(super) use crate::geometry::tolerance::{AGREEMENT, MEMBRANE_INSET};

/// A face is an underside if it slopes by no more than 60°.
pub(super) const UNDERSIDE_COSINE: f64 = 0.5;

/// The most metres along the run that a joining wall is taken to occupy in a free-form body.
pub(super) const WIDEST_JOIN: f64 = 0.6;
