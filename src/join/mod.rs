//! From the layouts of many walls to the [`Trim`] of each: its share of its junctions.
//!
//! 1. **Find** the contacts of each pair of walls, from their axes and their plans as drawn (`find`, `graph`).
//! 2. **Split** the space about a junction into zones, in each of which the same layers stand (`scene`, `zones`).
//! 3. Let each layer that stands in a zone **claim** all that it can reach in plan (`node`, `claim`).
//! 4. **Arrange** the outlines of the claims into cells (`arrangement`), and give each one owner (`partition`, by the
//!    rules of `owners` and `pockets`).
//! 5. **Hand on** where each layer ends, and the cells that it lost or gained (`share`, `leaning`).
//!
//! Invariant: a point's owner depends only on the walls near it, and not on which of them asks. So each wall works
//! out its own share, in any order and on any thread, and an edit reaches only its neighbourhood.
//! `outlook` shows that most walls border on no pocket, and steps 2 to 4 then take only the walls that touch.
//! `plain` gives the same shares in closed form for the commonest junctions.
//!
//! | Rule | Where |
//! |---|---|
//! | Which ends make the corner, and which are stems | `node` |
//! | Corner | `seam::steps`, and `ending::corner` above a lower neighbour |
//! | A hip, where neither arm runs on | `agreement` |
//! | Two ends in line, or with no seam | `node::meeting` |
//! | Tee | `ending::stems` and `ending::ray`; in closed form, `plain::stem` and `plain::curved` |
//! | Crossing | `ending::crossing` |
//! | Who owns a cell | `owners` |
//! | Pocket | `pockets` |

mod agreement;
mod arrangement;
mod axes;
mod body;
mod chain;
mod claim;
mod clips;
mod contact;
mod cover;
mod ending;
mod explicit;
mod find;
mod front;
mod graph;
mod headroom;
mod leaning;
mod line;
mod member;
mod node;
mod outlook;
mod overlap;
mod owners;
mod partition;
mod plain;
mod pockets;
mod projections;
mod proximity;
mod regions;
mod request;
mod scene;
mod seam;
mod sectors;
mod share;
mod stage;
#[cfg(test)]
mod tests;
mod thresholds;
mod trim;
mod zones;

pub(crate) use graph::JoinGraph;
pub(crate) use member::MemberSource;
pub use request::{Join, JoinAt, JoinKind};
pub(crate) use thresholds::{LEAST_SINE, SHARP, SNAP};
pub(crate) use trim::{Infill, JoinedEnd, Notch, Taker, Trim};
