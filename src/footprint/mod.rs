//! From a wall's layout and trim to its [`Footprint`]: where each layer lies in plan, and over which heights.
//!
//! Ends, offsets and joins are worked out here, once. Building, measuring and IFC output only read the result.
//!
//! Invariant: no point belongs to two layers. `owners` asserts it in debug builds.

mod extent;
mod owners;
mod plan;
mod profiles;
mod stored;
mod trapezoids;

pub(crate) use extent::PlanExtent;
pub(crate) use plan::{End, Footprint, LayerPlan};
pub(crate) use stored::StoredPlan;
pub(crate) use trapezoids::Trapezoid;
