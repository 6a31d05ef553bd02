//! Fits a wall to the surfaces that its top and its bottom follow.
//!
//! The later stages know nothing of surfaces: the wall is made as high as they need, and clipped back to them.

mod clipping;
mod convex;
mod cover;
mod envelope;
mod fit;
mod fitting;
mod limit;
mod region;
mod sheet;
#[cfg(test)]
mod tests;

pub(crate) use fit::{Attachment, Follower, surface_clips};
