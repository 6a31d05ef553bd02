//! The IFC reader, on small files whose answers are worked out beside them.
#![cfg(feature = "ifc")]

mod bodies;
mod broken;
mod check;
mod editing;
mod features;
mod files;
mod fixture;
mod layers;
mod mending;
mod mutation;
mod placements;
mod profiles;
mod rebuild;
mod representations;
mod solids;
mod surfaces;
mod sweeps;
