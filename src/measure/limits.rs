//! The thresholds by which a body's faces and gaps are told apart.

pub(super) use crate::geometry::tolerance::{AGREEMENT, MEMBRANE_INSET};

/// A face is a side if its normal is within about 25° of square to the run.
pub(super) const SIDE_COSINE: f64 = 0.9;

/// A face is an underside if it slopes by no more than 60°.
pub(super) const UNDERSIDE_COSINE: f64 = 0.5;

/// A gap in the underside is a door if it is this many metres high, or higher than it is wide.
pub(super) const LOWEST_DOOR: f64 = 1.5;

/// The most metres along the run that a joining wall is taken to occupy.
pub(super) const WIDEST_JOIN: f64 = 0.6;

/// Within a join's length, no ground rises by this many metres.
pub(super) const LEAST_OVERHANG: f64 = 1.05;
