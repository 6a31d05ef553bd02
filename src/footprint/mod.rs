//! From a wall's layout and trim to its [`Footprint`]: where each layer lies in plan, and over which heights.
//!
//! The layout says where the layers are drawn, and the trim what the junctions do to them. The footprint puts the two
//! together, so that no build path, measure or writer has to. It borrows from the trim and allocates nothing, so it is
//! made for each build and not kept.
//!
//! Invariant: no point belongs to two layers. `invariant` asserts it in debug builds.

mod extent;
mod invariant;
mod plan;
mod profiles;
mod stored;
mod trapezoids;

pub(crate) use extent::PlanExtent;
pub(crate) use plan::{Footprint, LayerEnd, LayerPlan};
pub(crate) use stored::StoredPlan;
pub(crate) use trapezoids::Trapezoid;
