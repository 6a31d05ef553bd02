//! Quantities against known answers, however a wall is placed, drawn, meshed or stored.

mod bodies;
mod figures;
mod joins;
mod layers;
mod openings;
mod shapes;
#[cfg(all(feature = "export", feature = "ifc"))]
mod through_ifc;
